"""A portfolio's map: cells shaded by loss or damage, in classes with round limits."""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np
from flask import url_for

from fragcat_catalog.formats.csv_writing import FOR_EXCEL, Row, csv_bytes
from fragcat_catalog.records import HazardMap
from fragcat_catalog.revision import Revision
from fragcat_catalog.rounding import rounded
from fragcat_catalog.text import _
from fragcat_compute.queries.portfolio.request import Cell, PortfolioResult
from fragcat_webui.display.chart import Chart
from fragcat_webui.display.numbers import amount, number, percent
from fragcat_webui.display.words import years

SHADES = 6
_MOST_TOWNS = 60


@dataclass(frozen=True)
class Shading:
    """One quantity that the cells can be shaded by."""

    name: str
    values: list[float | None]
    is_share: bool = False

    def as_json(self) -> dict[str, Any]:
        scale, unit = (100, " %") if self.is_share else (1, "")
        values = [None if value is None else rounded(scale * value, 12) for value in self.values]
        limits = round_limits([value for value in values if value], 100 if self.is_share else None)
        labels = [
            f"{number(low)} – {number(high)}{unit}" if low else f"< {number(high)}{unit}"
            for low, high in pairwise(limits)
        ]
        # Fewer classes than shades take the darker ones.
        first = SHADES - len(labels) - (SHADES - len(labels)) // 3
        shades = [
            first + bisect_right(limits[1:-1], value) if value else "zero" if value == 0 else "none"
            for value in values
        ]
        legend = [("zero", "0")] * ("zero" in shades) + list(enumerate(labels, first))
        write: Callable[[float | None], str] = percent if self.is_share else amount
        return {
            "name": self.name,
            "legend": legend,
            "shades": shades,
            "texts": [write(value) for value in self.values],
        }


def round_limits(values: Sequence[float], ceiling: float | None = None) -> list[float]:
    """The limits of at most six classes that hold these positive values.

    The steps are equal if the values are alike, and otherwise multiples: 1, 2, 5, 10 or the like.
    """
    if not values:
        return []
    low, least, high = float(np.quantile(values, 0.1)), min(values), max(values)
    power = math.floor(math.log10(high))
    if high <= 20 * low:
        for step in (size * 10.0**at for at in range(power - 1, power + 2) for size in (1, 2, 5)):
            first, last = (math.floor(round(value / step, 9)) for value in (least, high))
            last -= high == ceiling and last > 0
            if last - min(first, last) < SHADES:
                return [rounded(step * at, 6) for at in range(min(first, last), last + 2)]
    for sizes in ((1, 2, 5), (1, 3), (1,)):
        series = [float(f"{size}e{at}") for at in range(power - 5, power + 2) for size in sizes]
        top = next(limit for limit in series if limit > high or limit == ceiling)
        inner = [limit for limit in series if low < limit < top]
        if len(inner) < SHADES:
            break
    return [0, *inner[1 - SHADES :], top]


@dataclass(frozen=True)
class CellMap(Chart):
    cells: Sequence[Cell] = ()
    shadings: Sequence[Shading] = ()
    surroundings: dict[str, Any] = field(default_factory=dict)

    def as_json(self) -> dict[str, Any]:
        return {
            "key": self.key,
            "title": self.title,
            "is_map": True,
            "cells": [[*(cell.bounds or ()), cell.assets] for cell in self.cells],
            "series": [shading.as_json() for shading in self.shadings],
            **self.surroundings,
        }

    def as_csv(self) -> bytes:
        rows: list[Row] = [["west", "south", "east", "north", "assets"]]
        rows += [[*(cell.bounds or ()), cell.assets] for cell in self.cells]
        for shading in self.shadings:
            rows = [[*r, v] for r, v in zip(rows, [shading.name, *shading.values], strict=True)]
        return csv_bytes(rows, FOR_EXCEL)


def cell_map(result: PortfolioResult, maps: Sequence[Revision[HazardMap]]) -> CellMap | None:
    cells = [cell for cell in result.by_location or () if cell.bounds]
    is_annual, shadings = result.kind == "annual", []
    if cells and result.total_loss is not None:
        shares = [_share(cell.loss, cell.value) for cell in cells]
        shadings += [
            Shading(_("Annual loss") if is_annual else _("Loss"), [cell.loss for cell in cells]),
            Shading(_("Annual loss ratio") if is_annual else _("Loss ratio"), shares, True),
        ]
    if cells and result.totals.buildings_by_state:
        names = [_("Damaged buildings"), _("Share of buildings damaged")]
        if is_annual:
            names = [_("{what} within {span}", what=n, span=years(result.years)) for n in names]
        shadings += [
            Shading(names[0], [cell.damaged for cell in cells]),
            Shading(names[1], [_share(cell.damaged, cell.buildings) for cell in cells], True),
        ]
    if not shadings:
        return None
    title = _("Damage by location") if result.total_loss is None else _("Loss by location")
    around = _surroundings(np.array([cell.bounds for cell in cells]), maps)
    return CellMap(
        "location", title, "", "", (), cells=cells, shadings=shadings, surroundings=around
    )


def _share(part: float | None, whole: float | None) -> float | None:
    return part / whole if part is not None and whole else None


def _surroundings(bounds: Any, maps: Sequence[Revision[HazardMap]]) -> dict[str, Any]:
    """The catalog's towns among the cells, and its maps that have boundaries near them."""
    least, most = bounds[:, :2].min(axis=0), bounds[:, 2:].max(axis=0)
    (lon, lat), reach = ((least + most) / 2).tolist(), float((most - least).max()) / 2 + 0.1
    towns, districts = [], []
    for one in maps:
        apart = [
            (max(abs((place.longitude - lon + 180) % 360 - 180), abs(place.latitude - lat)), place)
            for place in one.content.places
        ]
        towns += [place for degrees, place in apart if degrees < reach and not place.boundary]
        # Across a continent, districts would be too small to see.
        if reach < 8 and any(place.boundary and d < 3 * reach + 1 for d, place in apart):
            country = one.content.country
            names = [country.name, *country.aliases] if one.is_shipped else []
            districts.append({"url": url_for("places.features", id=one.id), "country": names})
    return {
        "districts": districts,
        "towns": [
            {"name": one.name, "korean_name": one.korean_name, "at": [one.longitude, one.latitude]}
            for one in towns[: _MOST_TOWNS * (reach < 8)]
        ],
    }
