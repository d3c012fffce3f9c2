"""A chart, and its JSON and CSV forms."""

import csv
import io
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from numpy.typing import ArrayLike

from compute.arrays import as_floats


@dataclass(frozen=True)
class Series:
    name: str
    x: ArrayLike
    y: ArrayLike
    mark: Literal["line", "dots"] = "line"
    colour: int | None = None
    """An index into the palette. The default is the series' position."""
    dash: int | None = None
    """An index into the dash patterns, so that colour is never the only cue."""

    def points(self) -> list[tuple[float, float]]:
        pairs = zip(as_floats(self.x).tolist(), as_floats(self.y).tolist(), strict=True)
        return [(x, y) for x, y in pairs if math.isfinite(x) and math.isfinite(y)]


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
                "points": [[float(f"{x:.6g}"), float(f"{y:.6g}")] for x, y in one.points()],
            }
            for position, one in enumerate(self.series)
        ]
        return {**vars(self), "series": series}

    def as_csv(self) -> bytes:
        text = io.StringIO()
        writer = csv.writer(text)
        writer.writerow(map(_inert, ["series", self.x_label, self.y_label]))
        for one in self.series:
            writer.writerows([_inert(one.name), x, y] for x, y in one.points())
        return text.getvalue().encode("utf-8-sig")  # Excel needs the mark to read UTF-8.


def _inert(text: str) -> str:
    """Keep a spreadsheet from running text as a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
