"""The retrofit, demand distribution and benefit-cost pages."""

from fragcat_webui.charts import retrofit as charts
from fragcat_webui.forms import options, shared
from fragcat_webui.forms.fields import Either, Field, Group, ListField, Quantity, Select
from fragcat_webui.language.text import _
from fragcat_webui.pages.calculation import Calculation

_CURVE_KINDS = ("fragility", "vulnerability", "demand model")
_DEMAND_CAP = Field(
    "demand_cap",
    _("Demand cap"),
    hint=_("Losses stop growing here. The default is each loss function's."),
)
_COSTS = [
    Group(
        "unit",
        _("In proportion to the level"),
        [
            Field(
                "unit_cost",
                _("Unit cost"),
                hint=_("Per unit of level and of the loss function's area"),
            )
        ],
    ),
    Group(
        "each",
        _("For each level"),
        [ListField("costs", _("Costs"), hint=_("From the lowest level up: 0; 150000; 260000"))],
    ),
]

RETROFIT = Calculation(
    "retrofit",
    _("Optimal retrofit"),
    _("The level of retrofit with the lowest sum of cost, economic loss and life loss."),
    "optimal-retrofit",
    [
        Select("family", _("Structure"), options.families),
        *shared.HAZARD,
        Quantity("floor_area", _("Floor area"), options.units("area")),
        Field("occupants", _("Occupants")),
        Either("costing", _("Cost of the retrofit"), _COSTS),
        shared.YEARS,
        Select(
            "horizon",
            _("Losses to count"),
            options.fixed(annual=_("Every year's")),
            blank=_("The largest event's"),
        ),
        shared.DISCOUNT_RATE,
        Field("value_of_life", _("Value of a life")),
        shared.more_options(
            options.record_picker(
                "economic_loss", _("Economic loss"), "consequence", blank=_("the structure's own")
            ),
            options.record_picker(
                "life_loss", _("Life loss"), "consequence", blank=_("the structure's own")
            ),
            shared.VALUE,
            _DEMAND_CAP,
            ListField("model", _("Revisions to compare"), hint=_("For drafts: a.brace-0@1; …")),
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
    _("Drift distribution"),
    _(
        "How large a structure's demand gets in a year and in a span of years, and the loss "
        "that follows."
    ),
    "optimal-retrofit",
    [
        options.record_picker("id", _("Demand model"), "demand model"),
        *shared.HAZARD,
        shared.YEARS,
        options.record_picker("loss", _("Loss function"), "consequence", blank=_("none")),
        shared.more_options(shared.DEMAND, _DEMAND_CAP),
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
    _("Benefit-cost"),
    _("What a retrofit saves in repairs, against what it costs."),
    "benefit-cost",
    [
        options.record_picker("before", _("Curve before"), *_CURVE_KINDS),
        options.record_picker("after", _("Curve after"), *_CURVE_KINDS),
        *shared.HAZARD,
        Select(
            "occupancy",
            _("Occupancy"),
            options.occupancies,
            blank=_("none"),
            hint=_("For its repair costs"),
        ),
        shared.VALUE,
        Field("cost", _("Cost of the retrofit")),
        shared.YEARS,
        shared.DISCOUNT_RATE,
        shared.more_options(shared.CONSEQUENCE),
    ],
    {
        "before": "hazus.C1L.pre.sd",
        "after": "hazus.C1L.moderate.sd",
        "place": shared.EXAMPLE_PLACE,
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
