"""A chart, and its JSON and CSV forms."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from fragcat_catalog.formats.csv_writing import FOR_EXCEL, Row, csv_bytes
from fragcat_catalog.rounding import rounded
from fragcat_compute.arrays import Floats, as_floats


@dataclass(frozen=True)
class Series:
    name: str
    x: ArrayLike
    y: ArrayLike
    mark: Literal["line", "dots", "rings", "band"] = "line"
    colour: int | None = None
    """An index into the palette. The default is the series' position."""
    dash: int | None = None
    """An index into the dash patterns, so that colour is never the only cue."""
    upper: ArrayLike | None = None
    """A band runs from `y` up to here."""
    in_legend: bool = True

    def points(self) -> list[tuple[float, ...]]:
        """x and y, and for a band its upper edge."""
        return list(map(tuple, self.rows().tolist()))

    def rows(self) -> Floats:
        columns = [self.x, self.y, *([] if self.upper is None else [self.upper])]
        table = np.array([as_floats(column) for column in columns])
        return np.asarray(table[:, np.isfinite(table).all(axis=0)].T)


def _to_six_digits(values: Floats) -> Floats:
    """A chart has a thousand numbers, which are too many to round through their text."""
    with np.errstate(all="ignore"):
        places = 5 - np.floor(np.log10(np.abs(values)))
        scale = 10.0**places
        found = np.where(values == 0, 0.0, np.rint(values * scale) / scale)
    is_inexact = (values != 0) & ((places < 0) | (places > 22))  # Then the scale is.
    found[is_inexact] = [rounded(value, 6) for value in values[is_inexact].tolist()]
    return found


@dataclass(frozen=True)
class Chart:
    key: str
    """Names the chart's downloads."""
    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    log_x: bool = False
    log_y: bool = False
    y_is_share: bool = False
    """The y axis then runs from 0 to 1."""
    rules: Sequence[float] = field(default_factory=tuple)
    """Positions on the x axis to mark."""

    def as_json(self) -> dict[str, Any]:
        series = [
            {
                "name": one.name,
                "mark": one.mark,
                "colour": position if one.colour is None else one.colour,
                "dash": position if one.dash is None else one.dash,
                "points": _to_six_digits(one.rows()).tolist(),
                "in_legend": one.in_legend,
            }
            for position, one in enumerate(self.series)
        ]
        return {**vars(self), "series": series}

    def as_csv(self) -> bytes:
        rows: list[Row] = [["series", self.x_label, self.y_label]]
        for one in self.series:
            edges = [""] if one.upper is None else [", lower", ", upper"]
            for at, edge in enumerate(edges, 1):
                rows += [[one.name + edge, point[0], point[at]] for point in one.points()]
        return csv_bytes(rows, FOR_EXCEL)
