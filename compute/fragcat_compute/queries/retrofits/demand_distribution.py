"""The annual and the n-year distribution of a demand, and of a loss that follows from it."""

from dataclasses import replace
from typing import Annotated

import numpy as np

from fragcat_catalog.fields import Frozen
from fragcat_catalog.ids import RecordReference
from fragcat_catalog.inputs import Asked
from fragcat_catalog.records import DemandModel
from fragcat_catalog.text import _
from fragcat_compute.arrays import Floats
from fragcat_compute.damage.demand import fragility_for_demand
from fragcat_compute.queries.basics.curves import demand_values
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.declaration import Query, QueryInput, QueryResult
from fragcat_compute.queries.inputs import Demands, TypedQuantity, Years
from fragcat_compute.queries.retrofits.demand_losses import (
    LossFunction,
    demand_hazard,
    loss_function,
)
from fragcat_compute.queries.risks.hazard_range import ANSWER, HIGH, LOW, Ends, HazardRange
from fragcat_compute.queries.risks.sites import SiteInput
from fragcat_compute.risk.demand_hazard import DemandHazard


class DistributionInput(SiteInput, QueryInput):
    id: Annotated[RecordReference, Asked(_("Demand model"), kinds=("demand model",))]
    """The id of a demand model record."""
    years: Annotated[Years, Asked(_("Years"))] = 50
    """The span of time, in years, whose largest demand you want."""
    demand: Annotated[
        Demands, Asked(_("Demand limits"), _("For a demand model only, with semicolons: 1 %; 2 %"))
    ] = ()
    """The demands at which to give the distributions. The default is a range around the model's
    coefficient `a`."""
    loss: Annotated[
        RecordReference | None, Asked(_("Loss function"), kinds=("consequence",), blank=_("none"))
    ] = None
    """The id of a loss function of the demand. It adds the distribution of loss."""
    demand_cap: Annotated[
        TypedQuantity | None,
        Asked(_("Demand cap"), _("Losses stop growing here. The default is each loss function's.")),
    ] = None
    """The demand at which the loss stops growing. The default is the loss function's own cap."""


class Distribution(Frozen):
    years: float
    exceedance: list[float]
    cdf: list[float]
    pdf: list[float]
    expected_loss: float | None = None
    loss_cdf: list[float] | None = None
    """At each value of `loss`. It reaches 1 at the cap."""
    loss_pdf: list[float] | None = None
    probability_of_capped_loss: float | None = None


class Spans(Frozen):
    annual: Distribution
    largest: Distribution


class DistributionRange(HazardRange):
    annual: Ends[Distribution]
    largest: Ends[Distribution]


class DistributionResult(QueryResult):
    demand_measure: str
    unit: str
    lowest_demand: float | None = None
    """d0: the demand that is exceeded every year."""
    demand: list[float]
    fragility_median: list[float]
    """Of the fragility that each demand implies as a limit, in `intensity_unit`."""
    fragility_beta: float
    intensity_unit: str
    loss: list[float] | None = None
    loss_unit: str | None = None
    annual: Distribution
    largest: Distribution
    """Of the largest demand in the years."""
    range: DistributionRange


def _distribution(
    demands: DemandHazard, at: Floats, years: float, loss: LossFunction | None, expected: float
) -> Distribution:
    exceedance, pdf = demands.exceedance(at, years), demands.density(at, years)
    found = Distribution(
        years=years, exceedance=exceedance.tolist(), cdf=(1 - exceedance).tolist(), pdf=pdf.tolist()
    )
    if loss is None:
        return found
    growing = at < loss.cap
    slope = (loss(at) - loss(at * (1 - 1e-6))) / (at * 1e-6)
    return found.model_copy(
        update={
            "expected_loss": expected,
            "loss_cdf": np.where(growing, 1 - exceedance, 1).tolist(),
            "loss_pdf": np.divide(
                pdf, slope, out=np.zeros_like(pdf), where=growing & (slope > 0)
            ).tolist(),
            "probability_of_capped_loss": float(demands.exceedance(np.array([loss.cap]), years)[0]),
        }
    )


def _answer(context: Context, request: DistributionInput) -> DistributionResult:
    revision = context.use(request.id, DemandModel, "id")
    model = revision.content
    loss = (
        loss_function(context, request.loss, "loss", model, request.demand_cap)
        if request.loss
        else None
    )
    if request.demand:
        at = np.array(demand_values(context, model, request.demand))
    else:
        top = loss.cap if loss else 5 * model.a
        at = np.geomspace(top / 10_000, top, 121)
    medians = [fragility_for_demand(d, model.a, model.b, model.beta).median for d in at]
    demands, events = demand_hazard(context, revision, request, float(at.max()))
    integral = loss.integral(demands, events) if loss else None

    def spans(start: int) -> Spans:
        own = replace(demands, hazard=replace(events.hazard, lowest=events.starts[start]))
        annual, largest = (
            _distribution(own, at, n, loss, integral.expected(n, start=start) if integral else 0)
            for n in (1, request.years)
        )
        return Spans(annual=annual, largest=largest)

    return DistributionResult(
        demand_measure=str(model.demand),
        unit=model.demand.unit,
        lowest_demand=demands.lowest_demand(),
        demand=at.tolist(),
        fragility_median=medians,
        intensity_unit=model.measure.unit,
        fragility_beta=model.beta / model.b,
        loss=loss(at).tolist() if loss else None,
        loss_unit=loss.unit if loss else None,
        **dict(spans(ANSWER)),
        range=DistributionRange.over([spans(LOW), spans(HIGH)], events.first_return_period),
    )


QUERY = Query(
    "The annual and n-year distributions of a demand, such as drift, and of its loss",
    DistributionInput,
    DistributionResult,
    _answer,
    example={
        "id": "memphis-hospital.brace-20",
        "site": "memphis.sa",
        "loss": "memphis-hospital.economic-loss",
    },
    arguments=("id",),
)
