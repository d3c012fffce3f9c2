"""The fields of the records that hold a curve."""

from fragcat_catalog.text import _, joined
from fragcat_catalog.vocabulary import LOSS_TYPES
from fragcat_webui.features.editor.kinds.parts import from_a_file, measure_group, numbers
from fragcat_webui.features.editor.tables import (
    LIMIT_STATES,
    ParallelLists,
    RowsWithLists,
)
from fragcat_webui.forms import options
from fragcat_webui.forms.fields import Either, Field, Group, Rows, Select, Tick


def _limits(*more: Field) -> Group:
    ends = numbers("valid_range.", lower=_("Valid from"), upper=_("Valid up to"))
    clamp = Tick("valid_range.clamp", _("Hold the curve level outside that range"))
    return Group("limits", _("Limits"), [*ends, clamp, *more], folded=True)


def _hazard_points(name: str, label: str) -> Rows:
    columns = {
        "intensity": _("Intensity"),
        "return_period": _("Return period"),
        "annual_rate": _("Annual rate"),
        "probability": _("Probability"),
        "years": _("In years"),
    }
    hint = _("In rising order. Give a return period, a rate, or a probability and its years.")
    return Rows(name, label, columns, hint=hint)


def _fitted_to(branch: str) -> Group:
    points = _hazard_points(f"{branch}|curve.fitted_to", _("Fitted points"))
    return Group(f"{branch}-fit", _("The points that it was fitted to"), [points], folded=True)


LOSS_TYPE = Select(
    "loss_type",
    _("Loss type"),
    options.named("loss_type", *LOSS_TYPES),
    blank=_("not stated"),
    hint=_("Without it, the component or the imported file tells"),
)
_NO_DAMAGE = Field("no_damage_limit", _("No damage up to"))


FRAGILITY = [
    measure_group(),
    LOSS_TYPE,
    LIMIT_STATES,
    _limits(_NO_DAMAGE),
    Group(
        "ratios",
        _("Damage ratios"),
        [
            options.record_picker(
                "consequence", _("Default damage ratios"), "consequence", blank=_("none")
            )
        ],
        folded=True,
    ),
    from_a_file(Tick("medians_out_of_order", _("A severer state is meant to have a lower median"))),
]

_OUTCOMES = RowsWithLists(
    "outcomes",
    _("Outcomes"),
    {"damage_ratio": _("Damage ratio"), "probabilities": _("Its probability at each level")},
    lists=["probabilities"],
    hint=_("In place of a spread. Put semicolons between the probabilities."),
)
_VULNERABILITY_POINTS = [
    ParallelLists(
        "curve.values",
        _("Points"),
        {
            "curve.intensities": _("Intensity"),
            "curve.values": _("Mean damage ratio"),
            "spread.covs": "CoV",
        },
    ),
    Select(
        "curve.interpolation", _("Interpolation"), options.named("form", "linear", "probit-log")
    ),
    Select(
        "spread.distribution",
        _("Spread"),
        options.named("form", "lognormal", "beta"),
        blank=_("none"),
    ),
    Group("distribution", _("The whole distribution"), [_OUTCOMES], folded=True),
]
_OBSERVATIONS = Rows(
    "observations",
    _("Observations"),
    {"intensity": _("Intensity"), "damage_ratio": _("Damage ratio")},
)
VULNERABILITY = [
    measure_group(),
    LOSS_TYPE,
    Either(
        "curve.form",
        _("Curve"),
        [
            Group("lognormal", _("Lognormal"), numbers("curve.", median=_("Median"), beta="β")),
            Group(
                "lognormal-log-mean",
                _("Lognormal, by the mean of ln(intensity)"),
                numbers("log|curve.", log_mean=_("Mean of ln(intensity)"), beta="β"),
            ),
            Group("tabulated", _("Tabulated"), _VULNERABILITY_POINTS),
        ],
        is_input=True,
    ),
    _limits(_NO_DAMAGE),
    Group("observed", _("Field observations"), [_OBSERVATIONS], folded=True),
    from_a_file(),
]

DEMAND_MODEL = [
    measure_group(),
    measure_group("demand", _("Demand")),
    Group("law", _("Median demand = a × intensity^b"), numbers("", a="a", b="b", beta="β")),
    Group(
        "retrofit",
        _("Retrofit level and site"),
        [
            Field(
                "retrofit.family", _("Family"), hint=_("The same for every level of one structure")
            ),
            *numbers("retrofit.level.", value=_("Level"), unit=_("Unit of the level")),
            *numbers("site_coefficients.", k0=_("Site k0"), k=_("Site k")),
        ],
        folded=True,
    ),
    _limits(),
]

_POWER_LAW = [
    *numbers("curve.", k0="k0", k="k", lowest_intensity=_("Lowest intensity")),
    Field("curve.period_exponent", _("Period exponent"), hint=_("For SA at any period")),
    *numbers("curve.valid_periods.", lower=_("Periods from (s)"), upper=_("Periods up to (s)")),
    _fitted_to("power"),
]
_FRECHET = [
    *numbers(
        "frechet|curve.",
        scale=_("Scale u"),
        shape=_("Shape α"),
        lowest_intensity=_("Lowest intensity"),
    ),
    _fitted_to("frechet"),
]
HAZARD = [
    measure_group(),
    Either(
        "curve.form",
        _("Curve"),
        [
            Group(
                "tabulated", _("Tabulated"), [_hazard_points("curve.points", _("Hazard points"))]
            ),
            Group("power law", _("Power law: rate = k0 × intensity^−k"), _POWER_LAW),
            Group("frechet", _("Fréchet: rate = (intensity / u)^−α"), _FRECHET),
        ],
        is_input=True,
    ),
    Group(
        "location",
        _("Location"),
        numbers("location.", longitude=_("Longitude"), latitude=_("Latitude")),
        folded=True,
    ),
]

CAPACITY = [
    Group(
        "units",
        _("Units"),
        [
            Select("displacement_unit", _("Displacement"), options.units("length")),
            Select("acceleration_unit", _("Acceleration"), options.units("acceleration")),
        ],
    ),
    *(
        Group(
            point,
            label,
            numbers(
                f"{point}.",
                displacement=joined(" ", [label, "SD"]),
                acceleration=joined(" ", [label, "SA"]),
            ),
        )
        for point, label in [("yield_point", _("Yield")), ("ultimate_point", _("Ultimate"))]
    ),
    Group(
        "damping",
        _("Ductility and damping"),
        [
            *numbers("", ductility=_("Ductility"), elastic_damping_pct=_("Elastic damping (%)")),
            *numbers(
                "kappa.", short=_("κ, short shaking"), moderate=_("κ, moderate"), long=_("κ, long")
            ),
        ],
    ),
]
