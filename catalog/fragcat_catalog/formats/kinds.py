"""What a file is, going by its content, and what to say when it is given in the wrong place."""

import io
import re
import zipfile
from pathlib import Path
from typing import IO

from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.decoding import stated_encoding
from fragcat_catalog.formats.unpacking import GZIP, ZIP, members, opened
from fragcat_catalog.text import _

_START_BYTES = 65_536
_SIGNATURES = {
    "shapefile": rb"\x00\x00\x27\x0a",
    "dBASE": rb"\x03.[\x01-\x0c][\x01-\x1f].{8}\x00\x00",
    "GeoPackage": rb"SQLite format 3\x00.{52}GP",
    "SQLite": rb"SQLite format 3\x00",
    "GeoTIFF": rb"II[*+]\x00|MM\x00[*+]",
    "HDF5": rb"\x89HDF|CDF[\x01\x02\x05]",
    "NumPy": rb"\x93NUMPY",
    "Parquet": rb"PAR1[\x00-\x1f]",
    "xls": rb"\xd0\xcf\x11\xe0",
    "PDF": rb"%PDF",
    "picture": rb"\x89PNG|\xff\xd8\xff|GIF8[79]a",
    "archive": GZIP + rb"|7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|.{257}ustar[\0 ]",
}
_TEXTS = {
    "ShakeMap": r"\s*(<[?!][^>]*>\s*)*<(\w+:)?shakemap_grid\b",
    "KML": r"\s*(<[?!][^>]*>\s*)*<(\w+:)?(kml|FeatureCollection)\b",
    "GeoJSON": r'[\s\x1e]*\{(.*?"type"\s*:\s*"Feature(Collection)?"'
    r'|(?>.*?"features"\s*:\s*\[).*?"coordinates")',
    "OpenQuake job": r"(?i)(?=(\s*+[#;][^\r\n]*+)*+\s*+\[\w).*?[\r\n] *+calculation_mode\s*[=:]",
}
_BY_MEMBER = {"xlsx": r"^xl/", "OpenQuake job": r"(?<!desktop)(?<!schema)\.ini$"}
_BY_MEMBER |= {"shapefile": r"\.shp$", "GeoPackage": r"\.gpkg$"}
_BY_MEMBER |= {"NumPy": r"\.npy$", "KML": r"\.kml$"}

_AS_INVENTORY = _("fragcat reads one as the inventory of a portfolio.")
_AS_TABLE = _("fragcat does not read one. Save its table as CSV or xlsx.")
_WORDS = {
    "GeoJSON": (_("a GeoJSON file"), _AS_INVENTORY),
    "shapefile": (_("a shapefile"), _AS_INVENTORY),
    "GeoPackage": (_("a GeoPackage"), _AS_INVENTORY),
    "Parquet": (_("a Parquet file"), _("fragcat reads one as the data of a portfolio or a fit.")),
    "xlsx": (_("an Excel workbook"), _("fragcat reads one wherever it takes a table.")),
    "dBASE": (
        _("a dBASE table, such as the .dbf part of a shapefile"),
        _("Give the .shp file as the inventory of a portfolio, or a zip file of all the parts."),
    ),
    "GeoTIFF": (_("a TIFF raster"), _("Give it to a portfolio as {--raster}, with an inventory.")),
    "ShakeMap": (
        _("a ShakeMap grid"),
        _("Give it to a portfolio as {--shakemap}, with an inventory."),
    ),
    "OpenQuake job": (
        _("an OpenQuake job file"),
        _("Give it to a portfolio in place of the inventory."),
    ),
    "HDF5": (
        _("an HDF5 or netCDF file"),
        _(
            "fragcat does not read one. Export its table as CSV (in OpenQuake, with oq export), "
            "or its grid as GeoTIFF."
        ),
    ),
    "NumPy": (
        _("a NumPy array file"),
        _("fragcat does not read one. Save it as CSV, with a heading for each column."),
    ),
    "KML": (_("a KML or GML file"), _("fragcat does not read one. Save it as a GeoPackage.")),
    "SQLite": (_("an SQLite database"), _AS_TABLE),
    "xls": (_("an old or locked Excel file"), _("Save it as xlsx or CSV.")),
    "PDF": (_("a PDF document"), _AS_TABLE),
    "picture": (_("a picture"), _AS_TABLE),
    "zip": (_("a zip file of several files"), _("Unpack it, and give the file that is meant.")),
    "archive": (_("a packed file"), _("Unpack it, and give the file that is meant.")),
}


def kind_of(data: bytes) -> str | None:
    """None stands for any other text: a table, XML or JSON."""
    if data.startswith(ZIP):
        return _kind_of_zip(io.BytesIO(data))
    start = data[:_START_BYTES]
    if found := next((k for k, sign in _SIGNATURES.items() if re.match(sign, start, re.S)), None):
        return found
    text = start.decode(stated_encoding(start, None) or "utf-8", errors="ignore")
    return next((kind for kind, sign in _TEXTS.items() if re.match(sign, text, re.S)), None)


def kind_of_file(path: Path) -> str | None:
    """For a packed file, the kind of what it holds. None too if it cannot be opened."""
    if not path.is_file():
        return None
    try:
        with opened(path) as file:
            start = file.read(_START_BYTES)
            return _kind_of_zip(file) if start[:4] == ZIP and file.seekable() else kind_of(start)
    except OSError:
        return None


def _kind_of_zip(file: IO[bytes]) -> str:
    try:
        with zipfile.ZipFile(file) as archive:
            names = "\n".join(one.filename.lower() for one in members(archive))
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return "xlsx"  # Only its start, or damaged. The reader of workbooks says which.
    return next((kind for kind, name in _BY_MEMBER.items() if re.search(name, names, re.M)), "zip")


def misplaced(kind: str, field: str = "file") -> InputError:
    what, remedy = _WORDS[kind]
    said = _("This is {what}, which cannot be used here.", what=what)
    return InputError(said + " " + remedy, field)


def require_table_or_text(data: bytes) -> None:
    if (kind := kind_of(data)) not in (None, "xlsx"):
        raise misplaced(kind)
