"""A record's whole form, to and from its content."""

from werkzeug.datastructures import MultiDict

from catalog import vocabulary
from catalog.records import Record, parse_record
from catalog.records.uncertainty import with_uncertainty_of
from webui.editor.kinds import KIND_FIELDS
from webui.forms import options
from webui.forms.fields import Arguments, Field, Group, Lines, Paragraph, Select
from webui.forms.values import nested

_ASSET = [
    Field("hazard", "Hazard", suggestions=options.plain(*vocabulary.HAZARDS)),
    Field("asset.scheme", "Scheme", suggestions=options.class_property("scheme")),
    Field("asset.code", "Class code"),
    Field("asset.code_level", "Code level", suggestions=options.code_levels),
    Field("asset.material", "Material", suggestions=options.plain(*vocabulary.MATERIALS)),
    Field("asset.system", "System", suggestions=options.class_property("system")),
    Field("asset.storeys.lowest", "Storeys from"),
    Field("asset.storeys.highest", "Storeys up to"),
    Field("asset.occupancy", "Occupancy"),
    Field("asset.component", "Component"),
    Paragraph("description", "Description"),
    Lines("aliases", "Other names", hint="One on each line, in any language"),
]
_SOURCE = Group(
    "provenance",
    "Source",
    [
        Field("provenance.source", "Short name", hint="Such as Park & Choi 2008"),
        Field("provenance.table", "Table or page"),
        Select(
            "provenance.approach",
            "Approach",
            options.plain("empirical", "analytical", "judgemental", "hybrid"),
            blank="not stated",
        ),
        Field("provenance.licence", "Licence"),
        Paragraph("provenance.citation", "Citation"),
        Lines("provenance.caveats", "Caveats", hint="One on each line"),
    ],
)


def form_of(kind: str) -> Group:
    about = Group("about", "What it describes", _ASSET, folded=kind != "building class")
    return Group("", "", [Field("name", "Name"), *KIND_FIELDS[kind], about, _SOURCE])


def arguments_of(record: Record) -> Arguments:
    return MultiDict(form_of(record.kind).fill(record.model_dump(mode="json", exclude_none=True)))


def record_from(kind: str, arguments: Arguments, start: Record | None) -> Record:
    """The form has no fields for a derivation or an uncertainty, so they come from the start."""
    content = {"provenance": {}} | nested(form_of(kind).read(arguments))
    record = parse_record(content | {"kind": kind, "derivation": start and start.derivation})
    return with_uncertainty_of(record, start)
