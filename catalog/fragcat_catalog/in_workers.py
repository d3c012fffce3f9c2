"""Independent tasks on several cores, with their results in order."""

import gc
import os
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import wait
from typing import TypeVar

from fragcat_catalog.errors import InputError
from fragcat_catalog.progress import repeat_progress
from fragcat_catalog.read_ahead import read_ahead
from fragcat_catalog.text import _

Result = TypeVar("Result")

_MOST_WORKERS = 60  # Windows cannot wait on more.
_LOOK_UP_S = 0.25
_ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)


def in_workers(tasks: Iterable[Callable[[], Result]], most: int) -> Iterator[Result]:
    """Use at `most` so many processes. The tasks must survive pickling."""
    # loky starts fresh interpreters, which is safe beside threads, and unlike the standard pool
    # it does not run the user's script again in each of them.
    import loky

    workers = min(loky.cpu_count(), most, _MOST_WORKERS)
    pool = loky.ProcessPoolExecutor(
        workers,
        initializer=_begin,
        initargs=(os.getpid(), gc.get_threshold()),
        env=_ONE_THREAD,
    )
    is_done = False
    try:
        for future in read_ahead(map(pool.submit, tasks), 3 * workers):
            while not wait([future], _LOOK_UP_S).done:
                repeat_progress()
                if _would_delay_the_exit():
                    raise InputError(
                        _("The server stopped while this was running. Start it again.")
                    )
            yield future.result()
        is_done = True
    except loky.BrokenProcessPool:
        raise InputError(_("A worker process ended early, perhaps for lack of memory.")) from None
    finally:
        pool.shutdown(kill_workers=not is_done)


def _would_delay_the_exit() -> bool:
    """Python waits for the workers of a server's job. Who waits first depends on how it started."""
    from multiprocessing.util import is_exiting

    from loky.process_executor import _global_shutdown

    return threading.current_thread().daemon and bool(_global_shutdown or is_exiting())


def _end_with(parent: int) -> None:
    """End this process when the one that started it does, even if that is killed."""

    def watch() -> None:
        if sys.platform == "win32":
            import _winapi

            handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent)
            _winapi.WaitForSingleObject(handle, _winapi.INFINITE)
        else:
            while os.getppid() == parent:
                time.sleep(_LOOK_UP_S)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _begin(parent: int, thresholds: tuple[int, int, int]) -> None:
    _end_with(parent)
    gc.set_threshold(*thresholds)
