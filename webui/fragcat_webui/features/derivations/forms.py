"""What each derivation's page holds, and how its form becomes the inputs of its query."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from pydantic import BaseModel
from werkzeug.datastructures import MultiDict

from fragcat_catalog.errors import FragcatError, InputError
from fragcat_catalog.formats.motion_file import MotionOptions
from fragcat_catalog.text import _
from fragcat_catalog.validating import validated
from fragcat_compute.queries import query_named
from fragcat_compute.queries.derivations import files
from fragcat_compute.queries.derivations.examples import SITES, example_text
from fragcat_webui.display.chart import Chart
from fragcat_webui.features.derivations import charts
from fragcat_webui.features.derivations import model_forms as models
from fragcat_webui.forms import options, shared
from fragcat_webui.forms.derived import with_defaults
from fragcat_webui.forms.faults import Faults, faults_of
from fragcat_webui.forms.fields import Arguments, DataFile, Either, Field, Group, Select
from fragcat_webui.work.uploads import uploads_in

_MODEL_FILE = Group(
    "file",
    _("A model file"),
    [DataFile("model", _("TOML file"), hint=_("The box opens with the example."))],
)
_MOTIONS = Group(
    "recorded",
    _("Recorded motions"),
    [
        DataFile(
            "motions",
            _("Motion files"),
            several=True,
            pasting=False,
            hint=_("PEER AT2, or time and acceleration. Without any, motions are synthetic."),
        ),
        Select("unit", _("Their unit"), options.units("acceleration"), blank=_("as the files say")),
    ],
    folded=True,
)
_RISK = Group(
    "risk",
    _("Risk"),
    [options.record_picker("site", _("Site"), "hazard", blank=_("none")), *shared.usual("years")],
)
_MORE = shared.more_options(
    *shared.usual("service_lives"), Field("seed", _("Seed"), hint=_("In place of the model's own"))
)


@dataclass(frozen=True)
class Page:
    name: str
    title: str
    intro: str
    charts: Callable[[Any], list[Chart]]
    example: Mapping[str, Any]
    fields: Sequence[Field] = ()
    """Those that are inputs of the query as they stand."""
    simple_model: Group | None = None
    """A page with a model posts its form, and runs as a job."""

    @property
    def query(self) -> str:
        return f"derive-{self.name}"

    @property
    def _inputs(self) -> type[BaseModel]:
        return query_named(self.query).inputs

    @cached_property
    def _source(self) -> Either | None:
        simple = self.simple_model and with_defaults(self.simple_model, self._inputs, "model.")
        return Either("source", _("Model"), [_MODEL_FILE, simple]) if simple else None

    @property
    def form(self) -> Group:
        own = with_defaults(Group("", "", self.fields), self._inputs)
        return Group("", "", [*filter(None, [self._source]), *own.fields])

    def opening(self) -> Arguments:
        if not self.simple_model:
            return MultiDict(self.example)
        risk = {"site": SITES[self.name], "years": "50"}
        return MultiDict({**self.example, **risk, "source": "form", "illustrative": "true"})

    def with_model_text(self, arguments: Arguments) -> Arguments:
        """The paste box holds the model that was sent, so that it can be changed and sent again."""
        if not self.simple_model:
            return arguments
        shown = MultiDict(arguments)
        try:
            text = "".join(
                files.model_text_in(upload.path) for upload in uploads_in(arguments, "model")[:1]
            )
        except InputError:
            text = ""
        shown.poplist("model")
        shown["model_pasted"] = text or example_text(self.name)
        return shown

    def _has_a_file(self, arguments: Arguments) -> bool:
        return self._source is not None and self._source.chosen(arguments) is _MODEL_FILE

    def inputs(self, arguments: Arguments) -> tuple[dict[str, Any], list[str]]:
        """The query's inputs, and the warnings from reading any files."""
        inputs = Group("", "", self.fields).read(arguments)
        warnings: list[str] = []
        if self._has_a_file(arguments):
            if not (uploads := uploads_in(arguments, "model")):
                raise InputError(_("Choose a model file, or paste one."), "model")
            inputs["model"], warnings = files.model_in(uploads[0].path)
        elif self.simple_model:
            inputs["model"] = models.model_from(self.simple_model, arguments)
        reading = validated(MotionOptions, {"unit": inputs.pop("unit", None)})
        if uploads := uploads_in(arguments, "motions"):
            inputs["motions"], more = files.motions_in(((u.name, u.path) for u in uploads), reading)
            warnings += more
        return inputs, warnings

    def faults(self, error: FragcatError, arguments: Arguments) -> Faults:
        """A fault in a file keeps its key in the message. One in the form marks its own field."""
        if not isinstance(error, InputError):
            return faults_of(error, self.form, arguments)
        moved = InputError(str(error))
        for path, text in error.faults or [(error.field or "", str(error))]:
            key = path.removeprefix("model.")
            if key != path and self._has_a_file(arguments):
                key, text = "model", f"At {key}: {text}"
            moved.faults.append((key, text))
        return faults_of(moved, self.form, arguments)


OSCILLATOR = Page(
    "oscillator",
    _("Oscillator"),
    _("The RMS response of one linear or yielding oscillator to white noise."),
    charts.oscillator_charts,
    {"period": "1", "damping": "5 %", "white_noise": "0.01", "duration": "20"},
    [
        Field("period", _("Period (s)")),
        Field("damping", _("Damping ratio"), hint=_("0.05 or 5 %")),
        Field("white_noise", _("White noise S₀ (m²/s³)"), hint=_("Two-sided, per rad/s")),
        Field("duration", _("Duration (s)")),
        Group(
            "yielding",
            _("Yielding"),
            [
                Field("yield_displacement", _("Yield displacement (m)")),
                Field("post_yield_ratio", _("Post-yield ratio")),
                Select("sharpness", _("Sharpness"), options.plain("1"), blank="2"),
                Field("stiffness_decay", _("Stiffness decay")),
                Field("strength_decay", _("Strength decay")),
            ],
            folded=True,
        ),
    ],
)

PAGES = {
    page.name: page
    for page in (
        Page(
            "random-vibration",
            _("Random vibration"),
            _("A frame's probability of failure by PGA, from the damage to its hinges."),
            charts.random_vibration_charts,
            models.VIBRATION_EXAMPLE,
            [_RISK, _MORE],
            models.VIBRATION,
        ),
        Page(
            "time-history",
            _("Time histories"),
            _(
                "A frame's drift by intensity, at each level of bracing, from sampled materials "
                "and motions."
            ),
            charts.time_history_charts,
            models.HISTORIES_EXAMPLE,
            [_MOTIONS, _RISK, _MORE],
            models.HISTORIES,
        ),
        Page(
            "site-response",
            _("Site response"),
            _(
                "The fragility of a structure on soil springs, with motions passed up through "
                "uncertain soil."
            ),
            charts.site_response_charts,
            models.SITE_EXAMPLE,
            [_MOTIONS, _RISK, _MORE],
            models.SITE,
        ),
        OSCILLATOR,
    )
}
