"""The benefit-cost ratio of going from one curve to another."""

from collections.abc import Iterable

from fragcat_catalog.errors import Message
from fragcat_catalog.fields import Frozen
from fragcat_catalog.text import _
from fragcat_compute.queries.context import Context, attributed
from fragcat_compute.queries.declaration import Query, QueryResult
from fragcat_compute.queries.places.site_choice import described_site
from fragcat_compute.queries.retrofits.annual_costs import BenefitCostInput, annual_costs
from fragcat_compute.queries.risks.hazard_range import Ends, HazardRange, settling_return_period
from fragcat_compute.queries.risks.sites import EXAMPLE_PLACE, SiteDescription
from fragcat_compute.risk.economics import continuous_annuity


class Saving(Frozen):
    """Its amounts are money."""

    benefit_cost_ratio: float
    benefit: float
    """The present value of the avoided loss."""
    annual_loss_before: float
    annual_loss_after: float


class BenefitFigures(Saving):
    by_kind: dict[str, Saving]
    """Each of repairs, contents, deaths and injuries that was counted. They add up to the whole."""


class BenefitRange(HazardRange):
    benefit_cost_ratio: Ends[float]
    benefit: Ends[float]
    annual_loss_before: Ends[float]
    annual_loss_after: Ends[float]
    by_kind: Ends[dict[str, Saving]]


class BenefitCostResult(BenefitFigures, QueryResult):
    cost: float
    covers: list[Message]
    place: SiteDescription | None = None
    range: BenefitRange


def _answer(context: Context, request: BenefitCostInput) -> BenefitCostResult:
    sides = {side: context.aside() for side in ("before", "after")}
    before, after = (annual_costs(own, request, side) for side, own in sides.items())
    warned = [(_("Before"), sides["before"].warnings), (_("After"), sides["after"].warnings)]
    for warning in attributed(warned):
        context.warn(warning)
    annuity = continuous_annuity(request.discount_rate, request.years)

    def saving(kinds: Iterable[str], start: int) -> Saving:
        old, new = (sum(side.by_kind[kind][start] for kind in kinds) for side in (before, after))
        benefit = (old - new) * annuity
        return Saving(
            benefit_cost_ratio=benefit / request.cost,
            benefit=benefit,
            annual_loss_before=old,
            annual_loss_after=new,
        )

    own, *steps = (
        BenefitFigures(
            **dict(saving(before.by_kind, start)),
            by_kind={kind: saving([kind], start) for kind in before.by_kind},
        )
        for start in range(len(before.events.starts))
    )
    if own.benefit < 0:
        context.warn(_("The loss is higher after than before, so the benefit is negative."))
    pays, first = [one.benefit_cost_ratio >= 1 for one in steps], before.events.first_return_period
    period = settling_return_period(context, _("Whether the retrofit pays"), pays, first)
    return BenefitCostResult(
        **dict(own),
        cost=request.cost,
        covers=[*dict.fromkeys([*before.covers, *after.covers])],
        place=described_site(context, request),
        range=BenefitRange.over(steps, first, settling_return_period=period),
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
