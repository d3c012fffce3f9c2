"""What a curve or a consequence is for: its loss types and its peril.

Many records do not state them: those of earlier releases, and those of formats that say it in an
id. So ask these functions, and not the fields `loss_type` and `hazard`.
"""

from dataclasses import dataclass

from fragcat_catalog.measures import peril_of_measure
from fragcat_catalog.records import Consequence, Record
from fragcat_catalog.records.consequence import ByState, ConsequenceRow
from fragcat_catalog.records.curves import CurveRecord
from fragcat_catalog.text import joined, term
from fragcat_catalog.vocabulary import STRUCTURE, loss_type_named, peril_named

_PELICUN_PREFIXES = {"STR": STRUCTURE, "NSD": "non-structural", "NSA": "non-structural"}
_PEOPLE = {"injured": "injured", "homeless": "residents"}
_UNITS = dict.fromkeys(("occupants", "residents", "injured"), "people")
_UNITS |= {"area": "area", "number": "buildings"}


def loss_unit(loss_type: str | None) -> str:
    """What the record's ratios are shares of: money, people, area or buildings."""
    return _UNITS.get(loss_type or "", "money")


def loss_types_of(record: Record) -> tuple[str, ...]:
    """A consequence may have a row for each of several. With none, the record does not say."""
    if not isinstance(record, CurveRecord | Consequence):
        return ()
    if record.loss_type:
        return (record.loss_type,)
    found = _of_consequence(record) if isinstance(record, Consequence) else None
    if found is not None:
        return found
    extras, component = record.extras, record.asset.component or ""
    start = extras.get("id", "").partition(".")[0]
    is_pelicun = "Demand-Type" in extras or "Quantity-Unit" in extras
    is_hazus_flood = is_pelicun and start in ("structural", "contents", "inventory")
    named = (
        loss_type_named(extras.get("lossCategory", ""))
        or (is_pelicun and _PELICUN_PREFIXES.get(start))
        or loss_type_named(start if is_hazus_flood else component)
    )
    return (named,) if named else ()


def _of_consequence(record: Consequence) -> tuple[str, ...] | None:
    # OpenQuake's rows of casualties are named after the fragility model that they go with.
    if people := _PEOPLE.get(record.extras.get("consequence", "").lower()):
        return (people,)
    if record.quantity == "casualty rate":
        return ("occupants",)
    if record.quantity in ("repair time", "other"):
        return ()
    rows = record.model.rows if isinstance(record.model, ByState) else ()
    return tuple(dict.fromkeys(filter(None, (loss_type_named(r.name) for r in rows)))) or None


def loss_type_of(record: Record) -> str | None:
    """Its one loss type. None if it has several, or does not say."""
    found = loss_types_of(record)
    return found[0] if len(found) == 1 else None


def rows_for(record: Consequence, loss_type: str) -> list[ConsequenceRow]:
    """The rows by state that are for that loss type. A record that names none is for structure."""
    own = loss_types_of(record) or (STRUCTURE,)
    if loss_type not in own or not isinstance(record.model, ByState):
        return []
    return [r for r in record.model.rows if len(own) == 1 or loss_type_named(r.name) == loss_type]


def peril_of(record: Record, record_id: str) -> str | None:
    """None if nothing says which. Such a consequence serves any peril."""
    if record.hazard:
        return peril_named(record.hazard)
    if isinstance(record, CurveRecord):
        return peril_of_measure(record.measure.name)
    if isinstance(record, Consequence) and {"id", "consequence"} <= record.extras.keys():
        # Earlier releases kept the peril of OpenQuake's consequences only in the id.
        own = f".{record.extras['id']}.{record.extras['consequence']}."
        __, found, ending = f".{record_id}".rpartition(own)
        return peril_named(ending.lower()) if found else None
    return None


@dataclass(frozen=True)
class Purpose:
    loss_types: tuple[str, ...]
    peril: str | None

    @classmethod
    def of(cls, record: Record, record_id: str) -> "Purpose":
        return cls(loss_types_of(record), peril_of(record, record_id))

    def has_other_losses(self, other: "Purpose") -> bool:
        return set(self.loss_types or [STRUCTURE]).isdisjoint(other.loss_types or [STRUCTURE])

    def has_other_peril(self, other: "Purpose") -> bool:
        return None not in (self.peril, other.peril) and self.peril != other.peril

    def differs_from(self, other: "Purpose") -> bool:
        return self.has_other_losses(other) or self.has_other_peril(other)

    def ending(self, *, losses: bool, peril: bool) -> str:
        """What follows an id that a record for something else has taken: `.contents.flood`."""
        words = [(self.loss_types or [STRUCTURE])[0] * losses, (self.peril or "") * peril]
        return "".join(f".{word.replace(' ', '-')}" for word in words if word)

    @property
    def endings(self) -> list[str]:
        choices = [(True, False), (False, True), (True, True)]
        found = (self.ending(losses=losses, peril=peril) for losses, peril in choices)
        return list(dict.fromkeys(filter(None, found)))

    def __str__(self) -> str:
        losses = [term("loss_type", name) for name in self.loss_types or [STRUCTURE]]
        return joined(", ", [*losses, term("hazard", self.peril)])
