"""The point that stands for a GeoJSON geometry. It needs no library of the `gis` extra."""

import math
from collections.abc import Iterator
from itertools import islice
from typing import Any


def centre_of(geometry: Any) -> tuple[float, float, float]:
    """The centroid of its areas, or else of its lines, or else of its points; and its width."""
    parts = list(_parts(geometry))
    if not parts:
        return math.nan, math.nan, math.nan
    xs, ys = ([float(p[axis]) for __, points in parts for p in points] for axis in (0, 1))
    if not math.isfinite(sum(xs) + sum(ys)):
        raise ValueError
    if len(xs) == 1:
        return xs[0], ys[0], 0.0
    if min(xs) >= -180 and max(xs) <= 180 and max(xs) - min(xs) > 180:
        xs = [x % 360 for x in xs]  # It lies across the antimeridian.
    # Measured from its first corner, since a footprint is tiny beside its coordinates.
    corners = iter([complex(x - xs[0], y - ys[0]) for x, y in zip(xs, ys, strict=True)])
    areas, lines, dots = [], [], []
    for role, points in parts:
        ring = list(islice(corners, len(points)))
        sides = list(zip(ring, ring[1:] + ring[:1] * (role in ("outline", "hole")), strict=False))
        dots += [(1.0, corner) for corner in ring]
        lines += [(abs(b - a), (a + b) / 2) for a, b in sides]
        if role in ("outline", "hole"):
            triangles = [((a.conjugate() * b).imag, (a + b) / 3) for a, b in sides]
            sign = 1 if (sum(area for area, __ in triangles) > 0) == (role == "outline") else -1
            areas += [(sign * area, middle) for area, middle in triangles]
    width = max(max(xs) - min(xs), max(ys) - min(ys))
    pieces = next(
        some
        for some, least in ((areas, 1e-6 * width**2), (lines, 0), (dots, 0))
        if sum(weight for weight, __ in some) > least
    )
    centre = sum(weight * middle for weight, middle in pieces) / sum(w for w, __ in pieces)
    x, y = xs[0] + centre.real, ys[0] + centre.imag
    if min(xs) <= x <= max(xs) and min(ys) <= y <= max(ys):
        return x, y, width
    # A ring that crosses itself can have its centroid anywhere.
    return (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2, width


def _parts(geometry: Any) -> Iterator[tuple[str, list[Any]]]:
    """Each run of positions, and what it is."""
    if not geometry:
        return
    if geometry["type"] == "GeometryCollection":
        for member in geometry["geometries"]:
            yield from _parts(member)
        return
    kind, given = geometry["type"].removeprefix("Multi"), geometry["coordinates"]
    for one in filter(None, given if kind != geometry["type"] else [given]):
        if kind == "Polygon":
            yield from (("hole" if at else "outline", ring) for at, ring in enumerate(one) if ring)
        elif kind == "LineString":
            yield "line", one
        elif kind != "Point" or not isinstance(one, list):
            raise ValueError
        elif one[:2] != [None, None]:
            yield "point", [one]
