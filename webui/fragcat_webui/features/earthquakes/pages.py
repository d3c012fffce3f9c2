"""The capacity spectrum and repeated earthquake pages."""

from fragcat_catalog.text import _, joined
from fragcat_compute import tables
from fragcat_compute.queries.earthquakes.performance_point import PerformanceInput
from fragcat_compute.queries.earthquakes.sequence import SequenceInput
from fragcat_webui.features.earthquakes import charts
from fragcat_webui.forms import options, shared
from fragcat_webui.forms.derived import asking
from fragcat_webui.forms.fields import Either, Field, Group, Rows, Select
from fragcat_webui.pages.calculation import Calculation

point, sequence = asking(PerformanceInput), asking(SequenceInput)

_DESIGN, _SCENARIO = point("sa_short", "sa_1s"), point("magnitude", "distance")


def _events(branch: str, label: str, columns: list[Field]) -> list[Field]:
    return [Rows(f"{branch}|events", label, {one.name: one.label for one in columns}, minimum=3)]


def _preset(scenario: str, magnitudes: str, carries_damage: bool) -> str:
    events = f"{scenario}: M {magnitudes.replace(' ', ' → ')}"
    return joined(", ", [events, _("damage carried") if carries_damage else None])


_PRESETS = {
    row["scenario"]: _preset(row["scenario"], row["magnitudes"], row["carry_damage"] == "yes")
    for row in tables.rows("sequence_scenarios")
}
_ONE_EARTHQUAKE = [
    Group("design", _("A design spectrum"), _DESIGN),
    Group("scenario", _("Magnitude and distance"), _SCENARIO),
    Group("typed", _("My own spectrum"), point("spectrum")),
]
_EARTHQUAKES = [
    Group(
        "preset",
        _("A scenario of Byun, Kim & Kim"),
        [Select("preset", _("Scenario"), options.fixed(**_PRESETS))],
    ),
    Group("scenario", _("Magnitudes and distances"), _events("scenario", _("Events"), _SCENARIO)),
    Group("design", _("Design spectra"), _events("design", _("Spectra"), _DESIGN)),
    Group("at", _("Known intensities"), sequence("at")),
]

PAGES = [
    Calculation(
        "performance-point",
        _("Displacement in an earthquake"),
        _("How far an earthquake pushes a building, and the damage at that displacement."),
        "methods.md#capacity-spectrum",
        [
            *point("id"),
            Either("given", _("Earthquake"), _ONE_EARTHQUAKE),
            *point("method", *shared.DAMPING),
        ],
        charts.performance_charts,
    ),
    Calculation(
        "sequence",
        _("Damage after repeated earthquakes"),
        _("The damage after several earthquakes with no repair between them."),
        "methods.md#repeated-earthquakes",
        [
            *sequence("id"),
            Either("given", _("Earthquakes"), _EARTHQUAKES),
            *sequence("carry_damage", *shared.DAMPING),
        ],
        charts.sequence_charts,
    ),
]
