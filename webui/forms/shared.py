"""Fields that several pages use."""

from dataclasses import dataclass
from typing import Any

from webui.forms import options
from webui.forms.fields import Arguments, Either, Field, Group, ListField, Quantity, Rows, Select

CURVE = options.record_picker("id", "Curve", "fragility", "vulnerability", "demand model")
DEMAND = ListField(
    "demand", "Demand limits", hint="For a demand model only, with semicolons: 1 %; 2 %"
)
CONSEQUENCE = options.record_picker(
    "consequence", "Damage ratios", "consequence", blank="The curve's own, if any"
)
SITE = options.record_picker("site", "Site", "hazard")
YEARS = Field("years", "Years")
CLASS = Select("class", "Building class", options.classes, searchable=True)
CODE_LEVEL = Select(
    "code_level",
    "Code level",
    options.code_levels,
    blank="not stated",
    hint="How well it was designed for earthquakes",
)
READING = [
    Field("sheet", "Sheet", hint="When several in a workbook hold a table"),
    Select("decimal", "Decimal mark", options.plain("point", "comma"), blank="work it out"),
    Field("encoding", "Code page", suggestions=options.plain("cp949", "cp1252", "utf-8")),
]
RELEASE = Select("release", "As of release", options.releases, blank="now")
CATALOG_SITE = Group("site", "A catalog site", [SITE])
TYPED_SITE = Group(
    "points",
    "My own hazard points",
    [
        Rows(
            "points",
            "Hazard points",
            {"return_period": "Return period (years)", "intensity": "Intensity"},
            options.units(),
            hint="Two or more. Include a frequent event, since weaker ones are left out.",
        ),
        Select("measure", "Measure", options.measures),
    ],
)
HAZARD = Either("given", "Hazard", [CATALOG_SITE, TYPED_SITE])
INTEGRATION = [
    Field("min_intensity", "Leave out events below", hint="With its unit, such as 0.05 g"),
    Field("max_intensity", "Leave out events above", hint="With its unit, such as 1 g"),
    Select("rule", "Integration", options.fixed(openquake="OpenQuake's rule"), blank="Exact"),
]


@dataclass(frozen=True)
class MeasuredIntensity(Group):
    """An intensity and its measure, read as one input: `PGA=0.3 g`."""

    def read(self, arguments: Arguments) -> dict[str, Any]:
        values = super().read(arguments)
        if "at" not in values:
            return {}
        measure = "" if "=" in values["at"] else values.get("at_measure")
        return {"at": f"{measure}={values['at']}" if measure else values["at"]}


ONE_INTENSITY = MeasuredIntensity(
    "at",
    "One intensity",
    [
        Select("at_measure", "Measure", options.measures),
        Quantity("at", "Intensity", options.units()),
    ],
)

OCCUPANCY = Select(
    "occupancy",
    "Occupancy",
    options.occupancies,
    blank="none",
    hint="Adds repair costs and casualties",
)
VALUE = Field("value", "Replacement value")
DISCOUNT_RATE = Field("discount_rate", "Discount rate", hint="Such as 5 %")
SERVICE_LIVES = ListField("service_lives", "More service lives", hint="In years: 20; 100; 500")
DAMPING = [
    Select(
        "behaviour",
        "Behaviour type",
        options.fixed(A="A: full loops", C="C: pinched loops"),
        blank="B: average",
    ),
    Select(
        "duration",
        "Damping",
        options.fixed(**{span: f"Hazus, {span} shaking" for span in ("short", "moderate", "long")}),
        blank="ATC-40",
    ),
]
CONVERSION = Group(
    "to-displacement",
    "From SA to displacement",
    [
        Select(
            "conversion",
            "Conversion",
            options.fixed(
                **{
                    "capacity-spectrum": "Capacity spectrum",
                    "equal-displacement": "Equal displacement",
                }
            ),
            blank="none",
            hint="For a curve on SD with a hazard on spectral acceleration",
        ),
        Field("period", "Period (s)"),
        Field("corner_period", "Corner period (s)", hint="Of the spectrum. The default is 0.4."),
        *DAMPING,
    ],
    folded=True,
)
