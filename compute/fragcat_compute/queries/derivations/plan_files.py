"""A sampling plan and its motions, as files for another solver."""

import codecs
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from fragcat_catalog.formats.csv_writing import csv_bytes
from fragcat_catalog.formats.files import write_new, zipped
from fragcat_catalog.rounding import rounded
from fragcat_compute.queries.derivations.plan import PlanResult


def plan_rows(plan: PlanResult) -> list[dict[str, Any]]:
    """A row for each run, under the headings that the cloud fit reads."""
    files = {one.name: f"motion-{at}.csv" for at, one in enumerate(plan.waveforms, 1)}
    rows = []
    for level in plan.levels:
        for case, intensity in zip(plan.cases, level.intensity_g, strict=True):
            row = {
                "case": case.case,
                f"level ({plan.level_unit})": level.level,
                "motion": case.motion,
                "file": files[case.motion],
                "scale": case.scale,
                "concrete_strength (MPa)": case.concrete_strength_mpa,
                "steel_strength (MPa)": case.steel_strength_mpa,
                "damping_ratio": case.damping_ratio,
                "period (s)": level.measure_period_s,
                "intensity (g)": intensity,
                "demand (ratio)": "",
                "censored": "no",
            }
            rows.append({heading: cell for heading, cell in row.items() if cell is not None})
    return rows


def _csv(headings: Iterable[str], rows: Iterable[Iterable[Any]]) -> bytes:
    cells = ([cell if isinstance(cell, str) else rounded(cell, 9) for cell in row] for row in rows)
    data = csv_bytes([list(headings), *cells])
    return data if data.isascii() else codecs.BOM_UTF8 + data


def plan_files(plan: PlanResult) -> dict[str, bytes]:
    rows = plan_rows(plan)
    files = {"plan.csv": _csv(rows[0], (row.values() for row in rows))}
    for at, waveform in enumerate(plan.waveforms, 1):
        samples = ((n * waveform.time_step, a) for n, a in enumerate(waveform.accelerations_g))
        files[f"motion-{at}.csv"] = _csv(["time (s)", "acceleration (g)"], samples)
    return files


def write_plan(plan: PlanResult, out: Path) -> Sequence[Path]:
    """To a folder, or to a zip file if the name ends so."""
    files = plan_files(plan)
    if out.suffix.lower() == ".zip":
        return write_new({out: zipped(files)})
    return write_new({out / name: data for name, data in files.items()})
