"""What a picture of a hazard map shows: the PGA on rock at one return period."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fragcat_catalog.records import HazardMap
from fragcat_catalog.records.hazard_map import CurveModel, GridModel, ZoneModel
from fragcat_catalog.revision import Revision
from fragcat_compute.hazard import hazard_curves
from fragcat_compute.queries.places.finding import rings_of
from fragcat_compute.queries.places.names import named_places
from fragcat_compute.queries.risks.sites import site_of_table

RETURN_PERIOD = 475
_RATE = np.array([1 / RETURN_PERIOD])


def map_features(revision: Revision[HazardMap]) -> dict[str, list[Any]]:
    """`areas` have outlines, `cells` are the nodes of a grid, and `sites` stand alone."""
    model = revision.content.model
    features: dict[str, list[Any]] = {"areas": [], "cells": [], "sites": []}
    if isinstance(model, ZoneModel):
        pga = {zone.name: _at_return_period(zone.pga_g, model) for zone in model.zones}
        features["areas"] = [
            {
                "name": one.name,
                "korean_name": one.korean_name,
                "pga_g": pga[one.place.zone or ""],
                "rings": [ring.tolist() for ring in rings_of(one.place.boundary)],
            }
            for one in named_places([revision])
            if one.place.boundary
        ]
    if isinstance(model, GridModel):
        features["cells"] = [
            [node.longitude, node.latitude, _at_return_period(node.ag_g, model)]
            for node in map(model.node, model.nodes)
        ]
    if isinstance(model, CurveModel):
        named = {one.place.name: one for one in named_places([revision])}
        features["sites"] = [
            {
                "name": site.name,
                "korean_name": named[site.name].place.korean_name if site.name in named else None,
                "at": [site.longitude, site.latitude],
                "pga_g": _rounded(site_of_table(site.name, site.pga, 1).curve),
            }
            for site in model.sites
        ]
    return features


def _at_return_period(pga: Sequence[float], model: ZoneModel | GridModel) -> float:
    if RETURN_PERIOD in model.return_periods:
        return round(pga[model.return_periods.index(RETURN_PERIOD)], 3)
    return _rounded(hazard_curves.tabulated(np.array(pga), 1 / np.array(model.return_periods)))


def _rounded(curve: hazard_curves.HazardCurve) -> float:
    return round(float(np.nan_to_num(curve.intensity_at(_RATE)[0])), 3)
