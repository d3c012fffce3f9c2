"""The pages about one class, one curve or one site."""

from webui.charts import results as charts
from webui.forms import options, shared
from webui.forms.fields import Either, Field, Group, ListField, Quantity, Rows, Select
from webui.pages.calculation import Calculation

_DESCRIPTION = [
    Select("material", "Material", options.class_property("material"), blank="any"),
    Select("system", "System", options.class_property("system"), blank="any"),
    Field("storeys", "Storeys"),
    Select("scheme", "Scheme", options.class_property("scheme"), blank="any"),
]
_CONFIDENCE = Field("confidence", "Confidence", hint="For a fitted curve. The default is 90 %.")
_COMPONENTS = {
    "nonstructural-drift": "Drift-sensitive parts",
    "nonstructural-acceleration": "Acceleration-sensitive parts",
}

LOOKUP = Calculation(
    "lookup",
    "Risk lookup",
    "The damage and loss to expect of a building class, at a site or at one intensity.",
    "lookup-by-building-class",
    [
        Either(
            "by",
            "Building",
            [
                Group("class", "By class", [shared.CLASS]),
                Group("words", "By description", _DESCRIPTION),
            ],
        ),
        shared.CODE_LEVEL,
        Either("given", "Hazard", [shared.CATALOG_SITE, shared.TYPED_SITE, shared.ONE_INTENSITY]),
        shared.YEARS,
        Group(
            "losses",
            "Losses",
            [
                shared.OCCUPANCY,
                shared.VALUE,
                Field("contents_value", "Value of the contents"),
                Field("occupants", "Occupants"),
            ],
            folded=True,
        ),
        shared.CONVERSION,
        Group(
            "more",
            "More options",
            [
                Select("component", "Component", options.fixed(**_COMPONENTS), blank="Structure"),
                ListField("return_periods", "Return periods", hint="In years: 475; 2475"),
                shared.CONSEQUENCE,
                *shared.INTEGRATION,
                _CONFIDENCE,
            ],
            folded=True,
        ),
    ],
    {"class": "hazus.C1L", "code_level": "low", "site": "korea-harbour.pga", "years": "50"},
    charts.lookup_charts,
)

DAMAGE = Calculation(
    "damage",
    "Damage",
    "The probability of each damage state, or the mean damage ratio, from one curve.",
    "damage",
    [
        shared.CURVE,
        Quantity("at", "Intensity", options.units()),
        Group("more", "More options", [shared.DEMAND, shared.CONSEQUENCE], folded=True),
    ],
    {"id": "hazus.C1L.high.sd", "at": "1.91", "at_unit": "cm"},
    charts.damage_charts,
)

INTENSITY = Calculation(
    "intensity",
    "Intensity",
    "How strong an event must be for each limit state to have a given probability.",
    "damage",
    [
        shared.CURVE,
        Field("probability", "Probability", hint="Such as 10 % or 0.1"),
        Select("unit", "Unit of the answer", options.units(), blank="The curve's own"),
        Group("more", "More options", [shared.DEMAND], folded=True),
    ],
    {"id": "hazus.C1L.low.pga", "probability": "10 %"},
    charts.intensity_charts,
)

RISK = Calculation(
    "risk",
    "Risk of a curve",
    "How often each limit state is reached at a site, and the chance of that in a span of years.",
    "risk",
    [
        shared.CURVE,
        shared.HAZARD,
        shared.YEARS,
        Group(
            "more",
            "More options",
            [
                shared.SERVICE_LIVES,
                shared.DEMAND,
                shared.CONSEQUENCE,
                *shared.INTEGRATION,
                _CONFIDENCE,
            ],
            folded=True,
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
    "Ranking",
    "Several building classes at one site, from the highest risk down.",
    "losses",
    [
        Rows(
            "classes",
            "Classes",
            {"class": "Class", "code_level": "Code level"},
            column_suggestions={"class": options.classes, "code_level": options.code_levels},
        ),
        shared.HAZARD,
        shared.OCCUPANCY,
        shared.VALUE,
        shared.YEARS,
        shared.CONVERSION,
    ],
    {
        "classes_class": ["hazus.URML", "hazus.C1L", "hazus.S1L", "hazus.W1"],
        "classes_code_level": ["pre", "low", "low", "low"],
        "site": "korea-harbour.pga",
        "occupancy": "RES3",
        "years": "50",
    },
    charts.rank_charts,
)

FIT_HAZARD = Calculation(
    "fit-hazard",
    "Site hazard",
    "Fit a hazard curve to the points of a hazard map, and save it as your site.",
    "fitting-a-site",
    [
        Rows(
            "points",
            "Hazard points",
            {
                "intensity": "Intensity",
                "return_period": "Return period",
                "probability": "Probability",
                "years": "In years",
            },
            options.units(),
            hint="Give each point's return period, or a probability such as 0.1 and its years.",
        ),
        Field("measure", "Measure", suggestions=options.measures),
        Select("form", "State it as", options.fixed(frechet="Fréchet"), blank="Power law"),
        Field(
            "lowest_intensity",
            "Weakest event that counts",
            hint="With its unit. It gives the risk per event.",
        ),
        Field("name", "Name of the site"),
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
