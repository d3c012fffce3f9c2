"""A run from an OpenQuake job. Its models go into a catalog that lasts only for the run."""

import re
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from fragcat_catalog.accounts.actors import Actor
from fragcat_catalog.curation.importing import Importer
from fragcat_catalog.curation.incoming import Incoming
from fragcat_catalog.database.connection import Database
from fragcat_catalog.database.schema import migrate
from fragcat_catalog.errors import InputError, blaming, first_few, listed
from fragcat_catalog.formats.detection import read_records
from fragcat_catalog.formats.openquake.job import MODES, Job, ModelFile, changes_no_mean
from fragcat_catalog.formats.source import ImportOptions, Source
from fragcat_catalog.formats.table_reader import read_file
from fragcat_catalog.reading import Reader
from fragcat_catalog.text import _, bracketed, coded, input_name, joined, term
from fragcat_catalog.validating import validated
from fragcat_compute.queries.portfolio.job_files import JobFiles
from fragcat_compute.queries.portfolio.job_region import within_region
from fragcat_compute.queries.portfolio.request import PortfolioInput
from fragcat_compute.queries.portfolio.settings import Settings
from fragcat_compute.queries.portfolio.tables import Given, Inputs

NOT_FOLLOWED = "job-settings-not-followed"
_CURVES, _CONSEQUENCES, _MAPPING = "job", "job-consequences", "job-mapping"
_OF_THE_CATALOG = (
    *("collection", "mapping", "consequence", "occupancy", "class_rule"),
    *("site", "by_place", "pin", "release"),
)


@contextmanager
def job_settings(request: PortfolioInput, inputs: Inputs) -> Iterator[Settings]:
    """The request's own options come before the job's settings, and so does its hazard."""
    for name in (name for name in _OF_THE_CATALOG if getattr(request, name)):
        raise InputError(
            _(
                "A job uses only its own files. Leave {input} out, and name any model in the job. "
                "Or import its models, and give its exposure as the inventory.",
                input=input_name(name),
            ),
            name,
        )
    with tempfile.TemporaryDirectory(prefix="fragcat-", ignore_cleanup_errors=True) as folder:
        files = JobFiles.among(inputs.inventory, Path(folder))
        job, unfollowed = files.job, list(files.job.other_settings)
        if request.at or len(inputs.every) > len(inputs.inventory) + bool(inputs.sites):
            unfollowed += job.hazard_files
        else:
            inputs = _with_its_hazard(files, inputs, Path(folder))
        inputs = replace(inputs, inventory=files.exposure())
        asked = _request(job, request, inputs, unfollowed)
        with closing(Database(Path(folder, "job.db"))) as database, database.writing() as scratch:
            migrate(scratch)
            warnings = [*_load_models(files, scratch)]
            settings = _counting_its_events(Reader(scratch), asked, inputs, job, unfollowed)
            settings.context.warnings[:0] = [*_about_settings(job, asked, unfollowed), *warnings]
            about = _(
                "This is the OpenQuake job {name}. Its models were read for this run only, and "
                "the catalog is unchanged.",
                name=bracketed(files.name, job.description),
            )
            yield replace(within_region(settings, job.region), about_job=about)


def _with_its_hazard(files: JobFiles, inputs: Inputs, scratch: Path) -> Inputs:
    job = files.job
    if not (job.hazard_curves or job.fields or job.shakemap):
        raise InputError(
            _(
                "The job has no {setting}, so its hazard would have to be computed, which fragcat "
                "does not do. Compute it in OpenQuake, export it as CSV, and give it as {input}.",
                setting="hazard_curves_csv" if job.is_classical else "gmfs_csv",
                input=input_name("hazard" if job.is_classical else "fields"),
            ),
            "file",
        )
    sites = inputs.sites or (files.find(job.sites_file) if job.sites_file else None)
    if job.sites and not sites:
        sites = Given(_("the job's sites"), scratch / "sites.csv")
        rows = [f"{number},{lon!r},{lat!r}\n" for number, (lon, lat) in enumerate(job.sites)]
        sites.file.write_text("".join(["site_id,lon,lat\n", *rows]))
    return replace(
        inputs,
        hazard=[files.find(name) for name in job.hazard_curves],
        fields=files.find(job.fields) if job.fields else None,
        shakemap=files.find(job.shakemap) if job.shakemap else None,
        sites=sites,
    )


