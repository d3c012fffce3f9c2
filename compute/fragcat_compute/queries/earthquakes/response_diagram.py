"""The lines of an acceleration-displacement diagram, in cm and g."""

import numpy as np

from fragcat_compute.arrays import Floats
from fragcat_compute.earthquakes.capacity_spectrum import (
    Damping,
    displacement_of,
    reduced_demand,
    reduction_factors,
)
from fragcat_compute.earthquakes.hazus_method import DEFAULT_LONG_PERIOD_S, HazusBuilding
from fragcat_compute.earthquakes.spectra import Spectrum
from fragcat_compute.queries.earthquakes.response import Response

Line = tuple[Floats, Floats]


def widest(responses: list[Response]) -> float:
    """The displacement up to which these are worth drawing."""
    reached = [response.sd_cm or response.sd_at_least_cm or 0 for response in responses]
    yields = [response.capacity_cm_g[0] for response in responses if response.capacity_cm_g]
    return 2.5 * max([*reached, *yields])


def capacity_line(response: Response, up_to: float) -> Line:
    yield_sd, yield_sa, ultimate_sd, ultimate_sa = response.capacity_cm_g or (0, 0, 0, 0)
    sd = np.unique(np.minimum([0, yield_sd, ultimate_sd, up_to], up_to))
    return sd, np.interp(sd, [0, yield_sd, ultimate_sd], [0, yield_sa, ultimate_sa])


def hazus_capacity_line(response: Response, up_to: float) -> Line:
    yield_sd, yield_sa, ultimate_sd, ultimate_sa = response.capacity_cm_g or (0, 0, 0, 0)
    building = HazusBuilding(yield_sd / 100, yield_sa, ultimate_sd / 100, ultimate_sa, kappa=0)
    sd = np.union1d(np.linspace(0, up_to, 100), [min(yield_sd, up_to)])
    return sd, building.acceleration(sd / 100)


def hazus_demand_line(
    sa_short: float, sa_1s: float, up_to: float, damping_pct: float | None = None
) -> Line:
    """The spectrum as given, or reduced for a damping."""
    periods = np.geomspace(0.01, 2 * DEFAULT_LONG_PERIOD_S, 400)
    short, long = reduction_factors(np.array(damping_pct)) if damping_pct else (1, 1)
    falling = sa_1s / periods * np.minimum(1, DEFAULT_LONG_PERIOD_S / periods)
    return _within(periods, np.minimum(short * sa_short, long * falling), up_to)


def demand_line(
    spectrum: Spectrum, up_to: float, behaviour: str = "A", damping_pct: float | None = None
) -> Line:
    """The spectrum as given, or reduced for a damping."""
    periods = np.geomspace(max(spectrum.shortest_period, 0.01), spectrum.longest_period, 400)
    sa = spectrum.at(periods)
    if damping_pct is not None:
        sa = reduced_demand(spectrum, Damping(behaviour), np.array(damping_pct), periods)
    return _within(periods, sa, up_to)


def _within(periods: Floats, sa: Floats, up_to: float) -> Line:
    sd = 100 * displacement_of(periods, sa)
    shown = np.maximum.accumulate(sd) <= up_to
    return sd[shown], sa[shown]
