"""Which fields of a form an error belongs to."""

from dataclasses import dataclass, field

from fragcat_catalog.errors import FragcatError, InputError
from fragcat_catalog.text import _, joined
from fragcat_webui.forms.fields import Arguments, DataFile, Field, Rows

_LONGEST_SAID_TWICE = 60
_LONGEST_BESIDE_A_FIELD = 300


@dataclass
class Faults:
    summary: list[str] = field(default_factory=list)
    """Every fault, with its field's label."""
    by_field: dict[str, list[str]] = field(default_factory=dict)
    rows: dict[str, set[int]] = field(default_factory=dict)
    """For a table, the rows at fault, where they are known."""


def faults_of(error: FragcatError, form: Field, arguments: Arguments) -> Faults:
    listed = [("", str(error))]
    if isinstance(error, InputError):
        listed = error.faults or [(error.field or "", str(error))]
    faults = Faults()
    for path, text in listed:
        parts = path.split(".")
        owner = max(form.leaves(arguments), key=lambda leaf: _likeness(leaf, parts), default=None)
        if owner is None or _likeness(owner, parts)[0] == 0:
            is_one_of_many = isinstance(error, InputError) and bool(error.faults)
            faults.summary.append(joined(": ", [path * is_one_of_many, text]))
            continue
        row = next((int(part) for part in parts if part.isdigit()), None)
        said = beside = text
        if isinstance(owner, Rows) and row is not None:
            cell = joined(", ", [_("Row {row}", row=row + 1), owner.columns.get(parts[-1])])
            said = beside = joined(": ", [cell, said])
            faults.rows.setdefault(owner.name, set()).add(row)
        if isinstance(owner, DataFile) and len(text) > _LONGEST_SAID_TWICE:
            beside = _("See the list of faults.")
        elif len(text) > _LONGEST_BESIDE_A_FIELD:
            beside = _("See the message about this field.")
        faults.by_field.setdefault(owner.name, []).append(beside)
        faults.summary.append(joined(": ", [owner.label, said]))
    return faults


def _likeness(leaf: Field, parts: list[str]) -> tuple[int, int]:
    """A model's path also names the branch of each union, so extra parts are allowed."""
    own = leaf.path.split(".")
    if own[0] != parts[0]:
        return 0, 0
    shared = sum(part in parts for part in own)
    return shared, shared - len(own)
