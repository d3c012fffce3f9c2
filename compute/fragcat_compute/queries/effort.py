"""How much work may be done while an HTTP request waits. Commands and jobs have no such limit."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from fragcat_catalog.errors import InputError
from fragcat_catalog.progress import listening
from fragcat_catalog.text import _

MAX_REQUEST_SECONDS = 30
"""Of one core's time, by a rough count of the work that does not depend on the machine."""
MAX_REQUEST_ROWS = 2_000_000
REQUEST_DEADLINE_SECONDS = 120
"""By the clock, since a solver that converges slowly can take far longer than its count."""

_in_request: ContextVar[bool] = ContextVar("in_request", default=False)


@contextmanager
def within_a_request() -> Iterator[None]:
    deadline = time.monotonic() + REQUEST_DEADLINE_SECONDS

    def stop_if_late(_stage: str, done: float, total: float) -> None:
        if done < total and time.monotonic() > deadline:
            raise InputError(
                _(
                    "The work was stopped, since one request may last {seconds} seconds. Use the "
                    "command line, Python or a background job.",
                    seconds=REQUEST_DEADLINE_SECONDS,
                )
            )

    token = _in_request.set(True)
    try:
        with listening(stop_if_late):
            yield
    finally:
        _in_request.reset(token)


def require_few_rows(count: int) -> None:
    """A fit holds all its rows in the server's memory."""
    if _in_request.get() and count > MAX_REQUEST_ROWS:
        raise InputError(
            _(
                "One request may fit {most:,} rows at most. Use the command line or Python.",
                most=MAX_REQUEST_ROWS,
            ),
            "data",
        )


def require_quick(seconds: float, remedy: str, field: str) -> None:
    if _in_request.get() and seconds > MAX_REQUEST_SECONDS:
        raise InputError(
            _(
                "This is about {seconds:,.0f} seconds of work for one core, and one request may "
                "ask for {most} seconds at most. {remedy}",
                seconds=seconds,
                most=MAX_REQUEST_SECONDS,
                remedy=remedy,
            ),
            field,
        )
