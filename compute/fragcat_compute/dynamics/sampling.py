"""Latin hypercube samples."""

import math
from typing import Literal

import numpy as np
import scipy

from fragcat_compute.arrays import Floats

Distribution = Literal["normal", "lognormal", "uniform"]


def latin_hypercube(count: int, variables: int, generator: np.random.Generator) -> Floats:
    """Return a Latin hypercube: the middles of equally likely bands, in a random order.

    Taking the middles keeps a small sample from holding one wild value.

    Parameters
    ----------
    count
        The number of cases, which is also the number of bands.
    variables
        The number of random variables.
    generator
        The source of random numbers.

    Returns
    -------
    probabilities
        Between 0 and 1, with a row per variable and a column per case.
    """
    middles = (np.arange(count) + 0.5) / count
    return generator.permuted(np.tile(middles, (variables, 1)), axis=1)


def quantiles(shares: Floats, distribution: Distribution, mean: float, cov: float) -> Floats:
    """Return the quantiles of a distribution with a given mean and coefficient of variation.

        uniform     mean (1 + √3 cov (2p − 1))
        normal      mean (1 + cov Φ⁻¹(p))
        lognormal   mean exp(σ Φ⁻¹(p) − σ² / 2),   with σ² = ln(1 + cov²)

    Parameters
    ----------
    shares
        The cumulative probabilities p, between 0 and 1.
    distribution
        The kind of distribution.
    mean
        The mean, in any unit.
    cov
        The standard deviation over the mean, dimensionless.

    Returns
    -------
    values
        In the unit of `mean`, in the shape of `shares`.
    """
    if distribution == "uniform":
        return mean * (1 + math.sqrt(3) * cov * (2 * shares - 1))
    if distribution == "normal":
        return np.asarray(mean * (1 + cov * scipy.special.ndtri(shares)))
    variance = math.log1p(cov**2)
    return np.asarray(
        mean * np.exp(math.sqrt(variance) * scipy.special.ndtri(shares) - variance / 2)
    )


def chained_scores(shares: Floats, correlation: float) -> Floats:
    """Return standard normal scores, where each row is correlated with the row before it.

        z[0] = Φ⁻¹(p[0]),   z[i] = ρ z[i−1] + √(1 − ρ²) Φ⁻¹(p[i])

    Parameters
    ----------
    shares
        Independent cumulative probabilities p, with a row per variable.
    correlation
        ρ, between −1 and 1.

    Returns
    -------
    scores
        Dimensionless, in the shape of `shares`.
    """
    scores: Floats = scipy.special.ndtri(shares)
    for row in range(1, len(scores)):
        scores[row] = correlation * scores[row - 1] + math.sqrt(1 - correlation**2) * scores[row]
    return scores
