"""The lookup, damage, risk and intensity pages."""

from webui.charts import results as charts
from webui.forms import options, shared
from webui.forms.fields import Either, Field, Group, ListField, Quantity, Select
from webui.pages.calculation import Calculation

_DESCRIPTION = [
    Select("material", "Material", options.class_property("material"), blank="any"),
    Select("system", "System", options.class_property("system"), blank="any"),
    Field("storeys", "Storeys"),
    Select("scheme", "Scheme", options.class_property("scheme"), blank="any"),
]
_COMPONENTS = {
    "nonstructural-drift": "Drift-sensitive parts",
    "nonstructural-acceleration": "Acceleration-sensitive parts",
}

LOOKUP = Calculation(
    "lookup",
    "Risk lookup",
    "The damage to expect of a building class, at a site or at one intensity.",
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
            "more",
            "More options",
            [
                Select("component", "Component", options.fixed(**_COMPONENTS), blank="Structure"),
                ListField("return_periods", "Return periods", hint="In years: 475; 2475"),
                shared.CONSEQUENCE,
                *shared.INTEGRATION,
            ],
            folded=True,
        ),
    ],
    {"class": "hazus.C1L", "code_level": "low", "site": "korea-harbour.pga", "years": "50"},
    charts.lookup_charts,
)

DAMAGE = Calculation(
    "damage",
    "Damage at an intensity",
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
    "Intensity at a probability",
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
    "Risk of one curve",
    "How often each limit state is reached at a site, and the chance of that in a span of years.",
    "risk",
    [
        shared.CURVE,
        shared.HAZARD,
        shared.YEARS,
        Group(
            "more",
            "More options",
            [shared.DEMAND, shared.CONSEQUENCE, *shared.INTEGRATION],
            folded=True,
        ),
    ],
    {"id": "caisson-breakwater.pga", "site": "korea-harbour.pga", "years": "50"},
    charts.risk_charts,
)

PAGES = [LOOKUP, DAMAGE, INTENSITY, RISK]
