"""Reading the parts of a large source on several cores, in order."""

import gc
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from catalog.errors import InputError

Result = TypeVar("Result")

# One process stores what these read, and cannot keep up with more.
_MOST_WORKERS = 3


def in_workers(tasks: Iterable[Callable[[], Result]]) -> Iterator[Result]:
    """Only a few tasks are under way at a time, which bounds the memory."""
    import loky

    workers = min(loky.cpu_count(), _MOST_WORKERS)
    # With the timeout, the workers of a killed import end by themselves.
    pool = loky.ProcessPoolExecutor(
        workers, timeout=30, initializer=gc.set_threshold, initargs=gc.get_threshold()
    )
    pending: deque[loky.Future] = deque()
    try:
        for task in tasks:
            pending.append(pool.submit(task))
            if len(pending) > 3 * workers:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    except loky.BrokenProcessPool:
        raise InputError("A worker process ended early, perhaps for lack of memory.") from None
    finally:
        pool.shutdown(kill_workers=bool(pending))
