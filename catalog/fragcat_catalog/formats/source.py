"""A file that is being imported, and what every format's reader needs to make records of it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path, PurePath
from typing import Annotated, Any, Literal

from pydantic import Field

from fragcat_catalog.curation.incoming import Incoming, Skipped
from fragcat_catalog.errors import InputError, listed, quoted
from fragcat_catalog.fields import MAX_NAME_LENGTH, Name, Positive
from fragcat_catalog.formats.table_reader import ReadingOptions, read_file
from fragcat_catalog.formats.unpacking import plain_name
from fragcat_catalog.ids import checked_id
from fragcat_catalog.measures import Measure, MeasureName
from fragcat_catalog.records import MODELS, parse_record
from fragcat_catalog.records.purpose import loss_types_of
from fragcat_catalog.rounding import rounded
from fragcat_catalog.text import _, coded, input_name, terms
from fragcat_catalog.validating import validated
from fragcat_catalog.vocabulary import HazardName, LossType, peril_named

Reading = Iterator[Incoming | Skipped]
Fields = dict[str, Any]
UNREAD_COLUMNS = "unread-columns"
_UNSTATED: tuple[object, ...] = (None, "", {}, [])


class ImportOptions(ReadingOptions):
    collection: Name | None = None
    """The name that goes before each id. The default is the file's name."""
    keep_ids: bool = False
    """Put no collection before the ids, so that an edited export changes its own records."""
    measure: Name | None = None
    """The intensity measure, such as PGA or SA(0.3), for a file that does not name it."""
    unit: Name | None = None
    """The unit of the intensities, such as g, for a file that does not give it."""
    loss_type: LossType | None = None
    """What the curves are for, if the file does not say: structure, non-structural, contents or
    occupants."""
    hazard: HazardName | None = None
    """The peril, such as flood or liquefaction, if the file does not say."""
    frequency: Literal["annual-rate", "return-period", "probability"] | None = None
    """What the second column holds, in a hazard table that has no heading row."""
    years: Positive | None = None
    """The number of years that a hazard's probabilities are for, if the file does not say."""
    parameter: Annotated[tuple[Name, ...], Field(max_length=100)] = ()
    """A property of the structure that an IN-CORE set depends on, written as NAME=VALUE. The word
    defaults takes the values that the set itself gives."""


@dataclass
class Source:
    path: Path
    name: str
    options: ImportOptions
    metadata: Path | None = None
    """The JSON file that goes with a pelicun table."""
    warnings: list[str] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)
    """The columns that were passed over."""

    @cached_property
    def data(self) -> bytes:
        return read_file(self.path)

    @property
    def stem(self) -> str:
        return PurePath(plain_name(self.name)).stem

    @property
    def collection(self) -> str:
        return self.options.collection or self.stem

    def id_of(self, own_id: str) -> str:
        return own_id if self.options.keep_ids else f"{self.collection}.{own_id}"

    def warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)

    def warn_of_unread(self, columns: list[str]) -> None:
        self.unread = columns
        message = _("These columns were not read: {names}.", names=listed(columns))
        self.warn(coded(UNREAD_COLUMNS, message))

    def incoming(self, own_id: str, stated: Fields, defaults: Fields | None = None) -> Incoming:
        """`defaults` holds what a new record has where the file is silent."""
        if not own_id.strip():
            raise InputError(_("The id is empty."))
        defaults = {"name": as_name(own_id), **(defaults or {})}
        return as_incoming(
            self.id_of(own_id), stated, defaults, f"Imported table {self.collection}"
        )


def labelled(one: Incoming | Skipped, options: ImportOptions) -> Incoming | Skipped:
    """With the loss type and the peril that the options give."""
    if isinstance(one, Skipped) or not (options.loss_type or options.hazard):
        return one
    stated_peril = one.record.hazard if one.stated is None else one.stated.get("hazard")
    own = {
        "loss_type": loss_types_of(one.record),
        "hazard": [peril_named(stated_peril)] if stated_peril else [],
    }
    given = {
        "loss_type": options.loss_type,
        "hazard": options.hazard and peril_named(options.hazard),
    }
    labels = {n: v for n, v in given.items() if v and n in MODELS[one.record.kind].model_fields}
    for name, value in labels.items():
        if set(own[name]) - {value}:
            raise InputError(
                _(
                    "The file says that {id} is for {stated}. Leave {input} out.",
                    id=one.id,
                    stated=listed(terms(name, own[name])),
                    input=input_name(name),
                ),
                name,
            )
    stated = None if one.stated is None else {**one.stated, **labels}
    return replace(one, record=one.record.model_copy(update=labels), stated=stated)


def as_incoming(record_id: str, stated: Fields, defaults: Fields, source: str) -> Incoming:
    provenance = {"source": as_name(source), **defaults.get("provenance", {})}
    content = defaults | stated | {"provenance": provenance | stated.get("provenance", {})}
    return Incoming(checked_id(record_id), parse_record(content), stated)


def as_name(text: str) -> str:
    name = " ".join(text.split())
    return name if len(name) <= MAX_NAME_LENGTH else f"{name[: MAX_NAME_LENGTH - 1]}…"


def stated_only(fields: Mapping[str, Any]) -> Fields:
    return {name: value for name, value in fields.items() if value or value not in _UNSTATED}


def measure_of(name: MeasureName, unit: str) -> Fields:
    fields = {"name": name.name, "period": name.require_period().period, "unit": unit}
    return validated(Measure, fields).model_dump(exclude_none=True)


def given_measure(options: ImportOptions, unit: str | None = None) -> Fields:
    """For a file that leaves the measure to the options."""
    if not options.measure:
        raise InputError(
            _("The file names no measure. Set {--measure}, for example to PGA."), "measure"
        )
    if not (options.unit or unit):
        raise InputError(_("The file gives no unit. Set {--unit}, for example to g."), "unit")
    return measure_of(MeasureName.parse(options.measure), options.unit or unit or "")


def number_in(text: str | None, what: str) -> float:
    """A number in a format that programs write, and so always with a decimal point."""
    return numbers_in([text or ""], what)[0]


def numbers_in(texts: list[str], what: str) -> list[float]:
    try:
        if "_" not in "".join(texts):
            return list(map(float, texts))
    except ValueError:
        pass
    if len(texts) > 1:
        return [number_in(text, what) for text in texts]
    raise InputError(_("{what} must be a number, not {text}.", what=what, text=quoted(texts[0])))


def without_noise(value: float) -> float:
    """After a conversion, so that a median of 1170 comes back as 1170."""
    return rounded(value, 13)
