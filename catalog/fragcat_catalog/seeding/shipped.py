"""Every shipped record."""

import gc
from functools import cache

from fragcat_catalog.prepared import Prepared
from fragcat_catalog.records import Record, parse_record
from fragcat_catalog.seeding import (
    class_rules,
    debris_flow,
    esrm20,
    hazus,
    jrc,
    memphis,
    nema,
    places,
    single_structures,
)

_BUILDERS = (
    hazus.records,
    nema.records,
    debris_flow.records,
    memphis.records,
    single_structures.records,
    places.records,
    class_rules.records,
    jrc.records,
    esrm20.records,
)


def shipped_records() -> dict[str, Record]:
    return {record_id: parse_record(data) for build in _BUILDERS for record_id, data in build()}


@cache
def prepared_records() -> dict[str, Prepared]:
    """Made once, however many catalogs a process creates."""
    was_collecting = gc.isenabled()
    gc.disable()  # Nothing here is garbage, and looking for some takes a quarter of the time.
    try:
        return {id: Prepared.of(id, record) for id, record in shipped_records().items()}
    finally:
        if was_collecting:
            gc.enable()
