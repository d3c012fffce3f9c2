"""The result of a fit, as a report."""

from collections.abc import Callable
from typing import Any

from webui.display.report import Report

REPORTS: dict[str, Callable[[Any], Report]] = {}
