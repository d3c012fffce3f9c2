"""Forms for the simple structural models: a regular frame, and a block on a few soil layers."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from fragcat_catalog.text import _, pgettext
from fragcat_webui.forms import options
from fragcat_webui.forms.fields import (
    Arguments,
    Either,
    Field,
    Group,
    ListField,
    Rows,
    Select,
    Tick,
)
from fragcat_webui.forms.values import nested, with_unit


@dataclass(frozen=True)
class InUnit(Field):
    """A number in the unit of its label, unless it is typed with another."""

    unit: str

    def read(self, arguments: Arguments) -> dict[str, Any]:
        return {key: with_unit(text, self.unit) for key, text in super().read(arguments).items()}


@dataclass(frozen=True)
class ListInUnit(ListField):
    unit: str

    def read(self, arguments: Arguments) -> dict[str, Any]:
        lists = super().read(arguments).items()
        return {key: [with_unit(text, self.unit) for text in texts] for key, texts in lists}


@dataclass(frozen=True)
class RowsInUnits(Rows):
    _: KW_ONLY
    column_units: Mapping[str, str] = field(default_factory=dict)

    def rows(self, arguments: Arguments) -> list[dict[str, str]]:
        return [
            {key: with_unit(cell, self.column_units.get(key, "")) for key, cell in row.items()}
            for row in super().rows(arguments)
        ]


def _with_lists(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    items = {key: _with_lists(item) for key, item in value.items()}
    return [items["0"]] if list(items) == ["0"] else items


def model_from(form: Group, arguments: Arguments) -> dict[str, Any]:
    """The contents of the model file that a form stands for."""
    model: dict[str, Any] = _with_lists(nested(form.read(arguments)))
    return model


_STOREY = "frame.storeys.0."


def _section(kind: str, legend: str, name: str) -> Group:
    path = f"{_STOREY}{kind}s.0."
    fields = [
        InUnit(f"{path}width", _("{name} width (mm)", name=name), "mm"),
        InUnit(f"{path}depth", _("{name} depth (mm)", name=name), "mm"),
        InUnit(f"{path}steel_ratio", _("{name} steel (%)", name=name), "%", hint=_("In one face")),
    ]
    return Group(kind, legend, fields)


_NAME = [Field("name", _("Name")), Tick("illustrative", _("Its values are made up"))]
_FRAME = [
    Group(
        "layout",
        _("Frame"),
        [
            Field(f"{_STOREY}count", _("Storeys")),
            InUnit(f"{_STOREY}height", _("Storey height (m)"), "m"),
            ListInUnit("frame.bays", _("Bays (m)"), "m", hint=_("Each one's span: 6; 6")),
            InUnit(f"{_STOREY}mass", _("Floor mass (t)"), "t", hint=_("This frame's share")),
        ],
    ),
    _section("column", pgettext("member", "Columns"), pgettext("member", "Column")),
    _section("beam", _("Beams"), _("Beam")),
]
_FRAME_EXAMPLE = {
    "name": "Three-storey frame",
    f"{_STOREY}count": "3",
    f"{_STOREY}height": "3.5",
    "frame.bays": "6",
    f"{_STOREY}mass": "35",
    f"{_STOREY}columns.0.width": "450",
    f"{_STOREY}columns.0.depth": "450",
    f"{_STOREY}columns.0.steel_ratio": "1.2",
    f"{_STOREY}beams.0.width": "350",
    f"{_STOREY}beams.0.depth": "550",
    f"{_STOREY}beams.0.steel_ratio": "1",
}
_MATERIALS = [
    InUnit("materials.concrete_strength", _("Concrete (MPa)"), "MPa"),
    InUnit("materials.steel_strength", _("Steel (MPa)"), "MPa"),
    InUnit("materials.damping_ratio", _("Damping (%)"), "%"),
]
_HINGES = [
    InUnit("hinges.post_yield_ratio", _("Post-yield ratio (%)"), "%"),
    Field("hinges.strength_decay", _("Strength decay"), hint=_("Such as 0.002")),
    Field("hinges.stiffness_decay", _("Stiffness decay"), hint=_("Such as 0.005")),
]
_DURATION = InUnit("ground.strong_phase", _("Strong phase (s)"), "s")
_GROUND = InUnit("ground.frequency", _("Ground's frequency (Hz)"), "Hz")
_CASES = [
    Field("cases.count", _("Cases")),
    ListInUnit("cases.pga", _("Range of PGA (g)"), "g", hint=_("Lowest; highest")),
]


def _more(*fields: Field) -> Group:
    return Group("more", _("More of the model"), fields, folded=True)


VIBRATION = Group(
    "form",
    _("A regular frame"),
    [
        *_NAME,
        *_FRAME,
        Group(
            "shaking",
            _("Failure"),
            [
                Field("random_vibration.failure_ductility", _("At a ductility of")),
                ListInUnit("random_vibration.pga", _("Levels of PGA (g)"), "g"),
            ],
        ),
        _more(
            *_MATERIALS,
            *_HINGES,
            _GROUND,
            _DURATION,
            Field("random_vibration.capacity_cov", _("Capacity's CoV")),
            Field(
                "random_vibration.simulations", _("Simulations"), hint=_("As a check, such as 200")
            ),
        ),
    ],
)
VIBRATION_EXAMPLE = _FRAME_EXAMPLE | {
    "random_vibration.failure_ductility": "8",
    "random_vibration.pga": "0.3; 0.4; 0.5; 0.6; 0.7; 0.9",
}

HISTORIES = Group(
    "form",
    _("A regular frame"),
    [
        *_NAME,
        *_FRAME,
        Group(
            "runs",
            _("Runs"),
            [
                *_CASES,
                ListInUnit(
                    "braces.areas", _("Brace areas (cm²)"), "cm2", hint=_("In the first bay")
                ),
            ],
        ),
        _more(
            *_HINGES,
            _GROUND,
            _DURATION,
            Select("time_history.measure", _("Measure"), options.plain("PGA"), blank="SA(T₁)"),
        ),
    ],
)
HISTORIES_EXAMPLE = _FRAME_EXAMPLE | {
    "cases.count": "20",
    "cases.pga": "0.05; 1.5",
    "braces.areas": "0; 5",
}

_BLOCK = [
    InUnit("structure.width", _("Width (m)"), "m", hint=_("Along the shaking")),
    InUnit("structure.length", _("Length (m)"), "m"),
    InUnit("structure.height", _("Height (m)"), "m"),
    InUnit("structure.mass", _("Mass (t)"), "t"),
]
SITE = Group(
    "form",
    _("A structure on soil layers"),
    [
        *_NAME,
        RowsInUnits(
            "soil.layers",
            _("Soil layers"),
            {"thickness": _("Layer (m)"), "velocity": "Vs (m/s)", "density": _("Density (t/m³)")}
            | {"plasticity_index": "PI"},
            hint=_("From the surface down. PI is the plasticity index."),
            minimum=3,
            column_units={"thickness": "m", "velocity": "m/s", "density": "t/m3"},
        ),
        InUnit("soil.rock.velocity", _("Rock's Vs (m/s)"), "m/s"),
        Either(
            "body",
            _("Structure"),
            [
                Group("block", _("A rigid block on soil springs"), _BLOCK),
                Group(
                    "mode",
                    _("One mode"),
                    [InUnit("structure.frequency", _("Frequency (Hz)"), "Hz")],
                ),
            ],
        ),
        InUnit("structure.damping_ratio", _("Its damping (%)"), "%"),
        RowsInUnits(
            "limits",
            _("Limit states"),
            {"name": _("Limit state"), "displacement": _("Displacement (cm)")},
            minimum=2,
            column_units={"displacement": "cm"},
        ),
        Group(
            "runs",
            _("Runs"),
            [
                *_CASES,
                Field("spectrum.plateau", _("Spectrum's plateau"), hint=_("Times the PGA")),
                InUnit("spectrum.corner_period", _("Its corner period (s)"), "s"),
                Field("cases.waveforms", _("Waveforms"), hint=_("Default: one a case")),
            ],
        ),
        _more(
            Field("soil.velocity_beta", _("Spread of ln(Vs)")),
            InUnit("soil.water_table", _("Water table (m)"), "m"),
            _DURATION,
        ),
    ],
)
SITE_EXAMPLE = {
    "name": "Caisson on stiff clay",
    "soil.layers_thickness": ["5", "10"],
    "soil.layers_velocity": ["330", "480"],
    "soil.layers_density": ["1.9", "2.0"],
    "soil.layers_plasticity_index": ["30", "30"],
    "soil.rock.velocity": "1000",
    "body": "block",
    "structure.width": "18",
    "structure.length": "20",
    "structure.height": "24",
    "structure.mass": "18000",
    "structure.damping_ratio": "10",
    "limits_name": ["serviceability"],
    "limits_displacement": ["10"],
    "cases.count": "40",
    "cases.waveforms": "10",
    "cases.pga": "0.25; 0.9",
    "spectrum.plateau": "2.5",
    "spectrum.corner_period": "0.4",
}
