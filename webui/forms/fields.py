"""The kinds of form field. Each names its macro in `_fields.html`, and reads its own arguments."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import zip_longest
from typing import Any, ClassVar

from werkzeug.datastructures import MultiDict

Arguments = MultiDict[str, str]


@dataclass(frozen=True)
class Option:
    value: str
    label: str
    group: str = ""
    data: dict[str, str] | None = None
    """Extra facts for the page's script, such as words to search by."""


Options = Callable[[], Sequence[Option]]


@dataclass(frozen=True)
class Field:
    macro: ClassVar[str] = "text"
    name: str
    label: str
    _: KW_ONLY
    hint: str = ""

    def typed(self, arguments: Arguments) -> str:
        return arguments.get(self.name, "")

    def read(self, arguments: Arguments) -> dict[str, Any]:
        value = self.typed(arguments).strip()
        return {self.name: value} if value else {}

    def names(self) -> list[str]:
        """The query inputs whose errors this field shows."""
        return [self.name]


@dataclass(frozen=True)
class ListField(Field):
    """Several values in one box, with semicolons between them, or a comma and a space."""

    def typed(self, arguments: Arguments) -> str:
        return "; ".join(arguments.getlist(self.name))

    def read(self, arguments: Arguments) -> dict[str, Any]:
        text = self.typed(arguments).replace(", ", ";")
        values = [value.strip() for value in text.split(";") if value.strip()]
        return {self.name: values} if values else {}


@dataclass(frozen=True)
class Select(Field):
    macro: ClassVar[str] = "select"
    options: Options
    _: KW_ONLY
    blank: str | None = None
    """The label of the empty choice, if there may be none."""
    searchable: bool = False
    search_kinds: Sequence[str] = ()
    """The record kinds to search on the server, when there are too many to list."""


@dataclass(frozen=True)
class Quantity(Field):
    """A number beside a list of units."""

    macro: ClassVar[str] = "quantity"
    units: Options

    def read(self, arguments: Arguments) -> dict[str, Any]:
        value = with_unit(arguments.get(self.name, ""), arguments.get(f"{self.name}_unit", ""))
        return {self.name: value} if value else {}


@dataclass(frozen=True)
class Rows(Field):
    """A small table. A column named `intensity` takes the unit chosen under the table."""

    macro: ClassVar[str] = "rows"
    columns: dict[str, str]
    units: Options | None = None
    _: KW_ONLY
    minimum: int = 4

    def cells(self, arguments: Arguments) -> list[tuple[str, ...]]:
        columns = (arguments.getlist(f"{self.name}_{column}") for column in self.columns)
        return [row for row in zip_longest(*columns, fillvalue="") if "".join(row).strip()]

    def shown(self, arguments: Arguments) -> list[tuple[str, ...]]:
        """The filled rows, and room for more."""
        filled = self.cells(arguments)
        return filled + [("",) * len(self.columns)] * max(1, self.minimum - len(filled))

    def read(self, arguments: Arguments) -> dict[str, Any]:
        unit = arguments.get(f"{self.name}_unit", "")
        rows = [
            {
                column: with_unit(cell, unit) if column == "intensity" else cell
                for column, cell in zip(self.columns, row, strict=True)
                if cell.strip()
            }
            for row in self.cells(arguments)
        ]
        return {self.name: rows} if rows else {}


@dataclass(frozen=True)
class Group(Field):
    macro: ClassVar[str] = "group"
    fields: Sequence[Field]
    _: KW_ONLY
    folded: bool = False

    def read(self, arguments: Arguments) -> dict[str, Any]:
        return {k: v for field in self.fields for k, v in field.read(arguments).items()}

    def names(self) -> list[str]:
        return [name for field in self.fields for name in field.names()]


@dataclass(frozen=True)
class Either(Field):
    """A choice between groups of fields. Only the chosen group is shown and read."""

    macro: ClassVar[str] = "either"
    groups: Sequence[Group]

    def chosen(self, arguments: Arguments) -> Group:
        named = [group for group in self.groups if group.name == arguments.get(self.name)]
        filled = [group for group in self.groups if group.read(arguments)]
        return (named or filled or self.groups)[0]

    def read(self, arguments: Arguments) -> dict[str, Any]:
        return self.chosen(arguments).read(arguments)

    def names(self) -> list[str]:
        return [name for group in self.groups for name in group.names()]


def with_unit(typed: str, unit: str) -> str:
    """Add the chosen unit, unless one was typed."""
    typed = typed.strip()
    try:
        float(typed)
    except ValueError:
        return typed
    return f"{typed} {unit}".strip()
