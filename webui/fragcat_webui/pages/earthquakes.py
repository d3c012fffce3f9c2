"""The capacity spectrum and repeated earthquake pages."""

from fragcat_compute import tables
from fragcat_webui.charts import earthquakes as charts
from fragcat_webui.forms import options, shared
from fragcat_webui.forms.fields import Either, Field, Group, ListField, Rows, Select, Tick
from fragcat_webui.language.text import _, joined
from fragcat_webui.pages.calculation import Calculation

_SETTING = Group(
    "more",
    _("Site, fault and more"),
    [
        Field("vs30", "Vs30 (m/s)", hint=_("The default is 760.")),
        Tick("vs30_measured", _("Vs30 was measured")),
        Field("z1", _("Depth to 1,000 m/s (m)")),
        Field("rake", _("Rake (°)"), hint=_("The default is 0: strike-slip.")),
        Field("dip", _("Dip (°)"), hint=_("The default is 90.")),
        Field("ztor", _("Depth to the rupture (km)")),
        Field("rx", "Rx (km)"),
        Field("rjb", "Rjb (km)"),
        Field("width", _("Rupture width (km)")),
        Field("epsilon", _("Standard deviations above the median")),
        options.record_picker("fragility", _("Fragility"), "fragility", blank=_("the class's own")),
    ],
    folded=True,
)
_SCENARIO = {"magnitude": _("Magnitude"), "distance": _("Distance (km)")}
_DESIGN = {"sa_short": _("Short-period SA (g)"), "sa_1s": _("SA at 1 s (g)")}


def _preset(scenario: str, magnitudes: str, carries_damage: bool) -> str:
    events = f"{scenario}: M {magnitudes.replace(' ', ' → ')}"
    return joined(", ", [events, _("damage carried") if carries_damage else None])


_PRESETS = {
    row["scenario"]: _preset(row["scenario"], row["magnitudes"], row["carry_damage"] == "yes")
    for row in tables.rows("sequence_scenarios")
}

PERFORMANCE_POINT = Calculation(
    "performance-point",
    _("Capacity spectrum"),
    _("How far an earthquake pushes a building, and the damage at that displacement."),
    "capacity-spectrum",
    [
        options.record_picker("id", _("Capacity curve"), "capacity"),
        Either(
            "given",
            _("Earthquake"),
            [
                Group("design", _("A design spectrum"), [Field(*pair) for pair in _DESIGN.items()]),
                Group(
                    "scenario",
                    _("Magnitude and distance"),
                    [Field(*pair) for pair in _SCENARIO.items()],
                ),
                Group(
                    "typed",
                    _("My own spectrum"),
                    [Rows("spectrum", _("Spectrum"), {"period": _("Period (s)"), "sa": "SA (g)"})],
                ),
            ],
        ),
        Select("method", _("Method"), options.fixed(hazus="Hazus"), blank="ATC-40"),
        *shared.DAMPING,
        _SETTING,
    ],
    {"id": "hazus.C1L.high.capacity", "sa_short": "1", "sa_1s": "0.4", "behaviour": "A"},
    charts.performance_charts,
)

SEQUENCE = Calculation(
    "sequence",
    _("Repeated earthquakes"),
    _("The damage after several earthquakes with no repair between them."),
    "repeated-earthquakes",
    [
        options.record_picker("id", _("Building"), "fragility", "capacity"),
        Either(
            "given",
            _("Earthquakes"),
            [
                Group(
                    "preset",
                    _("A scenario of Byun, Kim & Kim"),
                    [Select("preset", _("Scenario"), options.fixed(**_PRESETS))],
                ),
                Group(
                    "scenario",
                    _("Magnitudes and distances"),
                    [Rows("scenario|events", _("Events"), _SCENARIO, minimum=3)],
                ),
                Group(
                    "design",
                    _("Design spectra"),
                    [Rows("design|events", _("Spectra"), _DESIGN, minimum=3)],
                ),
                Group(
                    "at",
                    _("Known intensities"),
                    [ListField("at", _("Intensities"), hint=_("In order: 1.91 cm; 3.31 cm"))],
                ),
            ],
        ),
        Select(
            "carry_damage",
            _("Carry damage forward"),
            options.fixed(true=_("yes"), false=_("no")),
            blank=_("as the scenario says, or yes"),
        ),
        *shared.DAMPING,
        _SETTING,
    ],
    {"id": "hazus.C1L.low.sd", "preset": "4", "behaviour": "A"},
    charts.sequence_charts,
)

PAGES = [PERFORMANCE_POINT, SEQUENCE]
