"""The Python door's methods that import and export records."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from fragcat import _frames
from fragcat._connection import OpenCatalog, warn
from fragcat._keywords import FilePath, Json, suggesting
from fragcat_catalog.validating import validated
from fragcat_catalog.writing import Status


class Exchange(OpenCatalog):
    def _import_file(
        self,
        path: FilePath,
        *,
        status: Status = "draft",
        dry_run: bool = False,
        reason: str | None = None,
        author: str | None = None,
        **options: Any,
    ) -> Json:
        """Import the records in a file.

        Parameters
        ----------
        path
            The file. Its format is recognised from its contents.
        status
            The status that the imported revisions get.
        dry_run
            Report what would change, and change nothing.
        reason
            Why the change is made. The history keeps it.
        author
            Who makes the change. The default is your login name. In a team, it must be one of the
            accounts.
        """
        from fragcat_catalog.formats.source import ImportOptions
        from fragcat_compute.queries.files.importing import Import, source_at

        given = _frames.plain(options, ImportOptions)
        source = source_at(Path(path), validated(ImportOptions, given))
        report = Import(self._database, self._actor(author), status, reason, dry_run).of_file(
            source
        )
        warn(report.warnings)
        return report.as_json()

    @suggesting()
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
        """Import the models of an installed library.

        Parameters
        ----------
        name : str, default 'simcenter'
            The library's name.
        match : str, optional
            Import only the models that have all of these words.
        status : {'draft', 'submitted', 'published'}, optional
            The default is published when the catalog has no accounts, and submitted when it has.
        dry_run : bool, default False
            Report what would change, and change nothing.
        reason : str, optional
            Why the change is made. The history keeps it.
        author : str, optional
            Who makes the change. The default is your login name. In a team, it must be one of the
            accounts.

        Returns
        -------
        dict
            A report of the records that are new, changed and unchanged.
        """
        from fragcat_compute.queries.files.importing import Import, library_status

        actor = self._actor(author)
        run = Import(self._database, actor, status or library_status(actor), reason, dry_run)
        report = run.of_library(name, match, None)
        warn(report.warnings)
        return report.as_json()

    def _export(
        self,
        *ids: str,
        out: FilePath,
        format: str = "json",
        overwrite: bool = False,
        **filters: Any,
    ) -> Json:
        """Write records to a file. Without ids, it writes all that the filters let through.

        Parameters
        ----------
        out
            The file to write. Any further files go beside it.
        overwrite
            Replace those further files if they exist.
        """
        from fragcat_compute.queries.files.exporting import ExportRequest, export

        given = _frames.plain({"ids": ids, "format": format, **filters}, ExportRequest)
        request = validated(ExportRequest, given)
        with self._reader() as reader:
            made = export(reader, request)
        report = made.save(Path(out), self._database.name, overwrite=overwrite)
        warn(report.warnings)
        return report.as_json()
