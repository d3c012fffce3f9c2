"""A progress bar on standard error, for work that reports its progress."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from fragcat_catalog.progress import listening

if TYPE_CHECKING:
    from rich.progress import Progress


class ProgressBar:
    def __init__(self) -> None:
        self._bar: Progress | None = None

    def update(self, stage: str, done: float, total: float) -> None:
        if self._bar is None:
            self._bar = _new_bar()
        self._bar.update(self._bar.task_ids[0], description=stage, completed=done, total=total)

    def clear(self) -> None:
        if self._bar is not None:
            self._bar.stop()
            self._bar = None


def _new_bar() -> "Progress":
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    bar.add_task("")
    bar.start()
    return bar


@contextmanager
def progress_bar() -> Iterator[ProgressBar]:
    """It is drawn only on a terminal, so that logs stay clean."""
    bar = ProgressBar()
    try:
        with listening(bar.update if sys.stderr.isatty() else lambda *_: None):
            yield bar
    finally:
        bar.clear()
