"""Running a function on each block, on this machine's cores or on a Dask cluster, in order."""

import os
import pickle
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, Protocol, TypeVar

from threadpoolctl import threadpool_limits

from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.chunks import Block
from fragcat_catalog.progress import report_progress
from fragcat_catalog.read_ahead import read_ahead
from fragcat_catalog.text import _

Result = TypeVar("Result")
Blocks = Iterable[tuple[Block, float]]

_CONNECT_S = 15


class Workers(Protocol):
    def __call__(
        self, stage: str, work: Callable[[Block], Result], blocks: Blocks
    ) -> Iterator[Result]: ...


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _in_order(
    stage: str, submit: Callable[[Block], Any], blocks: Blocks, ahead: int
) -> Iterator[Any]:
    for future, share in read_ahead(((submit(block), share) for block, share in blocks), ahead):
        result = future.result()
        report_progress(stage, share, 1)
        yield result


@contextmanager
def threads() -> Iterator[Workers]:
    """NumPy, SciPy and Arrow let go of the interpreter's lock, so threads do use every core."""
    count = core_count()
    # BLAS would start threads of its own for each small product, which doubles the time.
    with threadpool_limits(1, "blas"), ThreadPoolExecutor(count) as pool:

        def run(stage: str, work: Callable[[Block], Result], blocks: Blocks) -> Iterator[Result]:
            return _in_order(stage, lambda block: pool.submit(work, block), blocks, count + 1)

        yield run


@contextmanager
def cluster(address: str) -> Iterator[Workers]:
    try:
        import cloudpickle
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError(
            _('A scheduler needs Dask. Run pip install ".[dask]" in the fragcat folder.'),
            "scheduler",
        ) from None
    try:
        client: Any = Client(address, timeout=_CONNECT_S, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise InputError(
            _("Cannot reach a Dask scheduler at {address}: {error}", address=address, error=error),
            "scheduler",
        ) from None

    def run(stage: str, work: Callable[[Block], Result], blocks: Blocks) -> Iterator[Result]:
        # A task, and not scattered data, so that it is made again if its worker is lost.
        shared = client.submit(pickle.loads, cloudpickle.dumps(work), pure=False)
        ahead = 2 * sum(client.nthreads().values())
        yield from _in_order(
            stage,
            lambda b: client.submit(_apply, shared, pickle.dumps(b), pure=False),
            blocks,
            ahead,
        )

    with client:
        if not client.nthreads():
            raise InputError(
                _("The scheduler at {address} has no workers.", address=address), "scheduler"
            )
        try:
            yield run
        except (KilledWorker, ImportError, ConnectionError) as error:
            raise InputError(
                _(
                    "The cluster could not finish: {error}. Each worker needs this version of "
                    "fragcat, and enough memory.",
                    error=error,
                ),
                "scheduler",
            ) from None


def _apply(work: Callable[[Block], Result], block: bytes) -> Result:
    return work(pickle.loads(block))
