"""A whole portfolio run."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from fragcat_catalog.errors import InputError, listed
from fragcat_catalog.formats.faults import MAX_LISTED_FAULTS, faulty_file, position
from fragcat_catalog.progress import report_progress
from fragcat_catalog.reading import Reader
from fragcat_catalog.text import _, message_of
from fragcat_compute.arrays import Floats
from fragcat_compute.damage.curve_bank import Indices
from fragcat_compute.errors import CalculationError
from fragcat_compute.geography.cells import CellGrid
from fragcat_compute.queries.portfolio import notes
from fragcat_compute.queries.portfolio.chunk import Gaps, Plan, add_gaps
from fragcat_compute.queries.portfolio.hazards import Seen
from fragcat_compute.queries.portfolio.layout import Key, Layout
from fragcat_compute.queries.portfolio.matching import Matcher, Member
from fragcat_compute.queries.portfolio.models import Models
from fragcat_compute.queries.portfolio.readings import both_readings
from fragcat_compute.queries.portfolio.repeated_ids import Fingerprints, repeats_among
from fragcat_compute.queries.portfolio.request import LeftOut, PortfolioInput, PortfolioResult
from fragcat_compute.queries.portfolio.settings import Settings
from fragcat_compute.queries.portfolio.survey import Survey, Surveyor
from fragcat_compute.queries.portfolio.tables import Inputs
from fragcat_compute.queries.portfolio.tally import Tally
from fragcat_compute.queries.portfolio.workers import Blocks, Workers, cluster, threads

MAX_KEYS = 20_000
QUANTILES = (0.05, 0.16, 0.5, 0.84, 0.95)

Sink = Callable[[pa.Table, Indices], None]
"""Takes each chunk's results in the order of the inventory, with its assets' line numbers."""


@dataclass
class _Outcome:
    seen: Seen
    tally: Tally | None = None
    gaps: Gaps = field(default_factory=dict)
    ids: list[Fingerprints] = field(default_factory=list)


def run_portfolio(
    reader: Reader,
    request: PortfolioInput,
    inputs: Inputs,
    sink: Sink,
    scheduler: str | None = None,
) -> PortfolioResult:
    with settings_of(reader, request, inputs) as settings:
        return _run(settings, sink, scheduler)


@contextmanager
def settings_of(reader: Reader, request: PortfolioInput, inputs: Inputs) -> Iterator[Settings]:
    try:
        if any(one.is_a_job for one in inputs.inventory):
            from fragcat_compute.queries.portfolio.openquake_job import job_settings

            with job_settings(request, inputs) as settings:
                yield settings
        else:
            yield Settings.of(reader, request, inputs)
    except CalculationError as error:
        raise InputError(message_of(error)) from None


def _run(settings: Settings, sink: Sink, scheduler: str | None) -> PortfolioResult:
    request = settings.request
    context, layout, hazards = settings.context, settings.layout, settings.hazards
    matcher = Matcher(context, request, layout)
    with cluster(scheduler) if scheduler else threads() as workers:
        first, second = both_readings(settings, is_local=not scheduler)
        survey = _survey(workers, settings, first)
        matched, left_out = _match(matcher, settings, survey)
        if left_out and not (request.skip_unmatched and matched):
            raise notes.unmatched_error(left_out, can_skip=bool(matched))
        models = Models(matched)
        hazards.prepare(context, models, survey.examples)
        plan = Plan(layout, models, hazards, request.years, CellGrid.over(survey.extent))
        outcome = _calculate(workers, plan, second, sink)
    tally, seen, gaps = outcome.tally, outcome.seen, _left_out(outcome.gaps, layout)
    if gaps and not (request.skip_unmatched and tally):
        raise notes.unmatched_error(gaps, can_skip=tally is not None, can_fill=True)
    left_out += gaps
    expected = sum(count for count, __ in survey.tallies.values()) - sum(o.assets for o in left_out)
    if tally is None or (totals := tally.totals(models.states)).assets != expected:
        raise InputError(_("The inventory changed while it was being read. Run it again."), "file")

    hazards.conclude(context, models, seen)
    repeats = outcome.ids and repeats_among(settings.table, layout.columns["id"], outcome.ids)
    counts = {key: survey.tallies[key, -1][0] for key in matched}
    warnings = [
        *notes.about_the_run(plan, tally, seen, left_out),
        *notes.about_the_options(matcher, layout, counts),
        *([repeats] if repeats else []),
        *context.warnings,
        *notes.about_curves(context, models, seen),
    ]
    losses = np.pad(seen.loss_by_event, (0, max(len(hazards.events) - len(seen.loss_by_event), 0)))
    has_events = hazards.events and totals.loss is not None
    return PortfolioResult(
        kind="annual" if hazards.is_annual else "scenario",
        years=request.years if hazards.is_annual else None,
        assets=totals.assets,
        total_loss=totals.loss,
        totals=totals,
        range=totals.range,
        units=settings.units,
        columns=settings.columns,
        by={layout.written[name]: tally.groups(name, models.states) for name in layout.by},
        largest=tally.largest,
        loss_by_event=dict(zip(hazards.events, losses.tolist(), strict=True))
        if has_events
        else None,
        loss_quantiles={f"{share:g}": np.quantile(losses, share) for share in QUANTILES}
        if has_events and len(losses) > 1
        else None,
        by_location=tally.by_location(plan.grid),
        left_out=left_out,
        losses_cover=notes.by_kind(list(matcher.pricing.covers)),
        notes=notes.by_kind([*settings.notes, *notes.about_the_models(matcher, models, counts)]),
        records=[] if settings.about_job else context.records,
        warnings=notes.by_kind([*map(notes.for_a_portfolio, warnings)]),
    )


def _survey(workers: Workers, settings: Settings, blocks: Blocks) -> Survey:
    layout, survey = settings.layout, Survey()
    surveyor = Surveyor(layout, settings.hazards.matchers)
    for part in workers(_("Reading the inventory"), surveyor, blocks):
        survey.add(part)
        if len(survey.faults) > MAX_LISTED_FAULTS:
            break
        if len(survey.tallies) > MAX_KEYS:
            raise InputError(
                _(
                    "The inventory has more than {most:,} combinations of {columns}. Split it, or "
                    "give many sites as a file with {--hazard}.",
                    most=MAX_KEYS,
                    columns=listed([layout.written[name] for name in dict.fromkeys(layout.text)]),
                ),
                "file",
            )
    if survey.faults:
        raise faulty_file(survey.faults)
    if not survey.tallies:
        raise InputError(_("The inventory has a heading, but no assets."), "file")
    return survey


def _match(
    matcher: Matcher, settings: Settings, survey: Survey
) -> tuple[dict[Key, list[Member]], list[LeftOut]]:
    hazards, layout = settings.hazards, settings.layout
    matched: dict[Key, list[Member]] = {}
    lost: dict[tuple[str, str], Floats] = defaultdict(lambda: np.zeros(2))
    in_order = sorted(survey.tallies.items(), key=lambda pair: (pair[0][0][:6], pair[0][1]))
    for done, ((key, lost_by), tally) in enumerate(in_order):
        report_progress(_("Matching the classes"), done, len(survey.tallies))
        if lost_by >= 0:
            first = _first_at(survey.first_lost[lost_by], layout)
            lost[_("No site"), hazards.matchers[lost_by].reason + " " + first] += tally
            continue
        try:
            matched[key] = matcher.members(key, hazards.wanted(matcher.context, key))
        except InputError as error:
            lost[str(key), str(error)] += tally
    left_out = [_entry(layout, *why, *tally) for why, tally in lost.items()]
    return matched, sorted(left_out, key=lambda one: (-(one.value or 0), -one.assets))


def _first_at(line: int, layout: Layout) -> str:
    return _("The first is at {position}.", position=position(line, None, layout.place.lower()))


def _entry(layout: Layout, what: str, reason: str, count: float, value: float) -> LeftOut:
    known = value if "value" in layout.amounts else None
    return LeftOut(what=what, reason=reason, assets=round(count), value=known)


def _left_out(gaps: Gaps, layout: Layout) -> list[LeftOut]:
    return [
        _entry(layout, _("No data"), reason + " " + _first_at(line, layout), count, value)
        for reason, (count, value, line) in gaps.items()
    ]


def _calculate(workers: Workers, plan: Plan, blocks: Blocks, sink: Sink) -> _Outcome:
    found, faults = _Outcome(Seen.nothing(plan.models)), []
    for part in workers(_("Calculating"), plan, blocks):
        faults += part.faults
        add_gaps(found.gaps, part.gaps)
        if len(faults) > MAX_LISTED_FAULTS:
            break
        if faults or part.tally is None or part.seen is None or part.lines is None:
            continue
        sink(part.table, part.lines)
        found.seen.add(part.seen)
        found.ids += [] if part.ids is None else [part.ids]
        if found.tally is None:
            found.tally = part.tally
        else:
            found.tally.add(part.tally)
    if faults:
        raise faulty_file(faults)
    return found
