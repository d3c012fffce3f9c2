"""What an earlier earthquake leaves behind (Byun, Kim & Kim, accepted 2024, section 3.3)."""

import numpy as np

from fragcat_compute import tables
from fragcat_compute.arrays import Floats
from fragcat_compute.earthquakes.capacity_spectrum import CapacityCurves


def degraded(curves: CapacityCurves, medians: Floats, earlier_sd: Floats) -> CapacityCurves:
    """Return the capacity curves of buildings that an earlier earthquake has weakened.

    Factors on the stiffness, the strength and the ultimate displacement are linear in the earlier
    response. They are 1 at zero, and have the paper's values at the four medians.

    Parameters
    ----------
    curves
        The capacity curves of the intact buildings, in m and g.
    medians
        The median spectral displacements of the four structural limit states, in m.
    earlier_sd
        Each building's largest earlier spectral displacement, in m, below the last median.

    Returns
    -------
    curves
        In m and g, one per building.

    References
    ----------
    Byun, Kim & Kim (accepted 2024), "Efficient Seismic Fragility Assessment Method Considering
    Cumulative Damage Under Repeated Earthquakes", table 2.
    """
    stiffness, strength, deformation = (
        np.interp(earlier_sd, np.r_[0, medians], tables.column("capacity_degradation", name))
        for name in ("stiffness", "strength", "deformation")
    )
    yield_sd = curves.yield_sd * strength / stiffness
    ultimate_sd = curves.ultimate_sd * deformation
    # A curve whose deformation capacity has shrunk to its yield point has no hardening left.
    is_brittle = ultimate_sd <= yield_sd
    return CapacityCurves(
        yield_sd,
        curves.yield_sa * strength,
        np.where(is_brittle, yield_sd * (1 + 1e-9), ultimate_sd),
        np.where(is_brittle, curves.yield_sa, curves.ultimate_sa) * strength,
    )


def residual_ratio(curves: CapacityCurves, ductility: Floats | float) -> Floats:
    """Return the residual displacement as a share of the earlier response.

        ratio = a + b μ + c α + d μ T + e μ α + f μ α²

    T is the elastic period in s, and α is the slope after yield over the elastic slope.

    Parameters
    ----------
    curves
        The capacity curves of the intact buildings, in m and g.
    ductility
        The ductility μ, dimensionless.

    Returns
    -------
    ratios
        Kept between 0 and 1, one per building.

    References
    ----------
    Byun, Kim & Kim (accepted 2024), "Efficient Seismic Fragility Assessment Method Considering
    Cumulative Damage Under Repeated Earthquakes", equation 5 and table 3.
    """
    a, b, c, d, e, f = (tables.column("residual_displacement", name)[0] for name in "abcdef")
    hardening = (curves.ultimate_sa - curves.yield_sa) / (curves.ultimate_sd - curves.yield_sd)
    alpha = hardening / (curves.yield_sa / curves.yield_sd)
    by_ductility = b + d * curves.elastic_period + e * alpha + f * alpha**2
    return np.asarray(np.clip(a + c * alpha + ductility * by_ductility, 0, 1))


def combined_exceedance(exceedances: Floats) -> Floats:
    """Return the probability that at least one of several independent events reaches a state.

        P = 1 − Π (1 − P_i)

    Parameters
    ----------
    exceedances
        The probabilities P_i, with the events along the last axis.

    Returns
    -------
    probabilities
        Between 0 and 1, in the shape of `exceedances` without its last axis.

    References
    ----------
    Byun, Kim & Kim (accepted 2024), "Efficient Seismic Fragility Assessment Method Considering
    Cumulative Damage Under Repeated Earthquakes", equation 3.
    """
    with np.errstate(divide="ignore"):
        return np.asarray(0.0 - np.expm1(np.log1p(-exceedances).sum(axis=-1)))


def further_exceedance(with_event: Floats, without_event: Floats) -> Floats:
    """Return the probability that a later event takes a building to a state that it is not yet in.

        P = (F(r + d) − F(r)) / (1 − F(r))

    r is the residual displacement, and d is the event's own response. P is 0 where d is 0.

    Parameters
    ----------
    with_event
        The exceedance F(r + d), between 0 and 1.
    without_event
        The exceedance F(r), between 0 and 1.

    Returns
    -------
    probabilities
        Between 0 and 1, in the shape of the arguments.

    References
    ----------
    Byun, Kim & Kim (accepted 2024), "Efficient Seismic Fragility Assessment Method Considering
    Cumulative Damage Under Repeated Earthquakes", section 2.5, for the case of no intensity.
    """
    return np.clip((with_event - without_event) / np.maximum(1 - without_event, 1e-300), 0, 1)
