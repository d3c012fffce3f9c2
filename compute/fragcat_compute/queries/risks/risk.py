"""Annual rates and N-year probabilities for a curve at a site."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field

from fragcat_catalog.errors import InputError, Message
from fragcat_catalog.ids import RecordReference
from fragcat_catalog.inputs import Asked
from fragcat_catalog.records import DemandModel
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _
from fragcat_compute.arrays import Floats
from fragcat_compute.damage.states import mean_consequence
from fragcat_compute.hazard.hazard_curves import probability_in
from fragcat_compute.queries.basics.curves import AnyCurve, demand_values, named_curves
from fragcat_compute.queries.basics.damage import CurveInput, other_loss_type
from fragcat_compute.queries.basics.damage_ratios import damage_ratios
from fragcat_compute.queries.classes.hazus_route import site_for_curve
from fragcat_compute.queries.classes.loss_parts import Part, curve_parts
from fragcat_compute.queries.classes.loss_spread import LossCurve, has_scatter, rare_losses
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.declaration import Query, QueryResult
from fragcat_compute.queries.inputs import Years
from fragcat_compute.queries.risks.equivalent_pga import warn_if_equivalent_pga
from fragcat_compute.queries.risks.figures import (
    RiskFigures,
    RiskRange,
    ServiceLife,
    heavy_state,
    with_range,
)
from fragcat_compute.queries.risks.hazard_range import ANSWER, HIGH, LOW
from fragcat_compute.queries.risks.risk_integral import RiskSettings, counted_events, integrate
from fragcat_compute.queries.risks.risk_interval import RiskInterval, risk_interval
from fragcat_compute.queries.risks.sites import Site, SiteDescription
from fragcat_compute.risk.loss_distribution import event_cells, openquake_cells

ReturnPeriods = Annotated[
    tuple[Years, ...],
    Field(min_length=1, max_length=20),
    Asked(_("Return periods"), _("In years: 475; 2475"), flag="return_period"),
]


class RiskInput(RiskSettings, CurveInput):
    consequence: Annotated[
        RecordReference | None,
        Asked(_("Damage ratios"), kinds=("consequence",), blank=_("the curve's own, if any")),
    ] = None
    """A record of damage ratios by state, which gives a fragility record an expected annual damage
    ratio."""
    return_periods: ReturnPeriods = (475, 2475)
    """The return periods, in years, at which to give the loss."""


class RiskAnswer(RiskFigures):
    site: str | None = None
    place: SiteDescription | None = None
    """At a place, or another site that has a spectrum."""
    site_class: str | None = None
    notes: list[Message] | None = None
    """How a place's spectrum reaches a curve on SD."""
    years: float | None = None
    limit_states: list[str] | None = None
    """For a demand model, one per demand, in the order given."""
    events_per_year: float | None = None
    """Above the lowest intensity that counts, when the hazard has one."""
    probability_per_event: list[float] | None = None
    tail_share: list[float] | None = None
    """The part of each rate from beyond a tabulated hazard's last level. 0 for a formula."""
    extrapolated_share: list[float] | None = None
    """The part from beyond the hazard's last level or last fitted point, if it states one."""
    mean_damage_covers: Message | None = None
    """Whose damage ratios gave a fragility record's expected damage."""
    loss_type: str | None = None
    """What that is a share of, such as the contents, if it is not the structure's value."""
    interval: RiskInterval | None = None
    """From the uncertainty of a fitted record's parameters. The hazard is taken as exact."""
    range: RiskRange | None = None
    """From the hazard's lower end."""
    loss_distribution: LossCurve | None = None
    """How often each repair cost is exceeded, with the scatter of damage counted."""
    loss_scatter_is_known: bool | None = None
    """False for a vulnerability curve that states no spread. Its rare losses are then means."""

    @property
    def columns(self) -> list[RiskFigures]:
        """The figures for each start of the range."""
        own = RiskFigures(**{name: getattr(self, name) for name in RiskFigures.model_fields})
        return [own, *(self.range.steps if self.range else ())]

    def with_figures(self, updates: Sequence[Mapping[str, Any]]) -> Self:
        pairs = zip(self.columns, updates, strict=True)
        first = self.range.first_return_period if self.range else None
        columns = [one.model_copy(update=more) for one, more in pairs]
        return self.model_copy(update=with_range(columns, first))


class RiskResult(RiskAnswer, QueryResult):
    pass


