"""The state of a long job, and its result."""

from typing import Any

from apiflask import APIBlueprint
from flask import Response, jsonify, url_for

from fragcat_webui.work.jobs import Job, JobStatus, find_job

blueprint = APIBlueprint("jobs", __name__)

A_JOB: Any = {
    "description": "The job that was started",
    "content": {"application/json": {"schema": {"$ref": "#/components/schemas/JobStatus"}}},
}


def accepted(job: Job) -> Response:
    """The answer of a route that starts a job."""
    response = _document(job)
    response.status_code = 202
    response.location = url_for("jobs.get_job", job=job.id)
    return response


@blueprint.get("/jobs/<job>")
@blueprint.output(JobStatus)
def get_job(job: str) -> Response:
    """How far a job has got, and its result or its problem once it has ended"""
    return _document(find_job(job))


def _document(job: Job) -> Response:
    return jsonify(job.status.model_dump(mode="json", exclude_none=True))
