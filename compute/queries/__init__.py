"""Each question that the catalog answers, declared once.

The API route, its OpenAPI entry, the page, the command and the Python call all run that
declaration. Modules load on first use, since they bring in NumPy and SciPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from catalog.errors import NotFoundError, listed, quoted

if TYPE_CHECKING:
    from compute.queries.declaration import Query

QUERY_NAMES = (
    "damage",
    "damage-table",
    "intensity",
    "risk",
    "lookup",
    "rank",
    "retrofit",
    "demand-distribution",
    "benefit-cost",
    "debris-flow",
    "debris-flow-curve",
    "performance-point",
    "performance-table",
    "sequence",
    "fit-hazard",
    "diff",
    "impact",
    "check",
)


def query_named(name: str) -> "Query[Any, Any]":
    """The `QUERY` of the module with that name."""
    if name not in QUERY_NAMES:
        raise NotFoundError(f"There is no query {quoted(name)}. Use {listed(QUERY_NAMES, 'or')}.")
    query: Query[Any, Any] = import_module(f"{__name__}.{name.replace('-', '_')}").QUERY
    return query
