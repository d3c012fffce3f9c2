"""Reading the parts of a large source on several cores, in order."""

import gc
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from fragcat_catalog.errors import InputError
from fragcat_catalog.read_ahead import read_ahead
from fragcat_catalog.text import _

Result = TypeVar("Result")

# One process stores what these read, and cannot keep up with more.
_MOST_WORKERS = 3


def in_workers(tasks: Iterable[Callable[[], Result]]) -> Iterator[Result]:
    import loky

    workers = min(loky.cpu_count(), _MOST_WORKERS)
    # With the timeout, the workers of a killed import end by themselves.
    pool = loky.ProcessPoolExecutor(
        workers, timeout=30, initializer=gc.set_threshold, initargs=gc.get_threshold()
    )
    is_done = False
    try:
        for future in read_ahead(map(pool.submit, tasks), 3 * workers):
            yield future.result()
        is_done = True
    except loky.BrokenProcessPool:
        raise InputError(_("A worker process ended early, perhaps for lack of memory.")) from None
    finally:
        pool.shutdown(kill_workers=not is_done)
