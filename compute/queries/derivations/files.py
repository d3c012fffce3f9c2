"""The files that a derivation takes and gives, for the doors that deal in files."""

import csv
import io
import zipfile
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from catalog.errors import InputError, blaming
from catalog.formats.decoding import decode
from catalog.formats.grids import inert
from catalog.formats.model_file import MAX_MODEL_BYTES, read_model
from catalog.formats.motion_file import MotionOptions, read_motion
from catalog.formats.table_reader import read_file
from compute.queries.derivations.plan import PlanResult


def model_in(path: Path) -> tuple[dict[str, Any], list[str]]:
    with blaming("model"):
        return read_model(read_file(path))


def model_text_in(path: Path) -> str:
    """Empty if the file is too large to be a model."""
    data = read_file(path)
    return decode(data)[0] if len(data) <= MAX_MODEL_BYTES else ""


def motions_in(
    files: Iterable[tuple[str, Path]], options: MotionOptions
) -> tuple[list[dict[str, Any]], list[str]]:
    """The motions in files, each with its name, and any warnings."""
    motions, warnings = [], []
    for name, path in files:
        with blaming("motions"):
            recording, found = read_motion(read_file(path), name, options)
        motions.append(recording.as_json())
        warnings += found
    return motions, warnings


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
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(headings)
    for row in rows:
        writer.writerow(inert(cell) if isinstance(cell, str) else f"{cell:.9g}" for cell in row)
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def plan_files(plan: PlanResult) -> dict[str, bytes]:
    rows = plan_rows(plan)
    files = {"plan.csv": _csv(rows[0], (row.values() for row in rows))}
    for at, waveform in enumerate(plan.waveforms, 1):
        samples = ((n * waveform.time_step, a) for n, a in enumerate(waveform.accelerations_g))
        files[f"motion-{at}.csv"] = _csv(["time (s)", "acceleration (g)"], samples)
    return files


def zipped(files: dict[str, bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return packed.getvalue()


def write_new(files: dict[Path, bytes]) -> Sequence[Path]:
    """Nothing is written over, since a plan may hold someone's results by now."""
    begun: list[Path] = []
    try:
        if taken := next((path for path in files if path.exists()), None):
            raise InputError(f"{taken} exists already. Remove it, or choose another name.", "out")
        for path, data in files.items():
            begun.append(path)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
    except OSError as error:
        for path in begun:  # Half of them would be taken for the whole, and block the next try.
            with suppress(OSError):
                path.unlink()
        name = error.filename or begun[-1]
        raise InputError(f"Cannot write {name}: {error.strerror}.", "out") from None
    return list(files)


def write_plan(plan: PlanResult, out: Path) -> Sequence[Path]:
    """To a folder, or to a zip file if the name ends so."""
    files = plan_files(plan)
    if out.suffix.lower() == ".zip":
        return write_new({out: zipped(files)})
    return write_new({out / name: data for name, data in files.items()})
