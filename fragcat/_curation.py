"""The Python door's methods that change the catalog, or tell its history."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from fragcat._connection import OpenCatalog, warn
from fragcat._keywords import Json, suggesting
from fragcat_catalog.curation import batches, cloning, editing, history, releases, review
from fragcat_catalog.reading import Reader
from fragcat_catalog.records import Record, parse_record
from fragcat_catalog.revision import Revision
from fragcat_catalog.validating import validated
from fragcat_catalog.writing import Status


class Curation(OpenCatalog):
    @suggesting()
    def history(self, id: str) -> Json:
        """List every revision of a record, and what happened to each.

        Parameters
        ----------
        id : str
            The record's id.

        Returns
        -------
        dict
            The revisions and their events.
        """
        with self._reader() as reader:
            return history.history(reader, id).as_json()

    @suggesting()
    def save(
        self,
        id: str,
        content: Mapping[str, Any],
        *,
        reason: str,
        status: Status | None = None,
        author: str | None = None,
    ) -> Json:
        """Create a record, or add a revision to one.

        Parameters
        ----------
        id : str
            A new id creates a record. 'ID@n' adds the revision that follows revision n.
        content : dict
            The record's fields, as `show` gives them under `content`.
        reason : str
            Why the change is made. The history keeps it.
        status : {'draft', 'submitted', 'published'}, optional
            The default is published when the catalog has no accounts, and draft when it has.
        author : str, optional
            Who makes the change. The default is your login name. In a team, it must be one of the
            accounts.

        Returns
        -------
        dict
            The new revision, with the record under `content`, and any `warnings`.
        """
        record, saving = parse_record(content), _saving(reason, status)
        with self._writing(author) as (connection, actor):
            saved = editing.save(connection, actor, id, record, saving)
        return self._checked(saved)

    @suggesting()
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
        """Copy a record to a new id.

        Parameters
        ----------
        origin : str
            The record or the pinned revision to copy.
        id : str
            The id of the copy.
        reason : str
            Why the change is made. The history keeps it.
        scale : float, default 1
            The copy's medians are multiplied by this factor.
        status : {'draft', 'submitted', 'published'}, optional
            The default is published when the catalog has no accounts, and draft when it has.
        author : str, optional
            Who makes the change. The default is your login name. In a team, it must be one of the
            accounts.

        Returns
        -------
        dict
            The new revision, with the record under `content`, and any `warnings`.
        """
        request, saving = (
            validated(cloning.Cloning, {"origin": origin, "scale": scale}),
            _saving(reason, status),
        )
        with self._writing(author) as (connection, actor):
            record = cloning.cloned(Reader(connection), request)
            saved = editing.save(connection, actor, id, record, saving)
        return self._checked(saved)

    @suggesting()
    def revert(
        self, to: str, *, reason: str, status: Status | None = None, author: str | None = None
    ) -> Json:
        """Add a revision that has the content of an earlier one.

        Parameters
        ----------
        to : str
            The earlier revision, as 'ID@n'.
        reason : str
            Why the change is made. The history keeps it.
        status : {'draft', 'submitted', 'published'}, optional
            The default is published when the catalog has no accounts, and draft when it has.
        author : str, optional
            Who makes the change. The default is your login name. In a team, it must be one of the
            accounts.

        Returns
        -------
        dict
            The new revision, with the record under `content`, and any `warnings`.
        """
        with self._writing(author) as (connection, actor):
            saved = editing.revert(connection, actor, to, _saving(reason, status))
        return self._checked(saved)

    @suggesting()
    def review(self, id: str, action: str, comment: str = "", *, author: str | None = None) -> Json:
        """Submit, publish, send back, discard or comment on a revision.

        Parameters
        ----------
        id : str
            The revision, as 'ID@n'.
        action : {'submit', 'publish', 'send back', 'discard', 'comment'}
            The step of review to take.
        comment : str, default ''
            It is needed to comment and to send back.
        author : str, optional
            Who makes the change. The default is your login name. In a team, it must be one of the
            accounts.

        Returns
        -------
        dict
            The revision after the step.
        """
        step = validated(review.ReviewStep, {"action": action, "comment": comment})
        with self._writing(author) as (connection, actor):
            return review.review(connection, actor, id, step).document().as_json()

    @suggesting()
    def retire(self, id: str, *, reason: str, author: str | None = None) -> Json:
        """Take a record out of searches and lookups. Its pinned revisions can still be used.

        Parameters
        ----------
        id : str
            The record's id.
        reason : str
            Why the change is made. The history keeps it.
        author : str, optional
            Who makes the change. The default is your login name. In a team, it must be one of the
            accounts.

        Returns
        -------
        dict
            The record's revision, as `show` gives it.
        """
        return self._set_retired(id, reason, author, retired=True)

    @suggesting()
    def restore(self, id: str, *, reason: str, author: str | None = None) -> Json:
        """Bring a retired record back. `reinstate` is the clearer name for this.

        It does not restore a backup. The command `fragcat restore` does that.

        Parameters
        ----------
        id : str
            The record's id.
        reason : str
            Why the change is made. The history keeps it.
        author : str, optional
            Who makes the change. The default is your login name. In a team, it must be one of the
            accounts.

        Returns
        -------
        dict
            The record's revision, as `show` gives it.
        """
        return self._set_retired(id, reason, author, retired=False)

    @suggesting()
    def reinstate(self, id: str, *, reason: str, author: str | None = None) -> Json:
        """Bring a retired record back into searches and lookups.

        Parameters
        ----------
        id : str
            The record's id.
        reason : str
            Why the change is made. The history keeps it.
        author : str, optional
            Who makes the change. The default is your login name. In a team, it must be one of the
            accounts.

        Returns
        -------
        dict
            The record's revision, as `show` gives it.
        """
        return self.restore(id, reason=reason, author=author)

    @suggesting()
    def release(self, tag: str, note: str = "", *, author: str | None = None) -> Json:
        """Freeze the published catalog under a tag.

        Parameters
        ----------
        tag : str
            The release's name. Other methods take it as `release`.
        note : str, default ''
            A description of the release.
        author : str, optional
            Who makes the change. The default is your login name. In a team, it must be one of the
            accounts.

        Returns
        -------
        dict
            The new release.
        """
        new = validated(releases.NewRelease, {"tag": tag, "note": note})
        with self._writing(author) as (connection, actor):
            return releases.add_release(connection, actor, new).as_json()

    @suggesting()
    def review_batch(
        self, number: int, action: str, comment: str = "", *, author: str | None = None
    ) -> Json:
        """Take a step of review on everything that one import left waiting.

        Parameters
        ----------
        number : int
            The batch's number, from the report of the import.
        action : {'submit', 'publish', 'send back', 'discard', 'comment'}
            The step of review to take.
        comment : str, default ''
            It is needed to comment and to send back.
        author : str, optional
            Who makes the change. The default is your login name. In a team, it must be one of the
            accounts.

        Returns
        -------
        dict
            The batch after the step.
        """
        step = validated(review.ReviewStep, {"action": action, "comment": comment})
        with self._writing(author) as (connection, actor):
            return batches.review_batch(connection, actor, number, step).as_json()

    @suggesting()
    def check(self, *, repair: bool = False) -> Json:
        """Check that the whole catalog is intact, as `fragcat check` does.

        To check one record before you save it, use `query("check", content=...)`.

        Parameters
        ----------
        repair : bool, default False
            If indexes or pointers are at fault, rebuild them from the revisions and their events.

        Returns
        -------
        dict
            A report of what was checked, and of any faults.
        """
        from fragcat_catalog.integrity import check

        report = check(self._database, repair=repair)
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
