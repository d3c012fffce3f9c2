"""Which format a file is in, going by its content and never by its name."""

from collections.abc import Callable, Collection, Sequence
from typing import Any

from fragcat_catalog.errors import InputError
from fragcat_catalog.formats import own_json, usgs
from fragcat_catalog.formats.documents import is_json, is_xml, read_json, read_xml
from fragcat_catalog.formats.grids import MAX_FILE_BYTES, Grid, grids_of, require_readable
from fragcat_catalog.formats.headings import HeadingRow, heading_rows, only_one
from fragcat_catalog.formats.incore import reading as incore
from fragcat_catalog.formats.openquake import mapping
from fragcat_catalog.formats.openquake import tables as openquake
from fragcat_catalog.formats.openquake.nrml_reading import read_nrml
from fragcat_catalog.formats.pelicun import reading as pelicun
from fragcat_catalog.formats.pelicun.metadata import is_metadata
from fragcat_catalog.formats.plain.reading import read_plain
from fragcat_catalog.formats.source import ImportOptions, Reading, Source, labelled
from fragcat_catalog.text import _

PLAIN_TABLE = "plain table"

_TABLES: dict[
    str, tuple[Callable[[Collection[str]], bool], Callable[[Source, HeadingRow], Reading]]
] = {
    "pelicun table": (pelicun.is_table, pelicun.read_table),
    "OpenQuake hazard curves": (openquake.is_hazard, openquake.read_hazard),
    "OpenQuake consequences": (openquake.is_consequences, openquake.read_consequences),
    "class mapping": (mapping.is_mapping, mapping.read_mapping),
    "USGS hazard curves": (usgs.is_table, usgs.read_curves),
}
_DOCUMENTS: dict[str, tuple[Callable[[Any], bool], Callable[[Source, Any], Reading]]] = {
    "fragcat JSON": (own_json.is_own, own_json.read_document),
    "IN-CORE": (incore.is_incore, incore.read_sets),
    "USGS hazard curves": (usgs.is_response, usgs.read_response),
}


def read_records(source: Source) -> tuple[str, Reading]:
    """The format's name, and its records. Faults are raised once all of them have been read."""
    name, records = _read(source)
    return name, (labelled(one, source.options) for one in records)


def _read(source: Source) -> tuple[str, Reading]:
    data = source.data
    if len(data) > MAX_FILE_BYTES and data.startswith(own_json.FIRST_LINE):
        return "fragcat JSON", own_json.read_lines(source)
    require_readable(data)
    if is_xml(data, source.options.encoding):
        root, warning = read_xml(data, source.options.encoding)
        source.warnings += filter(None, [warning])
        return "OpenQuake NRML", read_nrml(source, root)
    if is_json(data, source.options.encoding):
        return _read_json(source)
    grids = grids_of(data, source.options.encoding, source.options.sheet)
    source.warnings += filter(None, [grids[0].warning if grids else None])
    if found := other_table(grids, source.options):
        name, heading = found
        return name, _TABLES[name][1](source, heading)
    return PLAIN_TABLE, read_plain(source, grids)


def other_table(grids: Sequence[Grid], options: ImportOptions) -> tuple[str, HeadingRow] | None:
    """The format and the heading of a table that is not a plain one."""
    for name, (fits, __) in _TABLES.items():
        if rows := heading_rows(grids, fits, options.renames):
            return name, only_one(rows)
    return None


def _read_json(source: Source) -> tuple[str, Reading]:
    document, warning = read_json(source.data, source.options.encoding)
    source.warnings += filter(None, [warning])
    for name, (fits, read) in _DOCUMENTS.items():
        if fits(document):
            return name, read(source, document)
    if is_metadata(document):
        raise InputError(
            _(
                "This is the metadata of a pelicun table, and holds no parameters. Import the CSV "
                "file of the same name, and this one is read with it."
            ),
            "file",
        )
    raise InputError(
        _("This JSON is not a fragcat export, an IN-CORE fragility set or a USGS hazard response."),
        "file",
    )
