"""The time and the peak memory of some work, on Linux."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

# An installed copy has its bytecode, so a checkout's commands may keep theirs.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

Result = TypeVar("Result")
FRAGCAT = str(Path(sys.executable).with_name("fragcat"))
# A child starts with its parent's peak, so a small process of its own starts the command.
_WAITER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[2:], check=True)
seconds, own = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
used = seconds, own.ru_maxrss / 1024, own.ru_utime + own.ru_stime
open(sys.argv[1], "w").write("%f %f %f" % used)
"""


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_mb: float
    output: str
    cpu_seconds: float


def timed(work: Callable[[], Result], repeats: int = 1) -> tuple[float, Result]:
    """The median time, and the last result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return statistics.median(times), result


def run_measured(command: Sequence[str | Path]) -> Run:
    with tempfile.NamedTemporaryFile("r") as used:
        waiter = [sys.executable, "-S", "-c", _WAITER, used.name, *command]
        output = subprocess.run(waiter, check=True, stdout=subprocess.PIPE, text=True).stdout
        seconds, peak, cpu = map(float, used.read().split())
    return Run(seconds, peak, output, cpu)


def megabytes_of_descendants() -> float:
    parents, pages = {}, {}
    for path in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):  # A process may end while it is being counted.
            fields = (path / "stat").read_text().rpartition(")")[2].split()
            parents[int(path.name)], pages[int(path.name)] = int(fields[1]), int(fields[21])

    def below(pid: int) -> int:
        return sum(pages[one] + below(one) for one, parent in parents.items() if parent == pid)

    return below(os.getpid()) * os.sysconf("SC_PAGE_SIZE") / 2**20
