"""The form of each fit. Its lists of columns come from the data at hand."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from catalog import vocabulary
from catalog.errors import InputError
from compute.queries.fits.sheet import NO_COLUMN
from webui.forms import options
from webui.forms.fields import (
    Arguments,
    DataFile,
    Either,
    Field,
    Group,
    ListField,
    Option,
    Rows,
    Select,
    Tick,
)

_BY_HEADING = "Find it by its heading"


@dataclass(frozen=True)
class Column(Select):
    """A choice among the data's columns."""


@dataclass(frozen=True)
class States(Rows):
    """A row for each limit state. Each of its columns is an input with one value per state."""

    def read(self, arguments: Arguments) -> dict[str, Any]:
        rows = self.rows(arguments)
        values = {name: [row.get(name) for row in rows] for name in self.columns}
        if any(values.get("censored", ())):
            values["censored"] = [value or NO_COLUMN for value in values["censored"]]
        for name, column in values.items():
            if any(column) and not all(column):
                raise InputError(
                    f"Give “{self.columns[name]}” in every row, or in none.", self.name
                )
        return {name: column for name, column in values.items() if any(column)}


class Choosers:
    def __init__(self, headings: Sequence[str]) -> None:
        self._options = [Option(heading, heading) for heading in headings]

    def one(self, name: str, label: str, hint: str = "") -> Column:
        return Column(name, label, lambda: self._options, blank=_BY_HEADING, hint=hint)

    def optional(self, name: str, label: str, hint: str = "") -> Column:
        choices = [Option(NO_COLUMN, "None"), *self._options]
        return Column(name, label, lambda: choices, blank="By its heading, if any", hint=hint)

    def states(self, hint: str, **columns: str) -> States:
        return States(
            next(iter(columns)),
            "Limit states",
            columns | {"states": "State’s name"},
            minimum=1,
            choices={name: partial(self._in_a_row, name) for name in columns},
            hint=f"{hint} One row per state, mildest first.",
        )

    def _in_a_row(self, name: str) -> list[Option]:
        return [Option("", ""), *[Option(NO_COLUMN, "None")] * (name == "censored"), *self._options]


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
                    "data", "Data", hint=f"CSV, xlsx or pasted cells, with headings. {self.needs}"
                ),
                *(field for field in own if not isinstance(field, Group)),
                Field(
                    "measure",
                    "Measure of the intensities",
                    suggestions=options.measures,
                    hint=_UNLESS,
                ),
                Select(
                    "unit", "Unit of the intensities", options.units(), blank="As in the heading"
                ),
                *(field for field in own if isinstance(field, Group)),
                Group("about", "Name and source", _ABOUT, folded=True),
                Group("intervals", "Intervals", _INTERVALS, folded=True),
                Group("more", "More options", self.more(choosers), folded=True),
                READING,
            ],
        )


_UNLESS = "Such as PGA or SA(0.3), unless the heading says it"
_ABOUT = [
    Field("name", "Name of the record"),
    Field("source", "Source of the data"),
    Field("hazard", "Hazard", suggestions=options.plain(*vocabulary.HAZARDS)),
]
_INTERVALS = [
    Field("confidence", "Confidence", hint="The default is 90 %."),
    Select(
        "interval", "Method", options.fixed(bootstrap="Bootstrap"), blank="Profile, or t and χ²"
    ),
    Field("resamples", "Resamples", hint="The default is 1000."),
    Field("seed", "Seed"),
]
READING = Group(
    "reading",
    "Reading the file",
    [
        Select("decimal", "Decimal mark", options.plain("point", "comma"), blank="As it proves"),
        Field("encoding", "Code page", hint="Such as cp949, if the text looks wrong"),
        Field("sheet", "Sheet"),
    ],
    folded=True,
)
HAZARD_FORM = Group(
    "",
    "",
    [
        DataFile(
            "data",
            "Data",
            hint="Columns: intensity, and annual_rate or return_period, or probability and years",
        ),
        Field("measure", "Measure", suggestions=options.measures, hint="Such as PGA or SA(0.3)"),
        Select("unit", "Unit of the intensities", options.units(), blank="As in the heading"),
        READING,
    ],
)
_SHARED = Select(
    "shared_beta",
    "β of several states",
    options.fixed(false="One each, so curves may cross"),
    blank="Shared, so curves cannot cross",
)
_LOGARITHM = Tick("log_intensity", "The column holds ln(intensity)")


def _intensity(choose: Choosers) -> Column:
    return choose.one("intensity", "Intensity column")


def _count(choose: Choosers) -> Column:
    return choose.optional("count", "Count column", "When a row stands for several cases")


