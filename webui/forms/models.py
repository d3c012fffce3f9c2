"""Forms for the simple structural models: a regular frame, and a block on a few soil layers."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from webui.forms import options
from webui.forms.fields import Arguments, Either, Field, Group, ListField, Rows, Select, Tick
from webui.forms.values import nested, with_unit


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


def _section(kind: str) -> Group:
    path, name = f"{_STOREY}{kind}s.0.", kind.capitalize()
    fields = [
        InUnit(f"{path}width", f"{name} width (mm)", "mm"),
        InUnit(f"{path}depth", f"{name} depth (mm)", "mm"),
        InUnit(f"{path}steel_ratio", f"{name} steel (%)", "%", hint="In one face"),
    ]
    return Group(kind, f"{name}s", fields)


_NAME = [Field("name", "Name"), Tick("illustrative", "Its values are made up")]
_FRAME = [
    Group(
        "layout",
        "Frame",
        [
            Field(f"{_STOREY}count", "Storeys"),
            InUnit(f"{_STOREY}height", "Storey height (m)", "m"),
            ListInUnit("frame.bays", "Bays (m)", "m", hint="Each one's span: 6; 6"),
            InUnit(f"{_STOREY}mass", "Floor mass (t)", "t", hint="This frame's share"),
        ],
    ),
    _section("column"),
    _section("beam"),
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
    InUnit("materials.concrete_strength", "Concrete (MPa)", "MPa", hint="Default: 31.4"),
    InUnit("materials.steel_strength", "Steel (MPa)", "MPa", hint="Default: 390"),
    InUnit("materials.damping_ratio", "Damping (%)", "%", hint="Default: 5"),
]
_HINGES = [
    InUnit("hinges.post_yield_ratio", "Post-yield ratio (%)", "%", hint="Default: 5"),
    Field("hinges.strength_decay", "Strength decay", hint="Such as 0.002"),
    Field("hinges.stiffness_decay", "Stiffness decay", hint="Such as 0.005"),
]
_DURATION = InUnit("ground.strong_phase", "Strong phase (s)", "s", hint="Default: 10")
_GROUND = InUnit("ground.frequency", "Ground's frequency (Hz)", "Hz", hint="Default: 2.5")
_CASES = [
    Field("cases.count", "Cases"),
    ListInUnit("cases.pga", "Range of PGA (g)", "g", hint="Lowest; highest"),
]


def _more(*fields: Field) -> Group:
    return Group("more", "More of the model", fields, folded=True)


VIBRATION = Group(
    "form",
    "A regular frame",
    [
        *_NAME,
        *_FRAME,
        Group(
            "shaking",
            "Failure",
            [
                Field("random_vibration.failure_ductility", "At a ductility of"),
                ListInUnit("random_vibration.pga", "Levels of PGA (g)", "g"),
            ],
        ),
        _more(
            *_MATERIALS,
            *_HINGES,
            _GROUND,
            _DURATION,
            Field("random_vibration.capacity_cov", "Capacity's CoV", hint="Default: 0.3"),
            Field("random_vibration.simulations", "Simulations", hint="As a check, such as 200"),
        ),
    ],
)
VIBRATION_EXAMPLE = _FRAME_EXAMPLE | {
    "random_vibration.failure_ductility": "8",
    "random_vibration.pga": "0.3; 0.4; 0.5; 0.6; 0.7; 0.9",
}

HISTORIES = Group(
    "form",
    "A regular frame",
    [
        *_NAME,
        *_FRAME,
        Group(
            "runs",
            "Runs",
            [
                *_CASES,
                ListInUnit("braces.areas", "Brace areas (cm²)", "cm2", hint="In the first bay"),
            ],
        ),
        _more(
            *_HINGES,
            _GROUND,
            _DURATION,
            Select("time_history.measure", "Measure", options.plain("PGA"), blank="SA(T₁)"),
        ),
    ],
)
HISTORIES_EXAMPLE = _FRAME_EXAMPLE | {
    "cases.count": "20",
    "cases.pga": "0.05; 1.5",
    "braces.areas": "0; 5",
}

_BLOCK = [
    InUnit("structure.width", "Width (m)", "m", hint="Along the shaking"),
    InUnit("structure.length", "Length (m)", "m"),
    InUnit("structure.height", "Height (m)", "m"),
    InUnit("structure.mass", "Mass (t)", "t"),
]
SITE = Group(
    "form",
    "A structure on soil layers",
    [
        *_NAME,
        RowsInUnits(
            "soil.layers",
            "Soil layers",
            {"thickness": "Layer (m)", "velocity": "Vs (m/s)", "density": "Density (t/m³)"}
            | {"plasticity_index": "PI"},
            hint="From the surface down. PI is the plasticity index.",
            minimum=3,
            column_units={"thickness": "m", "velocity": "m/s", "density": "t/m3"},
        ),
        InUnit("soil.rock.velocity", "Rock's Vs (m/s)", "m/s"),
        Either(
            "body",
            "Structure",
            [
                Group("block", "A rigid block on soil springs", _BLOCK),
                Group("mode", "One mode", [InUnit("structure.frequency", "Frequency (Hz)", "Hz")]),
            ],
        ),
        InUnit("structure.damping_ratio", "Its damping (%)", "%"),
        RowsInUnits(
            "limits",
            "Limits",
            {"name": "Limit", "displacement": "Displacement (cm)"},
            minimum=2,
            column_units={"displacement": "cm"},
        ),
        Group(
            "runs",
            "Runs",
            [
                *_CASES,
                Field("spectrum.plateau", "Spectrum's plateau", hint="Times the PGA"),
                InUnit("spectrum.corner_period", "Its corner period (s)", "s"),
                Field("cases.waveforms", "Waveforms", hint="Default: one a case"),
            ],
        ),
        _more(
            Field("soil.velocity_beta", "Spread of ln(Vs)", hint="Default: 0.2"),
            InUnit("soil.water_table", "Water table (m)", "m", hint="Default: 0"),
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
