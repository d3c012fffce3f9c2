"""The forms that a curve can take, and the range of intensity that it holds for."""

import math
from collections import Counter
from typing import Annotated, Literal, Self, get_args

from pydantic import Field, model_validator

from fragcat_catalog.errors import InputError, blaming
from fragcat_catalog.fields import (
    Fractions,
    Frozen,
    Levels,
    Number,
    Positive,
    require_one_each,
    require_rising,
)
from fragcat_catalog.measures import CurveMeasure
from fragcat_catalog.records.base import RecordBase
from fragcat_catalog.records.extras import Extras
from fragcat_catalog.text import _
from fragcat_catalog.vocabulary import LossType


class Lognormal(Frozen):
    form: Literal["lognormal"]
    median: Positive
    """The intensity at which the curve reaches one half, in the measure's unit."""
    beta: Positive
    """The standard deviation of ln(intensity)."""


class Normal(Frozen):
    form: Literal["normal"]
    mean: Number
    """The mean, in the measure's unit."""
    std: Positive
    """The standard deviation, in the measure's unit."""

    @property
    def median(self) -> float:
        return self.mean


class Weibull(Frozen):
    form: Literal["weibull"]
    scale: Positive
    """λ in 1 − exp(−(intensity / λ)^k), in the measure's unit."""
    shape: Positive
    """The exponent k."""

    @property
    def median(self) -> float:
        return float(self.scale * math.log(2) ** (1 / self.shape))


class Tabulated(Frozen):
    form: Literal["tabulated"]
    intensities: Levels
    """The intensity at each point, in rising order and in the measure's unit. At a step it appears
    twice, and the higher value holds there."""
    values: Fractions
    """The probability or the mean damage ratio at each point, from 0 to 1."""
    interpolation: Literal["linear", "probit-log"] = "linear"
    """Whether the lines are straight in these values, or in probit against ln(intensity)."""

    @model_validator(mode="after")
    def _is_a_table(self) -> Self:
        require_one_each(self.values, "values", len(self.intensities), "intensities")
        if self.interpolation == "linear" and self.has_steps:
            self._require_steps_up()
        else:
            require_rising(self.intensities, "intensities")
        if self.interpolation == "probit-log":
            require_rising(self.values, "values")
            if self.intensities[0] <= 0 or self.values[0] == 0 or self.values[-1] == 1:
                raise InputError(
                    _(
                        "Probit-log interpolation needs positive intensities, and values strictly "
                        "between 0 and 1. Use linear interpolation."
                    )
                )
        return self

    def _require_steps_up(self) -> None:
        """Two curves that were mixed up also repeat their intensities, but they zigzag."""
        require_rising(self.intensities, "intensities", strictly=False)
        require_rising(self.values, "values", strictly=False)
        level, count = Counter(self.intensities).most_common(1)[0]
        if count > 2:
            raise InputError(
                _(
                    "A step has two points, but there are {count} at {level:g}.",
                    count=count,
                    level=level,
                ),
                "intensities",
            )

    @property
    def has_steps(self) -> bool:
        return len(set(self.intensities)) < len(self.intensities)

    @property
    def median(self) -> float | None:
        """Where a linear table passes one half, if it does."""
        if self.interpolation == "linear":
            for at, y1 in enumerate(self.values[1:]):
                if y1 >= 0.5 and (y0 := self.values[at]) <= 0.5:
                    x0, x1 = self.intensities[at : at + 2]
                    return x0 if y0 == y1 else x0 + (x1 - x0) * (0.5 - y0) / (y1 - y0)
        return None


class Unfinished(Frozen):
    """A lognormal curve whose source leaves a parameter to its user."""

    form: Literal["unfinished"]
    median: Positive | None = None
    """The median, if the source gives it."""
    beta: Positive | None = None
    """The standard deviation of ln(intensity), if the source gives it."""


Formula = Lognormal | Normal | Weibull
Curve = Annotated[Formula | Tabulated | Unfinished, Field(discriminator="form")]

PARAMETERS: dict[str, tuple[str, ...]] = {
    get_args(model.model_fields["form"].annotation)[0]: tuple(model.model_fields)[1:]
    for model in get_args(Formula | Unfinished)
}
"""The two parameters of each form that is not a table."""


class ValidRange(Frozen):
    lower: Number | None = None
    """The lowest value that the source supports."""
    upper: Number | None = None
    """The highest value that the source supports."""
    clamp: bool = False
    """Outside the range, use the value at its nearer end instead of extrapolating."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.lower is None and self.upper is None:
            raise InputError(_("A valid range needs a lower end, an upper end or both."))
        if self.lower is not None and self.upper is not None and self.lower >= self.upper:
            raise InputError(_("The valid range {ends} is empty.", ends=self))
        return self

    def __contains__(self, value: float) -> bool:
        return (self.lower is None or self.lower <= value) and (
            self.upper is None or value <= self.upper
        )

    def __str__(self) -> str:
        if self.upper is None:
            return _("from {lower:g}", lower=self.lower)
        if self.lower is None:
            return _("up to {upper:g}", upper=self.upper)
        return _("{lower:g} to {upper:g}", lower=self.lower, upper=self.upper)


def clamping_range(valid: ValidRange | None) -> ValidRange | None:
    """The valid range, if the curves are held level outside it."""
    return valid if valid and valid.clamp else None


class CurveRecord(RecordBase):
    """A record whose curves run over one intensity measure."""

    measure: CurveMeasure
    """What the intensities measure, and their unit."""
    loss_type: LossType | None = None
    """What is damaged or lost, such as structure, non-structural, contents or occupants."""
    valid_range: ValidRange | None = None
    """The intensities that the source supports. A result outside them has a warning."""
    no_damage_limit: Number | None = None
    """There is no damage at or below this intensity."""
    incomplete: bool = False
    """Its source says that it is not ready for use. It can be found, but not calculated with."""
    extras: Extras = Field(default_factory=dict)
    """Other facts from an imported file, which are kept only for export."""

    @property
    def held_range(self) -> ValidRange | None:
        return clamping_range(self.valid_range)

    @property
    def is_limited(self) -> bool:
        """Whether a limit changes the curves' values anywhere."""
        return self.no_damage_limit is not None or self.held_range is not None

    @model_validator(mode="after")
    def _limits_are_possible(self) -> Self:
        with blaming("no_damage_limit"):
            self.measure.require_possible(self.no_damage_limit or 0)
        if self.valid_range:
            with blaming("valid_range"):
                self.measure.require_possible(self.valid_range.lower or 0)
                self.measure.require_possible(self.valid_range.upper or 0)
        return self

    def _require_possible_levels(self, curve: Curve, field: str) -> None:
        if isinstance(curve, Tabulated):
            with blaming(field):
                self.measure.require_possible(curve.intensities[0])
