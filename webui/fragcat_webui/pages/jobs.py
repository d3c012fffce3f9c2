"""The progress of a long job."""

from flask import Blueprint, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from fragcat_webui.work.jobs import Job, find_job

blueprint = Blueprint("job", __name__)


def follow(job: Job) -> ResponseReturnValue:
    """Go to the job's own page if it has finished, and otherwise to its progress."""
    return redirect(url_for(job.endpoint if job.is_finished else "job.progress", job=job.id), 303)


@blueprint.get("/jobs/<job>")
def progress(job: str) -> ResponseReturnValue:
    found = find_job(job)
    return follow(found) if found.is_finished else render_template("job.html", status=found.status)