def risk_at(
    context: Context,
    revision: Revision[AnyCurve],
    settings: RiskSettings,
    consequence: str | None = None,
    demands: Sequence[str | float] = (),
    site: Site | None = None,
) -> RiskAnswer:
    model = named_curves(context, revision, demands)
    site, route = (site, None) if site else site_for_curve(context, settings, revision)
    warn_if_equivalent_pga(context, revision)
    ratios, covers = damage_ratios(context, revision, consequence) or (None, None)
    rates = integrate(context, model, site, settings)

    order = np.arange(len(model.names))
    limits: list[float] = []
    if isinstance(revision.content, DemandModel):
        limits = demand_values(context, revision.content, demands)
        order = np.argsort(np.argsort(limits))
    if not np.isfinite(rates.events or 0):
        raise InputError(
            _("The hazard's lowest intensity is so low that its rate is infinite."), "site"
        )

    def figures(annual: Floats) -> RiskFigures:
        if model.is_mean_damage:
            return RiskFigures(annual_damage_ratio=annual[0])
        chances = probability_in(settings.years, annual)
        lives = [
            ServiceLife(years=n, probability=probability_in(n, annual[order]).tolist())
            for n in settings.service_lives
        ]
        return RiskFigures(
            annual_rate=annual[order].tolist(),
            probability=chances[order].tolist(),
            heavy_damage_probability=None if limits else chances[heavy_state(model.names)],
            by_service_life=lives or None,
            annual_damage_ratio=None if ratios is None else float(mean_consequence(annual, ratios)),
        )

    events = None if model.is_mean_damage else rates.events
    return RiskAnswer(
        site=site.name,
        place=site.about,
        site_class=site.about.site_class if site.about else None,
        notes=[*route.building.level_why, *route.why] if route else None,
        years=settings.years,
        limit_states=None if model.is_mean_damage else [model.names[at] for at in order],
        events_per_year=events,
        probability_per_event=np.minimum(rates.annual[order] / events, 1).tolist()
        if events
        else None,
        tail_share=rates.tail_share[order].tolist(),
        extrapolated_share=rates.extrapolated_share[order].tolist()
        if np.isfinite(site.data_end)
        else None,
        mean_damage_covers=covers,
        loss_type=other_loss_type(revision.content),
        interval=risk_interval(context, revision.content, model, site, settings, limits),
        **with_range([figures(annual) for annual in rates.by_start.T], rates.first_return_period),
    )


def with_rare_losses(
    context: Context,
    answer: RiskAnswer,
    parts: Sequence[Part],
    site: Site,
    settings: RiskSettings,
    periods: Sequence[float],
    values: tuple[float | None, float | None] = (None, None),
) -> RiskAnswer:
    """`values` are those of the building and of its contents."""
    if not parts:
        return answer
    events, knots = (
        counted_events(context, parts[0].model, site, settings),
        np.concatenate([part.knots for part in parts]),
    )
    columns = [ANSWER, LOW, HIGH]
    if settings.rule == "exact":
        # A narrow cell at each return period makes the loss exact where it has no scatter.
        marks = events.hazard.intensity_at(1 / np.array(periods))
        knots = np.r_[knots, marks, marks * (1 - 1e-7)]
        cells = event_cells(events.hazard, knots, events.starts[columns], events.highest)
    elif site.table and len(parts) == 1 and parts[0].vulnerability:
        columns, cells = [ANSWER], openquake_cells(knots, *site.table, site.years)
    else:
        return answer
    if (found := rare_losses(parts, cells, periods, *values)) is None:
        return answer
    updates: list[dict[str, Any]] = [{} for __ in answer.columns]
    for column, losses in zip(columns, found[1], strict=True):
        updates[column]["loss_at_return_periods"] = losses
    return answer.with_figures(updates).model_copy(
        update={"loss_distribution": found[0], "loss_scatter_is_known": has_scatter(parts)}
    )


def _answer(context: Context, request: RiskInput) -> RiskResult:
    revision = context.use(request.id, AnyCurve, "id")
    risk = risk_at(context, revision, request, request.consequence, request.demand)
    if risk.annual_damage_ratio is not None:
        site = site_for_curve(context, request, revision)[0]
        parts, __ = curve_parts(context, revision, None, request.consequence)
        risk = with_rare_losses(context, risk, parts, site, request, request.return_periods)
    return RiskResult(**dict(risk))


QUERY = Query(
    "The annual rate and N-year probability of each limit state at a place or a site",
    RiskInput,
    RiskResult,
    _answer,
    example={
        "id": "caisson-breakwater.pga",
        "site": "korea-harbour.pga",
        "service_lives": [20, 100, 500],
    },
    arguments=("id",),
)
