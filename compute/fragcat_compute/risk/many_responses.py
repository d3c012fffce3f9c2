"""The risk integral for many sites that each have a response, such as SD, at each annual rate."""

from functools import cache

import numpy as np

from fragcat_compute.arrays import Floats


@cache
def _gauss_legendre(points: int) -> tuple[Floats, Floats]:
    nodes, weights = np.polynomial.legendre.leggauss(points)
    return (nodes + 1) / 2, weights / 2


def events_of(rates: Floats, responses: Floats, points: int) -> tuple[Floats, Floats, Floats]:
    """Return events at the Gauss points between some annual rates, for the integral over rates.

        ∫ F(x) |dH(x)| = ∫ F(x(λ)) dλ ≈ Σ w F(x)

    The response x is a power law of the rate λ between the given ones, as in `hazard_of_response`.
    The events that are rarer than the last rate count with it.

    Parameters
    ----------
    rates
        The rates of exceedance λ, per year, with a row per site. They do not rise along a row.
    responses
        The response at each rate, in any one unit. An event with none above zero does not count.
    points
        The number of Gauss points between two rates.

    Returns
    -------
    intensities
        The response x to each event, in the unit of `responses`, with a row per site.
    weights
        The rate w at which each event occurs, per year.
    rates
        The rate λ at which each event is exceeded, per year.
    """
    places, shares = _gauss_legendre(points)

    def between(values: Floats) -> Floats:
        logs = np.log(values)
        inner = logs[:, :-1, None] + np.diff(logs)[:, :, None] * places
        return np.asarray(np.exp(np.c_[inner.reshape(len(values), -1), logs[:, -1]]))

    with np.errstate(divide="ignore", invalid="ignore"):
        intensities, at = between(responses), between(rates)
    widths = (-np.diff(np.log(rates))[:, :, None] * shares).reshape(len(rates), -1)
    weights, counts = at * np.c_[widths, np.ones(len(rates))], intensities > 0
    return np.where(counts, intensities, 0), np.where(counts, weights, 0), at
