"""The form of an import."""

from collections.abc import Collection, Iterable

from fragcat_catalog.formats.plain.layout import FREQUENCIES
from fragcat_catalog.text import InputName, _, field_name, pgettext, reworded, term
from fragcat_catalog.vocabulary import HAZARDS, LOSS_TYPES
from fragcat_webui.forms import options, shared
from fragcat_webui.forms.fields import (
    Arguments,
    DataFile,
    Field,
    Group,
    ListField,
    Option,
    Select,
    Tick,
)

_ROLES = {
    _("Any table"): ("id", "name", "measure", "unit", "loss_type", "hazard"),
    _("Fragility, a row per state"): ("state", "median", "beta"),
    _("Fragility, a row per class"): [
        f"{state}_{parameter}"
        for state in ("slight", "moderate", "extensive", "complete", "collapse")
        for parameter in ("median", "beta")
    ],
    _("A row per point"): ("intensity", "exceedance", "mean_damage_ratio", "cov", *FREQUENCIES),
    _("What it describes"): (
        *("description", "scheme", "code", "material", "system", "code_level"),
        *("source", "citation"),
    ),
}
ROLES = [
    Option("ignored", _("leave it out")),
    *(Option(name, field_name(name), group) for group, names in _ROLES.items() for name in names),
]
FILE = DataFile(
    "file", _("File"), several=True, hint=_("For a pelicun table, choose its JSON file too.")
)
COLLECTION = Field(
    "collection", _("Collection"), hint=_("It goes before each id. The default is the file's name.")
)
_QUESTIONS = [
    Field("measure", _("Measure"), hint=_("Such as PGA or SA(0.3)"), suggestions=options.measures),
    Field("unit", _("Unit"), suggestions=options.units()),
    Select(
        "frequency",
        _("A hazard curve's second column"),
        options.fixed(
            **{
                name: term("field", name.replace("-", " "))
                for name in ("annual-rate", "return-period", "probability")
            },
        ),
        blank="",
    ),
    Field("years", _("Years that the probabilities are for")),
    ListField("parameter", _("IN-CORE parameters"), hint=_("Such as num_stories=3, or defaults")),
]
"""A file either needs one of these or has no use for it, so they are shown only when needed."""
_CHOICES = [
    Select(
        "loss_type",
        _("Loss type"),
        options.named("loss_type", *LOSS_TYPES),
        blank=_("as in the file"),
    ),
    Field("hazard", pgettext("type", "Hazard"), suggestions=options.named("hazard", *HAZARDS)),
    *shared.READING,
    Tick("keep_ids", _("Keep the ids as they are, to change the records of an export")),
]
OPTIONS = [COLLECTION, *_QUESTIONS, *_CHOICES]
COLUMN = Field("column", _("What each column holds"))
"""It is not drawn. Messages use its label for the lists that stand for it."""
REASON = Field(
    "reason", _("Reason"), hint=_("It is kept in the history. The default names the file.")
)
FORM = Group("", "", [FILE, *OPTIONS])
MATCH = Field(
    "match",
    _("Only models with these words"),
    hint=_("Such as flood RES1. Leave it empty to load all of them."),
)


def inputs_named_in(messages: Iterable[str]) -> set[str]:
    """The inputs that the messages tell their reader to set."""
    found = set()

    def note(part: InputName) -> str:
        found.add(part.name)
        return part

    for message in messages:
        reworded(message, InputName, note)
    return found


def questions_and_choices(
    needed: Collection[str], arguments: Arguments
) -> tuple[list[Field], Group]:
    """What must be answered or has been, and the other options, folded away."""
    asked = [one for one in _QUESTIONS if one.name in needed or one.read(arguments)]
    asked += [one for one in _CHOICES if one.name in needed]
    return asked, shared.more_options(*(one for one in _CHOICES if one not in asked))
