"""The fields of the records that link to others."""

from fragcat_catalog.text import _
from fragcat_webui.features.editor.kinds.parts import numbers
from fragcat_webui.forms import options
from fragcat_webui.forms.fields import Group, Lines, Rows, Tick

_ROLES = (
    "structural",
    "nonstructural-drift",
    "nonstructural-acceleration",
    "capacity",
    "casualties",
    "contents",
)
BUILDING_CLASS = [
    Rows(
        "served_by",
        _("Records that serve it"),
        {
            "record": _("Record"),
            "role": _("Role"),
            "code_level": _("Code level"),
            "weight": _("Weight"),
        },
        column_suggestions={
            "record": options.records("fragility", "vulnerability", "capacity", "consequence"),
            "role": options.named("role", *_ROLES),
            "code_level": options.code_levels,
        },
        hint=_("The default role is structural. Weights make a mixture, and sum to 1."),
    ),
    Group(
        "properties",
        _("Properties"),
        [
            Lines(
                "counterparts",
                _("Borrows the capacity of"),
                hint=_("The ids of other classes, one on each line. The storeys choose one."),
            ),
            Tick("second_choice", _("A description means it only when no other class fits")),
            *numbers("roof_height.", value=_("Roof height"), unit=_("Unit of the height")),
            *numbers(
                "",
                typical_storeys=_("Typical storeys"),
                period_s=_("Period (s)"),
                collapse_given_complete=_("Collapse share"),
                floor_mass_kg_m2=_("Floor mass (kg/m²)"),
                period_coefficient=_("Period coefficient"),
                response_modification=_("Response modification"),
                material_stock_pct=_("Share of the stock (%)"),
            ),
        ],
        folded=True,
    ),
]

MAPPING = [
    Rows(
        "entries",
        _("Classes"),
        {
            "code": _("In the inventory"),
            "record": _("Record"),
            "code_level": _("Code level"),
            "weight": _("Weight"),
        },
        column_suggestions={
            "record": options.records("building class", "fragility", "vulnerability"),
            "code_level": options.code_levels,
        },
        hint=_("A class that stands for a mixture has a row for each part. Its weights sum to 1."),
    )
]
