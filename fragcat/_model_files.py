"""A derivation's inputs, with the files that they name read in."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fragcat._frames import as_list, taken
from fragcat._keywords import FilePath
from fragcat_catalog.validating import validated


def with_files_read(
    model: FilePath | Mapping[str, Any], options: dict[str, Any]
) -> tuple[dict[str, Any], list[str]]:
    from fragcat_catalog.formats.motion_file import MotionOptions
    from fragcat_compute.queries.derivations import files

    inputs = {name: value for name, value in options.items() if value is not None}
    reading = taken(inputs, MotionOptions)
    inputs["model"] = model
    warnings: list[str] = []
    if isinstance(model, os.PathLike) or (isinstance(model, str) and "\n" not in model):
        inputs["model"], warnings = files.model_in(Path(model))
    motions = []
    for motion in as_list(inputs.pop("motions", ())):
        if isinstance(motion, str | os.PathLike):
            named = [(Path(motion).name, Path(motion))]
            (motion,), more = files.motions_in(named, validated(MotionOptions, reading))
            warnings += more
        elif isinstance(motion, Mapping) and "accelerations" in motion:
            motion = {**motion, "accelerations": as_list(motion["accelerations"])}
        motions.append(motion)
    return inputs | ({"motions": motions} if motions else {}), warnings
