"""A file's faults are gathered, so that one message lists them all."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from fragcat_catalog.curation.incoming import Incoming, Skipped
from fragcat_catalog.errors import InputError
from fragcat_catalog.text import _, joined, term

MAX_LISTED_FAULTS = 1000
_MOST_GATHERED = 5 * MAX_LISTED_FAULTS


class PlacedError(InputError):
    """Its message has the line and the column already."""


def position(line: int, column: str | None, place: str = "Line") -> str:
    """`place` is what the file's numbers count: Line, Row or Asset."""
    where = _("{place} {line}", place=term("position", place), line=line)
    return _("{where}, column {column}", where=where, column=column) if column else where


def fault_at(line: int, column: str | None, message: str, place: str = "Line") -> str:
    return joined(": ", [position(line, column, place), message])


@dataclass(kw_only=True)
class Faults:
    faults: list[tuple[int, str]] = field(default_factory=list)
    place: str = "Line"

    def add_fault(self, line: int, column: str | None, message: str) -> None:
        self.faults.append((line, fault_at(line, column, message, self.place)))
        if len(self.faults) > _MOST_GATHERED:  # To read on would only cost time and memory.
            raise PlacedError(str(self._refusal(self._messages())), "file")

    @contextmanager
    def checking(self, line: int, column: str | None) -> Iterator[None]:
        try:
            yield
        except PlacedError:
            raise
        except InputError as error:
            self.add_fault(line, column, str(error))

    def raise_faults(self) -> None:
        if self.faults:
            raise self._refusal(self._messages())

    def _messages(self) -> list[str]:
        return [message for __, message in sorted(set(self.faults))]

    def _refusal(self, messages: Sequence[str]) -> InputError:
        return faulty_file(messages)


class BadCurveError(InputError):
    """Its figures could be read, but they make no curve."""


@dataclass(kw_only=True)
class ModelFaults(Faults):
    """In another program's model, a bad curve is skipped. A damaged file is still refused."""

    _bad: list[tuple[int, str]] = field(default_factory=list)
    _has_records: bool = False

    def read(
        self, line: int, id: str, read: Callable[[], Incoming | Skipped]
    ) -> Incoming | Skipped:
        try:
            found = read()
        except BadCurveError as error:
            self._bad.append((line, fault := fault_at(line, None, str(error))))
            return Skipped(id, fault)
        self._has_records |= isinstance(found, Incoming)
        return found

    def raise_faults(self) -> None:
        if self.faults or not self._has_records:
            self.faults += self._bad
        super().raise_faults()


@contextmanager
def judging_a_curve() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise BadCurveError(str(error), error.field) from None


def faulty_file(messages: Sequence[str]) -> InputError:
    more = [_("There are more faults after these.")] * (len(messages) > MAX_LISTED_FAULTS)
    verdict = _("The file has faults, so none of it was used.")
    return InputError(joined("\n", [verdict, *messages[:MAX_LISTED_FAULTS], *more]), "file")
