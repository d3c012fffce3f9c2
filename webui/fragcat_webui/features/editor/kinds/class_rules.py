"""The fields of a rule for classes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from fragcat_catalog.errors import InputError, quoted
from fragcat_catalog.text import _, pgettext
from fragcat_webui.features.editor.tables import RowsWithLists
from fragcat_webui.features.records.tables.class_rules import shares_text
from fragcat_webui.forms import options
from fragcat_webui.forms.fields import Arguments, Content, Field, Filled, Group, Rows

_SHARE = re.compile(r"(.+?)\s+([0-9.e+-]+)\s*%?")


@dataclass(frozen=True)
class _RuleRows(Rows):
    def rows(self, arguments: Arguments) -> list[dict[str, Any]]:
        return [
            row | {"classes": self._shares(row.get("classes", ""))}
            for row in super().rows(arguments)
        ]

    def _shares(self, cell: str) -> dict[str, str]:
        """A class with no share has it all."""
        shares: dict[str, str] = {}
        for part in filter(None, map(str.strip, cell.split(";"))):
            name, share = match.groups() if (match := _SHARE.fullmatch(part)) else (part, "100")
            if name in shares:
                raise InputError(_("{name} appears twice.", name=quoted(name)), self.path)
            shares[name] = share
        return shares

    def filled_with(self, rows: Sequence[Content]) -> Filled:
        return super().filled_with(
            [{**row, "classes": shares_text(row["classes"])} for row in rows]
        )


def _codes(path: str, label: str, **columns: str) -> Group:
    table = RowsWithLists(
        path,
        label,
        columns | {"codes": _("In the inventory")},
        lists=["codes"],
        minimum=1,
        hint=_("Put semicolons between the codes. A ? stands for any one character."),
    )
    return Group(f"{path}_table", label, [table], folded=True)


CLASS_RULE = [
    Field("scheme", _("Scheme of the class codes"), suggestions=options.class_property("scheme")),
    options.record_picker("code_rule", _("Code rule"), "code rule", blank=_("none")),
    _RuleRows(
        "rows",
        _("Rows"),
        {
            "classes": _("Classes and shares (%)"),
            "structure": pgettext("of a building", "Structure"),
            "occupancy": _("Occupancy"),
            "region": _("Region"),
            "min_storeys": _("Storeys from"),
            "max_storeys": _("Storeys up to"),
            "from_year": _("From the year"),
            "to_year": _("Up to the year"),
            "min_floor_area_m2": _("Floor area, at least (m²)"),
        },
        hint=_(
            "The last row that fits a building gives its classes, and an empty cell always fits. "
            "Write shares as C1 30; C2 70. The storeys complete a type such as C1."
        ),
    ),
    _codes(
        "structures",
        _("Structure codes"),
        name=pgettext("of a building", "Structure"),
        material=_("Material"),
    ),
    _codes("uses", _("Use codes"), name=_("Occupancy")),
    _codes("regions", _("Region codes"), name=_("Region"), within=_("Within")),
]
