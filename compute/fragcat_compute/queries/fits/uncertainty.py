"""Between a numerical fit and a record's parameters with their uncertainty."""

import math
from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator

from fragcat_catalog.errors import InputError, quoted
from fragcat_catalog.measures import Measure
from fragcat_catalog.records.uncertainty import (
    CURVE_PARAMETERS,
    DEMAND_PARAMETERS,
    ParameterUncertainty,
)
from fragcat_catalog.rounding import rounded
from fragcat_catalog.text import _
from fragcat_compute.fitting.draws import ParameterSpread
from fragcat_compute.fitting.estimates import CloudFit, CurveFit
from fragcat_compute.queries.inputs import value_in


def _confidence(typed: Any) -> float:
    level = round(value_in(typed, "ratio"), 12)
    if not 0.5 <= level <= 0.99:
        raise InputError(
            _(
                "{typed} is not a confidence level from 50 to 99 %. Write it as 0.9 or 90 %.",
                typed=quoted(typed),
            )
        )
    return level


Confidence = Annotated[float, BeforeValidator(_confidence, json_schema_input_type=str | float)]


def uncertainty_of(fit: CurveFit | CloudFit) -> ParameterUncertainty:
    """Its `estimates` are rounded, and are what the record must state."""
    names = CURVE_PARAMETERS if isinstance(fit, CurveFit) else DEMAND_PARAMETERS
    freedom = fit.degrees_of_freedom if isinstance(fit, CurveFit) else None
    symmetric = np.round((fit.covariance + fit.covariance.T) / 2, 18)
    return ParameterUncertainty(
        estimates={name: rounded(getattr(fit, name).value) for name in names},
        covariance=tuple(tuple(rounded(value, 9) for value in row) for row in symmetric),
        degrees_of_freedom=freedom and rounded(freedom),
    )


def spread_of(uncertainty: ParameterUncertainty) -> ParameterSpread:
    values = [value if name == "b" else math.log(value) for name, value in uncertainty.in_order]
    return ParameterSpread(
        np.array(values), np.array(uncertainty.covariance), uncertainty.degrees_of_freedom
    )


def fragility_fields(
    names: Sequence[str], curves: Sequence[CurveFit], measure: Measure
) -> dict[str, Any]:
    """A fragility record's kind, measure, limit states, valid range and uncertainty."""
    fields = _shared_fields(curves, [measure])
    states = [
        {"name": name, "curve": {"form": "lognormal", **one.estimates}}
        for name, one in zip(names, fields["uncertainty"]["curves"], strict=True)
    ]
    return fields | {"kind": "fragility", "limit_states": states}


def vulnerability_fields(curve: CurveFit, measure: Measure) -> dict[str, Any]:
    stated = {"form": "lognormal", **uncertainty_of(curve).estimates}
    return _shared_fields([curve], [measure]) | {"kind": "vulnerability", "curve": stated}


def demand_model_fields(fit: CloudFit, measure: Measure, demand: Measure) -> dict[str, Any]:
    """A demand model's kind, measures, a, b, beta, valid range and uncertainty."""
    stated = {"kind": "demand model", "demand": demand, **uncertainty_of(fit).estimates}
    return _shared_fields([fit], [measure, demand]) | stated


def _shared_fields(fits: Sequence[CurveFit | CloudFit], measures: list[Measure]) -> dict[str, Any]:
    ends = [end for fit in fits for end in fit.data_range]
    return {
        "measure": measures[0],
        "valid_range": {"lower": rounded(min(ends)), "upper": rounded(max(ends))},
        "uncertainty": {"measures": measures, "curves": [uncertainty_of(fit) for fit in fits]},
    }
