"""The result of a derivation, as a report."""

from collections.abc import Callable
from typing import Any

from webui.display.report import Report

REPORTS: dict[str, Callable[[Any], Report]] = {}