def _outcomes(choose: Choosers) -> Either:
    thresholds = States(
        "thresholds",
        "Thresholds",
        {"thresholds": "Threshold", "states": "State’s name"},
        minimum=1,
        hint="With its unit, such as 10 cm. One row per state, mildest first.",
    )
    by_response = [
        choose.one("response", "Response column"),
        Select(
            "response_unit", "Unit of the responses", options.units(), blank="As in the heading"
        ),
        thresholds,
    ]
    flags = choose.states("1 or 0, yes or no, or fail or pass.", failed="Outcome column")
    return Either(
        "given",
        "Outcomes",
        [
            Group("outcomes", "Pass or fail", [flags]),
            Group("responses", "Responses and thresholds", by_response),
        ],
    )


FORMS = {
    "stripes": FitForm(
        "Stripes",
        "A curve from the failures counted among several runs at each intensity.",
        "A row per intensity, with its trials and failures.",
        lambda choose: [
            _intensity(choose),
            choose.one("trials", "Trials column"),
            choose.states("The runs that reach or exceed it.", failures="Failures column"),
        ],
        lambda _: [_SHARED, _LOGARITHM],
    ),
    "binary": FitForm(
        "Pass or fail",
        "A curve from single runs or tests, each of which passed or failed, or gave a response.",
        "A row per run, with its intensity and its outcome or response.",
        lambda choose: [_intensity(choose), _outcomes(choose)],
        lambda choose: [_SHARED, _count(choose), _LOGARITHM],
    ),
    "ida": FitForm(
        "IDA capacities",
        "A curve from the intensity at which each motion of an incremental dynamic analysis "
        "reached a state.",
        "A row per motion, with its capacity.",
        lambda choose: [
            choose.states(
                "Censored: the analysis stopped there without reaching it.",
                capacity="Capacity column",
                censored="Censored column",
            ),
            Field("censor_at", "Censor at", hint="Where all analyses stopped, such as 2 g"),
        ],
        lambda _: [
            _SHARED,
            Select(
                "method",
                "Estimate by",
                options.fixed(likelihood="Likelihood"),
                blank="Moments, unless censored",
            ),
        ],
    ),
    "cloud": FitForm(
        "Cloud",
        "A demand model from the peak response to each of many motions, for one or several "
        "retrofit levels.",
        "A row per run, with its intensity and demand.",
        lambda choose: [
            _intensity(choose),
            choose.one("demand", "Demand column"),
            Field(
                "demand_measure",
                "Measure of the demands",
                hint="Such as drift, unless the heading says it",
            ),
            Select(
                "demand_unit", "Unit of the demands", options.units(), blank="As in the heading"
            ),
            Group(
                "levels",
                "Retrofit levels",
                [
                    choose.optional("level", "Level column"),
                    Field("level_unit", "Unit of the levels", hint="Such as in2"),
                    Field("family", "Family", hint="The name by which Retrofit finds the levels"),
                    choose.optional("period", "Period column", "With the measure SA, in seconds"),
                ],
                folded=True,
            ),
        ],
        lambda choose: [
            Field("censor_at", "Censor at", hint="The demand that means collapse, such as 5 %"),
            choose.optional("censored", "Censored column", "Yes where the demand is a lower bound"),
            Field("min_demand", "Leave out demands below"),
            _LOGARITHM,
        ],
    ),
    "survey": FitForm(
        "Survey",
        "Curves for each building class, from the damage grades seen after an event.",
        "A row per building, with its intensity and grade.",
        lambda choose: [
            _intensity(choose),
            choose.one("grade", "Grade column"),
            ListField("grades", "Grades", hint="From no damage up, unless they are 0; 1; 2…"),
            choose.optional("class", "Class column"),
            _count(choose),
        ],
        lambda _: [
            ListField(
                "states", "Names of the limit states", hint="Such as slight; heavy; collapse"
            ),
            Field("scheme", "Scheme of the classes", suggestions=options.class_property("scheme")),
            _SHARED,
            _LOGARITHM,
        ],
    ),
    "points": FitForm(
        "Points",
        "A lognormal curve through points, such as those read from a figure.",
        "A row per point, with its intensity and its probability or damage ratio.",
        lambda choose: [
            _intensity(choose),
            choose.states("From 0 to 1, or with (%) in the heading.", value="Value column"),
            Select(
                "kind",
                "The values are",
                options.fixed(fragility="Probabilities", vulnerability="Mean damage ratios"),
                blank="As the heading says",
            ),
        ],
        lambda _: [_SHARED, _LOGARITHM],
    ),
}
