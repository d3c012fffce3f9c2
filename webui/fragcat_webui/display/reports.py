"""Which function shows each query's result."""

from collections.abc import Callable
from typing import Any

from fragcat_webui.display import (
    changes,
    debris_flow,
    derivations,
    earthquakes,
    fits,
    lineage,
    losses,
    places,
    results,
    retrofit,
)
from fragcat_webui.display.report import Report

REPORTS: dict[str, Callable[[Any], Report]] = {
    "damage": results.damage_report,
    "intensity": results.intensity_report,
    "risk": results.risk_report,
    "lookup": losses.lookup_report,
    "building": places.building_report,
    "place": places.place_report,
    "rank": losses.rank_report,
    "fit-hazard": results.hazard_fit_report,
    "retrofit": retrofit.retrofit_report,
    "demand-distribution": retrofit.distribution_report,
    "benefit-cost": retrofit.benefit_cost_report,
    "debris-flow": debris_flow.flow_report,
    "debris-flow-curve": debris_flow.curve_report,
    "performance-point": earthquakes.performance_report,
    "sequence": earthquakes.sequence_report,
    "diff": changes.diff_report,
    **dict.fromkeys(("fit-stripes", "fit-binary", "fit-ida"), fits.fit_report),
    **dict.fromkeys(("fit-cloud", "fit-survey", "fit-points"), fits.fit_report),
    "lineage": lineage.lineage_report,
    "rerun": lineage.rerun_report,
    "derive-oscillator": derivations.oscillator_report,
    "derive-random-vibration": derivations.random_vibration_report,
    "derive-time-history": derivations.time_history_report,
    "derive-plan": derivations.plan_report,
    "derive-site-response": derivations.site_response_report,
}
