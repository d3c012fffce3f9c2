"""How far long work has got. The work reports, and whichever door started it may listen."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[str, float, float], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)
_last: ContextVar[tuple[str, float, float]] = ContextVar("last", default=("", 0, 0))


def report_progress(stage: str, done: float, total: float) -> None:
    """Call it from the thread that the work was started on. A listener raises to stop the work."""
    if listener := _listener.get():
        _last.set((stage, done, total))
        listener(stage, done, total)


def repeat_progress() -> None:
    """During a long step, so that the listener can stop it."""
    if _last.get()[0]:
        report_progress(*_last.get())


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token, earlier = _listener.set(listener), _last.set(("", 0, 0))
    try:
        yield
    finally:
        _listener.reset(token)
        _last.reset(earlier)
