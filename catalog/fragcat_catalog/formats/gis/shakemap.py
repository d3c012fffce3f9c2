"""A USGS ShakeMap's grid.xml, of version 3 or 4."""

import io
import math
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import numpy as np
from numpy.typing import NDArray

from fragcat_catalog.errors import InputError, blaming, listed, quoted
from fragcat_catalog.formats.decoding import stated_encoding
from fragcat_catalog.formats.documents import Element, read_xml
from fragcat_catalog.formats.gis.coordinates import Floats
from fragcat_catalog.formats.gis.intensity_maps import MapLayer, extent_in_words
from fragcat_catalog.formats.kinds import kind_of_file, misplaced
from fragcat_catalog.formats.table_reader import unreadable
from fragcat_catalog.formats.unpacking import opened
from fragcat_catalog.measures import MeasureName
from fragcat_catalog.text import _, joined
from fragcat_catalog.units import parse_unit

MAX_NODES = 10_000_000
_MAX_HEADER_LINES = 1000
_UNITS = {"PGA": "g", "SA": "g", "PGV": "cm/s", "MMI": "MMI"}
_SPELLINGS = {"pctg": "%g", "cms": "cm/s", "intensity": "MMI"}
_DATA = re.compile(r"<(\w+:)?grid_data\s*>")
# The file rounds its coordinates to four decimals.
_ROUNDING_DEGREES = 1e-4


@dataclass
class ShakeMap:
    layers: list[MapLayer]
    description: str
    warnings: list[str]
    bounds: tuple[float, float, float, float]
    """West, south, east and north. Across the antimeridian, east is more than 180."""
    values: Floats
    """By layer, by row from the south, and by column from the west."""

    def __post_init__(self) -> None:
        self.extent = extent_in_words(*self.bounds)

    def covers(self, lon: Floats, lat: Floats) -> NDArray[np.bool_]:
        return _steps(lon, lat, self.bounds, self.values.shape[1:])[2]

    def sample(self, lon: Floats, lat: Floats, layers: Sequence[int]) -> Floats:
        """Bilinear between the four nodes around each place."""
        rows, columns = self.values.shape[1:]
        north, east, is_inside = _steps(lon, lat, self.bounds, (rows, columns))
        row = np.minimum(north.astype(np.intp), rows - 2)
        column = np.minimum(east.astype(np.intp), columns - 2)
        north, east, node = north - row, east - column, row * columns + column
        found = np.empty((len(layers), len(lon)))
        for at, layer in enumerate(layers):
            a, b, c, d = (self.values[layer].take(node + n) for n in (0, 1, columns, columns + 1))
            below, above = a + east * (b - a), c + east * (d - c)
            found[at] = below + north * (above - below)
        found[:, ~is_inside] = np.nan
        return found


def _steps(
    lon: Floats, lat: Floats, bounds: tuple[float, float, float, float], shape: Sequence[int]
) -> tuple[Floats, Floats, NDArray[np.bool_]]:
    """How many rows and columns from the south-west node each place is, and if it is inside."""
    west, south, east, north = bounds
    with np.errstate(invalid="ignore"):
        x, y = lon - (west + east) / 2, lat - (south + north) / 2
        x -= 360 * np.rint(x / 360)
    is_inside = np.abs(x) <= (east - west) / 2 + _ROUNDING_DEGREES
    is_inside &= np.abs(y) <= (north - south) / 2 + _ROUNDING_DEGREES
    rows, columns = (
        np.where(is_inside, (offset / span + 0.5).clip(0, 1) * (count - 1), 0)
        for offset, span, count in ((y, north - south, shape[0]), (x, east - west, shape[1]))
    )
    return rows, columns, is_inside


def read_shakemap(path: Path) -> ShakeMap:
    with blaming("shakemap"):
        try:
            with opened(path) as file:
                if (kind := kind_of_file(path)) != "ShakeMap":
                    raise misplaced(kind) if kind else _not_a_grid()
                encoding = stated_encoding(file.peek(400), None) or "utf-8"  # type: ignore[attr-defined]
                return _read(io.TextIOWrapper(file, encoding, errors="replace"))
        except OSError as error:
            raise unreadable(path, error) from None


def _not_a_grid() -> InputError:
    return InputError(
        _("This is not a ShakeMap grid. Among a ShakeMap's downloads, choose grid.xml (XML Grid).")
    )


