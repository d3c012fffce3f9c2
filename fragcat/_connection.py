"""An open catalog: what all of the Python door's methods share."""

import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Self

from fragcat import _frames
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
        self._database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<fragcat.Catalog {self._database.name}>"

    def query(self, name: str, /, **inputs: Any) -> dict[str, Any]:
        """Run any query by name, and return what the JSON API would."""
        return self._run(name, inputs)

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
        self, name: str, inputs: dict[str, Any], earlier: Sequence[str] = ()
    ) -> dict[str, Any]:
        """As `_run`, but `save` and `author` keep the result's records as drafts."""
        from fragcat_compute.queries.changes.saving import save_drafts

        save, author = inputs.pop("save", None), inputs.pop("author", None)
        actor = None if save is None else self._actor(author)
        result = self._result(name, inputs)
        answer: dict[str, Any] = result.as_json() | {"warnings": [*earlier, *result.warnings]}
        if actor:
            drafts = save_drafts(self._database, actor, save, result, f"Made by {name}")
            answer["drafts"] = [draft.pinned for draft in drafts]
        warn(answer["warnings"])
        return answer

    def _run(self, name: str, inputs: dict[str, Any]) -> dict[str, Any]:
        result = self._result(name, inputs)
        warn(result.warnings)
        answer: dict[str, Any] = result.as_json()
        return answer
