"""A layer of a GeoPackage or of a shapefile, through GDAL.

GDAL picks a driver by a file's name and content, and some drivers open other files and URLs. So it
only sees a file whose first bytes were checked, alone in a new folder, under a name chosen here.
"""

import re
import shutil
import sqlite3
import tempfile
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from itertools import pairwise
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
import pyarrow as pa

from fragcat_catalog.errors import InputError, first_few, listed, quoted
from fragcat_catalog.formats.decoding import infer_encoding, stated_encoding
from fragcat_catalog.formats.gis.coordinates import Floats
from fragcat_catalog.formats.gis.extra import gis_library
from fragcat_catalog.formats.gis.layers import BATCH_ROWS, Batch, Layer
from fragcat_catalog.formats.kinds import kind_of
from fragcat_catalog.formats.unpacking import members, require_room, unpacking
from fragcat_catalog.progress import report_progress
from fragcat_catalog.text import _

_PARTS = {
    "shapefile": (".shp", ".shx", ".dbf", ".prj", ".cpg"),
    "GeoPackage": (".gpkg", ".gpkg-wal"),
}
_DRIVERS = {"shapefile": "ESRI Shapefile", "GeoPackage": "GPKG"}
_SAMPLE_BYTES = 4 * 1024 * 1024
_VIEW = re.compile(r"(?i)CREATE VIEW\b")
_INDEX = re.compile(
    r"""(?i)CREATE VIRTUAL TABLE\s+("[^"]*"|'[^']*'|\[[^]]*]|\w+)\s+USING\s+(rtree|fts\d)\b"""
)


@contextmanager
def opened_layer(path: Path, kind: str, layer: str | None, encoding: str | None) -> Iterator[Layer]:
    pyogrio = gis_library("pyogrio")
    with (
        tempfile.TemporaryDirectory(prefix="fragcat-", ignore_cleanup_errors=True) as folder,
        warnings.catch_warnings(action="ignore", category=RuntimeWarning),  # GDAL's remarks.
    ):
        own = Path(folder, "layer" + _PARTS[kind][0])
        if _start(path).startswith(b"PK"):
            _extract(path, own, _PARTS[kind], layer if kind == "shapefile" else None)
        else:
            _link(path, own, _PARTS[kind])
        if kind_of(_start(own)) != kind:
            raise _damaged(_("it does not begin as its name says"))
        try:
            if kind == "shapefile":
                options, notes = _shapefile_options(own, encoding)
            else:
                options, notes = _geopackage_options(own, layer)
            about = pyogrio.read_info(own, **options)
            if about["driver"] != _DRIVERS[kind]:
                raise _damaged(about["driver"])
            # GeoPackage has a name for a system that is not known.
            system = None if re.search("(?i)undefined", about["crs"] or "") else about["crs"]
            with closing(_batches(own, options, about)) as batches:
                yield Layer(batches, system, notes)
        except (RuntimeError, OSError, UnicodeError, sqlite3.Error, pa.ArrowException) as error:
            raise _damaged(str(error).replace(folder, "")) from None


def _damaged(cause: str) -> InputError:
    return InputError(_("The GIS file cannot be read: {cause}", cause=cause), "file")


def _start(path: Path, size: int = 100) -> bytes:
    with path.open("rb") as file:
        return file.read(size)


def _chosen(names: Sequence[str], wanted: str | None) -> str:
    fitting = [name for name in names if wanted is None or name.casefold() == wanted.casefold()]
    if len(fitting) == 1:
        return fitting[0]
    if not names:
        raise InputError(_("The GeoPackage holds no layer of features."), "file")
    raise InputError(
        _(
            "The file has the layers {names}. Set {--layer} to one of them.",
            names=first_few([quoted(name) for name in names]),
        ),
        "layer",
    )


def _link(path: Path, own: Path, endings: Sequence[str]) -> None:
    beside = {one.name.casefold(): one for one in path.parent.iterdir() if one.stem == path.stem}
    parts = {end: beside.get((path.stem + end).casefold()) for end in endings[1:]}
    is_index = path.suffix.lower() == ".shx"  # It begins as the .shp does.
    main = beside.get(f"{path.stem}.shp".casefold(), path) if is_index else path
    for ending, part in {endings[0]: main, **parts}.items():
        if part:
            try:
                own.with_suffix(ending).symlink_to(part.resolve())
            except OSError:  # Windows lets few users make links.
                shutil.copyfile(part, own.with_suffix(ending))


