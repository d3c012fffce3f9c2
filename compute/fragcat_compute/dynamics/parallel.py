"""Independent tasks on all cores.

The tasks, and the choice between this process and workers, never depend on the number of cores.
So neither do the results.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import as_completed
from typing import TypeVar

from fragcat_compute.errors import CalculationError

Result = TypeVar("Result")
Progress = Callable[[int, int], None]

WORTH_WORKERS_S = 4.0
_MOST_WORKERS = 60  # Windows cannot wait on more.
_ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)


def run_tasks(
    tasks: Sequence[Callable[[], Result]], expected_seconds: float, progress: Progress
) -> list[Result]:
    """Run independent tasks, in worker processes if they are slow enough, and return the results.

    Parameters
    ----------
    tasks
        Functions without arguments. They must survive pickling.
    expected_seconds
        A rough total time on one core, in s.
    progress
        It is called with the number of finished tasks and the number of all tasks.

    Returns
    -------
    results
        In the order of the tasks.
    """
    progress(0, len(tasks))
    if expected_seconds >= WORTH_WORKERS_S:
        return _in_workers(tasks, progress)
    results = []
    for task in tasks:
        results.append(task())
        progress(len(results), len(tasks))
    return results


def _in_workers(tasks: Sequence[Callable[[], Result]], progress: Progress) -> list[Result]:
    # loky starts fresh interpreters, which is safe beside threads, and unlike the standard pool
    # it does not run the user's script again in each of them.
    import loky

    workers = min(loky.cpu_count(), len(tasks), _MOST_WORKERS)
    pool = loky.ProcessPoolExecutor(workers, env=_ONE_THREAD)
    try:
        futures = [pool.submit(task) for task in tasks]
        for done, future in enumerate(as_completed(futures), 1):
            future.result()
            progress(done, len(tasks))
    except BaseException as error:
        pool.shutdown(kill_workers=True)
        if isinstance(error, loky.BrokenProcessPool):
            raise CalculationError(
                "A worker process ended early, perhaps for lack of memory."
            ) from error
        raise
    pool.shutdown()
    return [future.result() for future in futures]
