"""The form of an import."""

from fragcat_catalog.formats.plain.layout import FREQUENCIES
from fragcat_catalog.text import _, term
from fragcat_webui.forms import options, shared
from fragcat_webui.forms.fields import DataFile, Field, Group, ListField, Select, Tick

MEANINGS = [
    *("id", "state", "median", "beta", "measure", "unit", "name", "source"),
    *(
        f"{state}_{parameter}"
        for state in ("slight", "moderate", "extensive", "complete", "collapse")
        for parameter in ("median", "beta")
    ),
    *("intensity", "exceedance", "mean_damage_ratio", "cov", *FREQUENCIES),
    *("description", "hazard", "scheme", "code", "material", "system", "code_level", "citation"),
]
_FILE = DataFile(
    "file", _("File"), several=True, hint=_("For a pelicun table, choose its JSON file too.")
)
OPTIONS = [
    Field(
        "collection",
        _("Collection"),
        hint=_("It goes before each id. The default is the file's name."),
    ),
    Group(
        "missing",
        _("If the file does not say"),
        [
            Field(
                "measure",
                _("Measure"),
                hint=_("Such as PGA or SA(0.3)"),
                suggestions=options.measures,
            ),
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
                blank=_("has a heading"),
            ),
            Field("years", _("Years that the probabilities are for")),
            ListField(
                "parameter", _("IN-CORE parameters"), hint=_("Such as num_stories=3, or defaults")
            ),
            *shared.READING,
            Tick("keep_ids", _("Keep the ids as they are, to change the records of an export")),
        ],
        folded=True,
    ),
]
COLUMN = Field("column", _("What each column holds"))
"""It is not drawn. Messages use its label for the lists that stand for it."""
REASON = Field(
    "reason", _("Reason"), hint=_("It is kept in the history. The default names the file.")
)
FORM = Group("", "", [_FILE, *OPTIONS])
