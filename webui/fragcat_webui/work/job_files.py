"""A job's state as files in its folder, so that any server process can show it."""

import json
from datetime import datetime
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel

from fragcat_catalog.errors import Message
from fragcat_catalog.problems import Problem
from fragcat_webui.work.wording import with_wording, wording_of

STATE, DETAILS, CANCEL = "job.json", "job.details", "job.cancel"


class JobStatus(BaseModel, use_attribute_docstrings=True):
    id: str
    title: Message
    state: Literal["waiting", "running", "done", "failed"] = "waiting"
    """A job that was cancelled has failed, and its problem has the code `cancelled`."""
    stage: Message = ""
    share_done: float | None = None
    """How much of the stage is done, from 0 to 1."""
    owner: str | None = None
    """The account that started it. An anonymous reader's job has none."""
    created_at: datetime | None = None
    problem: Problem | None = None
    """Why it failed."""
    result: dict[str, Any] | None = None
    """The list of jobs leaves it out."""

    @property
    def is_finished(self) -> bool:
        return self.state in ("done", "failed")


class Kept(BaseModel):
    status: JobStatus
    endpoint: str
    uploads: list[str] = []
    """The tokens of those that it reads."""
    arguments: dict[str, list[str]] = {}
    wording: dict[str, Any] = {}
    """That of the result."""


def write_job(folder: Path, kept: Kept, *, details: bool) -> None:
    """The details are the form and the result. They can be large, so they have their own file."""
    status = kept.status
    if details:
        large = kept.model_dump(mode="json", include={"arguments": True, "status": {"result"}})
        _write(folder / DETAILS, large | {"wording": kept.wording})
    left_out: Any = {"arguments": True, "wording": True, "status": {"result"}}
    wording = wording_of([status.title, status.stage, status.problem])
    _write(folder / STATE, kept.model_dump(mode="json", exclude=left_out) | {"wording": wording})


def read_job(folder: Path, *, details: bool) -> Kept:
    data = _read(folder / STATE)
    if details:
        large = _read(folder / DETAILS)
        data["arguments"] = large["arguments"]
        if data["status"]["state"] == "done":
            data["status"] |= large["status"]
    return Kept.model_validate(data)


def _write(path: Path, data: dict[str, Any]) -> None:
    partial = path.with_suffix(".partial")
    partial.write_text(json.dumps(data), "utf-8")
    partial.replace(path)


def _read(path: Path) -> dict[str, Any]:
    data: dict[str, Any] = json.loads(path.read_bytes())
    return data | {"status": with_wording(data["status"], data.pop("wording"))}
