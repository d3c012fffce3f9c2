"""Server processes on one port. One that ends is replaced, and none outlives the command."""

import _thread
import gc
import logging
import multiprocessing
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import closing, suppress
from multiprocessing.connection import wait
from typing import Any

from fragcat.cli.server import Settings, Share, run_server, stop_on_sigterm
from fragcat_catalog.errors import FragcatError, InputError
from fragcat_catalog.opening import open_database

_STOP_S = 15
_RESTART_S = 1

log = logging.getLogger("fragcat")
# Fresh interpreters, as on Windows and macOS: a fork would share the database's connections.
_spawning = multiprocessing.get_context("spawn")


class _Worker:
    def __init__(self, location: str | None, settings: Settings, share: Share) -> None:
        # The worker answers once on this line. It stops when the line closes, however that happens.
        self.line, theirs = _spawning.Pipe()
        self.process = _spawning.Process(target=_work, args=(location, settings, share, theirs))
        self.process.start()
        theirs.close()

    def require_ready(self) -> None:
        try:
            problem = self.line.recv()
        except (EOFError, OSError):
            problem = "A worker ended as it started, perhaps for lack of memory.", "workers"
        if problem:
            raise InputError(*problem)


def run_workers(
    count: int, location: str | None, settings: Settings, when_ready: Callable[[], None]
) -> None:
    connections: Any = _spawning.RawArray("i", count)
    workers: list[_Worker] = []
    stop_on_sigterm()
    try:
        for number in range(count):
            workers.append(_Worker(location, settings, Share(number, connections)))
        for worker in workers:
            worker.require_ready()
        when_ready()
        while True:
            wait([one.process.sentinel for one in workers], 1)  # Windows needs it for Ctrl+C.
            for number, worker in enumerate(workers):
                if (status := worker.process.exitcode) is not None:
                    log.error("A worker ended with the status %d, and is replaced.", status)
                    worker.line.close()
                    connections[number] = 2**30  # So that the others do not wait for it.
                    time.sleep(_RESTART_S)
                    workers[number] = _Worker(location, settings, Share(number, connections))
    except KeyboardInterrupt:
        pass
    finally:
        _stop(workers)


def _stop(workers: list[_Worker]) -> None:
    deadline = time.monotonic() + _STOP_S
    for worker in workers:
        worker.line.close()
    with suppress(KeyboardInterrupt):  # A second Ctrl+C does not wait.
        for worker in workers:
            worker.process.join(max(deadline - time.monotonic(), 0))
    for worker in workers:
        worker.process.kill()
        worker.process.join()


def _work(location: str | None, settings: Settings, share: Share, line: Any) -> None:
    def stop_with_the_command() -> None:
        with suppress(EOFError, OSError):
            line.recv()
        _thread.interrupt_main(signal.SIGTERM)

    def answer(problem: tuple[str, str | None] | None = None) -> None:
        with suppress(OSError):
            line.send(problem)
        # Only now, since Windows cannot send on a line while another thread waits on it.
        threading.Thread(target=stop_with_the_command, daemon=True).start()

    gc.disable()
    gc.set_threshold(50_000)
    signal.signal(signal.SIGINT, lambda *__: None)  # Ctrl+C reaches the command too.
    sys.stderr.reconfigure(errors="replace")  # type: ignore[union-attr]
    try:
        with closing(open_database(location)) as database:
            run_server(database, settings, answer, share)
    except FragcatError as error:
        answer((str(error), getattr(error, "field", None)))
        sys.exit(1)