def _read(file: IO[str]) -> ShakeMap:
    header = ""
    for _line in range(_MAX_HEADER_LINES):
        header += (line := file.readline(20_000))
        if start := _DATA.search(line):
            break
    else:
        raise _not_a_grid()
    closed = header[: header.rindex(start[0])] + f"</{start[1] or ''}shakemap_grid>"
    root = read_xml(closed.encode(), "utf-8")[0]
    grid = root.one("grid_specification")
    west, south, east, north, columns, rows = (
        _number(grid, name) for name in ("lon_min", "lat_min", "lon_max", "lat_max", "nlon", "nlat")
    )
    bounds = west, south, east + 360 * (east < west), north
    if min(rows, columns) < 2 or north <= south or not west < bounds[2] <= west + 360:
        raise InputError(_("The ShakeMap's grid_specification does not describe a grid."))
    if rows * columns > MAX_NODES:
        raise InputError(_("The ShakeMap has more than {most:,} nodes.", most=MAX_NODES))

    fields = {one.need("name").upper(): one for one in root.all("grid_field")}
    measured = {name: found for name, one in fields.items() if (found := _layer(name, one))}
    if not measured or not {"LON", "LAT"} <= fields.keys():
        raise InputError(
            _(
                "The grid has the fields {names}, but needs LON, LAT and an intensity such as PGA. "
                "Give the ShakeMap's grid.xml, and not its uncertainty.xml.",
                names=listed(list(fields)),
            )
        )
    shape = int(rows), int(columns)
    wanted = [int(_number(fields[name], "index")) - 1 for name in ("LON", "LAT", *measured)]
    table = _nodes(file, line[start.end() :], math.prod(shape), len(fields), wanted)
    values = _on_the_grid(table, bounds, shape)
    for at, (name, (__, factor)) in enumerate(measured.items()):
        if (values[at] < 0).any() or np.isinf(values[at]).any():
            raise InputError(
                _("The ShakeMap's {name} is negative or infinite in places.", name=name)
            )
        values[at] *= factor
    layers = [layer for layer, __ in measured.values()]
    return ShakeMap(layers, _description(root), [], bounds, values)


def _number(element: Element, name: str) -> float:
    text = element.need(name)
    try:
        if math.isfinite(number := float(text)):
            return number
    except ValueError:
        pass
    raise InputError(joined(": ", [name, _("{cell} is not a number.", cell=quoted(text))]))


def _layer(name: str, field: Element) -> tuple[MapLayer, float] | None:
    """With the factor to its usual unit. PSA03 is SA at 0.3 s, and PSA10 is SA at 1 s."""
    if period := re.fullmatch(r"PSA(\d\d+)|P?SA\((\d*\.?\d+)\)", name):
        measure = MeasureName("SA", int(period[1]) / 10 if period[1] else float(period[2]))
    elif name in ("PGA", "PGV", "MMI"):
        measure = MeasureName(name)
    else:
        return None
    usual = parse_unit(_UNITS[measure.name])
    with blaming("shakemap", f"{name}: "):
        stated = "MMI" if name == "MMI" else field.need("units")
        factor = parse_unit(_SPELLINGS.get(stated.lower(), stated)).factor_to(usual)
    return MapLayer(measure, usual), factor


def _nodes(file: IO[str], first: str, count: int, width: int, wanted: list[int]) -> Floats:
    """The wanted columns of <grid_data>."""
    parts, rest, found, is_closed = [], first, 0, False
    while not is_closed and found <= count:
        text, mark, __ = (rest + (more := file.read(1 << 22)) + file.readline(20_000)).partition(
            "<"
        )
        rest, is_closed = "", bool(mark)
        if not (more or mark):
            break
        try:
            with warnings.catch_warnings(action="ignore"):  # That a piece holds no rows.
                part = np.loadtxt(text.splitlines(), ndmin=2, comments=None)
            if part.size and (
                part.shape[1] != width or not 0 <= min(wanted) <= max(wanted) < width
            ):
                raise ValueError(f"{part.shape[1]} columns, {width} fields")
        except ValueError as error:
            cause = str(error).partition(";")[0]
            raise InputError(
                _("The ShakeMap's data cannot be read: {cause}", cause=cause)
            ) from None
        parts += [part[:, wanted]] if part.size else []
        found += len(part) if part.size else 0
    if found != count or not is_closed:
        raise InputError(
            _(
                "The ShakeMap's data does not end after its {count:,} nodes. The file is cut short "
                "or changed, so download it again.",
                count=count,
            )
        )
    return np.concatenate(parts)


def _on_the_grid(
    table: Floats, bounds: tuple[float, float, float, float], shape: tuple[int, int]
) -> Floats:
    """Each row goes where its own LON and LAT say, whatever the order of the rows."""
    north, east, is_inside = _steps(table[:, 0], table[:, 1], bounds, shape)
    nodes = (np.rint(north) * shape[1] + np.rint(east)).astype(np.intp)
    if not is_inside.all() or np.bincount(nodes).max() > 1:
        raise InputError(_("The ShakeMap's nodes do not lie where its grid_specification says."))
    values = np.empty((table.shape[1] - 2, len(table)))
    values[:, nodes] = table[:, 2:].T
    return values.reshape(-1, *shape)


def _description(root: Element) -> str:
    event = next(iter(root.all("event")), root)
    magnitude, day = event.get("magnitude"), (event.get("event_timestamp") or "")[:10]
    is_scenario = root.get("shakemap_event_type") == "SCENARIO"
    about = [event.get("event_description"), magnitude and f"M {magnitude}"]
    return _(
        "The intensities are those of ShakeMap {id}, version {version} ({event}), interpolated "
        "between its nodes. They are medians, and their uncertainty is not included.",
        id=root.get("event_id", "shakemap_id") or "?",
        version=root.get("shakemap_version") or "?",
        event=joined(", ", [*about, _("scenario") if is_scenario else day]) or "?",
    )
