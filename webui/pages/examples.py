"""Inputs that work for a given record, so that a form can open with an answer."""

from typing import Any

from catalog.records import DemandModel, Hazard
from catalog.search.request import SearchRequest
from catalog.search.results import search
from compute.queries.basics.curves import AnyCurve
from compute.queries.risks.sites import serves
from webui.state import reader


def hazard_for(record: AnyCurve) -> dict[str, Any]:
    """A site on the curve's measure, or else an empty table of points on it."""
    sites = [s.id for s in reader().all_of_kind("hazard") if serves(s.content, record.measure)]
    typed = {"given": "points", "measure": str(record.measure), "points_unit": record.measure.unit}
    example: dict[str, Any] = {"site": sites[0]} if sites else typed | {"unfinished": 1}
    if isinstance(record, DemandModel):
        example["demand"] = f"{record.a:.2g} {record.demand.unit}"
    return example | {"years": "50"}


def curve_for(site: Hazard) -> dict[str, Any]:
    request = SearchRequest(kind="fragility", measure=str(site.measure), limit=1)
    found = search(reader(), request, with_facets=False).items
    return {"years": "50", "curve": found[0].id if found else ""}
