"""An open catalog: what all of the Python door's methods share."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Self

from catalog.database.connection import Location
from catalog.errors import FragcatWarning
from catalog.opening import open_database
from catalog.reading import Reader
from compute.queries import query_named
from fragcat import _frames


def warn(messages: Sequence[str], stacklevel: int = 3) -> None:
    for message in messages:
        warnings.warn(message, FragcatWarning, stacklevel=stacklevel)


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

    def _run(self, name: str, inputs: dict[str, Any]) -> dict[str, Any]:
        query = query_named(name)
        with self._reader() as reader:
            result = query.run(reader, _frames.plain(inputs, query.inputs))
        warn(result.warnings, stacklevel=4)
        answer: dict[str, Any] = result.as_json()
        return answer
