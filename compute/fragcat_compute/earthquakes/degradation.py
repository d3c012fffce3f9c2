"""What an earlier earthquake leaves behind (Byun, Kim & Kim, accepted 2024, section 3.3)."""

import numpy as np

from fragcat_compute import tables
from fragcat_compute.arrays import Floats
from fragcat_compute.earthquakes.capacity_spectrum import CapacityCurves


def degraded(curves: CapacityCurves, medians: Floats, earlier_sd: Floats) -> CapacityCurves:
    """Table 2's factors, linear in the earlier response, which must be below the last median."""
    stiffness, strength, deformation = (
        np.interp(earlier_sd, np.r_[0, medians], tables.column("capacity_degradation", name))
        for name in ("stiffness", "strength", "deformation")
    )
    yield_sd = curves.yield_sd * strength / stiffness
    ultimate_sd = curves.ultimate_sd * deformation
    # A curve whose deformation capacity has shrunk to its yield point has no hardening left.
    is_spent = ultimate_sd <= yield_sd
    return CapacityCurves(
        yield_sd,
        curves.yield_sa * strength,
        np.where(is_spent, yield_sd * (1 + 1e-9), ultimate_sd),
        np.where(is_spent, curves.yield_sa, curves.ultimate_sa) * strength,
    )


def residual_ratio(curves: CapacityCurves, ductility: Floats | float) -> Floats:
    """Equation 5: the residual displacement as a share of the earlier response."""
    a, b, c, d, e, f = (tables.column("residual_displacement", name)[0] for name in "abcdef")
    hardening = (curves.ultimate_sa - curves.yield_sa) / (curves.ultimate_sd - curves.yield_sd)
    alpha = hardening / (curves.yield_sa / curves.yield_sd)
    by_ductility = b + d * curves.elastic_period + e * alpha + f * alpha**2
    return np.asarray(np.clip(a + c * alpha + ductility * by_ductility, 0, 1))


def worst_of(exceedances: Floats) -> Floats:
    """Equation 3: the exceedance of the worst state of independent events, along the last axis."""
    with np.errstate(divide="ignore"):
        return np.asarray(0.0 - np.expm1(np.log1p(-exceedances).sum(axis=-1)))
