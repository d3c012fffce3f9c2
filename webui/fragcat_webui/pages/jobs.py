"""The list of long jobs, and the progress of each."""

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from fragcat_catalog.text import _
from fragcat_catalog.validating import validated
from fragcat_webui.access import needs
from fragcat_webui.api.jobs import WhoseJobs
from fragcat_webui.api.paging import PageQuery
from fragcat_webui.pages.notices import notify
from fragcat_webui.work import managing
from fragcat_webui.work.folders import KEPT_HOURS, kept_folders, size_of
from fragcat_webui.work.jobs import Job, find_job
from fragcat_webui.work.owners import current_owner
from fragcat_webui.work.quotas import quotas_of

blueprint = Blueprint("job", __name__)


def follow(job: Job) -> ResponseReturnValue:
    """Go to the job's own page if it has finished, and otherwise to its progress."""
    return redirect(url_for(job.endpoint if job.is_finished else "job.progress", job=job.id), 303)


@blueprint.get("/jobs")
def overview() -> ResponseReturnValue:
    page = validated(PageQuery, {"offset": request.args.get("offset", 0)})
    is_admin = managing.is_admin()
    jobs = sorted(managing.listed_jobs("all" if is_admin else "mine"), key=lambda j: j.is_finished)
    shown = [
        (job, sum(size_of(job.folder.with_name(token)) for token in (job.id, *job.uploads)))
        for job in jobs[page.offset : page.offset + page.limit]
    ]
    quotas = quotas_of(current_owner(), kept_folders())
    about = {"page": page, "total": len(jobs), "is_admin": is_admin, "hours": KEPT_HOURS}
    return render_template("jobs.html", jobs=shown, quotas=quotas, **about)


@blueprint.get("/jobs/<job>")
def progress(job: str) -> ResponseReturnValue:
    found = find_job(job)
    if found.is_finished:
        return follow(found)
    return render_template("job.html", job=found, may_cancel=managing.may_manage(found))


@blueprint.post("/jobs/<job>/cancel")
@needs("reader")
def cancel(job: str) -> ResponseReturnValue:
    found = managing.cancel_job(job)
    if found.status.state == "done":
        notify(_("The job had ended already, so it was not cancelled."), "caution")
    return redirect(url_for(".overview"), 303) if "listed" in request.form else follow(found)


@blueprint.post("/jobs/<job>/purge")
@needs("reader")
def purge(job: str) -> ResponseReturnValue:
    managing.purge_job(job)
    return redirect(url_for(".overview"), 303)


@blueprint.post("/jobs/purge")
@needs("reader")
def purge_all() -> ResponseReturnValue:
    managing.purge_jobs(validated(WhoseJobs, {"whose": request.form.get("whose", "mine")}).whose)
    return redirect(url_for(".overview"), 303)
