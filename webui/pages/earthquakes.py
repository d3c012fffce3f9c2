"""The capacity spectrum and repeated earthquake pages."""

from compute import tables
from webui.charts import earthquakes as charts
from webui.forms import options, shared
from webui.forms.fields import Either, Field, Group, ListField, Rows, Select, Tick
from webui.pages.calculation import Calculation

_SETTING = Group(
    "more",
    "Site, fault and more",
    [
        Field("vs30", "Vs30 (m/s)", hint="The default is 760."),
        Tick("vs30_measured", "Vs30 was measured"),
        Field("z1", "Depth to 1,000 m/s (m)"),
        Field("rake", "Rake (°)", hint="The default is 0: strike-slip."),
        Field("dip", "Dip (°)", hint="The default is 90."),
        Field("ztor", "Depth to the rupture (km)"),
        Field("rx", "Rx (km)"),
        Field("rjb", "Rjb (km)"),
        Field("width", "Rupture width (km)"),
        Field("epsilon", "Standard deviations above the median"),
        options.record_picker("fragility", "Fragility", "fragility", blank="The class's own"),
    ],
    folded=True,
)
_SCENARIO = {"magnitude": "Magnitude", "distance": "Distance (km)"}
_DESIGN = {"sa_short": "Short-period SA (g)", "sa_1s": "SA at 1 s (g)"}
_PRESETS = {
    row["scenario"]: (
        f"{row['scenario']}: M {row['magnitudes'].replace(' ', ' then ')}"
        + (", damage carried" if row["carry_damage"] == "yes" else "")
    )
    for row in tables.rows("sequence_scenarios")
}

PERFORMANCE_POINT = Calculation(
    "performance-point",
    "Capacity spectrum",
    "How far an earthquake pushes a building, and the damage at that displacement.",
    "capacity-spectrum",
    [
        options.record_picker("id", "Capacity curve", "capacity"),
        Either(
            "given",
            "Earthquake",
            [
                Group("design", "A design spectrum", [Field(*pair) for pair in _DESIGN.items()]),
                Group(
                    "scenario",
                    "Magnitude and distance",
                    [Field(*pair) for pair in _SCENARIO.items()],
                ),
                Group(
                    "typed",
                    "My own spectrum",
                    [Rows("spectrum", "Spectrum", {"period": "Period (s)", "sa": "SA (g)"})],
                ),
            ],
        ),
        *shared.DAMPING,
        _SETTING,
    ],
    {"id": "hazus.C1L.high.capacity", "sa_short": "1", "sa_1s": "0.4", "behaviour": "A"},
    charts.performance_charts,
)

SEQUENCE = Calculation(
    "sequence",
    "Repeated earthquakes",
    "The damage after several earthquakes with no repair between them.",
    "repeated-earthquakes",
    [
        options.record_picker("id", "Building", "fragility", "capacity"),
        Either(
            "given",
            "Earthquakes",
            [
                Group(
                    "preset",
                    "A scenario of Byun, Kim & Kim",
                    [Select("preset", "Scenario", options.fixed(**_PRESETS))],
                ),
                Group(
                    "scenario",
                    "Magnitudes and distances",
                    [Rows("scenario|events", "Events", _SCENARIO, minimum=3)],
                ),
                Group(
                    "design",
                    "Design spectra",
                    [Rows("design|events", "Spectra", _DESIGN, minimum=3)],
                ),
                Group(
                    "at",
                    "Known intensities",
                    [ListField("at", "Intensities", hint="In order: 1.91 cm; 3.31 cm")],
                ),
            ],
        ),
        Select(
            "carry_damage",
            "Carry damage forward",
            options.fixed(true="yes", false="no"),
            blank="as the scenario says, or yes",
        ),
        *shared.DAMPING,
        _SETTING,
    ],
    {"id": "hazus.C1L.low.sd", "preset": "4", "behaviour": "A"},
    charts.sequence_charts,
)

PAGES = [PERFORMANCE_POINT, SEQUENCE]
