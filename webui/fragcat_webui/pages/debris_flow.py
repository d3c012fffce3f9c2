"""The debris-flow pages."""

from fragcat_webui.charts import debris_flow as charts
from fragcat_webui.forms import options, shared
from fragcat_webui.forms.fields import Either, Field, Group, Quantity, Rows
from fragcat_webui.language.text import _
from fragcat_webui.pages.calculation import Calculation

_GEOMETRY = [
    Field("storeys", _("Storeys")),
    Quantity("floor_area", _("Area of one floor"), options.units("area")),
    Field("storey_height", _("Storey height (m)")),
]
_MECHANICS = [
    shared.CODE_LEVEL,
    Field("floor_mass", _("Floor mass (kg/m²)")),
    Field("period_coefficient", _("Period coefficient")),
    Field("response_modification", _("Response modification R")),
    shared.CONSEQUENCE,
]
_FLOW = [
    Field("depth", _("Flow depth (m)")),
    Field("velocity", _("Velocity (m/s)")),
    Field("area", _("Exposed area (m²)")),
]
_EXAMPLE = {
    "class": "nema.URML",
    "size": "own",
    "storeys": "2",
    "floor_area_unit": "m2",
    "storey_height": "3",
}

FLOW = Calculation(
    "debris-flow",
    _("Debris flow"),
    _("Damage and loss when a debris flow strikes a building."),
    "debris-flow",
    [
        shared.CLASS,
        Either(
            "load",
            _("Load"),
            [
                Group("flow", _("From the flow"), _FLOW),
                Group(
                    "force",
                    _("An impact force"),
                    [Quantity("force", _("Force"), options.units("force"))],
                ),
            ],
        ),
        Either(
            "size",
            _("Building"),
            [
                Group("typical", _("The class's own curve"), []),
                Group("own", _("Of this size"), _GEOMETRY),
            ],
        ),
        shared.VALUE,
        shared.more_options(
            Field("density", _("Density (kg/m³)"), hint=_("The default is 1800.")), *_MECHANICS
        ),
    ],
    _EXAMPLE | {"depth": "1.5", "velocity": "5", "area": "12", "floor_area": "100"},
    charts.flow_charts,
    is_illustrative=True,
)

CURVE = Calculation(
    "debris-flow-curve",
    _("Debris-flow curve"),
    _(
        "Derive a vulnerability curve for a building of your own size, and compare it with "
        "observations."
    ),
    "debris-flow",
    [
        shared.CLASS,
        Either(
            "size",
            _("Building"),
            [
                Group("own", _("Of this size"), _GEOMETRY),
                Group(
                    "known",
                    _("Of known flexibility"),
                    [Field("flexibility", _("Flexibility (mm/MN)"))],
                ),
            ],
        ),
        shared.more_options(
            Rows(
                "observations",
                _("Observations"),
                {"force": _("Observed force (MN)"), "damage_ratio": _("Damage ratio")},
                minimum=2,
            ),
            Field("max_force", _("Largest force (MN)"), hint=_("The default is 20.")),
            Field("static_share", _("Static share of the force")),
            *_MECHANICS,
        ),
    ],
    _EXAMPLE | {"floor_area": "60"},
    charts.derived_charts,
    is_illustrative=True,
)

PAGES = [FLOW, CURVE]
