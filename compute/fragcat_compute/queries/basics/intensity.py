"""The intensity at which a curve reaches a given probability."""

import math
from typing import Annotated

import numpy as np
from pydantic import BeforeValidator, Field, WithJsonSchema

from fragcat_catalog.errors import InputError, blaming, listed, quoted
from fragcat_catalog.inputs import Asked
from fragcat_catalog.measures import UnitSymbol
from fragcat_catalog.text import _
from fragcat_catalog.units import parse_unit
from fragcat_compute.queries.basics.curves import AnyCurve, named_curves
from fragcat_compute.queries.basics.damage import CurveInput
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.declaration import Query, QueryResult
from fragcat_compute.queries.inputs import value_in


def _share(typed: object) -> float:
    share = value_in(typed, "ratio")
    if not 0 < share < 1:
        raise InputError(
            _("{typed} is not between 0 and 1. Write it as 0.1 or as 10 %.", typed=quoted(typed))
        )
    return share


class IntensityInput(CurveInput):
    probability: Annotated[
        float,
        BeforeValidator(_share),
        WithJsonSchema({"type": ["number", "string"]}),
        Asked(_("Probability"), _("Such as 10 % or 0.1")),
    ]
    """The probability of exceedance, such as 0.1 or '10 %'. For a vulnerability curve, it is the
    mean damage ratio."""
    unit: Annotated[
        UnitSymbol | None, Asked(_("Unit of the answer"), blank=_("the curve's own"))
    ] = None
    """The unit of the answer. The default is the record's unit."""


class IntensityResult(QueryResult):
    probability: float
    measure: str
    unit: str
    limit_states: list[str]
    intensity: list[float | None] = Field(
        description="One per limit state; null where its curve never gets that high."
    )


def _answer(context: Context, request: IntensityInput) -> IntensityResult:
    model = named_curves(context, context.use(request.id, AnyCurve, "id"), request.demand)
    unit = parse_unit(request.unit or model.measure.unit)
    with blaming("unit"):
        factor = 1 / unit.factor_to(model.measure.scale)
    found = model.curves.intensity_at(request.probability)

    lowest = model.valid_bounds[0] if model.measure.signed else 0.0
    names = np.array(model.names, dtype=object)
    too_low = found == -math.inf if model.measure.signed else found < 0
    if always := names[too_low].tolist():
        context.warn(
            _(
                "For {states}, the curve is above {probability:g} at every intensity.",
                states=listed(always),
                probability=request.probability,
            )
        )
        found = np.where(too_low, lowest, found)
    if never := names[found == math.inf].tolist():
        context.warn(
            _(
                "For {states}, the intensity is out of range, since the curve never reaches "
                "{probability:g}.",
                states=listed(never),
                probability=request.probability,
            )
        )
    model.warn_outside_range(context, found[np.isfinite(found)])
    return IntensityResult(
        probability=request.probability,
        measure=str(model.measure),
        unit=unit.symbol,
        limit_states=model.names,
        intensity=[x * factor if math.isfinite(x * factor) else None for x in found.tolist()],
    )


QUERY = Query(
    "The intensity at which each limit state has a given probability",
    IntensityInput,
    IntensityResult,
    _answer,
    example={"id": "hazus.C1L.low.pga", "probability": "10 %"},
    arguments=("id",),
)
