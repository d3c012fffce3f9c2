"""The pages of a curve's risk, and of a fitted hazard."""

from fragcat_catalog.text import _
from fragcat_compute.queries.risks.fit_hazard import FitHazardInput
from fragcat_compute.queries.risks.risk import RiskInput
from fragcat_webui.features.risks import charts
from fragcat_webui.forms import options, shared
from fragcat_webui.forms.derived import asking, field_for
from fragcat_webui.forms.fields import Field, Rows
from fragcat_webui.pages.calculation import Calculation

_POINTS = Rows(
    "points",
    _("Hazard points"),
    {
        "intensity": _("Intensity"),
        "return_period": _("Return period (years)"),
        "probability": _("Probability"),
        "years": _("In years"),
    },
    options.units(),
    hint=_("Give each point's return period, or a probability such as 0.1 and its years."),
)

PAGES = [
    Calculation(
        "risk",
        _("Risk from one curve"),
        _(
            "How often each limit state is reached at a site, and the chance of that in a span of "
            "years."
        ),
        "methods.md#risk",
        [field_for(RiskInput, "id"), *shared.HAZARD, *shared.usual("years")],
        charts.risk_charts,
    ),
    Calculation(
        "fit-hazard",
        _("Fit a hazard curve"),
        _("Fit a hazard curve to the points of a hazard map, and save it as your site."),
        "methods.md#fitting-a-site",
        [
            _POINTS,
            Field("measure", _("Measure"), suggestions=options.measures),
            *asking(FitHazardInput)("form", "lowest_intensity", "name"),
        ],
        charts.hazard_fit_charts,
    ),
]
