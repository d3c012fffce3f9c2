"""Fields that several pages use."""

from dataclasses import dataclass
from typing import Any

from fragcat_webui.forms import options, places
from fragcat_webui.forms.fields import (
    Arguments,
    Either,
    Field,
    Group,
    ListField,
    Quantity,
    Rows,
    Select,
)
from fragcat_webui.language.text import _


def more_options(*fields: Field) -> Group:
    return Group("more", _("More options"), fields, folded=True)


CURVE = options.record_picker("id", _("Curve"), "fragility", "vulnerability", "demand model")
DEMAND = ListField(
    "demand", _("Demand limits"), hint=_("For a demand model only, with semicolons: 1 %; 2 %")
)
CONSEQUENCE = options.record_picker(
    "consequence", _("Damage ratios"), "consequence", blank=_("the curve's own, if any")
)
EXAMPLE_PLACE = _("Pohang Buk-gu")
YEARS = Field("years", _("Years"))
CLASS = Select("class", _("Building class"), options.classes, searchable=True)
CODE_LEVEL = Select(
    "code_level",
    _("Code level"),
    options.code_levels,
    blank=_("not stated"),
    hint=_("How well it was designed for earthquakes"),
)
READING = [
    Field("sheet", _("Sheet"), hint=_("When several in a workbook hold a table")),
    Select(
        "decimal",
        _("Decimal mark"),
        options.named("decimal", "point", "comma"),
        blank=_("work it out"),
    ),
    Field("encoding", _("Code page"), suggestions=options.plain("cp949", "cp1252", "utf-8")),
]
RELEASE = Select("release", _("As of release"), options.releases, blank=_("now"))
CATALOG_SITE = Group("site", _("A catalog site"), [places.SITE])
TYPED_SITE = Group(
    "points",
    _("My own hazard points"),
    [
        Rows(
            "points",
            _("Hazard points"),
            {"return_period": _("Return period (years)"), "intensity": _("Intensity")},
            options.units(),
            hint=_("Two or more. Include a frequent event, since weaker ones are left out."),
        ),
        Select("measure", _("Measure"), options.measures),
    ],
)
SITES = [places.AT_A_PLACE, CATALOG_SITE, TYPED_SITE, places.TYPED_SPECTRA]
HAZARD = [Either("given", _("Hazard"), SITES), places.SITE_CLASS]
INTEGRATION = [
    Field("min_intensity", _("Leave out events below"), hint=_("With its unit, such as 0.05 g")),
    Field("max_intensity", _("Leave out events above"), hint=_("With its unit, such as 1 g")),
    Select(
        "rule", _("Integration"), options.fixed(openquake=_("OpenQuake's rule")), blank=_("Exact")
    ),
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
    _("One intensity"),
    [
        Select("at_measure", _("Measure"), options.measures),
        Quantity("at", _("Intensity"), options.units()),
    ],
)

OCCUPANCY = Select(
    "occupancy",
    _("Occupancy"),
    options.occupancies,
    blank=_("none"),
    hint=_("Adds repair costs and casualties"),
)
VALUE = Field("value", _("Replacement value"))
DISCOUNT_RATE = Field("discount_rate", _("Discount rate"), hint=_("Such as 5 %"))
SERVICE_LIVES = ListField(
    "service_lives", _("More service lives"), hint=_("In years: 20; 100; 500")
)
DAMPING = [
    Select(
        "behaviour",
        _("Behaviour type"),
        options.fixed(A=_("A: full loops"), C=_("C: pinched loops")),
        blank=_("B: average"),
    ),
    Select(
        "duration",
        _("Length of the shaking"),
        options.named("duration", "short", "moderate", "long"),
        blank=_("the method's own"),
        hint=_("It picks the record's κ. The Hazus method takes moderate."),
    ),
    Field(
        "elastic_damping",
        _("Elastic damping (%)"),
        hint=_("The default is 5. The word class takes the record's own."),
    ),
]
CONVERSION = Group(
    "to-displacement",
    _("From SA to displacement"),
    [
        Select(
            "conversion",
            _("Conversion"),
            options.fixed(
                **{
                    "capacity-spectrum": _("Capacity spectrum"),
                    "equal-displacement": _("Equal displacement"),
                }
            ),
            blank=_("none, or Hazus with a spectrum"),
            hint=_("For a curve on SD with a hazard on spectral acceleration"),
        ),
        Field("period", _("Period (s)")),
        Field(
            "corner_period", _("Corner period (s)"), hint=_("Of the spectrum. The default is 0.4.")
        ),
        *DAMPING,
    ],
    folded=True,
)
