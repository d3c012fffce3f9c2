"""Inputs that work for a given record, so that a form can open with an answer."""

from collections.abc import Iterator
from typing import Any

from fragcat_catalog.records import DemandModel, Hazard
from fragcat_catalog.revision import Revision
from fragcat_catalog.search.request import SearchRequest
from fragcat_catalog.search.results import ids_found
from fragcat_compute.queries.basics.curves import AnyCurve
from fragcat_compute.queries.risks.sites import serves
from fragcat_webui.state import reader


def hazard_for(record: AnyCurve) -> dict[str, Any]:
    """A site on the curve's measure, or else an empty table of points on it."""
    # A hazard that holds at any period is found under the measure's bare name.
    candidates: Iterator[Revision[Any]] = (
        reader().get(one)
        for measure in dict.fromkeys([str(record.measure), record.measure.name])
        for one in _first("hazard", measure, 20)
    )
    site = next((one.id for one in candidates if serves(one.content, record.measure)), None)
    typed = {"given": "points", "measure": str(record.measure), "points_unit": record.measure.unit}
    example: dict[str, Any] = {"site": site} if site else typed | {"unfinished": 1}
    if isinstance(record, DemandModel):
        example["demand"] = f"{record.a:.2g} {record.demand.unit}"
    return example | {"years": "50"}


def curve_for(site: Hazard) -> dict[str, Any]:
    found = _first("fragility", str(site.measure), 1)
    return {"years": "50", "curve": found[0] if found else ""}


def _first(kind: str, measure: str, limit: int) -> list[str]:
    return ids_found(reader(), SearchRequest(kind=kind, measure=measure, limit=limit))
