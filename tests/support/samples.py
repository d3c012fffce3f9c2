"""Other projects' files, which are not part of this one. FRAGCAT_SAMPLES names their folder."""

import os
from pathlib import Path

import pytest

SAMPLES = Path(os.environ.get("FRAGCAT_SAMPLES") or Path(__file__).parents[2] / "samples")


def sample(name):
    if not (SAMPLES / name).exists():
        pytest.skip(f"The sample {name} is not in FRAGCAT_SAMPLES")
    return SAMPLES / name