def _extract(path: Path, own: Path, endings: Sequence[str], layer: str | None) -> None:
    with unpacking(), zipfile.ZipFile(path) as archive:
        held = {one.filename.lower(): one for one in members(archive)}
        stems = [
            one.filename[: -len(endings[0])] for n, one in held.items() if n.endswith(endings[0])
        ]
        short = [PurePosixPath(stem).name for stem in stems]
        names = short if len(set(short)) == len(short) else stems
        if len(names) > 1 and endings[0] != ".shp":
            raise InputError(_("The zip file holds several GeoPackages. Give one of them."), "file")
        stem = stems[names.index(_chosen(names, layer))].lower()
        parts = {ending: held[stem + ending] for ending in endings if stem + ending in held}
        # zipfile never gives more bytes than an entry declares.
        require_room(sum(part.file_size for part in parts.values()), path.stat().st_size)
        for ending, part in parts.items():
            with archive.open(part) as source, own.with_suffix(ending).open("wb") as target:
                shutil.copyfileobj(source, target)


def _shapefile_options(path: Path, encoding: str | None) -> tuple[dict[str, Any], list[str]]:
    if missing := [end for end in (".shx", ".dbf") if not path.with_suffix(end).exists()]:
        raise InputError(
            _(
                "A shapefile is several files, and this one lacks its {endings}. Keep all of them "
                "in one folder, or give a zip file of them.",
                endings=listed(missing),
            ),
            "file",
        )
    table = _start(path.with_suffix(".dbf"), 32)
    rows, first, size = (
        int.from_bytes(table[a:b], "little") for a, b in ((4, 8), (8, 10), (10, 12))
    )
    stated = 2 * int.from_bytes(_start(path)[24:28], "big")
    # GDAL would read on, and give the features that are there or leave their geometry empty.
    if (
        8 * rows != path.with_suffix(".shx").stat().st_size - 100
        or path.with_suffix(".dbf").stat().st_size < first + rows * size
        or path.stat().st_size < stated
        or _indexed_bytes(path.with_suffix(".shx")) > path.stat().st_size
    ):
        raise _damaged(_("its parts are cut short, or do not belong together"))
    if encoding or path.with_suffix(".cpg").exists():
        return {"encoding": stated_encoding(b"", encoding)}, []
    text = _words_in_table(path.with_suffix(".dbf"), first, size)
    with suppress(InputError):
        encoding, warning = infer_encoding(text)
        return {"encoding": encoding}, [warning] if warning else []
    if table[29] not in (0, 0x57):  # It names a code page, and not just "that of Windows".
        return {}, []
    raise InputError(
        _(
            "The shapefile has no .cpg file to name its code page. Set {--encoding} to it, such "
            "as cp949 or cp1252."
        ),
        "encoding",
    )


def _indexed_bytes(path: Path) -> int:
    """More than the .shp file has if features share a shape, which is then read for each."""
    return 2 * int(np.fromfile(path, ">u4", offset=100)[1::2].sum(dtype=np.int64))


