"""A folder per feature, named as its folder of queries is.

Its `reports.py` shows results, both on pages and in the terminal, so it must not import Flask. Its
`pages.py` lays out the forms of its calculations.
"""

from importlib import import_module
from typing import Any

from fragcat_compute.queries import feature_of
from fragcat_webui.display.report import Report


def report_of(query_name: str, result: Any) -> Report:
    reports = import_module(f"{__name__}.{feature_of(query_name)}.reports").REPORTS
    report: Report = reports[query_name](result)
    return report
