"""The benefit-cost ratio of going from one curve to another."""

from catalog.errors import InputError
from catalog.fields import Name
from catalog.ids import RecordReference
from catalog.records import DemandModel
from compute.economics import continuous_annuity
from compute.queries.basics.curves import AnyCurve, curves_of
from compute.queries.classes.loss_parts import annual_ratios, curve_parts
from compute.queries.context import Context
from compute.queries.declaration import Query, QueryInput, QueryResult
from compute.queries.inputs import Amount, DiscountRate, Years
from compute.queries.retrofits.demand_losses import demand_hazard, loss_function
from compute.queries.risks.risk_integral import RiskSettings, integrate
from compute.queries.risks.sites import SiteInput, read_site


class BenefitCostInput(SiteInput, QueryInput):
    before: RecordReference
    """The curve of the building as it is."""
    after: RecordReference
    """Its curve after the retrofit."""
    occupancy: Name | None = None
    """For fragility curves: whose repair costs to use, such as RES3."""
    consequence: RecordReference | None = None
    """Or damage ratios by state. For demand models, a loss function."""
    value: Amount
    """The replacement value. For a loss function per floor area, the area in that unit."""
    cost: Amount
    """Of the retrofit."""
    years: Years = 50
    """The building's remaining life."""
    discount_rate: DiscountRate = 0.05
    """Continuous: 0.05 or '5 %'."""


class BenefitCostResult(QueryResult):
    benefit_cost_ratio: float
    benefit: float
    """The present value of the avoided loss."""
    cost: float
    annual_loss_before: float
    annual_loss_after: float
    covers: list[str]


def _annual_loss(context: Context, request: BenefitCostInput, side: str) -> tuple[float, str]:
    revision = context.use(getattr(request, side), AnyCurve, side)
    if isinstance(revision.content, DemandModel):
        if request.consequence is None:
            raise InputError(
                f"{revision.id} is a demand model. Name its loss function.", "consequence"
            )
        if request.occupancy:
            context.warn(f"The occupancy was not used, since {revision.id} is a demand model.")
        loss = loss_function(context, request.consequence, "consequence", revision.content, None)
        demands = demand_hazard(context, revision, request, loss.cap)
        expected = loss.integral(demands).expected()
        return request.value * expected, f"The loss of {loss.id}, in {loss.unit}."
    model = curves_of(revision.id, revision.content)
    site = read_site(context, request, model.measure, revision.id)
    integrate(context, model, site, RiskSettings())  # For its warnings.
    parts, covers = curve_parts(context, revision, request.occupancy, request.consequence)
    if not parts:
        raise InputError(
            f"{revision.id} has no damage ratios. Give an occupancy or name some.", "occupancy"
        )
    return request.value * annual_ratios(context, parts, site.curve)["building"], covers


def _answer(context: Context, request: BenefitCostInput) -> BenefitCostResult:
    found = []
    for side in ("before", "after"):
        own = context.aside()
        found.append(_annual_loss(own, request, side))
        for warning in own.warnings:
            context.warn(f"{side.capitalize()}: {warning}")
    (before, first), (after, second) = found
    if after > before:
        context.warn("The loss is higher after than before, so the benefit is negative.")
    benefit = (before - after) * continuous_annuity(request.discount_rate, request.years)
    return BenefitCostResult(
        benefit_cost_ratio=benefit / request.cost,
        benefit=benefit,
        cost=request.cost,
        annual_loss_before=before,
        annual_loss_after=after,
        covers=[*dict.fromkeys([first, second])],
    )


QUERY = Query(
    "The benefit-cost ratio of a retrofit, from the curves before and after it",
    BenefitCostInput,
    BenefitCostResult,
    _answer,
    example={
        "before": "hazus.C1L.pre.pga",
        "after": "hazus.C1L.moderate.pga",
        "site": "korea-harbour.pga",
        "occupancy": "EDU1",
        "value": 2_000_000,
        "cost": 50_000,
    },
)