def _words_in_table(path: Path, first: int, size: int) -> bytes:
    """A .dbf file's column names, and a sample of its cells that are not ASCII."""
    with path.open("rb") as file:
        heading = file.read(first)
        fields = [heading[at : at + 32] for at in range(32, first - 32, 32)]
        ends = np.cumsum([1, *(one[16] for one in fields)]).tolist()
        cells, wanted = {one[:11].partition(b"\0")[0] for one in fields}, 2000
        while len(cells) < wanted and (rows := file.read(size * (_SAMPLE_BYTES // max(size, 1)))):
            for row in () if rows.isascii() else range(0, len(rows), size):
                own = (rows[row + a : row + b] for a, b in pairwise(ends))
                cells.update(cell for cell in own if not cell.isascii())
    return b" ".join(sorted(cells))


def _geopackage_options(path: Path, layer: str | None) -> tuple[dict[str, Any], list[str]]:
    with closing(sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True)) as database:
        # What has no page of its own is worked out when it is read, perhaps from another file.
        rows = database.execute(
            "SELECT lower(name), sql FROM sqlite_master "
            "WHERE type IN ('table', 'view') AND NOT coalesce(rootpage, 0)"
        ).fetchall()
        computed = {str(name) for name, __ in rows}
        for name, sql in ((str(name), str(sql)) for name, sql in rows):
            is_unused_view = _VIEW.match(sql) and not name.startswith(("gpkg", "rtree"))
            if not (is_unused_view or _INDEX.match(sql)):
                raise _damaged(_("its table {name} is not a plain table", name=quoted(name)))
        # So is a generated column, and a default stands in for every row that lacks the cell.
        worked_out = database.execute(
            "SELECT t.name FROM sqlite_master t, pragma_table_xinfo(t.name) c "
            "WHERE t.type = 'table' AND t.rootpage AND (c.hidden = 2 OR length(c.dflt_value) > 300)"
        ).fetchall()
        found = database.execute("SELECT table_name, data_type FROM gpkg_contents").fetchall()
    # A table with no geometry is read only by its name, or if it is all that there is.
    kinds = ["features"] if layer is None and any(k == "features" for __, k in found) else []
    name = _chosen([str(n) for n, k in found if k in (kinds or ["features", "attributes"])], layer)
    if name.lower() in computed:
        raise InputError(
            _(
                "The layer {name} is a view. Save it as a layer of its own.",
                name=quoted(name),
            ),
            "layer",
        )
    if name.lower() in {str(table).lower() for (table,) in worked_out}:
        raise _damaged(_("its table {name} is not a plain table", name=quoted(name)))
    return {"layer": name, "LIST_ALL_TABLES": "NO"}, []


def _batches(path: Path, options: dict[str, Any], about: dict[str, Any]) -> Any:
    pyogrio, done = gis_library("pyogrio"), 0
    with pyogrio.open_arrow(
        path, **options, batch_size=BATCH_ROWS, use_pyarrow=True, return_fids=True
    ) as (meta, reader):
        geometry = meta["geometry_type"] and (meta["geometry_name"] or "wkb_geometry")
        for batch in reader:
            batch.validate(full=True)  # GDAL passes on text that is not in the stated code page.
            report_progress(_("Reading the inventory"), done, max(about["features"], 1))
            done += batch.num_rows
            columns = dict(zip(batch.schema.names[1:], batch.columns[1:], strict=True))
            centres = np.full((batch.num_rows, 3), np.nan)
            if geometry:
                centres = _centres(_shapes(columns.pop(geometry), batch[0], path, options))
            # A GeoPackage's key is a column like any other, unless GDAL made it up.
            if about["fid_column"].lower() not in ("", "fid", "ogc_fid"):
                columns = {about["fid_column"]: batch[0], **columns}
            yield Batch({name: _plain(column) for name, column in columns.items()}, centres)


def _plain(column: pa.Array) -> pa.Array:
    """Numbers or text."""
    if pa.types.is_float32(column.type):  # So that 0.3 does not become 0.30000001.
        return column.cast(pa.string()).cast(pa.float64())
    if pa.types.is_integer(column.type) or pa.types.is_floating(column.type):
        return column
    try:
        return column.cast(pa.string())
    except pa.ArrowException:
        return pa.array([None if one is None else "…" for one in column.to_pylist()], pa.string())


def _shapes(stored: pa.Array, ids: pa.Array, path: Path, options: dict[str, Any]) -> Any:
    shapely = gis_library("shapely")
    try:
        return shapely.from_wkb(stored.to_numpy(zero_copy_only=False))
    except (NotImplementedError, shapely.errors.GEOSException):
        pass
    # GDAL's slower reader turns arcs into short straight lines.
    read = gis_library("pyogrio").raw.read
    straight = read(path, **options, columns=[], fids=ids.to_numpy(), force_2d=True)[2]
    try:
        return shapely.from_wkb(straight, on_invalid="fix")
    except shapely.errors.GEOSException as error:
        raise _damaged(str(error)) from None


def _centres(shapes: Any) -> Floats:
    shapely = gis_library("shapely")
    west, __, east, __ = shapely.bounds(shapes).T
    across = (west >= -180) & (east <= 180) & (east - west > 180)  # The antimeridian.
    shapes[across] = shapely.transform(shapes[across], lambda xy: np.c_[xy[:, 0] % 360, xy[:, 1]])
    bounds = shapely.bounds(shapes)
    widths = (bounds[:, 2:] - bounds[:, :2]).max(axis=1)
    centres = shapely.bounds(shapely.centroid(shapes))[:, :2]
    # A ring that crosses itself can have its centroid anywhere.
    is_astray = ((centres < bounds[:, :2]) | (centres > bounds[:, 2:])).any(axis=1)
    centres[is_astray] = (bounds[is_astray, :2] + bounds[is_astray, 2:]) / 2
    return np.asarray(np.c_[centres, widths])
