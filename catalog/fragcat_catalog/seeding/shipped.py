"""Every shipped record."""

from fragcat_catalog.records import Record, parse_record
from fragcat_catalog.seeding import debris_flow, hazus, memphis, nema, places, single_structures

_BUILDERS = (
    hazus.records,
    nema.records,
    debris_flow.records,
    memphis.records,
    single_structures.records,
    places.records,
)


def shipped_records() -> dict[str, Record]:
    return {record_id: parse_record(data) for build in _BUILDERS for record_id, data in build()}
