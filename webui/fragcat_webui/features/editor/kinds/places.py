"""The fields of a hazard map, and of a rule for code levels."""

from fragcat_catalog.text import _
from fragcat_webui.features.records.tables.places import CODE_RULE_COLUMNS
from fragcat_webui.forms import options
from fragcat_webui.forms.fields import Field, Paragraph, Rows

CODE_RULE = [
    Rows(
        "rows",
        _("Rows"),
        CODE_RULE_COLUMNS,
        column_suggestions={
            "code_level": options.code_levels,
            "material": options.class_property("material"),
        },
        hint=_("The last row that fits a building gives its level. An empty cell always fits."),
    )
]

HAZARD_MAP = [
    Field("default_site_class", _("Default site class")),
    Field("reach_km", _("Reach (km)")),
    options.record_picker("code_rule", _("Code rule"), "code rule", blank=_("none")),
    Paragraph(
        "notice",
        _("What every answer says"),
        hint=_("To change the places or the hazard, export the map as JSON, and import it again."),
    ),
]
HAZARD_MAP_TABLES = ("country", "model", "site_classes", "regions", "places")
"""They are too large for a form, so an edit keeps them."""
