"""Independent tasks on several cores, with their results in order."""

import gc
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from fragcat_catalog.errors import InputError
from fragcat_catalog.read_ahead import read_ahead
from fragcat_catalog.text import _

Result = TypeVar("Result")

_MOST_WORKERS = 60  # Windows cannot wait on more.
_ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)


def in_workers(tasks: Iterable[Callable[[], Result]], most: int) -> Iterator[Result]:
    """Use at `most` so many processes. The tasks must survive pickling."""
    # loky starts fresh interpreters, which is safe beside threads, and unlike the standard pool
    # it does not run the user's script again in each of them.
    import loky

    workers = min(loky.cpu_count(), most, _MOST_WORKERS)
    # With the timeout, the workers of a killed program end by themselves.
    pool = loky.ProcessPoolExecutor(
        workers,
        timeout=30,
        initializer=gc.set_threshold,
        initargs=gc.get_threshold(),
        env=_ONE_THREAD,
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
