"""The kinds of form field. Each names its macro in `_fields.html`, and reads its own arguments."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from itertools import zip_longest
from typing import Any, ClassVar

from werkzeug.datastructures import MultiDict

from fragcat_webui.forms.values import as_text, value_at, with_unit

Arguments = MultiDict[str, str]
Content = Mapping[str, Any]
Filled = dict[str, str | list[str]]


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
    """The input's dotted path. Where two branches share one, `branch|` goes before it."""
    label: str
    _: KW_ONLY
    hint: str = ""
    suggestions: Options | None = None

    @property
    def path(self) -> str:
        return self.name.rpartition("|")[2]

    def typed(self, arguments: Arguments) -> str:
        return arguments.get(self.name, "")

    def read(self, arguments: Arguments) -> dict[str, Any]:
        """The values by path."""
        value = self.typed(arguments).strip()
        return {self.path: value} if value else {}

    def fill(self, content: Content) -> Filled:
        """The arguments that show existing content."""
        return {self.name: as_text(value_at(content, self.path))}

    def leaves(self, arguments: Arguments) -> Iterator["Field"]:
        """The fields in use, to which an error can belong."""
        yield self


@dataclass(frozen=True)
class Password(Field):
    macro: ClassVar[str] = "password"
    autocomplete: str = "new-password"

    def read(self, arguments: Arguments) -> dict[str, Any]:
        return {self.path: self.typed(arguments)} if self.typed(arguments) else {}


@dataclass(frozen=True)
class PlaceField(Field):
    """A text box that suggests places as one types."""

    macro: ClassVar[str] = "place"


@dataclass(frozen=True)
class Tick(Field):
    macro: ClassVar[str] = "tick"


@dataclass(frozen=True)
class Paragraph(Field):
    macro: ClassVar[str] = "paragraph"

    def typed(self, arguments: Arguments) -> str:
        return super().typed(arguments).replace("\r\n", "\n")


@dataclass(frozen=True)
class DataFile(Field):
    """A file to upload, or text to paste. Its argument is the token of the kept upload."""

    macro: ClassVar[str] = "data_file"
    _: KW_ONLY
    several: bool = False
    pasting: bool = True

    def read(self, arguments: Arguments) -> dict[str, Any]:
        return {}


@dataclass(frozen=True)
class Lines(Paragraph):
    """A list, with one item on each line."""

    def read(self, arguments: Arguments) -> dict[str, Any]:
        lines = [line for line in self.typed(arguments).split("\n") if line.strip()]
        return {self.path: lines} if lines else {}

    def fill(self, content: Content) -> Filled:
        items = value_at(content, self.path) or []
        return {self.name: "\n".join(item.replace("\n", " ") for item in items)}


@dataclass(frozen=True)
class ListField(Field):
    """Several values in one box, with semicolons between them, or a comma and a space."""

    def typed(self, arguments: Arguments) -> str:
        return "; ".join(arguments.getlist(self.name))

    def read(self, arguments: Arguments) -> dict[str, Any]:
        values = split_list(self.typed(arguments))
        return {self.path: values} if values else {}


def split_list(text: str) -> list[str]:
    return [value.strip() for value in text.replace(", ", ";").split(";") if value.strip()]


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
    is_unit: bool = False


@dataclass(frozen=True)
class Quantity(Field):
    """A number beside a list of units."""

    macro: ClassVar[str] = "quantity"
    units: Options

    def read(self, arguments: Arguments) -> dict[str, Any]:
        value = with_unit(self.typed(arguments), arguments.get(f"{self.name}_unit", ""))
        return {self.path: value} if value else {}

    def fill(self, content: Content) -> Filled:
        number, _space, unit = as_text(value_at(content, self.path)).partition(" ")
        return {self.name: number, f"{self.name}_unit": unit}


@dataclass(frozen=True)
class Rows(Field):
    """A small table. With `units`, its `intensity` column takes the unit chosen under it."""

    macro: ClassVar[str] = "rows"
    columns: dict[str, str]
    units: Options | None = None
    _: KW_ONLY
    minimum: int = 4
    choices: Mapping[str, Options] = field(default_factory=dict)
    """Columns that are lists to choose from. The first option's value must be empty."""
    column_suggestions: Mapping[str, Options] = field(default_factory=dict)

    def cells(self, arguments: Arguments) -> list[tuple[str, ...]]:
        columns = (arguments.getlist(f"{self.name}_{column}") for column in self.columns)
        return [row for row in zip_longest(*columns, fillvalue="") if "".join(row).strip()]

    def shown(self, arguments: Arguments) -> list[tuple[str, ...]]:
        """The filled rows, and room for more."""
        filled = self.cells(arguments)
        return filled + [("",) * len(self.columns)] * max(1, self.minimum - len(filled))

    def rows(self, arguments: Arguments) -> list[dict[str, str]]:
        unit = arguments.get(f"{self.name}_unit", "") if self.units else ""
        return [
            {
                column: with_unit(cell, unit) if column == "intensity" else cell.strip()
                for column, cell in zip(self.columns, row, strict=True)
                if cell.strip()
            }
            for row in self.cells(arguments)
        ]

    def read(self, arguments: Arguments) -> dict[str, Any]:
        rows = self.rows(arguments)
        return {self.path: rows} if rows else {}

    def filled_with(self, rows: Sequence[Content]) -> Filled:
        return {f"{self.name}_{c}": [as_text(row.get(c)) for row in rows] for c in self.columns}

    def fill(self, content: Content) -> Filled:
        return self.filled_with(value_at(content, self.path) or [])


@dataclass(frozen=True)
class Group(Field):
    macro: ClassVar[str] = "group"
    fields: Sequence[Field]
    _: KW_ONLY
    folded: bool = False

    def read(self, arguments: Arguments) -> dict[str, Any]:
        return {k: v for item in self.fields for k, v in item.read(arguments).items()}

    def fill(self, content: Content) -> Filled:
        return {k: v for item in self.fields for k, v in item.fill(content).items()}

    def leaves(self, arguments: Arguments) -> Iterator[Field]:
        for item in self.fields:
            yield from item.leaves(arguments)


@dataclass(frozen=True)
class Either(Field):
    """A choice between groups of fields. Only the chosen group is shown and read."""

    macro: ClassVar[str] = "either"
    groups: Sequence[Group]
    _: KW_ONLY
    is_input: bool = False
    """Whether the chosen group's name is itself a value."""

    def chosen(self, arguments: Arguments) -> Group:
        named = [group for group in self.groups if group.name == arguments.get(self.name)]
        return (named or [g for g in self.groups if g.read(arguments)] or self.groups)[0]

    def read(self, arguments: Arguments) -> dict[str, Any]:
        group = self.chosen(arguments)
        return group.read(arguments) | ({self.path: group.name} if self.is_input else {})

    def fill(self, content: Content) -> Filled:
        if not self.is_input:
            return Group("", "", self.groups).fill(content)
        chosen = value_at(content, self.path)
        found = next((group for group in self.groups if group.name == chosen), None)
        return {self.name: found.name, **found.fill(content)} if found else {}

    def leaves(self, arguments: Arguments) -> Iterator[Field]:
        return self.chosen(arguments).leaves(arguments)
