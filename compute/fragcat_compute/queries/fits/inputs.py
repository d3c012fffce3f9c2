"""The inputs that the fits share."""

import re
from collections.abc import Sequence
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, Field

from fragcat_catalog.errors import InputError, blaming, quoted
from fragcat_catalog.fields import NOT_BOOLEAN, Name, require_distinct, require_one_each
from fragcat_catalog.inputs import Asked
from fragcat_catalog.measures import UnitSymbol
from fragcat_catalog.records.fragility import MAX_STATES, NO_DAMAGE
from fragcat_catalog.text import _
from fragcat_catalog.vocabulary import HazardName
from fragcat_compute.arrays import Floats
from fragcat_compute.fitting.estimates import Intervals
from fragcat_compute.queries import effort
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.declaration import QueryInput
from fragcat_compute.queries.fits.data import FitData
from fragcat_compute.queries.fits.scales import Scale, scale_of
from fragcat_compute.queries.fits.sheet import Sheet
from fragcat_compute.queries.fits.uncertainty import Confidence

_LOGARITHM = re.compile(r"(?<![a-z])(ln|log)", re.IGNORECASE)


def _listed(value: Any) -> Any:
    items = [value] if isinstance(value, str) else value
    if not isinstance(items, list | tuple):
        return items
    return [str(item) if type(item) is int else item for item in items]


PER_STATE = Field(max_length=MAX_STATES)
ONE_OR_MORE = BeforeValidator(_listed)
Names = Annotated[tuple[Name, ...], PER_STATE, ONE_OR_MORE]


class FitInput(QueryInput):
    data: FitData
    """The table: a list of values for each column, or a list of rows."""
    measure: Name | None = None
    """The intensity measure, such as PGA or SA(0.3), if not in the heading. A record needs it."""
    unit: UnitSymbol | None = None
    """The unit of the intensities. If their heading has another, they are converted to this."""
    confidence: Confidence = 0.9
    """The confidence level of the intervals, such as 0.9 or '90 %'."""
    interval: Literal["profile", "bootstrap"] = "profile"
    """How to find the intervals. With least squares or moments, profile means t and χ²."""
    resamples: Annotated[int, Field(ge=200, le=20_000), NOT_BOOLEAN] = 1000
    """The number of resamples that the bootstrap draws."""
    seed: Annotated[int, Field(ge=0, lt=2**32), NOT_BOOLEAN] = 0
    """The seed of the bootstrap's random numbers."""
    name: Name | None = None
    """The name of the record that the fit makes."""
    source: Name | None = None
    """Where the data come from."""
    hazard: HazardName | None = None
    """The type of hazard, such as earthquake."""

    @property
    def intervals(self) -> Intervals:
        return Intervals(self.confidence, self.interval, self.resamples, self.seed)

    def require_quick(self, rows: Sequence[int], states: int = 1, *, shared: bool = True) -> None:
        """`rows` are the distinct ones of each group. The rates are rough, and were measured."""
        cells, together = sum(rows) * states, states if shared else 1
        seconds = 0.04 * states * len(rows) + 3e-6 * cells * together
        remedy = _("Use the command line or Python.")
        if self.interval == "bootstrap":
            seconds += 1e-6 * self.resamples * cells * (1 + together / 8)
            remedy += _(" Or use fewer resamples, or the default intervals.")
        effort.require_quick(seconds, remedy, "data")


class IntensityInput(FitInput):
    intensity: Name | None = None
    """The column of intensities."""
    log_intensity: bool = False
    """The intensity column holds the natural logarithms of the intensities."""

    def intensities(
        self, context: Context, sheet: Sheet, name: str, *, zero: bool = True
    ) -> tuple[Floats, Scale]:
        scale = scale_of(context, sheet.headings[name], self.measure, self.unit)
        values = sheet.numbers(name)
        if self.log_intensity:
            values = np.exp(np.clip(values, -700, 700))
        elif _LOGARITHM.search(written := sheet.headings[name].written):
            context.warn(
                _(
                    "The column {column} was read as the intensity itself, not its logarithm.",
                    column=quoted(written),
                )
            )
        remedy = (
            _(" If the column holds ln(intensity), set {--log-intensity}.")
            if (values < 0).any()
            else ""
        )
        sheet.require_sizes(values, name, zero=zero, remedy=remedy)
        return values * scale.factor, scale


class StatesInput(FitInput):
    states: Annotated[Names, Asked(flag="state")] = ()
    """The names of the limit states, from the mildest to the most severe."""
    shared_beta: bool = True
    """Several states share one β, so that their curves cannot cross."""

    def state_names(self, defaults: Sequence[str]) -> list[str]:
        names = list(self.states or defaults)
        with blaming("states"):
            require_one_each(names, "names", len(defaults), "limit states")
            require_distinct([name.casefold() for name in names], "states")
            if NO_DAMAGE in (name.casefold() for name in names):
                raise InputError(
                    _("'none' is the state below the first limit state. Leave it out.")
                )
        return names


def names_from(sheet: Sheet, columns: Sequence[str], alone: str = "failure") -> list[str]:
    """Several states are named after their columns."""
    if len(columns) == 1:
        return [alone]
    headings = [sheet.headings[name] for name in columns]
    return [
        one.written.replace(f"({one.unit})", "").replace(f"[{one.unit}]", "").strip() or one.written
        for one in headings
    ]


def numbered(role: str, columns: Sequence[Any]) -> dict[str, Any]:
    """The headings under which a record keeps the columns of one input."""
    if len(columns) == 1:
        return {role: columns[0]}
    return {f"{role} {number}": column for number, column in enumerate(columns, 1)}
