"""What there is to show, before it becomes HTML or terminal text."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class RecordLink:
    reference: str

    def __str__(self) -> str:
        return self.reference


@dataclass(frozen=True)
class Bar:
    """A share that a page also draws as a bar."""

    text: str
    share: float

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class FullAnswer:
    """A figure that a page links to the lookup behind it."""

    text: str
    inputs: Mapping[str, object]
    """What that lookup has in place of this page's inputs."""

    def __str__(self) -> str:
        return self.text


Cell = str | RecordLink | Bar | FullAnswer


@dataclass(frozen=True)
class PictureRow:
    label: str
    text: str
    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Picture:
    """Bars, each with a line over its range. A page draws them without a script."""

    caption: str
    rows: Sequence[PictureRow]
    key: str = ""

    @property
    def longest(self) -> float:
        return max((row.high for row in self.rows), default=0) or 1


@dataclass(frozen=True)
class Table:
    caption: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    text_columns: int = 1
    """How many columns hold words. The rest hold numbers, and are set to the right."""

    @classmethod
    def of_columns(cls, caption: str, columns: Mapping[str, Sequence[Cell]]) -> "Table":
        return cls(caption, list(columns), list(zip(*columns.values(), strict=True)))


@dataclass(frozen=True)
class Report:
    title: str
    notes: Sequence[str] = ()
    facts: Sequence[tuple[str, Cell]] = ()
    tables: Sequence[Table] = field(default_factory=list)
    lead: Sequence[str] = ()
    """The conclusion, in plain sentences."""
    picture: Picture | None = None


def stated(*facts: tuple[str, object]) -> list[tuple[str, Cell]]:
    """The facts that have a value."""
    return [
        (label, value if isinstance(value, RecordLink | str) else str(value))
        for label, value in facts
        if value is not None and value != ""
    ]
