"""An open catalog: what all of the Python door's methods share."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Self

from fragcat import _frames
from fragcat._keywords import Json
from fragcat_catalog.accounts.actors import Actor
from fragcat_catalog.accounts.users import local_actor
from fragcat_catalog.database.connection import Location
from fragcat_catalog.errors import FragcatWarning
from fragcat_catalog.opening import open_database
from fragcat_catalog.reading import Reader
from fragcat_compute.queries import query_named


def warn(messages: Sequence[str]) -> None:
    """Each points at the line of the user's own code."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("fragcat._"):
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, FragcatWarning, stacklevel=level)


class OpenCatalog:
    def __init__(self, db: Location = None) -> None:
        self._database = open_database(db)

    def close(self) -> None:
        """Close the database. A `with` block does this at its end."""
        self._database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<fragcat.Catalog {self._database.name}>"

    def query(self, name: str, /, **inputs: Any) -> Json:
        """Run any query by name, and return what the JSON API would.

        Parameters
        ----------
        name : str
            The query's name, such as 'risk' or 'damage-table'.
        **inputs
            The query's inputs, under the names that the JSON API uses.

        Returns
        -------
        dict
            The whole result, with the `records` that it came from and any `warnings`.
        """
        result = self._result(name, inputs)
        warn(result.warnings)
        answer: Json = result.as_json()
        return answer

    @contextmanager
    def _reader(self) -> Iterator[Reader]:
        with self._database.reading() as connection:
            yield Reader(connection)

    @contextmanager
    def _writing(self, author: str | None) -> Iterator[tuple[Any, Actor]]:
        with self._database.writing() as connection:
            yield connection, local_actor(connection, author)

    def _actor(self, author: str | None) -> Actor:
        with self._reader() as reader:
            return local_actor(reader.connection, author)

    def _result(self, name: str, inputs: dict[str, Any]) -> Any:
        query = query_named(name)
        with self._reader() as reader:
            return query.run(reader, _frames.plain(inputs, query.inputs))

    def _make(
        self,
        name: str,
        earlier: Sequence[str] = (),
        /,
        *,
        save: str | None = None,
        author: str | None = None,
        **inputs: Any,
    ) -> Json:
        """As `query`, for a result that holds records. `earlier` are warnings from reading files.

        Parameters
        ----------
        save
            An id under which to keep the resulting record as a draft. The result's `drafts` then
            lists the new revisions.
        author
            Who makes the change. The default is your login name. In a team, it must be one of the
            accounts.
        """
        from fragcat_compute.queries.changes.saving import save_drafts

        actor = None if save is None else self._actor(author)
        result = self._result(name, inputs)
        answer: Json = result.as_json() | {"warnings": [*earlier, *result.warnings]}
        if actor and save is not None:
            drafts = save_drafts(self._database, actor, save, result, f"Made by {name}")
            answer["drafts"] = [draft.pinned for draft in drafts]
        warn(answer["warnings"])
        return answer
