"""The fields of each record kind's form."""

from collections.abc import Sequence
from typing import get_args

from catalog.records.consequence import QuantityName
from webui.editor.tables import (
    LIMIT_STATES,
    NamedValues,
    ParallelLists,
    RowsWithLists,
    ValuesByState,
)
from webui.forms import options
from webui.forms.fields import Either, Field, Group, Rows, Select, Tick


def _measure(path: str = "measure", label: str = "Intensity measure") -> Group:
    return Group(
        path,
        label,
        [
            Select(f"{path}.name", "Measure", options.measure_names),
            Field(f"{path}.period", "Period (s)", hint="For a spectral measure"),
            Select(f"{path}.unit", "Unit", options.units(), is_unit=True),
        ],
    )


def _numbers(prefix: str, **labels: str) -> list[Field]:
    return [Field(f"{prefix}{name}", label) for name, label in labels.items()]


def _limits(*more: Field) -> Group:
    ends = _numbers("valid_range.", lower="Valid from", upper="Valid up to")
    clamp = Tick("valid_range.clamp", "Hold the curve level outside that range")
    return Group("limits", "Limits", [*ends, clamp, *more], folded=True)


def _hazard_points(name: str, label: str) -> Rows:
    columns = {
        "intensity": "Intensity",
        "return_period": "Return period",
        "annual_rate": "Annual rate",
        "probability": "Probability",
        "years": "In years",
    }
    hint = "In rising order. Give a return period, a rate, or a probability and its years."
    return Rows(name, label, columns, hint=hint)


def _fitted_to(branch: str) -> Group:
    points = _hazard_points(f"{branch}|curve.fitted_to", "Fitted points")
    return Group(f"{branch}-fit", "The points that it was fitted to", [points], folded=True)


def _loss_function(form: str, label: str, **parameters: str) -> Group:
    numbers = _numbers(f"{form}|model.", **parameters, demand_cap="Level beyond the demand")
    return Group(form, label, [_measure(f"{form}|model.demand", "Demand"), *numbers])


_NO_DAMAGE = Field("no_damage_limit", "No damage up to")


def _from_a_file(*more: Field) -> Group:
    fields = [
        Tick("incomplete", "Incomplete: it can be found, but not calculated with"),
        *more,
        NamedValues("extras", "Kept for export", {"name": "Field", "value": "Value"}, minimum=1),
    ]
    return Group("imported", "From an imported file", fields, folded=True)


_FRAGILITY = [
    _measure(),
    LIMIT_STATES,
    _limits(_NO_DAMAGE),
    Group(
        "ratios",
        "Damage ratios",
        [
            options.record_picker(
                "consequence", "Default damage ratios", "consequence", blank="none"
            )
        ],
        folded=True,
    ),
    _from_a_file(Tick("medians_out_of_order", "A severer state is meant to have a lower median")),
]

_OUTCOMES = RowsWithLists(
    "outcomes",
    "Outcomes",
    {"damage_ratio": "Damage ratio", "probabilities": "Its probability at each level"},
    lists=["probabilities"],
    hint="In place of a spread. Put semicolons between the probabilities.",
)
_VULNERABILITY_POINTS = [
    ParallelLists(
        "curve.values",
        "Points",
        {
            "curve.intensities": "Intensity",
            "curve.values": "Mean damage ratio",
            "spread.covs": "CoV",
        },
    ),
    Select("curve.interpolation", "Interpolation", options.plain("linear", "probit-log")),
    Select("spread.distribution", "Spread", options.plain("lognormal", "beta"), blank="none"),
    Group("distribution", "The whole distribution", [_OUTCOMES], folded=True),
]
_OBSERVATIONS = Rows(
    "observations", "Observations", {"intensity": "Intensity", "damage_ratio": "Damage ratio"}
)
_VULNERABILITY = [
    _measure(),
    Either(
        "curve.form",
        "Curve",
        [
            Group("lognormal", "Lognormal", _numbers("curve.", median="Median", beta="β")),
            Group(
                "lognormal-log-mean",
                "Lognormal, by the mean of ln(intensity)",
                _numbers("log|curve.", log_mean="Mean of ln(intensity)", beta="β"),
            ),
            Group("tabulated", "Tabulated", _VULNERABILITY_POINTS),
        ],
        is_input=True,
    ),
    _limits(_NO_DAMAGE),
    Group("observed", "Field observations", [_OBSERVATIONS], folded=True),
    _from_a_file(),
]

_DEMAND_MODEL = [
    _measure(),
    _measure("demand", "Demand"),
    Group("law", "Median demand = a × intensity^b", _numbers("", a="a", b="b", beta="β")),
    Group(
        "retrofit",
        "Retrofit level and site",
        [
            Field("retrofit.family", "Family", hint="The same for every level of one structure"),
            *_numbers("retrofit.level.", value="Level", unit="Unit of the level"),
            *_numbers("site_coefficients.", k0="Site k0", k="Site k"),
        ],
        folded=True,
    ),
    _limits(),
]

