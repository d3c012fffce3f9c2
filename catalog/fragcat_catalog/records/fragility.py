"""Fragility: the probability of reaching each limit state, against intensity."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fragcat_catalog.errors import InputError
from fragcat_catalog.fields import (
    Fraction,
    Frozen,
    Name,
    Sentence,
    require_distinct,
    require_rising,
    require_sum_of_one,
)
from fragcat_catalog.ids import RecordReference
from fragcat_catalog.records.curves import Curve, CurveRecord, Tabulated, Unfinished
from fragcat_catalog.text import _, term

NO_DAMAGE = "none"
MAX_STATES = 20


class LimitState(Frozen):
    name: Name
    """Such as slight or complete."""
    curve: Curve
    """The probability of reaching or passing this state."""
    weights: Annotated[tuple[Fraction, ...], Field(max_length=MAX_STATES)] = ()
    """Shares that split this state into mutually exclusive parts."""
    description: Sentence | None = None
    """What the damage looks like."""

    @model_validator(mode="after")
    def _is_a_limit_state(self) -> Self:
        if self.name.casefold() == NO_DAMAGE:
            raise InputError(
                _("'none' is the state below the first limit state. Leave it out."), "name"
            )
        if self.weights:
            require_sum_of_one(self.weights, "weights")
        if isinstance(self.curve, Tabulated):
            require_rising(self.curve.values, "values", strictly=False)
        return self


class Fragility(CurveRecord):
    kind: Literal["fragility"]
    limit_states: Annotated[tuple[LimitState, ...], Field(min_length=1, max_length=MAX_STATES)]
    """List the limit states from the mildest to the most severe."""
    consequence: RecordReference | None = None
    """The damage ratios that give this record's mean damage ratio by default."""
    medians_out_of_order: bool = False
    """Set it when a severer state is really meant to have a lower median."""

    @model_validator(mode="after")
    def _states_are_ordered(self) -> Self:
        require_distinct([state.name.casefold() for state in self.limit_states], "limit_states")
        for state in self.limit_states:
            self._require_possible_levels(state.curve, "limit_states")
            if isinstance(state.curve, Unfinished) and not self.incomplete:
                raise InputError(
                    _(
                        "The curve of {name} is unfinished. Fill it in, or mark the record as "
                        "incomplete.",
                        name=term("state", state.name),
                    ),
                    "limit_states",
                )
        if self.medians_out_of_order:
            return self
        medians = [
            (state.name, median)
            for state in self.limit_states
            if (median := state.curve.median) is not None
        ]
        for (milder, low), (severer, high) in pairwise(medians):
            if high < low:
                raise InputError(
                    _(
                        "The median of {severer} ({high:g}) is below that of {milder} ({low:g}). "
                        "List limit states from the mildest to the most severe.",
                        severer=term("state", severer),
                        high=high,
                        milder=term("state", milder),
                        low=low,
                    ),
                    "limit_states",
                )
        return self
