"""Long jobs: their list, the state and the result of each, cancelling and purging."""

from typing import Any

from apiflask import APIBlueprint
from flask import Response, jsonify, url_for

from fragcat_catalog.fields import Frozen
from fragcat_webui.access import needs
from fragcat_webui.api.paging import PageQuery, next_page
from fragcat_webui.work import managing
from fragcat_webui.work.folders import kept_folders
from fragcat_webui.work.job_files import JobStatus
from fragcat_webui.work.jobs import Job, find_job
from fragcat_webui.work.owners import Whose, current_owner
from fragcat_webui.work.quotas import quotas_of

blueprint = APIBlueprint("jobs", __name__)

A_JOB: Any = {
    "description": "The job that was started",
    "content": {"application/json": {"schema": {"$ref": "#/components/schemas/JobStatus"}}},
}


class WhoseJobs(Frozen):
    whose: Whose = "mine"
    """Only an admin may ask for those of anonymous readers, or for all."""


class JobQuery(PageQuery, WhoseJobs):
    pass


class JobPage(Frozen):
    total: int
    items: list[JobStatus]
    next: str | None = None
    """The URL of the next page, if there is one."""
    used_bytes: int
    """What your own uploads and results take of your quota."""
    quota_bytes: int


def accepted(job: Job) -> Response:
    """The answer of a route that starts a job."""
    response = _document(job)
    response.status_code = 202
    response.location = url_for("jobs.get_job", job=job.id)
    return response


@blueprint.get("/jobs")
@blueprint.input(JobQuery, location="query", arg_name="query")
@blueprint.output(JobPage)
def list_jobs(query: JobQuery) -> Response:
    """List jobs, the newest first, without their results."""
    jobs, quota = managing.listed_jobs(query.whose), quotas_of(current_owner(), kept_folders())[0]
    shown = jobs[query.offset : query.offset + query.limit]
    page = JobPage(
        total=len(jobs),
        items=[job.status.model_copy(update={"result": None}) for job in shown],
        next=next_page(query.offset, query.limit, len(jobs)),
        used_bytes=quota.used,
        quota_bytes=quota.most,
    )
    return jsonify(page.as_json())


@blueprint.delete("/jobs")
@needs("reader")
@blueprint.input(WhoseJobs, location="query", arg_name="query")
@blueprint.output({}, status_code=204)
def purge_jobs(query: WhoseJobs) -> Response:
    """Remove all uploads and results, but those of jobs that have not ended."""
    managing.purge_jobs(query.whose)
    return Response(status=204)


@blueprint.get("/jobs/<job>")
@blueprint.output(JobStatus)
def get_job(job: str) -> Response:
    """How far a job has got, and its result or its problem once it has ended"""
    return _document(find_job(job))


@blueprint.post("/jobs/<job>/cancel")
@needs("reader")
@blueprint.output(JobStatus)
def cancel_job(job: str) -> Response:
    """Stop a job at its next step. A job that has ended stays as it is."""
    return _document(managing.cancel_job(job))


@blueprint.delete("/jobs/<job>")
@needs("reader")
@blueprint.output({}, status_code=204)
def purge_job(job: str) -> Response:
    """Remove a job that has ended, with its result and its uploads."""
    managing.purge_job(job)
    return Response(status=204)


def _document(job: Job) -> Response:
    return jsonify(job.status.model_dump(mode="json", exclude_none=True))
