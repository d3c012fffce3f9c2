"""Long work on a thread of its own."""

import logging
import threading
import time
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from fragcat_catalog.errors import ConflictError, FragcatError, InputError, is_out_of_room
from fragcat_catalog.fields import Frozen
from fragcat_catalog.problems import Problem, problem_of
from fragcat_catalog.progress import listening
from fragcat_catalog.text import _, coded
from fragcat_webui.work import uploads
from fragcat_webui.work.folders import (
    is_for_a_program,
    kept_file,
    new_folder,
    no_room,
    not_here,
    remove,
    size_of,
)
from fragcat_webui.work.job_files import CANCEL, STATE, JobStatus, Kept, read_job, write_job
from fragcat_webui.work.owners import current_owner
from fragcat_webui.work.queue import Ticket, join_queue, live_jobs
from fragcat_webui.work.quotas import Quota, require_room
from fragcat_webui.work.wording import wording_of

# Work that ends this soon goes straight to its result, with no progress page.
_QUICK_S = 1.5
_BEAT_S = 0.4
_CANCELLED = coded("cancelled", _("The job was cancelled. Nothing was saved."))

log = logging.getLogger("fragcat")


@dataclass(frozen=True)
class Job:
    folder: Path
    """For the job's own output files."""
    status: JobStatus
    endpoint: str
    """The page that shows its result or its failure, given the job's id as `job`."""
    arguments: dict[str, list[str]]
    """The form that started it, so that the page can show it again."""
    uploads: list[str]

    @property
    def id(self) -> str:
        return self.status.id

    @property
    def is_finished(self) -> bool:
        return self.status.is_finished

    @property
    def is_stopping(self) -> bool:
        return not self.is_finished and (self.folder / CANCEL).exists()

    @property
    def error(self) -> InputError | None:
        """Its problem, for a form to show beside the field at fault."""
        problem = self.status.problem
        return InputError(problem.detail, problem.field) if problem else None


Work = Callable[[Path], Frozen | dict[str, Any]]
"""A dict's values may be models too."""

# Jobs that have ended, while the disk has no room to say so.
_unwritten: dict[str, Kept] = {}


def start_job(
    title: str,
    work: Work,
    endpoint: str = "jobs.get_job",
    arguments: dict[str, list[str]] | None = None,
) -> Job:
    """Run `work(folder)` outside the request. It must not use Flask's request or `reader()`.

    A job is stopped by an error from `report_progress`, so it must not call that once it has saved.
    """
    folder, owner, now = new_folder(), current_owner(), datetime.now(UTC)
    status = JobStatus(id=folder.name, title=title, owner=owner.account, created_at=now)
    kept = Kept(status=status, endpoint=endpoint, arguments=arguments or {})
    kept.uploads = [one.name for one in uploads.in_use()]
    quota, ticket = require_room(), join_queue(folder)
    try:
        write_job(folder, kept, details=True)
        run = _Run(folder, kept, work, ticket, quota, keeps_uploads=not is_for_a_program())
        watcher = threading.Thread(target=run.watch, daemon=True)
        watcher.start()
    except BaseException:
        ticket.give_up()
        raise
    watcher.join(_QUICK_S)
    return find_job(folder.name)


def find_job(job_id: str) -> Job:
    folder = kept_file(job_id, STATE).parent
    return job_in(folder, live_jobs(folder.parent), details=True)


def job_in(folder: Path, live: Collection[str], *, details: bool) -> Job:
    """`live` must be from before this call, since a job writes its end before it leaves them."""
    try:
        kept = _unwritten.get(folder.name) or read_job(folder, details=details)
    except FileNotFoundError:
        raise not_here() from None
    if not kept.status.is_finished and folder.name not in live:
        kept.status.state = "failed"
        kept.status.problem = _failure(
            _("The server stopped while this was running. Start it again.")
        )
    return Job(folder, kept.status, kept.endpoint, kept.arguments, kept.uploads)


@dataclass
class _Run:
    folder: Path
    kept: Kept
    work: Work
    ticket: Ticket
    quota: Quota
    keeps_uploads: bool
    stop: FragcatError | None = None

    def watch(self) -> None:
        try:
            end = self._to_its_end()
            read = [self.folder.with_name(token) for token in self.kept.uploads]
            if not self.keeps_uploads:
                remove(read)
            elif "problem" in end:
                uploads.refuse(read)
            else:
                uploads.accept(read)
            self.kept.status = self.kept.status.model_copy(update=end)
            _unwritten[self.folder.name] = self.kept
            while self.folder.exists() and not self._try_to_write(details=True):
                time.sleep(_BEAT_S)
        finally:
            self.ticket.give_up()
            _unwritten.pop(self.folder.name, None)

    def _to_its_end(self) -> dict[str, Any]:
        """What its status then gains."""
        end: dict[str, Any] = {}
        try:
            while not self.ticket.has_its_turn():
                time.sleep(_BEAT_S)
                self._beat()
                if self.stop:
                    raise self.stop
        except (FragcatError, OSError) as error:
            return self._failed(error)
        self.kept.status.state = "running"
        worker = threading.Thread(target=lambda: end.update(self._worked()), daemon=True)
        worker.start()
        while worker.is_alive():
            self._beat()
            worker.join(_BEAT_S)
        return end

    def _beat(self) -> None:
        self._try_to_write(details=False)
        if (self.folder / CANCEL).exists():
            self.stop = ConflictError(_CANCELLED)
        elif size_of(self.folder) > self.quota.room:
            self.stop = self.quota.refusal()

    def _note(self, stage: str, done: float, total: float) -> None:
        if self.stop:
            raise type(self.stop)(*self.stop.args)  # A new one, which keeps no frames alive.
        status = self.kept.status
        status.stage, status.share_done = stage, min(done / total, 1) if total else None

    def _worked(self) -> dict[str, Any]:
        try:
            with listening(self._note):
                found = self.work(self.folder)
            self.kept.wording = wording_of(found)
            return {"state": "done", "result": _as_json(found)}
        except Exception as error:
            with suppress(OSError):  # Half a result would only take up room.
                for file in self.folder.iterdir():
                    if file.stem not in ("job", "owner"):
                        file.unlink()
            return self._failed(self.stop or error)

    def _failed(self, error: Exception) -> dict[str, Any]:
        return {"state": "failed", "problem": _problem(error, self.kept.status.title)}

    def _try_to_write(self, *, details: bool) -> bool:
        """It fails on a full disk, and on Windows while another request reads the file."""
        try:
            write_job(self.folder, self.kept, details=details)
        except OSError:
            return False
        return True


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