def _request(
    job: Job, own: PortfolioInput, inputs: Inputs, unfollowed: list[str]
) -> PortfolioInput:
    stated: dict[str, Any] = {
        "max_distance": job.max_distance_km if inputs.hazard or inputs.fields else None,
        "years": job.years or next(filter(None, map(_investigation_time, inputs.hazard)), None),
        "time_of_day": {"avg": "average"}.get(job.time_event or "avg", job.time_event),
        "steps_per_interval": job.steps_per_interval if own.rule == "openquake" else None,
    }
    stated = {name: value for name, value in stated.items() if value is not None}
    chosen = own.model_dump(exclude_unset=True, exclude_none=True)
    in_job = {"max_distance": "asset_hazard_distance", "time_of_day": "time_event"}
    in_job |= {"years": "risk_investigation_time", "steps_per_interval": job.steps_setting}
    unfollowed += [
        in_job[name] for name, value in stated.items() if chosen.get(name, value) != value
    ]
    ids = {
        "collection": _CURVES,
        "consequence": _CONSEQUENCES if job.consequences else None,
        "mapping": _MAPPING if job.mappings else None,
        "by": list(dict.fromkeys([*own.by, *job.aggregate_by])),
    }
    return validated(type(own), stated | chosen | ids)


def _investigation_time(curves: Given) -> float | None:
    start = read_file(curves.file, 100_000).replace(b"\0", b"")
    found = re.search(rb"""\binvestigation_?[tT]ime=["']?(\d+\.?\d*)""", start)
    return float(found[1]) if found else None


def _counting_its_events(
    reader: Reader, request: PortfolioInput, inputs: Inputs, job: Job, unfollowed: list[str]
) -> Settings:
    """A job often keeps the number of an earlier run. So it counts only if the file has gaps."""
    settings = Settings.of(reader, request, inputs)
    events = settings.hazards.events
    if job.events in (None, len(events)):
        return settings
    last = max(int(one) if one.isdecimal() and len(one) < 19 else 0 for one in events or ["0"])
    if request.events is None and job.events and len(events) <= last < job.events:
        return Settings.of(reader, request.model_copy(update={"events": job.events}), inputs)
    unfollowed.append("number_of_ground_motion_fields")
    return settings


def _load_models(files: JobFiles, connection: Any) -> Iterator[str]:
    job = files.job
    mapped = {one.loss_type for one in job.mappings}
    if (
        None not in mapped
        and mapped
        and (left := {c.loss_type for c in job.curves} - {None, *mapped})
    ):
        raise InputError(
            _(
                "The job has a taxonomy mapping for each loss type but {loss_type}. Add one.",
                loss_type=term("loss_type", min(map(str, left))),
            ),
            "file",
        )
    for kind, collection, models in (
        (MODES[job.mode], _CURVES, job.curves),
        ("consequence", _CONSEQUENCES, job.consequences),
        ("mapping", _MAPPING, job.mappings),
    ):
        for model in models:
            given = files.find(model.name)
            with blaming("file", f"{model.name}: "):
                warnings = _load(connection, given, model, kind, collection)
            yield from (joined(": ", [model.name, warning]) for warning in warnings)


def _load(connection: Any, given: Given, model: ModelFile, kind: str, start: str) -> list[str]:
    if kind == "mapping":  # Its id is the stem of its file's name.
        name = ".".join(filter(None, [start, model.loss_type, "csv"]))
        source = Source(given.file, name, ImportOptions())
    else:
        options = validated(ImportOptions, {"collection": start, "loss_type": model.loss_type})
        source = Source(given.file, given.name, options)
    try:
        records = list(read_records(source)[1])
    except InputError as error:
        if error.field != "loss_type":
            raise
        raise InputError(
            _(
                "The job names it for {loss_type}, but the file says that it is for another loss "
                "type.",
                loss_type=term("loss_type", model.loss_type),
            )
        ) from None
    for other in {one.record.kind for one in records if isinstance(one, Incoming)} - {kind}:
        raise InputError(
            _(
                "The job needs {kind} here, but the file holds {other}.",
                kind=term("kind", kind),
                other=term("kind", other),
            )
        )
    actor = Actor("job", "admin", in_team=False)
    report = Importer(connection, actor, "published", "Read for one run").run(records)
    if report.updated:
        raise InputError(_("Another file of the job has models of the same name and loss type."))
    skipped = [joined(": ", [one.record, one.reason]) for one in report.items if one.reason]
    return [*source.warnings, *skipped]


def _about_settings(job: Job, request: PortfolioInput, unfollowed: list[str]) -> Iterator[str]:
    if matter := [name for name in unfollowed if not changes_no_mean(name)]:
        said = _(
            "These settings of the job were not followed, so OpenQuake's results may differ: "
            "{names}.",
            names=first_few(matter, 200),
        )
        yield coded(NOT_FOLLOWED, said)
    if job.is_classical and request.rule == "exact":
        said = _(
            "The risk integral is exact. For OpenQuake's approximate figures, set {--rule} to "
            "openquake."
        )
        steps = _("Only that rule follows {name}.", name=job.steps_setting)
        yield joined(" ", [said, steps if job.steps_per_interval else None])
    if others := [name for name in unfollowed if changes_no_mean(name)]:
        said = _(
            "These settings of the job were not used, and change no mean damage or loss: {names}.",
            names=listed(others[:200]),
        )
        yield coded(NOT_FOLLOWED, said)
