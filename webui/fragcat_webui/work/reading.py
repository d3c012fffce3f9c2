"""A job's own view of the catalog, since the request's ends before the job does."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from fragcat_catalog.reading import Reader
from fragcat_compute.queries.declaration import Query
from fragcat_webui.state import database
from fragcat_webui.work.jobs import Work


def with_reader(work: Callable[[Reader, Path], Any]) -> Work:
    opened = database()

    def run(folder: Path) -> Any:
        with opened.reading() as connection:
            return work(Reader(connection), folder)

    return run


def query_work(query: Query[Any, Any], inputs: Any, warnings: Sequence[str] = ()) -> Work:
    """The `warnings` go before the result's own."""

    def run(reader: Reader, _folder: Path) -> Any:
        result = query.run(reader, inputs)
        return result.model_copy(update={"warnings": [*warnings, *result.warnings]})

    return with_reader(run)
