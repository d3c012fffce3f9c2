"""The retrofit, demand distribution and benefit-cost pages."""

from webui.charts import retrofit as charts
from webui.forms import options, shared
from webui.forms.fields import Either, Field, Group, ListField, Quantity, Select
from webui.pages.calculation import Calculation

_CURVE_KINDS = ("fragility", "vulnerability", "demand model")
_DEMAND_CAP = Field(
    "demand_cap",
    "Demand cap",
    hint="Losses stop growing here. The default is each loss function's.",
)
_COSTS = [
    Group(
        "unit",
        "In proportion to the level",
        [Field("unit_cost", "Unit cost", hint="Per unit of level and of the loss function's area")],
    ),
    Group(
        "each",
        "For each level",
        [ListField("costs", "Costs", hint="From the lowest level up: 0; 150000; 260000")],
    ),
]

RETROFIT = Calculation(
    "retrofit",
    "Optimal retrofit",
    "The level of retrofit with the lowest sum of cost, economic loss and life loss.",
    "optimal-retrofit",
    [
        Select("family", "Structure", options.families),
        shared.HAZARD,
        Quantity("floor_area", "Floor area", options.units("area")),
        Field("occupants", "Occupants"),
        Either("costing", "Cost of the retrofit", _COSTS),
        shared.YEARS,
        Select(
            "horizon",
            "Losses to count",
            options.fixed(annual="Every year's"),
            blank="The largest event's",
        ),
        shared.DISCOUNT_RATE,
        Field("value_of_life", "Value of a life"),
        Group(
            "more",
            "More options",
            [
                options.record_picker(
                    "economic_loss", "Economic loss", "consequence", blank="The structure's own"
                ),
                options.record_picker(
                    "life_loss", "Life loss", "consequence", blank="The structure's own"
                ),
                shared.VALUE,
                _DEMAND_CAP,
                ListField("model", "Revisions to compare", hint="For drafts: a.brace-0@1; …"),
            ],
            folded=True,
        ),
    ],
    {
        "family": "memphis-hospital",
        "site": "memphis.sa",
        "floor_area": "50000",
        "floor_area_unit": "ft2",
        "occupants": "100",
        "unit_cost": "2.5",
        "years": "50",
        "discount_rate": "5 %",
        "value_of_life": "5000000",
    },
    charts.retrofit_charts,
    is_illustrative=True,
)

DISTRIBUTION = Calculation(
    "demand-distribution",
    "Drift distribution",
    "How large a structure's demand gets in a year and in a span of years, and the loss "
    "that follows.",
    "optimal-retrofit",
    [
        options.record_picker("id", "Demand model", "demand model"),
        shared.HAZARD,
        shared.YEARS,
        options.record_picker("loss", "Loss function", "consequence", blank="none"),
        Group("more", "More options", [shared.DEMAND, _DEMAND_CAP], folded=True),
    ],
    {
        "id": "memphis-hospital.brace-20",
        "site": "memphis.sa",
        "years": "50",
        "loss": "memphis-hospital.economic-loss",
    },
    charts.distribution_charts,
)

BENEFIT_COST = Calculation(
    "benefit-cost",
    "Benefit-cost",
    "What a retrofit saves in repairs, against what it costs.",
    "benefit-cost",
    [
        options.record_picker("before", "Curve before", *_CURVE_KINDS),
        options.record_picker("after", "Curve after", *_CURVE_KINDS),
        shared.HAZARD,
        Select(
            "occupancy", "Occupancy", options.occupancies, blank="none", hint="For its repair costs"
        ),
        shared.VALUE,
        Field("cost", "Cost of the retrofit"),
        shared.YEARS,
        shared.DISCOUNT_RATE,
        Group("more", "More options", [shared.CONSEQUENCE], folded=True),
    ],
    {
        "before": "hazus.C1L.pre.pga",
        "after": "hazus.C1L.moderate.pga",
        "site": "korea-harbour.pga",
        "occupancy": "EDU1",
        "value": "2000000",
        "cost": "50000",
        "years": "50",
        "discount_rate": "5 %",
    },
    charts.benefit_cost_charts,
    is_illustrative=True,
)

PAGES = [RETROFIT, DISTRIBUTION, BENEFIT_COST]
