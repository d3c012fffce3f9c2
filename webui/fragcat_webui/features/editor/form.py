"""A record's whole form, to and from its content."""

from werkzeug.datastructures import MultiDict

from fragcat_catalog import vocabulary
from fragcat_catalog.records import Record, parse_record
from fragcat_catalog.records.uncertainty import with_uncertainty_of
from fragcat_catalog.text import _, pgettext
from fragcat_webui.features.editor.kinds import KIND_FIELDS
from fragcat_webui.features.editor.kinds.places import HAZARD_MAP_TABLES
from fragcat_webui.forms import options
from fragcat_webui.forms.fields import Arguments, Field, Group, Lines, Paragraph, Select
from fragcat_webui.forms.values import nested

_ASSET = [
    Field(
        "hazard",
        pgettext("type", "Hazard"),
        suggestions=options.named("hazard", *vocabulary.HAZARDS),
    ),
    Field("asset.scheme", _("Scheme"), suggestions=options.class_property("scheme")),
    Field("asset.code", _("Class code")),
    Field("asset.code_level", _("Code level"), suggestions=options.code_levels),
    Field(
        "asset.material",
        _("Material"),
        suggestions=options.named("material", *vocabulary.MATERIALS),
    ),
    Field("asset.system", _("System"), suggestions=options.class_property("system")),
    Field("asset.storeys.lowest", _("Storeys from")),
    Field("asset.storeys.highest", _("Storeys up to")),
    Field("asset.occupancy", _("Occupancy")),
    Field("asset.component", _("Component")),
    Field("korean_name", _("Korean name"), hint=_("Korean pages show it in place of the name")),
    Paragraph("description", _("Description")),
    Lines("aliases", _("Other names"), hint=_("One on each line, in any language")),
]
_SOURCE = Group(
    "provenance",
    _("Source"),
    [
        Field("provenance.source", _("Short name"), hint=_("Such as Park & Choi 2008")),
        Field("provenance.table", _("Table or page")),
        Select(
            "provenance.approach",
            _("Approach"),
            options.named("approach", "empirical", "analytical", "judgemental", "hybrid"),
            blank=_("not stated"),
        ),
        Field("provenance.licence", _("Licence")),
        Paragraph("provenance.citation", _("Citation")),
        Lines("provenance.caveats", _("Caveats"), hint=_("One on each line")),
    ],
)


def form_of(kind: str) -> Group:
    about = Group("about", _("What it describes"), _ASSET, folded=kind != "building class")
    return Group("", "", [Field("name", _("Name")), *KIND_FIELDS[kind], about, _SOURCE])


def arguments_of(record: Record) -> Arguments:
    return MultiDict(form_of(record.kind).fill(record.model_dump(mode="json", exclude_none=True)))


def record_from(kind: str, arguments: Arguments, start: Record | None) -> Record:
    """The form has no fields for a derivation or an uncertainty, so they come from the start."""
    content = {"provenance": {}} | nested(form_of(kind).read(arguments))
    if kind == "hazard map":
        content |= {name: getattr(start, name, None) for name in HAZARD_MAP_TABLES}
    record = parse_record(content | {"kind": kind, "derivation": start and start.derivation})
    return with_uncertainty_of(record, start)
