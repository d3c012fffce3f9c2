"""How long fragcat takes to start. Exits with status 1 when a target is missed."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

from benchmarks.measuring import FRAGCAT, timed
from benchmarks.serving import serving

BASELINE = [sys.executable, "-c", "import sqlalchemy.orm, pydantic"]
SHOW_RATIO_TARGET = 2.0
FIRST_START_TARGET_S = 5.0


def seconds_to_run(command: list[str]) -> float:
    return timed(lambda: subprocess.run(command, check=True, stdout=subprocess.DEVNULL))[0]


def seconds_to_first_page(db: Path) -> float:
    start = time.perf_counter()
    with serving(str(db), db.with_suffix(".log")) as server:
        build_opener(ProxyHandler({})).open(f"{server.url}/").read()
        return time.perf_counter() - start


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        first = statistics.median(seconds_to_first_page(Path(folder, f"{n}.db")) for n in range(5))
        show = [FRAGCAT, "show", "hazus.C1L.high.sd", "--db", str(Path(folder, "0.db"))]
        # In turns, so that a busy machine slows both alike.
        pairs = [(seconds_to_run(BASELINE), seconds_to_run(show)) for _ in range(15)]
    baseline, shown = (statistics.median(times) for times in zip(*pairs, strict=True))
    print(f"Python {sys.version.split()[0]} on {os.cpu_count()} cores")
    print(f"baseline import  {baseline:.2f} s")
    print(f"fragcat show     {shown:.2f} s, {shown / baseline:.2f} times the baseline")
    print(f"first start      {first:.2f} s, {first / baseline:.1f} times the baseline")
    return int(shown / baseline > SHOW_RATIO_TARGET or first > FIRST_START_TARGET_S)


if __name__ == "__main__":
    sys.exit(main())
