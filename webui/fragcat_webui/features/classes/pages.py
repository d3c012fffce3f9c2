"""The pages of a lookup and of a ranking by building class."""

from fragcat_catalog.text import _
from fragcat_webui.features.classes import charts
from fragcat_webui.features.places.pages import side_by_side
from fragcat_webui.forms import options, shared
from fragcat_webui.forms.fields import Either, Group, Rows
from fragcat_webui.forms.shared import usual
from fragcat_webui.pages.calculation import Calculation

_WAYS_TO_NAME_IT = [
    Group("class", _("By class"), usual("class")),
    Group("words", _("By description"), usual("material", "system", "scheme")),
]
_ONE_SPECTRUM = Group("spectrum", _("One earthquake's spectrum"), usual("sa_short", "sa_1s"))
_CLASSES = Rows(
    "classes",
    _("Classes"),
    {"class": _("Class"), "code_level": _("Code level")},
    column_suggestions={"class": options.classes, "code_level": options.code_levels},
)

PAGES = [
    Calculation(
        "lookup",
        _("Risk of a building class"),
        _("The damage and loss to expect of a building class, at a place or at one intensity."),
        "methods.md#lookup-by-building-class",
        [
            Either("by", _("Building"), _WAYS_TO_NAME_IT),
            *usual("storeys", "code_level", "year_built"),
            Either("given", _("Hazard"), [*shared.SITES, shared.ONE_INTENSITY, _ONE_SPECTRUM]),
            *usual("site_class", "years", "occupancy", "value"),
            Group(
                "losses",
                _("Contents and occupants"),
                usual("contents_value", "occupants"),
                folded=True,
            ),
            shared.CONVERSION,
        ],
        charts.lookup_charts,
        elsewhere=side_by_side,
    ),
    Calculation(
        "rank",
        _("Rank classes by risk"),
        _("Several building classes at one site, from the highest risk down."),
        "methods.md#losses",
        [_CLASSES, *shared.HAZARD, *usual("occupancy", "value", "years"), shared.CONVERSION],
        charts.rank_charts,
    ),
]
