"""The files that a derivation reads."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from fragcat_catalog.errors import blaming
from fragcat_catalog.formats.decoding import decode
from fragcat_catalog.formats.model_file import MAX_MODEL_BYTES, read_model
from fragcat_catalog.formats.motion_file import MotionOptions, read_motion
from fragcat_catalog.formats.table_reader import read_file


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
