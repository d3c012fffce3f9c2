"""Capacities and demands that are only known to be larger than some value."""

import numpy as np
from numpy.typing import NDArray

from fragcat_catalog.errors import quoted
from fragcat_catalog.text import _
from fragcat_compute.arrays import Floats
from fragcat_compute.queries.fits.scales import Scale
from fragcat_compute.queries.fits.sheet import Sheet

_FEWEST_TIES = 3


def censored_values(
    sheet: Sheet, name: str, factor: float, flags: str | None, limit: float | None
) -> tuple[Floats, NDArray[np.bool_]]:
    """The values, cut off at `limit`, and which are censored. An empty one is beyond `limit`."""
    values = sheet.numbers(name, may_be_empty=True)
    sheet.require_sizes(values, name, zero=False)
    values, is_empty = values * factor, np.isnan(values)
    is_marked = sheet.flags(flags) if flags else np.zeros(len(values), dtype=bool)
    if flags:
        sheet.refuse(is_empty & ~is_marked, name, _("it is empty, but not marked as censored."))
    if limit is None:
        sheet.refuse(
            is_empty,
            name,
            _("it is empty. If it lies beyond some limit, set {--censor-at} to that limit."),
        )
        return values, is_marked
    if unmarked := int((is_empty & ~is_marked).sum()):
        sheet.notes.append(
            _(
                "The empty cells in {column} ({count:,} in all) were taken to lie beyond the "
                "censoring limit. Remove the rows whose value is only missing.",
                column=quoted(sheet.headings[name].written),
                count=unmarked,
            )
        )
    is_beyond = is_empty | (values >= limit * (1 - 1e-12))
    return np.where(is_beyond, limit, values), is_marked | is_beyond


def hidden_censoring(values: Floats, censored: NDArray[np.bool_], scale: Scale) -> list[str]:
    """Analysis programs often write their limit, or a code such as 999, for a run that ends."""
    distinct, counts = np.unique(values[~censored], return_counts=True)
    if len(counts) < 2 or counts[-1] < max(_FEWEST_TIES, counts[-2] + 2):
        return []
    return [
        _(
            "{count:,} values are exactly the largest, {largest}. If the analyses stopped there, "
            "censor them: the fit now takes them as measured.",
            count=counts[-1],
            largest=scale.written(distinct[-1]),
        )
    ]
