"""The fields that give a place, its soil, and a building's age."""

from collections import defaultdict
from dataclasses import dataclass
from typing import ClassVar

from fragcat_compute.queries.places.own_sites import sites_with_spectra
from fragcat_webui.display.words import region_name
from fragcat_webui.forms import options
from fragcat_webui.forms.fields import Field, Group, Option, Quantity, Rows, Select
from fragcat_webui.language.text import _, bracketed, joined, term
from fragcat_webui.state import reader


@dataclass(frozen=True)
class PlaceField(Field):
    """A text box that suggests places as one types."""

    macro: ClassVar[str] = "place"


def _site_classes() -> list[Option]:
    """Italy and the USA both have A to E, with other meanings."""
    meanings = defaultdict(list)
    for revision in reader().all_of_kind("hazard map"):
        country = region_name(revision.content.country)
        for one in revision.content.site_classes:
            if not one.needs_study:
                meanings[one.name].append(bracketed(term("ground", one.ground), country))
    in_order = sorted(meanings.items(), key=lambda pair: (len(pair[1]), pair[0]))
    return [Option(name, joined(": ", [name, joined(", ", own)])) for name, own in in_order]


def _spectrum_sites() -> list[Option]:
    names = sites_with_spectra(option.value for option in options.records("hazard")())
    return [Option(name, _("{name}, with its spectrum", name=name)) for name in names]


def _zones() -> list[Option]:
    rules = reader().all_of_kind("code rule")
    return [*options.plain(*sorted({zone for one in rules for zone in one.content.zones}))()]


PLACE = PlaceField(
    "place",
    _("Place"),
    hint=_("A Korean district, an Italian town, one of 12 US cities, or latitude,longitude"),
)
AT_A_PLACE = Group("place", _("A place"), [PLACE])
SITE = Select(
    "site",
    _("Site"),
    lambda: [*_spectrum_sites(), *options.records("hazard")()],
    searchable=True,
    search_kinds=["hazard"],
)
SITE_WITH_SPECTRUM = Select(
    "site",
    _("Site"),
    _spectrum_sites,
    blank=_("none"),
    hint=_("Import a USGS or OpenQuake file with SA(0.2) or SA(0.3), and SA(1.0), to see it here."),
)
TYPED_SPECTRA = Group(
    "spectra",
    _("My own spectra"),
    [
        Rows(
            "spectra",
            _("Spectra"),
            {
                "return_period": _("Return period (yr)"),
                "pga": "PGA (g)",
                "sa_short": "Ss (g)",
                "sa_1s": "S1 (g)",
            },
            hint=_("Two or more. Include a frequent event, since weaker ones are left out."),
        )
    ],
)
SITE_CLASS = Select(
    "site_class",
    _("Site class"),
    _site_classes,
    blank=_("not known"),
    hint=_("The soil, at a place"),
)
YEAR_BUILT = Field("year_built", _("Year built"), hint=_("It gives the code level."))
FOR_THE_CODE_RULE = [
    Select(
        "ubc_zone", _("UBC zone"), _zones, blank=_("not known"), hint=_("With a year in the USA")
    ),
    Quantity(
        "total_floor_area",
        _("Total floor area"),
        options.units("area"),
        hint=_("With a year in Korea"),
    ),
    options.record_picker("code_rule", _("Code rule"), "code rule", blank=_("the place's own")),
]
