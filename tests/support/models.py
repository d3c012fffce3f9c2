"""Structural models for tests."""

import copy
from importlib.util import find_spec

import numpy as np

from fragcat_compute.queries.derivations.examples import SMALL_FRAME
from tests.support.needs import unavailable


def changed(model, **changes):
    """A copy with new values. `frame__storeys__0__mass` is a path, and None removes a key."""
    result = copy.deepcopy(model)
    for path, value in changes.items():
        *parents, last = path.split("__")
        part = result
        for key in parents:
            part = part[int(key)] if key.isdigit() else part.setdefault(key, {})
        part[last] = value
        if value is None:
            del part[last]
    return result


def need_pystrata():
    if find_spec("pystrata") is None:
        unavailable("pyStrata is not installed")


def at2(values, step=0.01, size=None, third="ACCELERATION TIME SERIES IN UNITS OF G"):
    rows = ["".join(f"{v:15.7E}" for v in values[at : at + 5]) for at in range(0, len(values), 5)]
    size = size or f"NPTS= {len(values):6d}, DT= {step:8.4f} SEC,"
    return "\n".join(["PEER NGA STRONG MOTION DATABASE RECORD", "Made up", third, size, *rows, ""])


def noise(seed):
    return 0.05 * np.random.default_rng(seed).standard_normal(300) * np.hanning(300)


LOSSES = {"economic_loss": "memphis-hospital.economic-loss", "floor_area": "500 m2", "occupants": 0}
BRACED = changed(
    SMALL_FRAME, braces={"areas": ["0 cm2", "4 cm2"]}, retrofit=LOSSES | {"unit_cost": 1}
)
