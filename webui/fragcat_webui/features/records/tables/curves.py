"""Curves as tables: the parameters of a formula, or points."""

from typing import Any

from fragcat_catalog.records import (
    Fragility,
)
from fragcat_catalog.records.curves import CurveRecord, Tabulated
from fragcat_catalog.text import _, bracketed, term
from fragcat_webui.display.numbers import MISSING, as_entered, number
from fragcat_webui.display.report import Table
from fragcat_webui.display.words import axis_label, state_name, state_names


def _curve_columns(unit: str) -> dict[str, str]:
    return {
        "median": bracketed(_("Median"), unit),
        "log_mean": _("Mean of ln({unit})", unit=unit),
        "beta": "β",
        "mean": bracketed(_("Mean"), unit),
        "std": bracketed(_("Standard deviation"), unit),
        "scale": bracketed(_("Scale"), unit),
        "shape": _("Shape"),
    }


def formula_tables(caption: str, heading: str, curves: dict[str, Any], unit: str) -> list[Table]:
    formulas = {name: curve for name, curve in curves.items() if not isinstance(curve, Tabulated)}
    headings = _curve_columns(unit)
    used = [p for p in headings if p == "median" or any(hasattr(c, p) for c in formulas.values())]

    def cell(curve: Any, parameter: str) -> str:
        value = getattr(curve, parameter, None)
        if value is None:
            return MISSING
        return as_entered(value) if parameter in type(curve).model_fields else number(value)

    rows = [
        [
            state_name(name),
            term("form", curve.form.removesuffix("-log-mean")),
            *(cell(curve, p) for p in used),
        ]
        for name, curve in formulas.items()
    ]
    columns = [heading, _("Form"), *(headings[p] for p in used)]
    return [Table(caption, columns, rows, text_columns=2)] if rows else []


def interpolated(caption: str, interpolation: str) -> str:
    return _("{caption} ({form} interpolation)", caption=caption, form=term("form", interpolation))


def points_table(
    caption: str, record: CurveRecord, curve: Tabulated, columns: dict[str, Any]
) -> Table:
    return Table(
        interpolated(caption, curve.interpolation),
        [axis_label(record.measure), *columns],
        [[*map(as_entered, row)] for row in zip(curve.intensities, *columns.values(), strict=True)],
        text_columns=0,
    )


def exceedance_table(caption: str, record: Fragility, curves: dict[str, Tabulated]) -> Table:
    """One table for all the states. A cell is empty where its state has no point."""
    points = [_points_by_row(curve) for curve in curves.values()]
    rows = [
        [as_entered(row[0]), *(as_entered(own[row]) if row in own else "" for own in points)]
        for row in sorted({row for own in points for row in own})
    ]
    return Table(caption, [axis_label(record.measure), *state_names(curves)], rows, text_columns=0)


def _points_by_row(curve: Tabulated) -> dict[tuple[float, bool], float]:
    """The foot of a step gets a row of its own, before the row of that intensity."""
    x = curve.intensities
    return {(x[at], x[at + 1 : at + 2] != (x[at],)): y for at, y in enumerate(curve.values)}
