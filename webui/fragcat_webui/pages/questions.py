"""The pages about one class, one curve or one site."""

from fragcat_webui.charts import results as charts
from fragcat_webui.forms import options, places, shared
from fragcat_webui.forms.fields import Either, Field, Group, ListField, Quantity, Rows, Select
from fragcat_webui.language.text import _
from fragcat_webui.pages.calculation import Calculation
from fragcat_webui.pages.places import side_by_side

_DESCRIPTION = [
    Select("material", _("Material"), options.class_property("material"), blank=_("any")),
    Select("system", _("System"), options.class_property("system"), blank=_("any")),
    Select("scheme", _("Scheme"), options.class_property("scheme"), blank=_("any")),
]
_CONFIDENCE = Field(
    "confidence", _("Confidence"), hint=_("For a fitted curve. The default is 90 %.")
)
_COMPONENTS = {
    "nonstructural-drift": _("Drift-sensitive parts"),
    "nonstructural-acceleration": _("Acceleration-sensitive parts"),
}
_ONE_SPECTRUM = Group(
    "spectrum",
    _("One earthquake's spectrum"),
    [Field("sa_short", _("Short-period SA (g)")), Field("sa_1s", _("SA at 1 s (g)"))],
)

LOOKUP = Calculation(
    "lookup",
    _("Risk lookup"),
    _("The damage and loss to expect of a building class, at a place or at one intensity."),
    "lookup-by-building-class",
    [
        Either(
            "by",
            _("Building"),
            [
                Group("class", _("By class"), [shared.CLASS]),
                Group("words", _("By description"), _DESCRIPTION),
            ],
        ),
        Field("storeys", _("Storeys")),
        shared.CODE_LEVEL,
        places.YEAR_BUILT,
        Either("given", _("Hazard"), [*shared.SITES, shared.ONE_INTENSITY, _ONE_SPECTRUM]),
        places.SITE_CLASS,
        shared.YEARS,
        shared.OCCUPANCY,
        shared.VALUE,
        Group(
            "losses",
            _("Contents and occupants"),
            [
                Field("contents_value", _("Value of the contents")),
                Field("occupants", _("Occupants")),
            ],
            folded=True,
        ),
        shared.CONVERSION,
        shared.more_options(
            *places.FOR_THE_CODE_RULE,
            Select("component", _("Component"), options.fixed(**_COMPONENTS), blank=_("Structure")),
            ListField("return_periods", _("Return periods"), hint=_("In years: 475; 2475")),
            shared.CONSEQUENCE,
            *shared.INTEGRATION,
            _CONFIDENCE,
        ),
    ],
    {
        "class": "hazus.C1L",
        "code_level": "low",
        "place": shared.EXAMPLE_PLACE,
        "years": "50",
        "occupancy": "RES3",
    },
    charts.lookup_charts,
    elsewhere=side_by_side,
)

DAMAGE = Calculation(
    "damage",
    _("Damage"),
    _("The probability of each damage state, or the mean damage ratio, from one curve."),
    "damage",
    [
        shared.CURVE,
        Quantity("at", _("Intensity"), options.units()),
        shared.more_options(shared.DEMAND, shared.CONSEQUENCE),
    ],
    {"id": "hazus.C1L.high.sd", "at": "1.91", "at_unit": "cm"},
    charts.damage_charts,
)

INTENSITY = Calculation(
    "intensity",
    _("Intensity"),
    _("How strong an event must be for each limit state to have a given probability."),
    "damage",
    [
        shared.CURVE,
        Field("probability", _("Probability"), hint=_("Such as 10 % or 0.1")),
        Select("unit", _("Unit of the answer"), options.units(), blank=_("the curve's own")),
        shared.more_options(shared.DEMAND),
    ],
    {"id": "hazus.C1L.low.pga", "probability": "10 %"},
    charts.intensity_charts,
)

RISK = Calculation(
    "risk",
    _("Risk of a curve"),
    _(
        "How often each limit state is reached at a site, and the chance of that in a span of "
        "years."
    ),
    "risk",
    [
        shared.CURVE,
        *shared.HAZARD,
        shared.YEARS,
        shared.more_options(
            shared.SERVICE_LIVES,
            shared.DEMAND,
            shared.CONSEQUENCE,
            *shared.INTEGRATION,
            _CONFIDENCE,
        ),
    ],
    {
        "id": "caisson-breakwater.pga",
        "site": "korea-harbour.pga",
        "years": "50",
        "service_lives": "20; 100; 200; 500",
    },
    charts.risk_charts,
)

RANK = Calculation(
    "rank",
    _("Ranking"),
    _("Several building classes at one site, from the highest risk down."),
    "losses",
    [
        Rows(
            "classes",
            _("Classes"),
            {"class": _("Class"), "code_level": _("Code level")},
            column_suggestions={"class": options.classes, "code_level": options.code_levels},
        ),
        *shared.HAZARD,
        shared.OCCUPANCY,
        shared.VALUE,
        shared.YEARS,
        shared.CONVERSION,
        shared.more_options(places.YEAR_BUILT, *places.FOR_THE_CODE_RULE),
    ],
    {
        "classes_class": ["hazus.URML", "hazus.C1L", "hazus.S1L", "hazus.W1"],
        "classes_code_level": ["pre", "low", "low", "low"],
        "place": shared.EXAMPLE_PLACE,
        "occupancy": "RES3",
        "years": "50",
    },
    charts.rank_charts,
)

FIT_HAZARD = Calculation(
    "fit-hazard",
    _("Site hazard"),
    _("Fit a hazard curve to the points of a hazard map, and save it as your site."),
    "fitting-a-site",
    [
        Rows(
            "points",
            _("Hazard points"),
            {
                "intensity": _("Intensity"),
                "return_period": _("Return period (years)"),
                "probability": _("Probability"),
                "years": _("In years"),
            },
            options.units(),
            hint=_("Give each point's return period, or a probability such as 0.1 and its years."),
        ),
        Field("measure", _("Measure"), suggestions=options.measures),
        Select("form", _("State it as"), options.fixed(frechet=_("Fréchet")), blank=_("Power law")),
        Field(
            "lowest_intensity",
            _("Weakest event that counts"),
            hint=_("With its unit. It gives the risk per event."),
        ),
        Field("name", _("Name of the site")),
    ],
    {
        "points_intensity": ["0.035", "0.045", "0.065", "0.09", "0.13", "0.17", "0.21"],
        "points_probability": ["0.1"] * 7,
        "points_years": ["5", "10", "20", "50", "100", "250", "500"],
        "points_unit": "g",
        "measure": "PGA",
        "form": "frechet",
        "lowest_intensity": "0.005 g",
        "name": "Korean harbour",
    },
    charts.hazard_fit_charts,
)

PAGES = [LOOKUP, RANK, DAMAGE, INTENSITY, RISK, FIT_HAZARD]
