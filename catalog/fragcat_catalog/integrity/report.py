"""What a check found."""

from collections import Counter
from typing import Literal

from fragcat_catalog.fields import Frozen

Kind = Literal[
    "engine",
    "schema",
    "trigger",
    "orphan",
    "hash",
    "content",
    "chain",
    "event",
    "pointer",
    "release",
    "batch",
    "reference",
    "derived",
    "search",
]

MAX_LISTED = 100


class Fault(Frozen):
    kind: Kind
    subject: str
    detail: str


class CheckReport(Frozen):
    ok: bool
    database: str
    revisions: int
    """How many were checked."""
    counts: dict[str, int]
    """How many faults there are of each kind."""
    faults: list[Fault]
    """The first 100 of each kind."""
    warnings: list[str]
    repaired: dict[str, int] | None = None
    """After a repair, how many faults of each kind it mended."""


class Findings:
    def __init__(self) -> None:
        self.revisions = 0
        self._counts: Counter[str] = Counter()
        self._faults: list[Fault] = []
        self._warnings: list[str] = []

    def add(self, kind: Kind, subject: str, detail: str) -> None:
        self._counts[kind] += 1
        if self._counts[kind] <= MAX_LISTED:
            self._faults.append(Fault(kind=kind, subject=subject, detail=detail))

    def warn(self, message: str) -> None:
        self._warnings.append(message)

    def report(self, database: str) -> CheckReport:
        more = len(self._warnings) - MAX_LISTED
        return CheckReport(
            ok=not self._faults,
            database=database,
            revisions=self.revisions,
            counts=dict(self._counts),
            faults=self._faults,
            warnings=self._warnings[:MAX_LISTED] + [f"{more:,} more are not listed."] * (more > 0),
        )
