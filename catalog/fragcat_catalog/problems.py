"""Errors as RFC 9457 problem documents."""

import logging
from collections.abc import Callable
from http import HTTPStatus

from pydantic import BaseModel

from fragcat_catalog.errors import (
    AmbiguousError,
    Candidate,
    ConflictError,
    FragcatError,
    InputError,
    Message,
    NotAllowedError,
    NotFoundError,
    ThrottledError,
)
from fragcat_catalog.text import Private, reworded


class Problem(BaseModel, use_attribute_docstrings=True):
    type: str = "about:blank"
    title: str
    status: int
    detail: Message
    code: str | None = None
    """What went wrong, as a word for programs. It stays when the detail is reworded."""
    field: str | None = None
    """The input at fault."""
    suggestions: list[str] | None = None
    """Near matches for an unknown id or code."""
    candidates: list[Candidate] | None = None
    """The ways to settle an ambiguous request."""


_STATUSES: dict[type[FragcatError], HTTPStatus] = {
    NotFoundError: HTTPStatus.NOT_FOUND,
    ConflictError: HTTPStatus.CONFLICT,
    InputError: HTTPStatus.UNPROCESSABLE_ENTITY,
    ThrottledError: HTTPStatus.TOO_MANY_REQUESTS,
    NotAllowedError: HTTPStatus.FORBIDDEN,
    FragcatError: HTTPStatus.SERVICE_UNAVAILABLE,
}


def for_anyone(message: str) -> str:
    """As a server may show it. What is private goes to the log instead."""

    def public(part: Private) -> str:
        logging.getLogger("fragcat").error("%s", part)
        return part.public

    return reworded(message, Private, public)


def problem_of(error: FragcatError, worded: Callable[[str], str] = for_anyone) -> Problem:
    status = next(status for kind, status in _STATUSES.items() if isinstance(error, kind))
    return Problem(
        title=status.phrase,
        status=status.value,
        detail=worded(str(error)),
        code=error.code,
        field=error.field if isinstance(error, InputError) else None,
        suggestions=error.suggestions if isinstance(error, NotFoundError) else None,
        candidates=error.candidates if isinstance(error, AmbiguousError) else None,
    )
