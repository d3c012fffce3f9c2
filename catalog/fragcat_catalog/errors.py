"""The errors that users see. Each message names the cause and, where there is one, the remedy."""

import errno
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Annotated, Any

from pydantic import BaseModel, WrapValidator

from fragcat_catalog.text import Text, _, code_of, joined, private, term


def _keeping_marks(given: Any, check: Callable[[Any], str]) -> str:
    """Pydantic would copy marked text into a plain string."""
    checked = check(given)
    return given if isinstance(given, Text) and given == checked else checked


KEEPS_MARKS = WrapValidator(_keeping_marks)
Message = Annotated[str, KEEPS_MARKS]


class FragcatError(Exception):
    """The base of every error that fragcat raises on purpose."""

    usual_code = "failed"

    def __str__(self) -> str:
        # Python's own would copy the message, and the copy could not be translated.
        return self.args[0] if self.args and isinstance(self.args[0], str) else super().__str__()

    @property
    def code(self) -> str:
        """What went wrong, as a word for programs. It stays when the message is reworded."""
        return code_of(str(self)) or self.usual_code


class FragcatWarning(UserWarning):
    """A result holds, but with a limit that its reader should know."""


class DatabaseError(FragcatError):
    """The database cannot be opened or used. Its message may name a path, so it is private."""

    usual_code = "database"

    def __init__(self, message: str) -> None:
        public = _("The database is not available. The server's log says why.")
        super().__init__(
            private(message, message if isinstance(self, UnavailableError) else public)
        )


class UnavailableError(DatabaseError):
    """It passes, or the operator can mend it. Its message names no path: anyone may see it."""


class BusyError(UnavailableError):
    """Another write has kept its turn for too long. Nothing was saved."""

    usual_code = "busy"


class NoRoomError(UnavailableError):
    """A disk is full."""

    usual_code = "no-room"

    def __init__(self, disk: str = _("The disk")) -> None:
        super().__init__(_("{disk} is full. Make room, and then try again.", disk=disk))


def is_out_of_room(error: BaseException) -> bool:
    return isinstance(error, OSError) and (
        error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        or str(error.strerror).startswith("No usable temporary directory")  # None took a file.
    )


class InputError(FragcatError, ValueError):
    """Wrong input. `field` names the input at fault, where there is one."""

    usual_code = "wrong-input"

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field
        self.faults: list[tuple[str, str]] = []
        """Each field at fault and what is wrong with it, when a model found several."""


class NotFoundError(InputError):
    """Nothing has that id or fits that description. `suggestions` holds near matches."""

    usual_code = "not-found"

    def __init__(
        self, message: str, field: str | None = None, suggestions: Sequence[str] = ()
    ) -> None:
        super().__init__(with_suggestions(message, suggestions), field)
        self.suggestions = list(suggestions)


class Candidate(BaseModel):
    """One way to settle an ambiguous request: repeat it with `inputs` changed."""

    id: str
    name: Message
    inputs: dict[str, str | None]


class AmbiguousError(InputError):
    """Several records fit, and fragcat does not guess. `candidates` lists them."""

    usual_code = "ambiguous"

    def __init__(
        self, message: str, field: str | None = None, candidates: Sequence[Candidate] = ()
    ) -> None:
        super().__init__(message, field)
        self.candidates = list(candidates)


class ConflictError(InputError):
    """The record has changed since the revision that the edit was based on."""

    usual_code = "conflict"


class NotAllowedError(FragcatError):
    """This person may not do that."""

    usual_code = "not-allowed"


class ThrottledError(NotAllowedError):
    """There have been too many failed logins, or the server has too much work."""

    usual_code = "throttled"


def listed(items: Sequence[object], conjunction: str = "and") -> str:
    """Join items as prose: 'a, b and c'."""
    words = [item if isinstance(item, str) else str(item) for item in items]
    if len(words) < 2:
        return words[0] if words else ""
    return joined(", ", words[:-1]) + term("conjunction", f" {conjunction} ") + words[-1]


def with_suggestions(message: str, near: Sequence[str]) -> str:
    if not near:
        return message
    return message + " " + _("Did you mean {names}?", names=listed(near, "or"))


def first_few(items: Sequence[object], most: int = 10) -> str:
    """As `listed`, but cut when it is long: 'a, b and 7 more'."""
    more = len(items) - most
    return listed([*items[:most], *[_("{count:,} more", count=more)] * (more > 0)])


def quoted(value: object) -> str:
    """A user's value for a message: escaped, and cut when it is long."""
    if isinstance(value, int) and abs(value) > 1e100:
        value = math.inf if value > 0 else -math.inf  # Python refuses to print huge integers
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


@contextmanager
def blaming(field: str, prefix: str = "") -> Iterator[None]:
    """Attribute any input error in the block to `field`."""
    try:
        yield
    except InputError as error:
        error.field = field
        error.args = (prefix + str(error),)
        raise
