"""Listing, cancelling and purging jobs. People manage their own, and an admin everyone's."""

import time
from collections.abc import Iterable, Sequence
from contextlib import suppress

from flask import g

from fragcat_catalog.errors import ConflictError, NotAllowedError, NotFoundError
from fragcat_catalog.text import _
from fragcat_webui.work.folders import Folder, folder_at, kept_folders, remove, work_root
from fragcat_webui.work.job_files import CANCEL, STATE
from fragcat_webui.work.jobs import Job, find_job, job_in
from fragcat_webui.work.owners import Whose, current_owner
from fragcat_webui.work.queue import live_jobs

_WAIT_FOR_END_S = 2


def is_admin() -> bool:
    return bool(g.actor and g.actor.has("admin"))


def listed_jobs(whose: Whose) -> list[Job]:
    """The newest first, and without their results."""
    return _jobs_in(_folders_of(whose))


def may_manage(job: Job) -> bool:
    """Only its owner knows the id of an anonymous job."""
    owner = folder_at(job.folder).owner
    return is_admin() or owner.is_anonymous or owner.is_same_person(current_owner())


def cancel_job(job_id: str) -> Job:
    """It stops at its next step. A job that ends before that keeps its result."""
    job, deadline = _own_job(job_id), time.monotonic() + _WAIT_FOR_END_S
    if not job.is_finished:
        (job.folder / CANCEL).touch()
    while not job.is_finished and time.monotonic() < deadline:
        time.sleep(0.05)
        job = find_job(job_id)
    return job


def purge_job(job_id: str) -> None:
    """With those of its owner's uploads that no other job has read."""
    job = _own_job(job_id)
    if not job.is_finished:
        raise ConflictError(_("The job has not ended. Cancel it first."))
    owner, folders = folder_at(job.folder).owner, kept_folders()
    spare = set(job.uploads) - _needed_by(one for one in _jobs_in(folders) if one.id != job.id)
    own = (one.path for one in folders if one.owner.is_same_person(owner))
    remove([job.folder, *(path for path in own if path.name in spare)])


def purge_jobs(whose: Whose) -> None:
    """All results and uploads, but those of jobs that have not ended."""
    folders = _folders_of(whose)
    needed = _needed_by(job for job in _jobs_in(kept_folders()) if not job.is_finished)
    needed |= live_jobs(work_root())
    remove(one.path for one in folders if one.path.name not in needed)


def _own_job(job_id: str) -> Job:
    if not may_manage(job := find_job(job_id)):
        raise NotAllowedError(_("Only the job's owner or an admin may cancel or purge it."))
    return job


def _folders_of(whose: Whose) -> list[Folder]:
    if whose == "mine":
        owner = current_owner()
        return [one for one in kept_folders() if one.owner.is_same_person(owner)]
    if not is_admin():
        raise NotAllowedError(_("Only an admin may list or purge other people's jobs."))
    return [one for one in kept_folders() if whose == "all" or one.owner.is_anonymous]


def _jobs_in(folders: Sequence[Folder]) -> list[Job]:
    # A job joins the queue before it has a state, so each of these is there or has ended.
    paths = [one.path for one in folders if (one.path / STATE).exists()]
    live, jobs = live_jobs(work_root()), []
    for path in paths:
        with suppress(NotFoundError):
            jobs.append(job_in(path, live, details=False))
    return jobs


def _needed_by(jobs: Iterable[Job]) -> set[str]:
    return {token for job in jobs for token in (job.id, *job.uploads)}
