"""Fields that several kinds of record have."""

from fragcat_catalog.text import _
from fragcat_webui.features.editor.tables import (
    NamedValues,
)
from fragcat_webui.forms import options
from fragcat_webui.forms.fields import Field, Group, Select, Tick


def measure_group(path: str = "measure", label: str = _("Intensity measure")) -> Group:
    return Group(
        path,
        label,
        [
            Select(f"{path}.name", _("Measure"), options.measure_names),
            Field(f"{path}.period", _("Period (s)"), hint=_("For a spectral measure")),
            Select(f"{path}.unit", _("Unit"), options.units(), is_unit=True),
        ],
    )


def numbers(prefix: str, **labels: str) -> list[Field]:
    return [Field(f"{prefix}{name}", label) for name, label in labels.items()]


def from_a_file(*more: Field) -> Group:
    fields = [
        Tick("incomplete", _("Incomplete: it can be found, but not calculated with")),
        *more,
        NamedValues(
            "extras", _("Kept for export"), {"name": _("Field"), "value": _("Value")}, minimum=1
        ),
    ]
    return Group("imported", _("From an imported file"), fields, folded=True)
