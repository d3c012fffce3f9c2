"""Which function shows each query's result."""

from collections.abc import Callable
from typing import Any

from webui.display import changes, results
from webui.display.report import Report

REPORTS: dict[str, Callable[[Any], Report]] = {
    "damage": results.damage_report,
    "intensity": results.intensity_report,
    "risk": results.risk_report,
    "lookup": results.lookup_report,
    "diff": changes.diff_report,
}
