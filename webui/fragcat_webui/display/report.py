"""What there is to show, before it becomes HTML or terminal text."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from fragcat_catalog.text import code_of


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


@dataclass(frozen=True)
class Ranged:
    """A figure, and its range in smaller type."""

    figure: str | Bar | FullAnswer
    range: str

    def __str__(self) -> str:
        return f"{self.figure} ({self.range})"


Cell = str | RecordLink | Bar | FullAnswer | Ranged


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
    footnote: str = ""

    @classmethod
    def of_columns(
        cls, caption: str, columns: Mapping[str, Sequence[Cell]], footnote: str = ""
    ) -> "Table":
        rows = list(zip(*columns.values(), strict=True))
        return cls(caption, list(columns), rows, footnote=footnote)


@dataclass(frozen=True)
class Report:
    title: str
    notes: Sequence[str] = ()
    facts: Sequence[tuple[str, Cell]] = ()
    tables: Sequence[Table] = field(default_factory=list)
    lead: Sequence[str] = ()
    """The conclusion, in plain sentences."""
    picture: Picture | None = None
    folded: Collection[str] = ()
    """The codes of the warnings whose matter the report shows beside its figures."""

    def urgent(self, warnings: Sequence[str]) -> list[str]:
        return [one for one in warnings if one not in self.lead and code_of(one) not in self.folded]

    def minor(self, warnings: Sequence[str]) -> list[str]:
        return [one for one in warnings if one not in self.lead and code_of(one) in self.folded]


def stated(*facts: tuple[str, object]) -> list[tuple[str, Cell]]:
    """The facts that have a value."""
    return [
        (label, value if isinstance(value, RecordLink | Ranged | str) else str(value))
        for label, value in facts
        if value is not None and value != ""
    ]
