"""The pages of one curve at one intensity."""

from fragcat_catalog.text import _
from fragcat_compute.queries.basics.damage import DamageInput
from fragcat_compute.queries.basics.intensity import IntensityInput
from fragcat_webui.features.basics import charts
from fragcat_webui.forms.derived import asking
from fragcat_webui.pages.calculation import Calculation

PAGES = [
    Calculation(
        "damage",
        _("Damage at an intensity"),
        _("The probability of each damage state, or the mean damage ratio, from one curve."),
        "methods.md#damage",
        asking(DamageInput)("id", "at"),
        charts.damage_charts,
    ),
    Calculation(
        "intensity",
        _("Intensity for a probability"),
        _("How strong an event must be for each limit state to have a given probability."),
        "methods.md#damage",
        asking(IntensityInput)("id", "probability", "unit"),
        charts.intensity_charts,
    ),
]
