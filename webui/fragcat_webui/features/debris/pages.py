"""The debris-flow pages."""

from fragcat_catalog.text import _
from fragcat_compute.queries.debris.debris_flow import DebrisFlowInput
from fragcat_compute.queries.debris.debris_flow_curve import DebrisCurveInput
from fragcat_webui.features.debris import charts
from fragcat_webui.forms.derived import asking
from fragcat_webui.forms.fields import Either, Group
from fragcat_webui.pages.calculation import Calculation

flow, curve = asking(DebrisFlowInput), asking(DebrisCurveInput)

_OF_THIS_SIZE = Group("own", _("Of this size"), flow("storeys", "floor_area", "storey_height"))
_LOADS = [
    Group("flow", _("From the flow"), flow("depth", "velocity", "area")),
    Group("force", _("An impact force"), flow("force")),
]
_FLEXIBILITY = Group("known", _("Of known flexibility"), curve("flexibility"))

PAGES = [
    Calculation(
        "debris-flow",
        _("Damage from a debris flow"),
        _("Damage and loss when a debris flow strikes a building."),
        "methods.md#debris-flow",
        [
            *flow("class"),
            Either("load", _("Load"), _LOADS),
            Either(
                "size",
                _("Building"),
                [Group("typical", _("The class's own curve"), []), _OF_THIS_SIZE],
            ),
            *flow("value"),
        ],
        charts.flow_charts,
        is_illustrative=True,
    ),
    Calculation(
        "debris-flow-curve",
        _("Derive a debris-flow curve"),
        _(
            "Derive a vulnerability curve for a building of your own size, and compare it with "
            "observations."
        ),
        "methods.md#debris-flow",
        [*curve("class"), Either("size", _("Building"), [_OF_THIS_SIZE, _FLEXIBILITY])],
        charts.derived_charts,
        is_illustrative=True,
    ),
]