_POWER_LAW = [
    *_numbers("curve.", k0="k0", k="k", lowest_intensity="Lowest intensity"),
    Field("curve.period_exponent", "Period exponent", hint="For SA at any period"),
    *_numbers("curve.valid_periods.", lower="Periods from (s)", upper="Periods up to (s)"),
    _fitted_to("power"),
]
_FRECHET = [
    *_numbers(
        "frechet|curve.", scale="Scale u", shape="Shape α", lowest_intensity="Lowest intensity"
    ),
    _fitted_to("frechet"),
]
_HAZARD = [
    _measure(),
    Either(
        "curve.form",
        "Curve",
        [
            Group("tabulated", "Tabulated", [_hazard_points("curve.points", "Levels")]),
            Group("power law", "Power law: rate = k0 × intensity^−k", _POWER_LAW),
            Group("frechet", "Fréchet: rate = (intensity / u)^−α", _FRECHET),
        ],
        is_input=True,
    ),
    Group(
        "location",
        "Location",
        _numbers("location.", longitude="Longitude", latitude="Latitude"),
        folded=True,
    ),
]

_CAPACITY = [
    Group(
        "units",
        "Units",
        [
            Select("displacement_unit", "Displacement", options.units("length")),
            Select("acceleration_unit", "Acceleration", options.units("acceleration")),
        ],
    ),
    *(
        Group(
            point,
            label,
            _numbers(f"{point}.", displacement=f"{label} SD", acceleration=f"{label} SA"),
        )
        for point, label in [("yield_point", "Yield"), ("ultimate_point", "Ultimate")]
    ),
    Group(
        "damping",
        "Ductility and damping",
        [
            *_numbers("", ductility="Ductility", elastic_damping_pct="Elastic damping (%)"),
            *_numbers("kappa.", short="κ, short shaking", moderate="κ, moderate", long="κ, long"),
        ],
    ),
]

_BY_STATE = ValuesByState(
    "model.rows",
    "Values",
    {"state": "State", "value": "Value", "std": "Std", "part": "Part"},
    hint="The part is only needed when there are several, such as components or severities.",
)
_UNIT_COSTS = RowsWithLists(
    "model.costs",
    "Costs",
    {
        "state": "State",
        "family": "Distribution",
        "values": "Per unit",
        "quantities": "At the quantity",
        "dispersion": "CoV or β",
        "long_lead_time": "Long lead time",
    },
    lists=["values", "quantities"],
    choices={"long_lead_time": options.fixed(**{"": "not stated", "True": "yes", "False": "no"})},
    hint="When the cost falls with the quantity, give several of each, with semicolons.",
)
_LOSS_POINTS = ParallelLists(
    "model.losses", "Points", {"model.demands": "Demand", "model.losses": "Loss"}
)
_CONSEQUENCE = [
    Select(
        "quantity",
        "Quantity",
        options.plain(*get_args(QuantityName)),
    ),
    Field(
        "unit", "Unit", hint="ratio, %, or such as USD/m2", suggestions=options.plain("ratio", "%")
    ),
    Either(
        "model.form",
        "Model",
        [
            Group("by state", "By damage state", [_BY_STATE]),
            _loss_function("linear", "Linear in demand", slope="Slope"),
            _loss_function(
                "exponential",
                "Exponential in demand",
                coefficient="Coefficient",
                exponent="Exponent",
            ),
            Group(
                "tabulated",
                "A table against demand",
                [_measure("table|model.demand", "Demand"), _LOSS_POINTS],
            ),
            Group("unit costs", "Uncertain costs per unit", [_UNIT_COSTS]),
        ],
        is_input=True,
    ),
    _from_a_file(),
]

_ROLES = (
    "structural",
    "nonstructural-drift",
    "nonstructural-acceleration",
    "capacity",
    "casualties",
    "contents",
)
_BUILDING_CLASS = [
    Rows(
        "served_by",
        "Records that serve it",
        {"record": "Record", "role": "Role", "code_level": "Code level", "weight": "Weight"},
        column_suggestions={
            "record": options.records("fragility", "vulnerability", "capacity", "consequence"),
            "role": options.plain(*_ROLES),
            "code_level": options.code_levels,
        },
        hint="The default role is structural. Weights make a mixture, and sum to 1.",
    ),
    Group(
        "properties",
        "Properties",
        [
            *_numbers("roof_height.", value="Roof height", unit="Unit of the height"),
            *_numbers(
                "",
                typical_storeys="Typical storeys",
                period_s="Period (s)",
                collapse_given_complete="Collapse share",
                floor_mass_kg_m2="Floor mass (kg/m²)",
                period_coefficient="Period coefficient",
                response_modification="Response modification",
                material_stock_pct="Share of the stock (%)",
            ),
        ],
        folded=True,
    ),
]

_MAPPING = [
    Rows(
        "entries",
        "Classes",
        {
            "code": "In the inventory",
            "record": "Record",
            "code_level": "Code level",
            "weight": "Weight",
        },
        column_suggestions={
            "record": options.records("building class", "fragility", "vulnerability"),
            "code_level": options.code_levels,
        },
        hint="A class that stands for a mixture has a row for each part. Its weights sum to 1.",
    )
]

KIND_FIELDS: dict[str, Sequence[Field]] = {
    "fragility": _FRAGILITY,
    "vulnerability": _VULNERABILITY,
    "hazard": _HAZARD,
    "building class": _BUILDING_CLASS,
    "demand model": _DEMAND_MODEL,
    "capacity": _CAPACITY,
    "consequence": _CONSEQUENCE,
    "mapping": _MAPPING,
}
