"""The Python door to a catalog."""

from __future__ import annotations

import getpass
import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Self

from catalog import editing
from catalog.database.connection import Location
from catalog.errors import validated
from catalog.opening import open_database
from catalog.reading import Reader
from catalog.records import parse_record
from catalog.search.request import MAX_PAGE_SIZE, SearchRequest
from catalog.search.results import search
from compute.queries import query_named
from fragcat import _frames

if TYPE_CHECKING:
    from pandas import DataFrame


class FragcatWarning(UserWarning):
    """A result holds, but with a limit that its reader should know."""


class Catalog:
    """An open catalog. Each DataFrame's `attrs` holds the whole result, with its `records`."""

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

    def search(self, text: str = "", **filters: Any) -> DataFrame:
        """Every matching record, indexed by id. The filters are those of `fragcat search`."""
        request = validated(SearchRequest, {"text": text, "limit": MAX_PAGE_SIZE, **filters})
        with self._database.reading() as connection:
            result = search(Reader(connection), request)
        _warn(result.warnings, stacklevel=3)
        return _frames.of_search(result)

    def show(self, id: str) -> dict[str, Any]:
        """A revision as JSON-like data, with the record itself under `content`."""
        with self._database.reading() as connection:
            return Reader(connection).get(id).document().as_json()

    def parameters(self, *ids: str) -> DataFrame:
        """A row per limit state of the given fragility or vulnerability records."""
        with self._database.reading() as connection:
            return _frames.of_parameters([Reader(connection).get(id) for id in ids])

    def save(
        self, id: str, content: Mapping[str, Any], *, reason: str, author: str | None = None
    ) -> dict[str, Any]:
        """Create the record `ID`, or add the revision that follows `ID@n`."""
        record = parse_record(content)
        with self._database.writing() as connection:
            saved = editing.save(connection, id, record, author or getpass.getuser(), reason)
        return saved.document().as_json()

    def query(self, name: str, /, **inputs: Any) -> dict[str, Any]:
        """Run any query by name, and return what the JSON API would."""
        return self._run(name, inputs)

    def damage(self, id: str, at: Any, **options: Any) -> DataFrame:
        """A row per intensity and a column per state. `at` is one quantity or an array of them."""
        inputs = {"id": id, "at": _frames.as_list(at), **options}
        return _frames.of_damage_table(self._run("damage-table", inputs), at)

    def intensity(self, id: str, probability: float | str, **options: Any) -> DataFrame:
        """A row per limit state: the intensity at which it has that probability."""
        inputs = {"id": id, "probability": probability, **options}
        return _frames.of_intensity(self._run("intensity", inputs))

    def risk(
        self, id: str, site: str | None = None, years: float = 50, **options: Any
    ) -> DataFrame:
        """A row per limit state. Without a site, pass `points`."""
        return _frames.of_risk(
            self._run("risk", {"id": id, "site": site, "years": years, **options})
        )

    def lookup(self, building_class: str | None = None, **options: Any) -> DataFrame:
        """Damage (`at`) or risk (`site` or `points`) for a class. `attrs['chosen']` says why."""
        result = self._run("lookup", {"class": building_class, **options})
        return _frames.of_damage(result) if "intensity" in result else _frames.of_risk(result)

    def _run(self, name: str, inputs: dict[str, Any]) -> dict[str, Any]:
        query = query_named(name)
        with self._database.reading() as connection:
            result = query.run(Reader(connection), _frames.plain(inputs, query.inputs))
        _warn(result.warnings, stacklevel=4)
        answer: dict[str, Any] = result.as_json()
        return answer


def _warn(messages: list[str], stacklevel: int) -> None:
    for message in messages:
        warnings.warn(message, FragcatWarning, stacklevel=stacklevel)
