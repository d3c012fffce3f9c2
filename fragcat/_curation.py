"""The Python door's methods that change the catalog, or tell its history."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fragcat._connection import OpenCatalog, warn
from fragcat_catalog.curation import batches, cloning, editing, history, releases, review
from fragcat_catalog.errors import validated
from fragcat_catalog.reading import Reader
from fragcat_catalog.records import Record, parse_record
from fragcat_catalog.revision import Revision
from fragcat_catalog.writing import Status

Json = dict[str, Any]


class Curation(OpenCatalog):
    """`author` defaults to the login name. In a team, it must be one of the accounts."""

    def history(self, id: str) -> Json:
        """Every revision of a record, and what happened to each."""
        with self._reader() as reader:
            return history.history(reader, id).as_json()

    def diff(self, before: str, after: str) -> Json:
        """The changed fields, and the largest change in probability."""
        return self._run("diff", {"before": before, "after": after})

    def save(
        self,
        id: str,
        content: Mapping[str, Any],
        *,
        reason: str,
        status: Status | None = None,
        author: str | None = None,
    ) -> Json:
        """Create the record `ID`, or add the revision that follows `ID@n`."""
        record, saving = parse_record(content), _saving(reason, status)
        with self._writing(author) as (connection, actor):
            saved = editing.save(connection, actor, id, record, saving)
        return self._checked(saved)

    def clone(
        self,
        origin: str,
        id: str,
        *,
        reason: str,
        scale: float = 1,
        status: Status | None = None,
        author: str | None = None,
    ) -> Json:
        """Copy a record to a new id, with its medians multiplied by `scale`."""
        request, saving = (
            validated(cloning.Cloning, {"origin": origin, "scale": scale}),
            _saving(reason, status),
        )
        with self._writing(author) as (connection, actor):
            record = cloning.cloned(Reader(connection), request)
            saved = editing.save(connection, actor, id, record, saving)
        return self._checked(saved)

    def revert(
        self, to: str, *, reason: str, status: Status | None = None, author: str | None = None
    ) -> Json:
        """Add a revision with the content of `ID@n`."""
        with self._writing(author) as (connection, actor):
            saved = editing.revert(connection, actor, to, _saving(reason, status))
        return self._checked(saved)

    def review(self, id: str, action: str, comment: str = "", *, author: str | None = None) -> Json:
        """Submit, publish, send back or comment on the revision `ID@n`."""
        step = validated(review.ReviewStep, {"action": action, "comment": comment})
        with self._writing(author) as (connection, actor):
            return review.review(connection, actor, id, step).document().as_json()

    def retire(self, id: str, *, reason: str, author: str | None = None) -> Json:
        """Take a record out of searches and lookups. Its pinned revisions still resolve."""
        return self._set_retired(id, reason, author, retired=True)

    def restore(self, id: str, *, reason: str, author: str | None = None) -> Json:
        """Bring a retired record back."""
        return self._set_retired(id, reason, author, retired=False)

    def release(self, tag: str, note: str = "", *, author: str | None = None) -> Json:
        """Freeze the published catalog under a tag."""
        new = validated(releases.NewRelease, {"tag": tag, "note": note})
        with self._writing(author) as (connection, actor):
            return releases.add_release(connection, actor, new).as_json()

    def import_file(
        self,
        path: str | os.PathLike[str],
        *,
        status: Status = "draft",
        dry_run: bool = False,
        reason: str | None = None,
        author: str | None = None,
        **options: Any,
    ) -> Json:
        """As `fragcat import`."""
        from fragcat_catalog.formats.source import ImportOptions
        from fragcat_compute.queries.files.importing import Import, source_at

        source = source_at(Path(path), validated(ImportOptions, options))
        report = Import(self._database, self._actor(author), status, reason, dry_run).of_file(
            source
        )
        warn(report.warnings)
        return report.as_json()

    def import_library(
        self,
        name: str = "simcenter",
        *,
        match: str | None = None,
        status: Status | None = None,
        dry_run: bool = False,
        reason: str | None = None,
        author: str | None = None,
    ) -> Json:
        """As `fragcat import --library`."""
        from fragcat_compute.queries.files.importing import Import, library_status

        actor = self._actor(author)
        run = Import(self._database, actor, status or library_status(actor), reason, dry_run)
        report = run.of_library(name, match, None)
        warn(report.warnings)
        return report.as_json()

    def export(
        self,
        *ids: str,
        out: str | os.PathLike[str],
        format: str = "json",
        overwrite: bool = False,
        **filters: Any,
    ) -> Json:
        """As `fragcat export`. Without ids, it writes what the filters of `search` let through."""
        from fragcat_compute.queries.files.exporting import ExportRequest, export

        request = validated(ExportRequest, {"ids": ids, "format": format, **filters})
        with self._reader() as reader:
            made = export(reader, request)
        report = made.save(Path(out), self._database.name, overwrite=overwrite)
        warn(report.warnings)
        return report.as_json()

    def review_batch(
        self, number: int, action: str, comment: str = "", *, author: str | None = None
    ) -> Json:
        """Take a step of review on everything that one import left waiting."""
        step = validated(review.ReviewStep, {"action": action, "comment": comment})
        with self._writing(author) as (connection, actor):
            return batches.review_batch(connection, actor, number, step).as_json()

    def check(self) -> Json:
        """As `fragcat check`. To check one record before saving it, use `query("check")`."""
        from fragcat_catalog.integrity import check

        report = check(self._database)
        warn(report.warnings)
        return report.as_json()

    def _set_retired(self, id: str, reason: str, author: str | None, *, retired: bool) -> Json:
        why = validated(review.Retirement, {"reason": reason})
        with self._writing(author) as (connection, actor):
            return (
                review.set_retired(connection, actor, id, why, retired=retired).document().as_json()
            )

    def _checked(self, revision: Revision[Record]) -> Json:
        from fragcat_compute.queries.changes.saving import with_warnings

        with self._reader() as reader:
            saved = with_warnings(reader, revision)
        warn(saved.warnings)
        return saved.as_json()


def _saving(reason: str, status: Status | None) -> editing.Saving:
    return validated(editing.Saving, {"reason": reason, "status": status})
