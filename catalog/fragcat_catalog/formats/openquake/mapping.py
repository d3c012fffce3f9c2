"""OpenQuake's taxonomy-mapping CSV, or a plain table of the same shape, as one mapping record."""

from collections import defaultdict
from collections.abc import Collection

from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.headings import HeadingRow
from fragcat_catalog.formats.source import Fields, Reading, Source, as_incoming, stated_only
from fragcat_catalog.formats.table_reader import table_under
from fragcat_catalog.records.mapping import ClassMapping, MappingEntry
from fragcat_catalog.text import _
from fragcat_catalog.validating import validated

_CODES = ("taxonomy", "class", "code")
_TARGETS = ("conversion", "risk_id", "record")
# A file may hold a mapping for each value of these.
_PARTS = ("country", "peril", "loss_type")


def is_mapping(names: Collection[str]) -> bool:
    is_an_inventory = any(name in names for name in ("id", "consequence", "lon", "value"))
    has_both = any(name in names for name in _CODES) and any(name in names for name in _TARGETS)
    return has_both and not is_an_inventory


def read_mapping(source: Source, heading: HeadingRow) -> Reading:
    table = table_under(heading, ["weight"], source.options)
    code, target = (next(n for n in names if n in table.units) for names in (_CODES, _TARGETS))
    parts = [name for name in _PARTS if len({row.text(name) for row in table.rows}) > 1]
    mappings: dict[str, dict[str, list[tuple[int, Fields]]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for row in table.rows:
        entry: Fields = {"code": row.text(code), "record": row.text(target)}
        entry |= stated_only({"code_level": row.text("code_level")})
        if "weight" in table.units and (weight := table.number(row, "weight")) is not None:
            entry["weight"] = weight / 100 if table.units["weight"] == "%" else weight
        if entry.get("weight") != 0:
            with table.checking(row.line, None):
                validated(MappingEntry, entry)
                suffix = "".join(f".{row.text(name) or 'all'}" for name in parts)
                mappings[suffix][entry["code"].casefold()].append((row.line, entry))
    table.raise_faults()
    bare = {"kind": "mapping", "name": "-", "provenance": {"source": "-"}}
    for rows in (rows for by_code in mappings.values() for rows in by_code.values()):
        with table.checking(rows[0][0], "weight"):
            validated(ClassMapping, bare | {"entries": [entry for __, entry in rows]})
    table.raise_faults()
    if not mappings:
        raise InputError(_("Every weight is zero."), "file")
    stem = source.id_of(source.stem) if source.options.collection else source.stem
    for suffix, by_code in mappings.items():
        entries = [entry for rows in by_code.values() for __, entry in rows]
        stated, defaults = {"kind": "mapping", "entries": entries}, {"name": source.stem + suffix}
        yield as_incoming(stem + suffix, stated, defaults, f"Imported table {source.collection}")
