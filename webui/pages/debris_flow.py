"""The debris-flow pages."""

from webui.charts import debris_flow as charts
from webui.forms import options, shared
from webui.forms.fields import Either, Field, Group, Quantity, Rows
from webui.pages.calculation import Calculation

_GEOMETRY = [
    Field("storeys", "Storeys"),
    Quantity("floor_area", "Area of one floor", options.units("area")),
    Field("storey_height", "Storey height (m)"),
]
_MECHANICS = [
    shared.CODE_LEVEL,
    Field("floor_mass", "Floor mass (kg/m²)"),
    Field("period_coefficient", "Period coefficient"),
    Field("response_modification", "Response modification R"),
    shared.CONSEQUENCE,
]
_FLOW = [
    Field("depth", "Depth (m)"),
    Field("velocity", "Velocity (m/s)"),
    Field("area", "Exposed area (m²)"),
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
    "Debris flow",
    "Damage and loss when a debris flow strikes a building.",
    "debris-flow",
    [
        shared.CLASS,
        Either(
            "load",
            "Load",
            [
                Group("flow", "From the flow", _FLOW),
                Group(
                    "force", "An impact force", [Quantity("force", "Force", options.units("force"))]
                ),
            ],
        ),
        Either(
            "size",
            "Building",
            [
                Group("typical", "The class's own curve", []),
                Group("own", "Of this size", _GEOMETRY),
            ],
        ),
        shared.VALUE,
        Group(
            "more",
            "More options",
            [Field("density", "Density (kg/m³)", hint="The default is 1800."), *_MECHANICS],
            folded=True,
        ),
    ],
    _EXAMPLE | {"depth": "1.5", "velocity": "5", "area": "12", "floor_area": "100"},
    charts.flow_charts,
    is_illustrative=True,
)

CURVE = Calculation(
    "debris-flow-curve",
    "Debris-flow curve",
    "Derive a vulnerability curve for a building of your own size, and compare it with "
    "observations.",
    "debris-flow",
    [
        shared.CLASS,
        Either(
            "size",
            "Building",
            [
                Group("own", "Of this size", _GEOMETRY),
                Group(
                    "known", "Of known flexibility", [Field("flexibility", "Flexibility (mm/MN)")]
                ),
            ],
        ),
        Group(
            "more",
            "More options",
            [
                Rows(
                    "observations",
                    "Observations",
                    {"force": "Observed force (MN)", "damage_ratio": "Damage ratio"},
                    minimum=2,
                ),
                Field("max_force", "Largest force (MN)", hint="The default is 20."),
                Field("static_share", "Static share of the force"),
                *_MECHANICS,
            ],
            folded=True,
        ),
    ],
    _EXAMPLE | {"floor_area": "60"},
    charts.derived_charts,
    is_illustrative=True,
)

PAGES = [FLOW, CURVE]
