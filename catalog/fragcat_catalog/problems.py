"""Errors as RFC 9457 problem documents."""

from http import HTTPStatus

from pydantic import BaseModel

from fragcat_catalog.errors import (
    AmbiguousError,
    Candidate,
    ConflictError,
    FragcatError,
    InputError,
    NotAllowedError,
    NotFoundError,
    ThrottledError,
)


class Problem(BaseModel, use_attribute_docstrings=True):
    type: str = "about:blank"
    title: str
    status: int
    detail: str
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


def problem_of(error: FragcatError) -> Problem:
    status = next(status for kind, status in _STATUSES.items() if isinstance(error, kind))
    return Problem(
        title=status.phrase,
        status=status.value,
        detail=str(error),
        field=error.field if isinstance(error, InputError) else None,
        suggestions=error.suggestions if isinstance(error, NotFoundError) else None,
        candidates=error.candidates if isinstance(error, AmbiguousError) else None,
    )
