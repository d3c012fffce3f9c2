"""A real `fragcat serve` on a free port."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit


@dataclass(frozen=True)
class Server:
    process: subprocess.Popen[str]
    url: str
    """Without the final slash."""

    @property
    def port(self) -> int:
        return urlsplit(self.url).port or 0


@contextmanager
def serving(db: str, log: Path, *flags: str, **options: Any) -> Iterator[Server]:
    command = [sys.executable, "-m", "fragcat", "serve", "--port", "0", "--db", db, *flags]
    with (
        log.open("a") as errors,
        subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=errors, text=True, **options
        ) as process,
    ):
        try:
            url = next(line for line in process.stdout or () if line.startswith("Open ")).split()[1]
            yield Server(process, url.rstrip("/"))
        finally:
            process.kill()
