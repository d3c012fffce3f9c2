"""A whole portfolio run."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pyarrow as pa

from fragcat_catalog.errors import InputError, listed
from fragcat_catalog.formats.chunks import LargeTable
from fragcat_catalog.formats.faults import MAX_LISTED_FAULTS, faulty_file, position
from fragcat_catalog.progress import report_progress
from fragcat_catalog.reading import Reader
from fragcat_catalog.text import _, input_name, message_of
from fragcat_compute.arrays import Floats
from fragcat_compute.damage.curve_bank import Indices
from fragcat_compute.errors import CalculationError
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.portfolio import notes
from fragcat_compute.queries.portfolio.annual import CatalogSites, HazardFiles
from fragcat_compute.queries.portfolio.chunk import Plan
from fragcat_compute.queries.portfolio.fields import Fields
from fragcat_compute.queries.portfolio.hazards import Hazards, Seen
from fragcat_compute.queries.portfolio.intensities import (
    OwnIntensities,
    SameIntensity,
    measure_columns,
)
from fragcat_compute.queries.portfolio.layout import Key, Layout
from fragcat_compute.queries.portfolio.matching import Matcher, RememberingReader, Term
from fragcat_compute.queries.portfolio.models import Models
from fragcat_compute.queries.portfolio.request import LeftOut, PortfolioInput, PortfolioResult
from fragcat_compute.queries.portfolio.survey import Survey, Surveyor
from fragcat_compute.queries.portfolio.tables import Inputs, open_inventory
from fragcat_compute.queries.portfolio.tally import Tally
from fragcat_compute.queries.portfolio.workers import Workers, cluster, threads

MAX_KEYS = 20_000

Sink = Callable[[pa.Table, Indices], None]
"""Takes each chunk's results in the order of the inventory, with its assets' line numbers."""


def run_portfolio(
    reader: Reader,
    request: PortfolioInput,
    inputs: Inputs,
    sink: Sink,
    scheduler: str | None = None,
) -> PortfolioResult:
    context = Context(RememberingReader(reader.as_of(request.release)), request.pin)
    inventory = open_inventory(inputs.inventory, request)
    table, layout = inventory.table, Layout.of(inventory, request)
    hazards = _hazards(context, table, layout, request, inputs)
    layout = replace(
        layout, site_is_a_record=isinstance(hazards, CatalogSites) and not request.site
    )
    with cluster(scheduler) if scheduler else threads() as workers:
        survey = _survey(workers, table, layout, hazards)
        matcher = Matcher(context, request, has_occupants="occupants" in layout.columns)
        matched, left_out = _match(matcher, hazards, survey, layout)
        if left_out and not (request.skip_unmatched and matched):
            raise notes.unmatched_error(left_out, can_skip=bool(matched))
        models = Models(matched)
        try:
            hazards.prepare(context, models)
        except CalculationError as error:
            raise InputError(message_of(error)) from None
        plan = Plan(layout, models, hazards, request.years, survey.bounds)
        surveyed = int(sum(count for count, __ in survey.tallies.values()))
        expected = surveyed - sum(one.assets for one in left_out)
        tally, seen = _calculate(workers, table, plan, sink, expected)
    totals = tally.totals(models.states)
    warnings = [*table.warnings, *notes.about_the_run(plan, table, tally, seen, left_out)]
    has_events = hazards.events and totals.loss is not None
    return PortfolioResult(
        kind="annual" if hazards.is_annual else "scenario",
        years=request.years if hazards.is_annual else None,
        assets=totals.assets,
        total_loss=totals.loss,
        totals=totals,
        by={layout.written[name]: tally.groups(name, models.states) for name in layout.by},
        largest=tally.largest,
        loss_by_event=dict(zip(hazards.events, seen.loss_by_event.tolist(), strict=True))
        if has_events
        else None,
        by_location=tally.by_location(),
        left_out=left_out,
        losses_cover=notes.shortened(list(matcher.covers)),
        records=context.records,
        warnings=warnings
        + notes.shortened(context.warnings + notes.about_curves(context, models, seen)),
    )


def _hazards(
    context: Context, table: LargeTable, layout: Layout, request: PortfolioInput, inputs: Inputs
) -> Hazards:
    options = {
        "at": request.at,
        "site": request.site,
        "hazard": inputs.hazard,
        "fields": inputs.fields,
    }
    if len(named := [input_name(name) for name, value in options.items() if value]) > 1:
        raise InputError(_("Give only one of {inputs}.", inputs=listed(named)), "at")
    if inputs.sites and not inputs.fields:
        raise InputError(_("A file of sites can be used only together with {--fields}."), "sites")
    if request.max_distance is not None and not (inputs.hazard or inputs.fields):
        raise InputError(
            _("A distance can be used only together with {--hazard} or {--fields}."), "max_distance"
        )
    if inputs.hazard:
        return HazardFiles(context, inputs.hazard, layout, request)
    if inputs.fields:
        return Fields(context, inputs.fields, inputs.sites, layout, request)
    if request.at or request.site:
        return SameIntensity(request.at) if request.at else CatalogSites(request.site)
    if columns := measure_columns(table.units, request):
        return OwnIntensities(table, columns)
    if layout.columns.get("site") == "site":
        return CatalogSites(None)
    raise InputError(
        _(
            "The inventory has no column intensity, none for a measure such as PGA (g), and no "
            "column site. Add one, or give {--at}, {--site}, {--hazard} or {--fields}."
        ),
        "at",
    )


def _text_columns(layout: Layout, hazards: Hazards) -> list[str]:
    by_id = hazards.matchers and hazards.matchers[0].max_distance_km is None
    return [*layout.key_columns.values(), *([layout.columns["site"]] if by_id else [])]


def _survey(workers: Workers, table: LargeTable, layout: Layout, hazards: Hazards) -> Survey:
    survey, blocks = Survey(), table.blocks(layout.numeric, _text_columns(layout, hazards))
    for part in workers(_("Reading the inventory"), Surveyor(layout, hazards.matchers), blocks):
        survey.add(part)
        if len(survey.faults) > MAX_LISTED_FAULTS:
            break
        if len(survey.tallies) > MAX_KEYS:
            raise InputError(
                _(
                    "The inventory has more than {most:,} combinations of {columns}. Split it, or "
                    "give many sites as a file with {--hazard}.",
                    most=MAX_KEYS,
                    columns=listed(list(layout.key_columns.values())),
                ),
                "file",
            )
    if survey.faults:
        raise faulty_file(survey.faults)
    if not survey.tallies:
        raise InputError(_("The inventory has a heading, but no assets."), "file")
    return survey


def _match(
    matcher: Matcher, hazards: Hazards, survey: Survey, layout: Layout
) -> tuple[dict[Key, list[Term]], list[LeftOut]]:
    matched: dict[Key, list[Term]] = {}
    lost: dict[tuple[str, str], Floats] = defaultdict(lambda: np.zeros(2))
    for done, ((key, lost_by), tally) in enumerate(sorted(survey.tallies.items())):
        report_progress(_("Matching the classes"), done, len(survey.tallies))
        if lost_by >= 0:
            where = position(survey.first_lost[lost_by], None, layout.place.lower())
            first = _("The first is at {position}.", position=where)
            lost[_("No site"), hazards.matchers[lost_by].reason + " " + first] += tally
            continue
        try:
            matched[key] = matcher.terms(key, hazards.need(matcher.context, key))
        except InputError as error:
            if error.field == "site" and not key.site:
                raise
            lost[str(key), str(error)] += tally
    has_values = "value" in layout.columns
    left_out = [
        LeftOut(what=what, reason=reason, assets=count, value=value if has_values else None)
        for (what, reason), (count, value) in lost.items()
    ]
    return matched, sorted(left_out, key=lambda one: (-(one.value or 0), -one.assets))


def _calculate(
    workers: Workers, table: LargeTable, plan: Plan, sink: Sink, expected: int
) -> tuple[Tally, Seen]:
    layout, hazards = plan.layout, plan.hazards
    ids = [layout.columns["id"]] if "id" in layout.columns else []
    text = dict.fromkeys([*ids, *_text_columns(layout, hazards), *layout.by, *hazards.text])
    blocks = table.blocks([*layout.numeric, *hazards.numeric], list(text))
    tally, seen, faults = None, Seen.nothing(plan.models), []
    for part in workers(_("Calculating"), plan, blocks):
        faults += part.faults
        if len(faults) > MAX_LISTED_FAULTS:
            break
        if faults or part.tally is None or part.seen is None or part.lines is None:
            continue
        sink(part.table, part.lines)
        seen.add(part.seen)
        if tally is None:
            tally = part.tally
        else:
            tally.add(part.tally)
    if faults:
        raise faulty_file(faults)
    if tally is None or tally.totals(plan.models.states).assets != expected:
        raise InputError(_("The inventory changed while it was being read. Run it again."), "file")
    return tally, seen
