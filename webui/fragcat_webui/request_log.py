"""A line for each request, and a log that neither holds a secret nor takes a line from a user."""

import logging
import re
import sys
import time
import traceback
from collections.abc import Iterator
from urllib.parse import quote

from flask import Flask, Response, g, request

from fragcat_catalog.errors import DatabaseError

log = logging.getLogger("fragcat.requests")

_LONGEST_FIELD = 300
_SECRETS = re.compile(
    r"(?<=fragcat_)[\w-]{20,}"  # an API token
    r"|(?<=[0-9a-f]{6})[0-9a-f]{26,}"  # a job's or an upload's id, which is the right to read it
    r"|(?<=://)[^\s/@:]*:[^\s/]*(?=@)"  # a URL's user and password
    r"|(?<=password=)[^\s&]+"
)


def install(app: Flask) -> None:
    app.before_request(_start_timing)
    app.after_request(_log_request)


def write_to_standard_error(*, requests: bool) -> None:
    """Take over the process's log, so that what Flask and waitress write obeys the same rules."""
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(SafeFormatter())
    logging.basicConfig(handlers=[handler], force=True)
    own = logging.getLogger("fragcat")
    own.handlers, own.propagate = [], True
    log.setLevel(logging.INFO if requests else logging.WARNING)


class SafeFormatter(logging.Formatter):
    """An entry is one line that starts with the time. Only a traceback adds more, indented."""

    def format(self, record: logging.LogRecord) -> str:
        when = time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(record.created))
        lines = [f"{when} {record.levelname} {record.getMessage()}"]
        if record.exc_info and record.exc_info[1]:
            lines += [f"    {line}" for line in _traceback(record.exc_info[1])]
        return "\n".join(_printable(_masked(line)) for line in lines)


def _traceback(error: BaseException, causes: int = 5) -> Iterator[str]:
    cause = error.__cause__ or (None if error.__suppress_context__ else error.__context__)
    if cause and causes:
        yield from _traceback(cause, causes - 1)
    yield from "".join(traceback.format_tb(error.__traceback__)).splitlines()
    # Other messages quote values, such as a model's input or a statement's parameters.
    is_safe = isinstance(error, OSError | DatabaseError | ImportError | MemoryError)
    yield type(error).__qualname__ + (f": {error}" if is_safe else "")


def _masked(text: str) -> str:
    return _SECRETS.sub("***", text)


def _printable(text: str) -> str:
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else quote(c, errors="replace") for c in text)


def _field(text: str | None) -> str:
    """One word, so that no value can pass for the next."""
    return _masked(text or "-")[:_LONGEST_FIELD].replace("%", "%25").replace(" ", "%20")


def _start_timing() -> None:
    g.started = time.perf_counter()


def _log_request(response: Response) -> Response:
    if log.isEnabledFor(logging.INFO):
        account = g.actor.name if g.get("is_team") and g.get("actor") else None
        fields = map(_field, (request.remote_addr, account, request.method, request.path))
        milliseconds = 1000 * (time.perf_counter() - g.started)
        log.info("%s %d %.0f ms", _printable(" ".join(fields)), response.status_code, milliseconds)
    return response
