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
