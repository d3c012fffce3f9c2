"""The files of an OpenQuake job: beside it on this machine, uploaded with it, or in a zip file."""

import posixpath
import shutil
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from fragcat_catalog.errors import InputError, first_few, listed
from fragcat_catalog.formats.grids import MAX_FILE_BYTES
from fragcat_catalog.formats.openquake.exposure import read_exposure
from fragcat_catalog.formats.openquake.job import MODES, Job, read_job, read_settings
from fragcat_catalog.formats.table_reader import read_file
from fragcat_catalog.formats.unpacking import members, require_room, unpacking
from fragcat_catalog.text import _
from fragcat_compute.queries.portfolio.tables import Given

MAX_ZIPPED_FILES = 1000


def with_its_files(given: Given) -> list[Given]:
    """A job on this machine, and what it names. Each has its path from the job's folder."""
    if _is_an_archive(given):
        return [given]
    job, folder = read_job(read_file(given.file)), given.file.parent
    names = job.files
    for name in job.exposure:
        with suppress(InputError):  # The run says what is wrong with it.
            names += _named_by_exposure(name, folder / name)
    paths = {posixpath.normpath(name): folder / name for name in names}
    return [given, *(Given(name, path) for name, path in paths.items() if path.is_file())]


def _named_by_exposure(name: str, path: Path) -> list[str]:
    files = read_exposure(read_file(path)).files
    return [posixpath.join(posixpath.dirname(name), one) for one in files]


def _is_an_archive(given: Given) -> bool:
    return read_file(given.file, 2) == b"PK"


@dataclass(frozen=True)
class JobFiles:
    """Only the files that were given are ever opened, whatever paths the job names."""

    job: Job
    name: str
    given: Sequence[Given]

    @classmethod
    def among(cls, files: Sequence[Given], scratch: Path) -> "JobFiles":
        if len(files) == 1 and _is_an_archive(files[0]):
            files = _extracted(files[0].file, scratch)
        jobs = [one for one in files if one.is_a_job]
        if len(jobs) > 1:  # A job for the hazard often comes with the one for the risk.
            modes = [read_settings(read_file(one.file)).get("calculation_mode") for one in jobs]
            jobs = [one for one, mode in zip(jobs, modes, strict=True) if mode in MODES] or jobs
        if len(jobs) != 1 or _is_an_archive(jobs[0]):
            raise InputError(
                _(
                    "Give one OpenQuake job with its files, or one zip file of them. These are "
                    "{names}.",
                    names=first_few([one.name for one in (jobs if jobs[1:] else files)]),
                ),
                "file",
            )
        return cls(read_job(read_file(jobs[0].file, MAX_FILE_BYTES)), jobs[0].name, files)

    def find(self, name: str) -> Given:
        """By its path, or by its own name if that is enough. An upload has no more than that."""
        wanted = posixpath.normpath(posixpath.join(posixpath.dirname(self.name), name))
        found = [one for one in self.given if one.name == wanted]
        base = posixpath.basename(wanted)
        namesakes = {one for one in self.job.files if posixpath.basename(one) == base}
        is_flat = not any("/" in one.name for one in self.given)
        if not found and is_flat and len(namesakes | {name}) == 1:
            found = [one for one in self.given if one.name.casefold() == base.casefold()]
        if len(found) != 1:
            raise InputError(
                _(
                    "The job needs {name}, which is missing, or is there twice. On the page, "
                    "choose all of the job's files together, or a zip file of its folder.",
                    name=name,
                ),
                "file",
            )
        return found[0]

    def exposure(self) -> list[Given]:
        if len(self.job.exposure) > 1:
            raise InputError(
                _(
                    "The job has the exposures {names}. Run it once for each, or name all their "
                    "CSV files in one.",
                    names=listed(self.job.exposure),
                ),
                "file",
            )
        model = self.find(name := self.job.exposure[0])
        tables = _named_by_exposure(name, model.file) if model.is_xml else []
        found = [model, *map(self.find, tables)]
        return [Given(posixpath.basename(one.name), one.path) for one in found]


def _extracted(path: Path, folder: Path) -> list[Given]:
    """Under numbers, so that no name in the archive can lead out of the folder."""
    found = []
    with unpacking(), zipfile.ZipFile(path) as archive:
        if len(held := members(archive)) > MAX_ZIPPED_FILES:
            raise InputError(
                _("The zip file holds more than {most:,} files.", most=MAX_ZIPPED_FILES), "file"
            )
        require_room(sum(one.file_size for one in held), path.stat().st_size)
        for number, one in enumerate(held):
            found.append(Given(posixpath.normpath(one.filename), folder / str(number)))
            with archive.open(one) as source, found[-1].file.open("wb") as target:
                shutil.copyfileobj(source, target)
    return found
