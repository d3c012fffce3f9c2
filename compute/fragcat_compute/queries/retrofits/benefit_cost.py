"""The benefit-cost ratio of going from one curve to another."""

from typing import Annotated

from fragcat_catalog.errors import InputError, Message
from fragcat_catalog.fields import Name
from fragcat_catalog.ids import RecordReference
from fragcat_catalog.inputs import Asked
from fragcat_catalog.records import DemandModel
from fragcat_catalog.records.building_class import STRUCTURAL
from fragcat_catalog.text import _
from fragcat_compute.queries.basics.curves import CURVE_KINDS, AnyCurve, curves_of
from fragcat_compute.queries.classes.class_losses import LossInput, parts_of_class_curve
from fragcat_compute.queries.classes.hazus_route import site_for_curve
from fragcat_compute.queries.classes.loss_parts import BUILDING, annual_ratios, curve_parts
from fragcat_compute.queries.context import Context, attributed
from fragcat_compute.queries.declaration import Query, QueryInput, QueryResult
from fragcat_compute.queries.inputs import Amount, DiscountRate, Years
from fragcat_compute.queries.places.site_choice import described_site
from fragcat_compute.queries.retrofits.demand_losses import demand_hazard, loss_function
from fragcat_compute.queries.risks.equivalent_pga import warn_if_equivalent_pga
from fragcat_compute.queries.risks.risk_integral import RiskSettings, integrate
from fragcat_compute.queries.risks.sites import EXAMPLE_PLACE, SiteDescription, SiteInput
from fragcat_compute.risk.economics import continuous_annuity


class BenefitCostInput(SiteInput, QueryInput):
    before: Annotated[RecordReference, Asked(_("Curve before"), kinds=CURVE_KINDS)]
    """The id of the building's curve before the retrofit."""
    after: Annotated[RecordReference, Asked(_("Curve after"), kinds=CURVE_KINDS)]
    """The id of the building's curve after the retrofit."""
    occupancy: Annotated[
        Name | None, Asked(_("Occupancy"), _("For its repair costs"), blank=_("none"))
    ] = None
    """The building's use, such as RES3. It chooses the repair costs for fragility curves."""
    consequence: Annotated[
        RecordReference | None,
        Asked(_("Damage ratios"), kinds=("consequence",), blank=_("the curve's own, if any")),
    ] = None
    """A record of damage ratios by state, to use in place of an occupancy. For demand models, give
    a loss function."""
    value: Annotated[Amount, Asked(_("Replacement value"))]
    """The building's replacement value. If the loss function is per floor area, give the floor area
    in that function's unit instead."""
    cost: Annotated[Amount, Asked(_("Cost of the retrofit"))]
    """The cost of the retrofit, in the same currency as the loss."""
    years: Annotated[Years, Asked(_("Years"))] = 50
    """The building's remaining life, in years."""
    discount_rate: Annotated[DiscountRate, Asked(_("Discount rate"), _("Such as 5 %."))] = 0.05
    """The discount rate per year, as a share or a percentage. It is compounded continuously."""


class BenefitCostResult(QueryResult):
    benefit_cost_ratio: float
    benefit: float
    """The present value of the avoided loss."""
    cost: float
    annual_loss_before: float
    annual_loss_after: float
    covers: list[Message]
    place: SiteDescription | None = None


def _annual_loss(context: Context, request: BenefitCostInput, side: str) -> tuple[float, list[str]]:
    revision = context.use(getattr(request, side), AnyCurve, side)
    if isinstance(revision.content, DemandModel):
        if request.consequence is None:
            raise InputError(
                _(
                    "{id} is a demand model. Name its loss function in {--consequence}.",
                    id=revision.id,
                ),
                "consequence",
            )
        if request.occupancy:
            context.warn(
                _("The occupancy was not used, since {id} is a demand model.", id=revision.id)
            )
        loss = loss_function(context, request.consequence, "consequence", revision.content, None)
        demands = demand_hazard(context, revision, request, loss.cap)
        expected = loss.integral(demands).expected()
        return request.value * expected, [
            _("The loss of {id}, in {unit}.", id=loss.id, unit=loss.unit)
        ]
    model = curves_of(revision.id, revision.content)
    site, route = site_for_curve(context, request, revision)
    warn_if_equivalent_pga(context, revision)
    integrate(context, model, site, RiskSettings())  # For its warnings.
    if route and revision.content.asset.component in (None, STRUCTURAL):
        losses = LossInput(occupancy=request.occupancy, consequence=request.consequence)
        parts, notes = parts_of_class_curve(
            context,
            losses,
            route.building.choice,
            revision,
            STRUCTURAL,
            alone=True,
            hazus=route.model,
        )
    else:
        parts, note = curve_parts(context, revision, request.occupancy, request.consequence)
        notes = [note]
    covers = [
        *(route.building.level_why if route else ()),
        *(route.why if route else ()),
        *notes[:1],
    ]
    parts = [part for part in parts if part.group == BUILDING]
    if not parts:
        raise InputError(
            _("{id} has no damage ratios. Set {--occupancy} or {--consequence}.", id=revision.id),
            "occupancy",
        )
    return request.value * annual_ratios(context, parts, site.curve)[BUILDING], covers


def _answer(context: Context, request: BenefitCostInput) -> BenefitCostResult:
    sides = {side: context.aside() for side in ("before", "after")}
    (before, first), (after, second) = (_annual_loss(own, request, s) for s, own in sides.items())
    warned = [(_("Before"), sides["before"].warnings), (_("After"), sides["after"].warnings)]
    for warning in attributed(warned):
        context.warn(warning)
    if after > before:
        context.warn(_("The loss is higher after than before, so the benefit is negative."))
    benefit = (before - after) * continuous_annuity(request.discount_rate, request.years)
    return BenefitCostResult(
        benefit_cost_ratio=benefit / request.cost,
        benefit=benefit,
        cost=request.cost,
        annual_loss_before=before,
        annual_loss_after=after,
        covers=[*dict.fromkeys([*first, *second])],
        place=described_site(context, request),
    )


QUERY = Query(
    "The benefit-cost ratio of a retrofit, from the curves before and after it",
    BenefitCostInput,
    BenefitCostResult,
    _answer,
    example={
        "before": "hazus.C1L.pre.sd",
        "after": "hazus.C1L.moderate.sd",
        "place": EXAMPLE_PLACE,
        "occupancy": "EDU1",
        "value": 2_000_000,
        "cost": 50_000,
    },
    arguments=("before", "after"),
)
