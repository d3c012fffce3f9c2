"""Each question that the catalog answers, declared once.

The API route, its OpenAPI entry, the page, the command and the Python call all run that
declaration. Modules load on first use, since they bring in NumPy and SciPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fragcat_catalog.errors import NotFoundError, listed, quoted
from fragcat_catalog.text import _

if TYPE_CHECKING:
    from fragcat_compute.queries.declaration import Query

# Each query, and the module that declares it as `QUERY`, in the order of the menu.
_MODULES = {
    "building": "places.building",
    "place": "places.place",
    "lookup": "classes.lookup",
    "rank": "classes.rank",
    "damage": "basics.damage",
    "damage-table": "basics.damage_table",
    "intensity": "basics.intensity",
    "risk": "risks.risk",
    "retrofit": "retrofits.retrofit",
    "demand-distribution": "retrofits.demand_distribution",
    "benefit-cost": "retrofits.benefit_cost",
    "debris-flow": "debris.debris_flow",
    "debris-flow-curve": "debris.debris_flow_curve",
    "performance-point": "earthquakes.performance_point",
    "performance-table": "earthquakes.performance_table",
    "sequence": "earthquakes.sequence",
    "fit-hazard": "risks.fit_hazard",
    "fit-stripes": "fits.stripes",
    "fit-binary": "fits.binary",
    "fit-ida": "fits.ida",
    "fit-cloud": "fits.cloud",
    "fit-survey": "fits.survey",
    "fit-points": "fits.points",
    "lineage": "changes.lineage",
    "rerun": "changes.rerun",
    "derive-oscillator": "derivations.oscillator",
    "derive-random-vibration": "derivations.random_vibration",
    "derive-time-history": "derivations.time_history",
    "derive-plan": "derivations.plan",
    "derive-site-response": "derivations.site_response",
    "diff": "changes.diff",
    "impact": "changes.impact",
    "check": "changes.check",
}
QUERY_NAMES = tuple(_MODULES)
FOR_PROGRAMS_ONLY = ("damage-table", "performance-table", "impact", "check")
"""They have neither a command nor a report."""


def feature_of(name: str) -> str:
    """The query's folder. What shows its result is in a folder of the same name in `webui`."""
    return _MODULES[name].partition(".")[0]


def query_named(name: str) -> "Query[Any, Any]":
    if name not in QUERY_NAMES:
        raise NotFoundError(
            _(
                "There is no query {name}. Use {query_names}.",
                name=quoted(name),
                query_names=listed(QUERY_NAMES, "or"),
            )
        )
    query: Query[Any, Any] = import_module(f"{__name__}.{_MODULES[name]}").QUERY
    return query
