"""What a portfolio run has to say: its warnings, and the error for assets that match nothing."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from fragcat_catalog.errors import InputError, listed
from fragcat_catalog.formats.chunks import LargeTable
from fragcat_catalog.text import _, joined, ngettext
from fragcat_compute.queries.basics.curves import NamedCurves
from fragcat_compute.queries.basics.evaluation import evaluate
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.portfolio.chunk import Plan
from fragcat_compute.queries.portfolio.hazards import Seen
from fragcat_compute.queries.portfolio.models import Models
from fragcat_compute.queries.portfolio.request import LeftOut
from fragcat_compute.queries.portfolio.tally import Tally

_MAX_LISTED = 25
_OTHER_COSTS = ("nonstructural", "business_interruption")


def shortened(messages: Sequence[str]) -> list[str]:
    distinct = list(dict.fromkeys(messages))
    more = len(distinct) - _MAX_LISTED
    rest = ngettext(
        "There is {count:,} more like these.", "There are {count:,} more like these.", more
    )
    return distinct[:_MAX_LISTED] + [rest] * (more > 0)


def _assets(count: float, value: float | None) -> str:
    assets = ngettext("{count:,} asset", "{count:,} assets", round(count))
    if value is None:
        return assets
    return _(
        "{assets}, worth {value}", assets=assets, value=f"{value:,.{0 if value >= 100 else 2}f}"
    )


def _in_all(left_out: Sequence[LeftOut]) -> str:
    value = None if left_out[0].value is None else sum(one.value or 0 for one in left_out)
    return _assets(sum(one.assets for one in left_out), value)


def unmatched_error(left_out: Sequence[LeftOut], *, can_skip: bool) -> InputError:
    lines = shortened(
        [one.what + ": " + _assets(one.assets, one.value) + ". " + one.reason for one in left_out]
    )
    remedy = [_("To leave them out, set {--skip-unmatched}.")] * can_skip
    verdict = _("Nothing matches {assets}.", assets=_in_all(left_out))
    return InputError(joined("\n", [verdict, *lines, *remedy]), "file")


def about_the_run(
    plan: Plan, table: LargeTable, tally: Tally, seen: Seen, left_out: Sequence[LeftOut]
) -> Iterator[str]:
    columns, models = plan.layout.columns, plan.models
    if left_out:
        yield _("Some assets were left out, and are in no sum: {assets}.", assets=_in_all(left_out))
    count, value, others = tally.without_loss
    if "value" in columns and count:
        lacking = _(
            "There is no total loss, because there are no damage ratios for {assets}. Give an "
            "occupancy or a consequence record.",
            assets=_assets(count, value),
        )
        known = _("The other assets lose {loss:,.6g}.", loss=others)
        yield joined(" ", [lacking, known if models.has_share[0].any() else None])
    if "contents_value" in columns and not models.has_share[1].all():
        yield _("There is no total for contents: that needs building classes and occupancies.")
    if "occupants" in columns and not (len(models.shares) > 2 and models.has_share[2:].all()):
        yield _("There is no total of casualties: that needs building classes with casualty rates.")
    if columns.get("value") == "structural" and (
        unused := [n for n in _OTHER_COSTS if n in table.units]
    ):
        yield _("The value is the structural cost alone, without {unused}.", unused=listed(unused))
    if columns.get("occupants") == "night" and len(models.shares) > 2:
        yield _("The occupants are those at night.")
    if len(models.state_rows) > 1:
        yield _("The curves have different states, so each counts only the buildings that have it.")
    if seen.bare_numbers:
        yield _("An intensity with no unit was read in the unit of its asset's curve.")
    if seen.is_capped:
        yield _("Some repair costs add up to more than replacement, and are capped at it.")
    if seen.mostly_tail:
        yield (
            _(
                "For {assets}, more than 10 % of the worst state's rate comes from extrapolating "
                "the hazard beyond its last level.",
                assets=_assets(seen.mostly_tail, None),
            )
        )


def about_curves(context: Context, models: Models, seen: Seen) -> list[str]:
    """A single lookup's warnings, over the intensities that each curve was given."""
    own = context.aside()
    ranges: dict[str, tuple[NamedCurves, float, float]] = {}
    for term, lowest, highest in zip(models.terms, seen.lowest, seen.highest, strict=True):
        if lowest <= highest:
            __, low, high = ranges.get(term.pinned, (None, lowest, highest))
            ranges[term.pinned] = term.model, min(low, lowest), max(high, highest)
    for model, lowest, highest in ranges.values():
        model.warn_outside_range(own, np.unique([lowest, highest]))
        start = max(lowest, highest / 1e4)
        between = np.geomspace(start, highest, 200) if start > 0 else np.empty(0)
        evaluate(
            own, replace(model, valid_range=None), np.r_[between, np.linspace(lowest, highest, 50)]
        )
    return own.warnings
