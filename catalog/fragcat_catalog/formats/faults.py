"""A file's faults are gathered, so that one message lists them all."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from fragcat_catalog.errors import InputError
from fragcat_catalog.text import _

MAX_LISTED_FAULTS = 1000


@dataclass(kw_only=True)
class Faults:
    faults: list[tuple[int, str]] = field(default_factory=list)

    def add_fault(self, line: int, column: str | None, message: str) -> None:
        self.faults.append(
            (line, f"Line {line}{f', column {column}' if column else ''}: {message}")
        )

    @contextmanager
    def checking(self, line: int, column: str | None) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.add_fault(line, column, str(error))

    def raise_faults(self) -> None:
        if self.faults:
            raise faulty_file([message for __, message in sorted(set(self.faults))])


def faulty_file(messages: Sequence[str]) -> InputError:
    more = [_("There are more faults after these.")] * (len(messages) > MAX_LISTED_FAULTS)
    lines = [
        _("The file has faults, so none of it was used."),
        *messages[:MAX_LISTED_FAULTS],
        *more,
    ]
    return InputError("\n".join(lines), "file")
