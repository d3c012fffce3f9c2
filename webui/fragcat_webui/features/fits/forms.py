"""The form of each fit."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from fragcat_catalog import vocabulary
from fragcat_catalog.text import _, joined, pgettext
from fragcat_compute.queries.fits.stripes import StripesInput
from fragcat_webui.features.fits.columns import Choosers, Column, States
from fragcat_webui.forms import options, shared
from fragcat_webui.forms.derived import with_defaults
from fragcat_webui.forms.fields import (
    DataFile,
    Either,
    Field,
    Group,
    ListField,
    Select,
    Tick,
)


@dataclass(frozen=True)
class FitForm:
    title: str
    intro: str
    needs: str
    """What the table must hold."""
    columns: Callable[[Choosers], list[Field]]
    more: Callable[[Choosers], list[Field]]

    def form(self, headings: Sequence[str]) -> Group:
        choosers = Choosers(headings)
        own = self.columns(choosers)
        return Group(
            "",
            "",
            [
                DataFile(
                    "data",
                    _("Data"),
                    hint=joined(" ", [_("CSV, xlsx or pasted cells, with headings."), self.needs]),
                ),
                *(field for field in own if not isinstance(field, Group)),
                Field(
                    "measure",
                    _("Measure of the intensities"),
                    suggestions=options.measures,
                    hint=_UNLESS,
                ),
                Select(
                    "unit",
                    _("Unit of the intensities"),
                    options.units(),
                    blank=_("as in the heading"),
                ),
                *(field for field in own if isinstance(field, Group)),
                Group("about", _("Name and source"), _ABOUT, folded=True),
                with_defaults(
                    Group("intervals", _("Intervals"), _INTERVALS, folded=True), StripesInput
                ),
                shared.more_options(*self.more(choosers)),
                READING,
            ],
        )


_UNLESS = _("Such as PGA or SA(0.3), unless the heading says it")
_ABOUT = [
    Field("name", _("Name of the record")),
    Field("source", _("Source of the data")),
    Field(
        "hazard",
        pgettext("type", "Hazard"),
        suggestions=options.named("hazard", *vocabulary.HAZARDS),
    ),
]
_INTERVALS = [
    Field("confidence", _("Confidence")),
    Select(
        "interval",
        _("Method"),
        options.fixed(bootstrap=_("Bootstrap")),
        blank=_("Profile, or t and χ²"),
    ),
    Field("resamples", _("Resamples")),
    Field("seed", _("Seed")),
]
READING = Group("reading", _("Reading the file"), shared.READING, folded=True)
HAZARD_FORM = Group(
    "",
    "",
    [
        DataFile(
            "data",
            _("Data"),
            hint=_(
                "Columns: intensity, and annual_rate or return_period, or probability and years"
            ),
        ),
        Field(
            "measure", _("Measure"), suggestions=options.measures, hint=_("Such as PGA or SA(0.3)")
        ),
        Select("unit", _("Unit of the intensities"), options.units(), blank=_("as in the heading")),
        READING,
    ],
)
_SHARED = Select(
    "shared_beta",
    _("β of several states"),
    options.fixed(false=_("One each, so curves may cross")),
    blank=_("Shared, so curves cannot cross"),
)
_LOGARITHM = Tick("log_intensity", _("The column holds ln(intensity)"))


def _intensity(choose: Choosers) -> Column:
    return choose.one("intensity", _("Intensity column"))


def _count(choose: Choosers) -> Column:
    return choose.optional("count", _("Count column"), _("When a row stands for several cases"))


def _outcomes(choose: Choosers) -> Either:
    thresholds = States(
        "thresholds",
        _("Thresholds"),
        {"thresholds": _("Threshold"), "states": _("State's name")},
        minimum=1,
        hint=_("With its unit, such as 10 cm. One row per state, mildest first."),
    )
    by_response = [
        choose.one("response", _("Response column")),
        Select(
            "response_unit",
            _("Unit of the responses"),
            options.units(),
            blank=_("as in the heading"),
        ),
        thresholds,
    ]
    flags = choose.states(_("1 or 0, yes or no, or fail or pass."), failed=_("Outcome column"))
    return Either(
        "given",
        _("Outcomes"),
        [
            Group("outcomes", _("Pass or fail"), [flags]),
            Group("responses", _("Responses and thresholds"), by_response),
        ],
    )


FORMS = {
    "stripes": FitForm(
        _("Stripes"),
        _("A curve from the failures counted among several runs at each intensity."),
        _("A row per intensity, with its trials and failures."),
        lambda choose: [
            _intensity(choose),
            choose.one("trials", _("Trials column")),
            choose.states(_("The runs that reach or exceed it."), failures=_("Failures column")),
        ],
        lambda _choose: [_SHARED, _LOGARITHM],
    ),
    "binary": FitForm(
        _("Pass or fail"),
        _("A curve from single runs or tests, each of which passed or failed, or gave a response."),
        _("A row per run, with its intensity and its outcome or response."),
        lambda choose: [_intensity(choose), _outcomes(choose)],
        lambda choose: [_SHARED, _count(choose), _LOGARITHM],
    ),
    "ida": FitForm(
        _("IDA capacities"),
        _(
            "A curve from the intensity at which each motion of an incremental dynamic analysis "
            "reached a state."
        ),
        _("A row per motion, with its capacity."),
        lambda choose: [
            choose.states(
                _("Censored: the analysis stopped there without reaching it."),
                capacity=_("Capacity column"),
                censored=_("Censored column"),
            ),
            Field("censor_at", _("Censor at"), hint=_("Where all analyses stopped, such as 2 g")),
        ],
        lambda _choose: [
            _SHARED,
            Select(
                "method",
                _("Estimate by"),
                options.fixed(likelihood=_("Likelihood")),
                blank=_("Moments, unless censored"),
            ),
        ],
    ),
    "cloud": FitForm(
        _("Cloud"),
        _(
            "A demand model from the peak response to each of many motions, for one or several "
            "retrofit levels."
        ),
        _("A row per run, with its intensity and demand."),
        lambda choose: [
            _intensity(choose),
            choose.one("demand", _("Demand column")),
            Field(
                "demand_measure",
                _("Measure of the demands"),
                hint=_("Such as drift, unless the heading says it"),
            ),
            Select(
                "demand_unit",
                _("Unit of the demands"),
                options.units(),
                blank=_("as in the heading"),
            ),
            Group(
                "levels",
                _("Retrofit levels"),
                [
                    choose.optional("level", _("Level column")),
                    Field("level_unit", _("Unit of the levels"), hint=_("Such as in2")),
                    Field(
                        "family", _("Family"), hint=_("The name by which Retrofit finds the levels")
                    ),
                    choose.optional(
                        "period", _("Period column"), _("With the measure SA, in seconds")
                    ),
                ],
                folded=True,
            ),
        ],
        lambda choose: [
            Field(
                "censor_at", _("Censor at"), hint=_("The demand that means collapse, such as 5 %")
            ),
            choose.optional(
                "censored", _("Censored column"), _("Yes where the demand is a lower bound")
            ),
            Field("min_demand", _("Leave out demands below")),
            _LOGARITHM,
        ],
    ),
    "survey": FitForm(
        _("Survey"),
        _("Curves for each building class, from the damage grades seen after an event."),
        _("A row per building, with its intensity and grade."),
        lambda choose: [
            _intensity(choose),
            choose.one("grade", _("Grade column")),
            ListField("grades", _("Grades"), hint=_("From no damage up, unless they are 0; 1; 2…")),
            choose.optional("class", _("Class column")),
            _count(choose),
        ],
        lambda _choose: [
            ListField(
                "states", _("Names of the limit states"), hint=_("Such as slight; heavy; collapse")
            ),
            Field(
                "scheme", _("Scheme of the classes"), suggestions=options.class_property("scheme")
            ),
            _SHARED,
            _LOGARITHM,
        ],
    ),
    "points": FitForm(
        _("Points"),
        _("A lognormal curve through points, such as those read from a figure."),
        _("A row per point, with its intensity and its probability or damage ratio."),
        lambda choose: [
            _intensity(choose),
            choose.states(_("From 0 to 1, or with (%) in the heading."), value=_("Value column")),
            Select(
                "kind",
                _("The values are"),
                options.fixed(fragility=_("Probabilities"), vulnerability=_("Mean damage ratios")),
                blank=_("as in the heading"),
            ),
        ],
        lambda _choose: [_SHARED, _LOGARITHM],
    ),
}
