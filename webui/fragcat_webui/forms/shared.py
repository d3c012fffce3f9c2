"""Fields and groups of fields that several pages use."""

from dataclasses import dataclass, replace
from typing import Any

from fragcat_catalog.text import _
from fragcat_compute.queries.classes.lookup_input import LookupInput
from fragcat_webui.forms import options
from fragcat_webui.forms.derived import asking
from fragcat_webui.forms.fields import Arguments, Either, Field, Group, Rows, Select

usual = asking(LookupInput)
"""The lookup has every input that other forms share."""


def more_options(*fields: Field) -> Group:
    return Group("more", _("More options"), fields, folded=True)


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

AT_A_PLACE = Group("place", _("A place"), usual("place"))
TYPED_SPECTRA = Group("spectra", _("My own spectra"), usual("spectra"))
_SITE = Select("site", _("Site"), options.sites, searchable=True, search_kinds=["hazard"])
_POINTS = Rows(
    "points",
    _("Hazard points"),
    {"return_period": _("Return period (years)"), "intensity": _("Intensity")},
    options.units(),
    hint=TYPED_SPECTRA.fields[0].hint,
)
_MEASURE = Select("measure", _("Measure"), options.measures)
SITES = [
    AT_A_PLACE,
    Group("site", _("A catalog site"), [_SITE]),
    Group("points", _("My own hazard points"), [_POINTS, _MEASURE]),
    TYPED_SPECTRA,
]
HAZARD = [Either("given", _("Hazard"), SITES), *usual("site_class")]
DAMPING = ("behaviour", "duration", "elastic_damping")
CONVERSION = Group(
    "to-displacement",
    _("From SA to displacement"),
    usual("conversion", "period", "corner_period", *DAMPING),
    folded=True,
)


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
    "at", _("One intensity"), [replace(_MEASURE, name="at_measure"), *usual("at")]
)
