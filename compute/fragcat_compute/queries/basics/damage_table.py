"""Damage at many intensities."""

from typing import Annotated, Any

import numpy as np
from pydantic import Field, WithJsonSchema

from fragcat_catalog.errors import InputError, blaming
from fragcat_catalog.ids import RecordReference
from fragcat_catalog.measures import Intensity, Measure, UnitSymbol
from fragcat_catalog.text import _
from fragcat_catalog.units import parse_unit
from fragcat_compute.arrays import Floats
from fragcat_compute.queries.basics.curves import AnyCurve, named_curves, warn_no_unit
from fragcat_compute.queries.basics.damage import CurveInput
from fragcat_compute.queries.basics.damage_ratios import damage_ratios
from fragcat_compute.queries.basics.evaluation import evaluate
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.declaration import Query, QueryResult
from fragcat_compute.queries.inputs import as_quantity

MAX_INTENSITIES = 1_000_000

# Checked row by row when it is read, so that an error can name its row.
_Cell = Annotated[Any, WithJsonSchema({"type": ["string", "number"]})]


class DamageTableInput(CurveInput):
    at: Annotated[list[_Cell], Field(min_length=1, max_length=MAX_INTENSITIES)]
    """The intensities, such as '0.3 g'."""
    unit: UnitSymbol | None = None
    """The unit of any intensity that is given without one. The default is the record's unit."""
    consequence: RecordReference | None = None
    """A record of damage ratios by state, which gives a fragility record a mean damage ratio."""


class DamageTableResult(QueryResult):
    measure: str
    unit: str
    intensity: list[float]
    """As they were read, in the record's unit."""
    states: list[str] | None = None
    probability: list[list[float]] | None = None
    """A row per intensity, and a column per state."""
    exceedance: list[list[float]] | None = None
    """A row per intensity, and a column per limit state."""
    mean_damage_ratio: list[float] | None = None


def _intensities(context: Context, request: DamageTableInput, measure: Measure) -> Floats:
    unit = parse_unit(request.unit) if request.unit else None
    if unit:
        with blaming("unit"):
            unit.factor_to(measure.scale)
    values = []
    any_bare = False
    for row, cell in enumerate(request.at, start=1):
        try:
            typed = Intensity.parse(as_quantity(cell))
            any_bare |= typed.unit is None
            values.append(
                Intensity(typed.value, typed.unit or unit, typed.measure).value_in(measure)
            )
        except InputError as error:
            raise InputError(
                _("Row {row} of the intensities: {error}", row=row, error=error), f"at.{row - 1}"
            ) from None
    if any_bare and unit is None:
        warn_no_unit(context, measure)
    return np.array(values)


def _answer(context: Context, request: DamageTableInput) -> DamageTableResult:
    revision = context.use(request.id, AnyCurve, "id")
    model = named_curves(context, revision, request.demand)
    intensities = _intensities(context, request, model.measure)
    ratios, __ = damage_ratios(context, revision, request.consequence) or (None, None)
    damage = evaluate(context, model, intensities, ratios)
    columns = {
        name: values.T.tolist()
        for name in ("probability", "exceedance", "mean_damage_ratio")
        if (values := getattr(damage, name)) is not None
    }
    return DamageTableResult(
        measure=str(model.measure),
        unit=model.measure.unit,
        intensity=intensities.tolist(),
        states=damage.states,
        **columns,
    )


QUERY = Query(
    "Damage at each of many intensities",
    DamageTableInput,
    DamageTableResult,
    _answer,
    example={"id": "hazus.C1L.low.pga", "at": [0.1, 0.2, 0.3], "unit": "g"},
)
