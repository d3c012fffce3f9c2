"""Annual rates and N-year probabilities for a curve at a site."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np

from fragcat_catalog.errors import InputError, Message
from fragcat_catalog.fields import Frozen
from fragcat_catalog.ids import RecordReference
from fragcat_catalog.inputs import Asked
from fragcat_catalog.records import DemandModel
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _
from fragcat_compute.damage.states import mean_consequence
from fragcat_compute.hazard.hazard_curves import probability_in
from fragcat_compute.queries.basics.curves import AnyCurve, demand_values, named_curves
from fragcat_compute.queries.basics.damage import CurveInput
from fragcat_compute.queries.basics.damage_ratios import damage_ratios
from fragcat_compute.queries.classes.hazus_route import site_for_curve
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.declaration import Query, QueryResult
from fragcat_compute.queries.risks.equivalent_pga import warn_if_equivalent_pga
from fragcat_compute.queries.risks.risk_integral import RiskSettings, integrate
from fragcat_compute.queries.risks.risk_interval import RiskInterval, risk_interval
from fragcat_compute.queries.risks.sites import Site, SiteDescription


class RiskInput(RiskSettings, CurveInput):
    consequence: Annotated[
        RecordReference | None,
        Asked(_("Damage ratios"), kinds=("consequence",), blank=_("the curve's own, if any")),
    ] = None
    """A record of damage ratios by state, which gives a fragility record an expected annual damage
    ratio."""


class ServiceLife(Frozen):
    years: float
    probability: list[float]


class RiskAnswer(Frozen):
    site: str | None = None
    place: SiteDescription | None = None
    """At a place, or another site that has a spectrum."""
    site_class: str | None = None
    notes: list[Message] | None = None
    """How a place's spectrum reaches a curve on SD."""
    years: float | None = None
    limit_states: list[str] | None = None
    """For a demand model, one per demand, in the order given."""
    annual_rate: list[float] | None = None
    """Of reaching or exceeding each limit state."""
    probability: list[float] | None = None
    """Of at least one exceedance within the years."""
    by_service_life: list[ServiceLife] | None = None
    events_per_year: float | None = None
    """Above the lowest intensity that counts, when the hazard has one."""
    probability_per_event: list[float] | None = None
    tail_share: list[float] | None = None
    """The part of each rate from beyond a tabulated hazard's last level. 0 for a formula."""
    extrapolated_share: list[float] | None = None
    """The part from beyond the hazard's last level or last fitted point, if it states one."""
    annual_damage_ratio: float | None = None
    """The expected damage in a year, as a share of the value."""
    mean_damage_covers: Message | None = None
    """Whose damage ratios gave a fragility record's expected damage."""
    interval: RiskInterval | None = None
    """From the uncertainty of a fitted record's parameters. The hazard is taken as exact."""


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
    result = RiskAnswer(
        site=site.name,
        place=site.about,
        site_class=site.about.site_class if site.about else None,
        notes=[*route.building.level_why, *route.why] if route else None,
        years=settings.years,
        tail_share=rates.tail_share[order].tolist(),
        extrapolated_share=rates.extrapolated_share[order].tolist()
        if np.isfinite(site.data_end)
        else None,
        interval=risk_interval(context, revision.content, model, site, settings, limits),
    )
    if model.is_mean_damage:
        return result.model_copy(update={"annual_damage_ratio": float(rates.annual[0])})
    annual = rates.annual[order]
    lives = [
        ServiceLife(years=n, probability=probability_in(n, annual).tolist())
        for n in settings.service_lives
    ]
    if not np.isfinite(rates.events or 0):
        raise InputError(
            _("The hazard's lowest intensity is so low that its rate is infinite."), "site"
        )
    return result.model_copy(
        update={
            "by_service_life": lives or None,
            "events_per_year": rates.events,
            "probability_per_event": np.minimum(annual / rates.events, 1).tolist()
            if rates.events
            else None,
            "limit_states": [model.names[position] for position in order],
            "annual_rate": annual.tolist(),
            "probability": probability_in(settings.years, annual).tolist(),
            "annual_damage_ratio": (
                None if ratios is None else float(mean_consequence(rates.annual, ratios))
            ),
            "mean_damage_covers": covers,
        }
    )


def _answer(context: Context, request: RiskInput) -> RiskResult:
    revision = context.use(request.id, AnyCurve, "id")
    risk = risk_at(context, revision, request, request.consequence, request.demand)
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
