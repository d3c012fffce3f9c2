"""What a portfolio run has to say: its warnings, and the error for assets that match nothing."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from fragcat_catalog.errors import InputError, first_few, quoted
from fragcat_catalog.text import Joined, Text, _, code_of, coded, input_name, joined, ngettext, term
from fragcat_compute.queries.basics.curves import NamedCurves
from fragcat_compute.queries.basics.evaluation import evaluate
from fragcat_compute.queries.class_rules.attributes import code_level_of, occupancy_of
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.portfolio.chunk import Plan
from fragcat_compute.queries.portfolio.hazards import Seen
from fragcat_compute.queries.portfolio.layout import Key, Layout
from fragcat_compute.queries.portfolio.loss_types import (
    DEATHS,
    LOSS,
    NONSTRUCTURAL_LOSS,
    OUTPUTS,
    VALUES,
    role_of,
)
from fragcat_compute.queries.portfolio.matching import Matcher
from fragcat_compute.queries.portfolio.models import Models
from fragcat_compute.queries.portfolio.pricing import HAZUS_OCCUPANCY
from fragcat_compute.queries.portfolio.request import LeftOut
from fragcat_compute.queries.portfolio.tally import Tally

_MAX_LISTED = 25
_MAX_OF_A_KIND = 3


def _shortened(messages: Sequence[str], most: int = _MAX_LISTED) -> list[str]:
    distinct = list(dict.fromkeys(messages))
    more = len(distinct) - most
    rest = ngettext(
        "There is {count:,} more like these.", "There are {count:,} more like these.", more
    )
    return distinct if more < 2 else [*distinct[: most - 1], distinct[most - 1] + " " + rest]


def _kind(message: str) -> object:
    if isinstance(message, Joined):
        return tuple(_kind(part) for part in message.parts if isinstance(part, Text))
    return getattr(message, "template", message)


def by_kind(messages: Sequence[str]) -> list[str]:
    """A few of each kind, so that hundreds of curves hide no kind of message."""
    kinds: dict[object, list[str]] = {}
    for message in messages:
        kinds.setdefault(_kind(message), []).append(message)
    return [one for own in kinds.values() for one in _shortened(own, _MAX_OF_A_KIND)]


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


def unmatched_error(
    left_out: Sequence[LeftOut], *, can_skip: bool, can_fill: bool = False
) -> InputError:
    lines = _shortened(
        [one.what + ": " + _assets(one.assets, one.value) + ". " + one.reason for one in left_out]
    )
    remedy = [_("To leave them out, set {--skip-unmatched}.")] * can_skip
    remedy += [_("To take them as undamaged, set {--no-data-as-zero}.")] * can_fill
    verdict = _("Nothing matches {assets}.", assets=_in_all(left_out))
    return InputError(joined("\n", [verdict, *lines, *remedy]), "file")


def for_a_portfolio(warning: str) -> str:
    """With a remedy that a portfolio has, in place of a single lookup's."""
    if code_of(warning) != "equivalent-pga" or not isinstance(warning, Joined):
        return warning
    remedy = _(
        "The Hazus method is better. Name classes, and give SA(0.3) and SA(1.0), {--shakemap} or "
        "{--by-place}."
    )
    return coded("equivalent-pga", joined(" ", [warning.parts[0], remedy]))


def about_the_run(
    plan: Plan, tally: Tally, seen: Seen, left_out: Sequence[LeftOut]
) -> Iterator[str]:
    if left_out:
        yield _("Some assets were left out, and are in no sum: {assets}.", assets=_in_all(left_out))
    if seen.without_data:
        assets = _assets(seen.without_data, None)
        yield _("With no intensity, these were taken as undamaged: {assets}.", assets=assets)
    yield from _about_the_totals(plan, tally)
    if len(plan.models.state_rows) > 1:
        yield _("The curves have different states, so each counts only the buildings that have it.")
    if seen.bare_numbers:
        yield _("An intensity with no unit was read in the unit of its asset's curve.")
    if seen.is_capped:
        yield _("The repair costs add up to more than replacement, so the total is capped at it.")
    if seen.mostly_tail:
        said = _(
            "For {assets}, more than 10 % of the worst state's rate comes from extrapolating the "
            "hazard beyond its last level.",
            assets=_assets(seen.mostly_tail, None),
        )
        yield coded("extrapolated-hazard", said)


