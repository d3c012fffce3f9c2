"""Long work on a thread of its own. Its state is a file, so any server process can show it."""

import json
import logging
import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel

from fragcat_catalog.errors import (
    FragcatError,
    InputError,
    Message,
    ThrottledError,
    is_out_of_room,
)
from fragcat_catalog.fields import Frozen
from fragcat_catalog.problems import Problem, problem_of
from fragcat_catalog.progress import listening
from fragcat_catalog.text import _
from fragcat_webui.work.folders import kept_file, new_folder, no_room
from fragcat_webui.work.wording import with_wording, wording_of

MAX_RUNNING = 2
MAX_UNFINISHED = 10
# Work that ends this soon goes straight to its result, with no progress page.
_QUICK_S = 1.5
_BEAT_S = 0.4
_SILENT_FOR_LOST_S = 60

log = logging.getLogger("fragcat")
_running = threading.Semaphore(MAX_RUNNING)
_unfinished = threading.Semaphore(MAX_UNFINISHED)


class JobStatus(BaseModel, use_attribute_docstrings=True):
    id: str
    title: Message
    state: Literal["waiting", "running", "done", "failed"] = "waiting"
    stage: Message = ""
    share_done: float | None = None
    """How much of the stage is done, from 0 to 1."""
    problem: Problem | None = None
    """Why it failed."""
    result: dict[str, Any] | None = None


class _Kept(BaseModel):
    status: JobStatus
    endpoint: str
    arguments: dict[str, list[str]]
    wording: dict[str, Any] = {}


@dataclass(frozen=True)
class Job:
    folder: Path
    """For the job's own output files."""
    status: JobStatus
    endpoint: str
    """The page that shows its result or its failure, given the job's id as `job`."""
    arguments: dict[str, list[str]]
    """The form that started it, so that the page can show it again."""

    @property
    def id(self) -> str:
        return self.status.id

    @property
    def is_finished(self) -> bool:
        return self.status.state in ("done", "failed")

    @property
    def error(self) -> InputError | None:
        """Its problem, for a form to show beside the field at fault."""
        problem = self.status.problem
        return InputError(problem.detail, problem.field) if problem else None


Work = Callable[[Path], Frozen | dict[str, Any]]
"""A dict's values may be models too."""

# Jobs that have ended, while the disk has no room to say so.
_unwritten: dict[str, _Kept] = {}


def start_job(
    title: str,
    work: Work,
    endpoint: str = "jobs.get_job",
    arguments: dict[str, list[str]] | None = None,
) -> Job:
    """Run `work(folder)` outside the request. It must not use Flask's request or `reader()`."""
    folder = new_folder()
    status = JobStatus(id=folder.name, title=title)
    kept = _Kept(status=status, endpoint=endpoint, arguments=arguments or {})
    _write(folder, kept)
    if not _unfinished.acquire(blocking=False):
        raise ThrottledError(
            _("The server has {most} long jobs already. Try again soon.", most=MAX_UNFINISHED)
        )
    watcher = threading.Thread(target=_watch, args=(folder, kept, work), daemon=True)
    watcher.start()
    watcher.join(_QUICK_S)
    return find_job(folder.name)


def find_job(job_id: str) -> Job:
    path = kept_file(job_id, "job.json")
    kept = _unwritten.get(job_id) or _read(path)
    job = Job(path.parent, kept.status, kept.endpoint, kept.arguments)
    if not job.is_finished and time.time() - path.stat().st_mtime > _SILENT_FOR_LOST_S:
        job.status.problem = _failure(
            _("The server stopped while this was running. Start it again.")
        )
        job.status.state = "failed"
    return job


def _watch(folder: Path, kept: _Kept, work: Work) -> None:
    worker = threading.Thread(target=_run, args=(folder, kept, work), daemon=True)
    try:
        worker.start()
        while worker.is_alive():
            worker.join(_BEAT_S)
            _try_to_write(folder, kept)
    finally:
        _unfinished.release()
    _unwritten[folder.name] = kept
    while folder.exists() and not _try_to_write(folder, kept):
        time.sleep(_BEAT_S)
    del _unwritten[folder.name]


def _run(folder: Path, kept: _Kept, work: Work) -> None:
    status = kept.status

    def note(stage: str, done: float, total: float) -> None:
        status.stage, status.share_done = stage, min(done / total, 1) if total else None

    with _running, listening(note):
        status.state = "running"
        try:
            found = work(folder)
            kept.wording = wording_of(found)
            status.result = _as_json(found)
            status.state = "done"
        except Exception as error:
            with suppress(OSError):  # Half a result would only take up room.
                for file in folder.iterdir():
                    if file.stem != "job":
                        file.unlink()
            status.problem = _problem(error, status.title)
            status.state = "failed"


def _as_json(found: Any) -> Any:
    if isinstance(found, dict):
        return {key: _as_json(value) for key, value in found.items()}
    return found.as_json() if isinstance(found, Frozen) else found


def _problem(error: Exception, title: str) -> Problem:
    # A writer's own message would name a folder on the server, and blame the user's input.
    if is_out_of_room(error) or is_out_of_room(error.__context__ or error):
        error = no_room()
    if not isinstance(error, FragcatError):
        log.error("A job failed: %s", title, exc_info=error)
        return _failure(_("fragcat failed on this job. The server's log says why."))
    return problem_of(error)


def _failure(detail: str) -> Problem:
    return Problem(title="Internal Server Error", status=500, detail=detail)


def _try_to_write(folder: Path, kept: _Kept) -> bool:
    """It fails on a full disk, and on Windows while another request reads the file."""
    try:
        _write(folder, kept)
    except OSError:
        with suppress(OSError):
            os.utime(folder / "job.json")  # This sign of life needs no room.
        return False
    return True


def _write(folder: Path, kept: _Kept) -> None:
    partial = folder / "job.partial"
    status, data = kept.status, kept.model_dump(mode="json", exclude={"wording"})
    wording = kept.wording | wording_of([status.title, status.stage, status.problem])
    partial.write_text(json.dumps(data | {"wording": wording}), "utf-8")
    partial.replace(folder / "job.json")


def _read(path: Path) -> _Kept:
    data = json.loads(path.read_bytes())
    return _Kept.model_validate(
        data | {"status": with_wording(data["status"], data.get("wording", {}))}
    )
