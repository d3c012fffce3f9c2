"""The ground-motion model of Abrahamson & Silva (2008), with its errata.

It is for main shocks, and leaves out the constant-displacement correction at long periods. Each
term is an array over the model's periods. Distances are in km, Vs30 in m/s, and Z1 in m.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from fragcat_compute import tables
from fragcat_compute.arrays import Floats

VALID_RANGES = {
    "magnitude": (5.0, 8.5, ""),
    "distance": (0.0, 200.0, " km"),
    "vs30": (180.0, 1500.0, " m/s"),
}

_C, _N = 1.88, 1.18
_ROCK_VS30 = 1100.0
_SIGMA_OF_AMPLIFICATION = 0.3


@dataclass(frozen=True)
class Scenario:
    """An earthquake, and a site that it shakes."""

    magnitude: float
    """The moment magnitude, dimensionless."""
    distance: float
    """Rrup, the closest distance to the rupture, in km."""
    vs30: float
    """The mean shear-wave velocity of the top 30 m, in m/s."""
    rake: float = 0
    """The direction of slip, in degrees: 0 is strike-slip, 90 is reverse and −90 is normal."""
    dip: float = 90
    """The angle of the fault from the horizontal, in degrees."""
    ztor: float = 0
    """The depth to the top of the rupture, in km."""
    rx: float = 0
    """The horizontal distance from the rupture's top edge, in km; positive on the hanging wall."""
    rjb: float = 0
    """The closest distance to the rupture's projection on the surface, in km."""
    width: float = 0
    """The width of the rupture down the dip, in km. On the hanging wall it must be above zero."""
    z1: float | None = None
    """The depth to a shear-wave velocity of 1 km/s, in m. None takes the median for the Vs30."""
    vs30_measured: bool = False
    """Whether Vs30 was measured. An estimated one gives a larger standard deviation."""


@cache
def _c(name: str) -> Floats:
    """A coefficient of the paper's tables 5a and 5b, at each period."""
    return tables.column("as08", name)


def periods() -> Floats:
    """Return the model's periods, in s. The first, 0, stands for the PGA."""
    return _c("period_s")


def spectrum(s: Scenario) -> tuple[Floats, Floats]:
    """Return the median response spectrum of an earthquake, and the scatter about it.

    ln Sa is the sum of terms for the magnitude and the distance, the style of faulting, the
    rupture's depth, large distances, the hanging wall, the site and the soil's depth. The site term
    is nonlinear in the median PGA on rock with Vs30 = 1100 m/s.

    Parameters
    ----------
    s
        The earthquake and the site, in the units that `Scenario` states.

    Returns
    -------
    median
        The 5 %-damped Sa, in g, at each of `periods()`.
    sigma
        The total standard deviation of ln Sa, dimensionless, at the same periods.

    References
    ----------
    Abrahamson & Silva (2008), "Summary of the Abrahamson & Silva NGA ground-motion relations", with
    its errata.
    """
    on_rock = (
        _source_and_path(s) + _style_of_faulting(s) + _depth_and_far_field(s) + _hanging_wall(s)
    )
    rock_pga = math.exp((on_rock + _linear_site(_ROCK_VS30))[0])
    return np.exp(on_rock + _site(s.vs30, rock_pga) + _soil_depth(s)), _sigma(s, rock_pga)


def _source_and_path(s: Scenario) -> Floats:
    excess = s.magnitude - 6.75
    scaling = (-0.231 if excess <= 0 else -0.398) * excess + _c("a8") * (8.5 - s.magnitude) ** 2
    return _c("a1") + scaling + (_c("a2") + 0.265 * excess) * math.log(math.hypot(s.distance, 4.5))


def _style_of_faulting(s: Scenario) -> Floats:
    return _c("a12") * (30 < s.rake < 150) + _c("a13") * (-120 < s.rake < -60)


def _depth_and_far_field(s: Scenario) -> Floats:
    by_magnitude = min(max(0.5 * (6.5 - s.magnitude) + 0.5, 0.5), 1)
    return _c("a16") * min(s.ztor / 10, 1) + _c("a18") * max(s.distance - 100, 0) * by_magnitude


def _hanging_wall(s: Scenario) -> Floats:
    if s.rx <= 0 or s.dip >= 90:
        return 0 * _c("a14")
    tapers = [
        max(1 - s.rjb / 30, 0),
        min(0.5 + s.rx / (2 * s.width * math.cos(math.radians(s.dip))), 1),
        min(s.rx / s.ztor, 1) if s.ztor else 1,
        min(max(s.magnitude - 6, 0), 1),
        min(1 - (s.dip - 30) / 60, 1),
    ]
    return _c("a14") * math.prod(tapers)


def _v1() -> Floats:
    """The Vs30 above which amplification stops changing."""
    t = np.maximum(periods(), 0.01)
    branches = [
        0 * t + 1500,
        np.exp(8 - 0.795 * np.log(t / 0.21)),
        np.exp(6.76 - 0.297 * np.log(t)),
    ]
    return np.select([t <= 0.5, t <= 1, t < 2], branches, 700)


def _linear_site(vs30: float) -> Floats:
    return np.asarray((_c("a10") + _c("b") * _N) * np.log(np.minimum(vs30, _v1()) / _c("vlin")))


def _site(vs30: float, rock_pga: float) -> Floats:
    ratio = np.minimum(vs30, _v1()) / _c("vlin")
    softening = np.log(rock_pga + _C * ratio**_N) - math.log(rock_pga + _C)
    return np.where(
        vs30 < _c("vlin"), _c("a10") * np.log(ratio) + _c("b") * softening, _linear_site(vs30)
    )


def _median_z1(vs30: float) -> float:
    if vs30 > 500:
        return math.exp(5.394 - 4.48 * math.log(vs30 / 500))
    return math.exp(6.745 - 1.35 * math.log(max(vs30, 180) / 180))


def _soil_depth(s: Scenario) -> Floats:
    median_z1 = _median_z1(s.vs30)
    z1 = median_z1 if s.z1 is None else s.z1
    deep_basin = 0.0625 * np.maximum(periods() - 2, 0) * math.log(max(z1, 200) / 200)
    if s.vs30 >= 1000:
        return deep_basin
    e2 = -0.25 * math.log(s.vs30 / 1000) * np.log(np.clip(periods(), 0.35, 2) / 0.35)
    no_weaker_than_rock = _linear_site(1000) - _linear_site(s.vs30)
    return np.asarray(
        deep_basin + np.maximum(e2 * math.log((z1 + 50) / (median_z1 + 50)), no_weaker_than_rock)
    )


def _sigma(s: Scenario, rock_pga: float) -> Floats:
    vs30_kind = "measured" if s.vs30_measured else "estimated"
    weight = min(max((s.magnitude - 5) / 2, 0), 1)
    within = _c(f"s1_{vs30_kind}") + weight * (_c(f"s2_{vs30_kind}") - _c(f"s1_{vs30_kind}"))
    between = _c("s3") + weight * (_c("s4") - _c("s3"))
    within_rock = np.sqrt(within**2 - _SIGMA_OF_AMPLIFICATION**2)
    slope = 1 / (rock_pga + _C * (s.vs30 / _c("vlin")) ** _N) - 1 / (rock_pga + _C)
    delta = np.where(s.vs30 < _c("vlin"), _c("b") * rock_pga * slope, 0)
    from_pga = delta**2 * (within_rock[0] ** 2 + between[0] ** 2)
    correlated = 2 * delta * _c("rho") * (within_rock * within_rock[0] + between * between[0])
    return np.asarray(np.sqrt(within**2 + between**2 + from_pga + correlated))