def _about_the_totals(plan: Plan, tally: Tally) -> Iterator[str]:
    layout, models = plan.layout, plan.models
    has = dict(zip(models.shares, models.has_share, strict=True))
    count, value, others = tally.without_loss
    is_for_others = not has[LOSS].any() and any(
        role_of(n) in layout.amounts for n in models.shares[1:]
    )
    if "value" in layout.amounts and count and not is_for_others:
        lacking = _(
            "There is no total loss, because there are no damage ratios for {assets}. Give an "
            "occupancy or a consequence record.",
            assets=_assets(count, value),
        )
        known = _("The other assets lose {loss:,.6g}.", loss=others)
        if has[LOSS].any() or not models.shares[1:]:
            yield joined(" ", [lacking, known if has[LOSS].any() else None])
    for kind, (name, role) in OUTPUTS.items():
        values = {"loss_type": term("loss_type", kind), "column": role}
        if name not in has or name == LOSS:
            continue
        if role not in layout.amounts:
            yield _(
                "The curves are for {loss_type}, but the inventory has no column {column}, so "
                "only their ratio is given. If another column holds it, name that with {--column}.",
                **values,
            )
        elif not has[name].all():
            yield _(
                "There is no total for {loss_type}, since some assets have no model of it.",
                **values,
            )
    if (
        "nonstructural_value" in layout.amounts
        and has[LOSS].any()
        and NONSTRUCTURAL_LOSS not in has
    ):
        unused = layout.written[layout.columns["nonstructural_value"]]
        yield _("The value is the structural cost alone, without {unused}.", unused=unused)


def about_the_options(
    matcher: Matcher, layout: Layout, counts: Mapping[Key, float]
) -> Iterator[str]:
    """Where a column has won over an input."""
    request, pricing = matcher.request, matcher.pricing
    if request.consequence and "occupancy" in pricing.used:
        ways = (
            _(
                'To use it for all, leave the column out: set {--column} to "{column}=".',
                column=layout.written[layout.columns["occupancy"]],
            )
            if "occupancy" in layout.roles
            else None
        )
        said = _(
            "Assets with an occupancy took its repair costs, and not those of {--consequence}."
        )
        yield joined(" ", [said, ways])
    elif request.consequence and not pricing.used:
        yield _("{--consequence} was not used, since the curves give their own losses.")
    yield from _only_tags([tag for tag in pricing.tags if HAZUS_OCCUPANCY.fullmatch(tag)])
    for role, spelt in (
        ("scheme", str),
        ("code_level", code_level_of),
        ("occupancy", occupancy_of),
    ):
        if given := getattr(request, role):
            own = ((getattr(key, role), count) for key, count in counts.items())
            same = ("", *map(str.casefold, [spelt(given), *pricing.tags]))
            if count := sum(n for cell, n in own if spelt(cell).casefold() not in same):
                yield _(
                    "{input} only fills empty cells. The column {column} says otherwise for "
                    '{assets}, and was used. To leave it out, set {--column} to "{column}=".',
                    input=input_name(role),
                    column=layout.written[layout.columns[role]],
                    assets=_assets(count, None),
                )


def _only_tags(tags: Sequence[str]) -> Iterator[str]:
    if tags:
        yield _(
            "These are no occupancies with repair costs for their curves, so they are only tags: "
            "{tags}.",
            tags=first_few([*map(quoted, tags)], 5),
        )


def about_the_models(
    matcher: Matcher, models: Models, counts: Mapping[Key, float]
) -> Iterator[str]:
    if any(one.route for one in models.terms):
        yield _(
            "Classes with a capacity curve, or with a counterpart that lends one, take the Hazus "
            "method, for moderate shaking and 5 % elastic damping."
        )
    for kind, (name, role) in OUTPUTS.items():
        is_given = name in models.shares and models.has_share[models.shares.index(name)].any()
        values = {"loss_type": term("loss_type", kind), "column": role}
        if kind in matcher.finder.unused_types and not is_given:
            yield _(
                "The curves for {loss_type} were not used, for lack of a column {column}.", **values
            )
        elif role in matcher.roles and (role in VALUES or name == DEATHS) and not is_given:
            yield _(
                "No loss model is for {loss_type}, so the column {column} gives no loss.", **values
            )
    yield from _only_tags([t for t in matcher.pricing.tags if not HAZUS_OCCUPANCY.fullmatch(t)])
    said: dict[str, float] = {}
    for key, count in counts.items():
        for note in key.outcome.notes if key.outcome else ():
            said[note] = said.get(note, 0) + count
    yield from (joined(": ", [_assets(count, None), note]) for note, count in said.items())


def about_curves(context: Context, models: Models, seen: Seen) -> list[str]:
    """A single lookup's warnings, over the intensities that each curve was given."""
    own = context.aside()
    ranges: dict[str, tuple[NamedCurves, float, float]] = {}
    for one, lowest, highest in zip(models.terms, seen.lowest, seen.highest, strict=True):
        if lowest <= highest:
            __, low, high = ranges.get(one.pinned, (None, lowest, highest))
            ranges[one.pinned] = one.model, min(low, lowest), max(high, highest)
    for model, lowest, highest in ranges.values():
        model.warn_outside_range(own, np.unique([lowest, highest]))
        start = max(lowest, highest / 1e4)
        between = np.geomspace(start, highest, 200) if start > 0 else np.empty(0)
        evaluate(
            own, replace(model, valid_range=None), np.r_[between, np.linspace(lowest, highest, 50)]
        )
    return own.warnings
