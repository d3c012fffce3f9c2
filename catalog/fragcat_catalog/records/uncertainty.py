"""How well a fitted record's parameters are known."""

import math
from typing import Annotated, Any, Self, TypeVar

from pydantic import Field, model_validator

from fragcat_catalog.errors import InputError
from fragcat_catalog.fields import Frozen, Number, Positive
from fragcat_catalog.measures import Measure
from fragcat_catalog.text import _

CURVE_PARAMETERS = ("median", "beta")
DEMAND_PARAMETERS = ("a", "b", "beta")

Content = TypeVar("Content", bound=Frozen)
_Row = Annotated[tuple[Annotated[Number, Field(ge=-1e12, le=1e12)], ...], Field(max_length=3)]


class ParameterUncertainty(Frozen):
    """That of one lognormal curve, or of a demand model."""

    estimates: dict[str, Positive]
    """The values that it was estimated for: median and beta, or a, b and beta."""
    covariance: Annotated[tuple[_Row, ...], Field(max_length=3)]
    """The covariance matrix of ln median and ln beta, or of ln a, b and ln beta."""
    degrees_of_freedom: Annotated[Number, Field(ge=1)] | None = None
    """The degrees of freedom of a covariance that rests on the scatter of a few points."""

    @model_validator(mode="after")
    def _is_a_covariance(self) -> Self:
        size, matrix = len(self.estimates), self.covariance
        if set(self.estimates) not in (set(CURVE_PARAMETERS), set(DEMAND_PARAMETERS)):
            raise InputError(_("The estimates are median and beta, or a, b and beta."), "estimates")
        if [len(row) for row in matrix] != [size] * size:
            raise InputError(_("The covariance must be {size} by {size}.", size=size), "covariance")
        if not all(
            matrix[i][i] >= 0
            and math.isclose(matrix[i][j], matrix[j][i], rel_tol=1e-6, abs_tol=1e-15)
            and matrix[i][j] ** 2 <= (matrix[i][i] + 1e-15) * (matrix[j][j] + 1e-15) * (1 + 1e-6)
            for i in range(size)
            for j in range(size)
        ):
            raise InputError(
                _(
                    "A covariance is symmetric, with no negative variance and no correlation "
                    "above 1."
                ),
                "covariance",
            )
        return self

    @property
    def in_order(self) -> list[tuple[str, float]]:
        """The estimates in the order of the covariance."""
        names = CURVE_PARAMETERS if "median" in self.estimates else DEMAND_PARAMETERS
        return [(name, self.estimates[name]) for name in names]


class Uncertainty(Frozen):
    """It repeats what it describes, so that it cannot outlive a change to that."""

    measures: Annotated[tuple[Measure, ...], Field(min_length=1, max_length=2)]
    """The measure of the intensity. A demand model also has that of the demand, after it."""
    curves: Annotated[tuple[ParameterUncertainty, ...], Field(min_length=1, max_length=20)]
    """One for each limit state. A vulnerability curve or a demand model has one."""

    def describes(self, record: Any) -> bool:
        measures = [getattr(record, name, None) for name in ("measure", "demand")]
        states = getattr(record, "limit_states", [record])
        parts = [getattr(state, "curve", state) for state in states]
        return (
            list(self.measures) == [measure for measure in measures if measure]
            and len(parts) == len(self.curves)
            and all(
                math.isclose(getattr(part, name, None) or 0, value, rel_tol=1e-9)
                for part, curve in zip(parts, self.curves, strict=True)
                for name, value in curve.estimates.items()
            )
        )


def with_uncertainty_of(record: Content, earlier: Any) -> Content:
    """The record with the uncertainty of its earlier version, if that still describes it."""
    uncertainty = getattr(earlier, "uncertainty", None)
    holds = uncertainty is not None and uncertainty.describes(record)
    return record.model_copy(update={"uncertainty": uncertainty}) if holds else record
