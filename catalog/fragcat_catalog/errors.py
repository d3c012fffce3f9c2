"""The errors that users see. Each message names the cause and, where there is one, the remedy."""

import errno
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

Model = TypeVar("Model", bound=BaseModel)


class FragcatError(Exception):
    """The base of every error that fragcat raises on purpose."""


class FragcatWarning(UserWarning):
    """A result holds, but with a limit that its reader should know."""


class DatabaseError(FragcatError):
    """The database cannot be opened or used."""


class UnavailableError(DatabaseError):
    """It passes, or the operator can mend it. Its message names no path: anyone may see it."""


class BusyError(UnavailableError):
    """Another write has kept its turn for too long. Nothing was saved."""


class NoRoomError(UnavailableError):
    """A disk is full."""

    def __init__(self, disk: str = "The disk") -> None:
        super().__init__(f"{disk} is full. Make room, and then try again.")


def is_out_of_room(error: BaseException) -> bool:
    return isinstance(error, OSError) and (
        error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        or str(error.strerror).startswith("No usable temporary directory")  # None took a file.
    )


class InputError(FragcatError, ValueError):
    """Wrong input. `field` names the input at fault, where there is one."""

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field
        self.faults: list[tuple[str, str]] = []
        """Each field at fault and what is wrong with it, when a model found several."""


class NotFoundError(InputError):
    """Nothing has that id or fits that description. `suggestions` holds near matches."""

    def __init__(
        self, message: str, field: str | None = None, suggestions: Sequence[str] = ()
    ) -> None:
        if suggestions:
            message += f" Did you mean {listed(suggestions, 'or')}?"
        super().__init__(message, field)
        self.suggestions = list(suggestions)


class Candidate(BaseModel):
    """One way to settle an ambiguous request: repeat it with `inputs` changed."""

    id: str
    name: str
    inputs: dict[str, str | None]


class AmbiguousError(InputError):
    """Several records fit, and fragcat does not guess. `candidates` lists them."""

    def __init__(
        self, message: str, field: str | None = None, candidates: Sequence[Candidate] = ()
    ) -> None:
        super().__init__(message, field)
        self.candidates = list(candidates)


class ConflictError(InputError):
    """The record has changed since the revision that the edit was based on."""


class NotAllowedError(FragcatError):
    """This person may not do that."""


class ThrottledError(NotAllowedError):
    """There have been too many failed logins, or the server has too much work."""


def listed(items: Sequence[object], conjunction: str = "and") -> str:
    """Join items as prose: 'a, b and c'."""
    words = [str(item) for item in items]
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}"


def first_few(items: Sequence[object], most: int = 10) -> str:
    """As `listed`, but cut when it is long: 'a, b and 7 more'."""
    more = len(items) - most
    return listed([*items[:most], *[f"{more:,} more"] * (more > 0)])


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


def validated(model: type[Model], data: Any) -> Model:
    """Build a model, turning pydantic's report into an `InputError`."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise input_error(error) from None


def input_error(error: ValidationError) -> InputError:
    """Every fault in a pydantic report as one message, with the first fault's field."""
    # pydantic also reports a list as too short when its only items were refused.
    details = [d for d in error.errors() if d["type"] != "too_short"] or error.errors()
    faults = [_fault(detail) for detail in details]
    sentences = [f"{field}: {text}" if named else text for field, text, named in faults[:10]]
    found = InputError(" ".join(sentences), faults[0][0] or None)
    found.faults = [(field, text) for field, text, _ in faults]
    return found


def _fault(detail: ErrorDetails) -> tuple[str, str, bool]:
    """The field, what is wrong, and whether the text needs the field's name before it."""
    path = [str(part) for part in detail["loc"]]
    cause = detail.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return ".".join([*path, cause.field] if cause.field else path), str(cause), bool(path)
    field = ".".join(path)
    if detail["type"] == "missing":
        return field, "a value is required.", True
    if detail["type"] == "extra_forbidden":
        return field, f"{quoted(field)} is not a known field.", False
    if detail["type"].startswith("recursion"):
        return ".".join(path[:3]), "it is nested too deeply.", True
    if detail["type"] == "union_tag_invalid":
        tag = detail["ctx"]
        key = tag["discriminator"].strip("'")
        return field, f"its {key} is one of {tag['expected_tags']}, not {quoted(tag['tag'])}.", True
    reason = detail["msg"].replace("Input should", "should").split(", unable to parse")[0]
    return (
        field,
        f"{'' if field else 'The input '}{reason}, not {quoted(detail['input'])}.",
        bool(field),
    )
