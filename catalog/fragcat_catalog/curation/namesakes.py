"""Records that have one id in their files, but are for different loss types or perils.

The first to be imported has the plain id. Each later one has what sets it apart after that id.
"""

from collections.abc import Callable

from fragcat_catalog.curation.incoming import Incoming
from fragcat_catalog.curation.merging import has_same_numbers
from fragcat_catalog.database.tables import records
from fragcat_catalog.errors import InputError
from fragcat_catalog.ids import checked_id, id_key
from fragcat_catalog.reading import Reader
from fragcat_catalog.records import Consequence, Record
from fragcat_catalog.records.curves import CurveRecord
from fragcat_catalog.records.purpose import Purpose
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _


def namesakes(reader: Reader, record_id: str) -> list[Revision[Record]]:
    """The visible record with this id, if there is one, and then those for other purposes."""
    key = id_key(record_id)

    def is_namesake(one: Revision[Record]) -> bool:
        ending = id_key(one.id).removeprefix(key)
        return not ending or ending in Purpose.of(one.content, one.id).endings

    # A slash sorts straight after a dot. PostgreSQL allows no collation inside BETWEEN.
    longer = (records.c.id_key >= f"{key}.") & (records.c.id_key < f"{key}/")
    return list(
        filter(is_namesake, reader.where(reader.visible, (records.c.id_key == key) | longer))
    )


def is_for_something_else(stored: Record, stored_id: str, one: Incoming) -> bool:
    if stored.kind != one.record.kind or not isinstance(stored, CurveRecord | Consequence):
        return False
    old, new = Purpose.of(stored, stored_id), Purpose.of(one.record, one.id)
    is_stated = (old.loss_types and new.loss_types and old.has_other_losses(new)) or (
        stored.hazard and "hazard" in (one.stated or ()) and old.has_other_peril(new)
    )
    # The same figures with a label that one side lacks are the same record, imported again.
    return bool(is_stated) or (old.differs_from(new) and not has_same_numbers(stored, one))


def id_beside(one: Incoming, holder: Purpose, is_usable: Callable[[str], bool | None]) -> str:
    """`is_usable` says whether the record with an id is this one, and None if the id is free."""
    own = Purpose.of(one.record, one.id)
    usable = {ending: is_usable(one.id + ending) for ending in own.endings}
    usual = own.ending(losses=own.has_other_losses(holder), peril=own.has_other_peril(holder))
    free = [end for end in (usual, own.ending(losses=True, peril=True)) if usable[end] is None]
    if endings := [*(ending for ending in usable if usable[ending]), *free]:
        return checked_id(one.id + endings[0])
    raise InputError(
        _("{id} is for another loss type or peril. Set {--collection} to another name.", id=one.id),
        "collection",
    )
