"""The retrofit, demand distribution and benefit-cost pages."""

from fragcat_catalog.text import _
from fragcat_compute.queries.retrofits.annual_costs import BenefitCostInput
from fragcat_compute.queries.retrofits.demand_distribution import DistributionInput
from fragcat_compute.queries.retrofits.retrofit_input import RetrofitInput
from fragcat_webui.features.retrofits import charts
from fragcat_webui.forms import shared
from fragcat_webui.forms.derived import asking
from fragcat_webui.forms.fields import Either, Group
from fragcat_webui.pages.calculation import Calculation

retrofit, distribution = asking(RetrofitInput), asking(DistributionInput)
change = asking(BenefitCostInput)

_COSTS = [
    Group("unit", _("In proportion to the level"), retrofit("unit_cost")),
    Group("each", _("For each level"), retrofit("costs")),
]

PAGES = [
    Calculation(
        "retrofit",
        _("Best level of retrofit"),
        _("The level of retrofit with the lowest sum of cost, economic loss and life loss."),
        "methods.md#optimal-retrofit",
        [
            *retrofit("family"),
            *shared.HAZARD,
            *retrofit("floor_area", "occupants"),
            Either("costing", _("Cost of the retrofit"), _COSTS),
            *retrofit("years", "horizon", "discount_rate", "value_of_life"),
        ],
        charts.retrofit_charts,
        is_illustrative=True,
    ),
    Calculation(
        "demand-distribution",
        _("Drift and loss over the years"),
        _(
            "How large a structure's demand gets in a year and in a span of years, and the loss "
            "that follows."
        ),
        "methods.md#optimal-retrofit",
        [*distribution("id"), *shared.HAZARD, *distribution("years", "loss")],
        charts.distribution_charts,
    ),
    Calculation(
        "benefit-cost",
        _("Benefit and cost of a retrofit"),
        _("What a retrofit saves in repairs, contents and casualties, against what it costs."),
        "methods.md#benefit-cost",
        [
            *change("before", "after"),
            *shared.HAZARD,
            *change("occupancy", "value", "cost", "years", "discount_rate"),
            Group(
                "losses",
                _("Contents and occupants"),
                change("contents_value", "occupants", "value_of_life", "value_of_injury"),
                folded=True,
            ),
        ],
        charts.benefit_cost_charts,
        is_illustrative=True,
    ),
]
