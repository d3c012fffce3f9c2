"""Latin hypercube samples."""

import math
from typing import Literal

import numpy as np
import scipy

from fragcat_compute.arrays import Floats

Distribution = Literal["normal", "lognormal", "uniform"]


def latin_hypercube(count: int, variables: int, generator: np.random.Generator) -> Floats:
    """A row per variable: the middles of `count` equally likely bands, in a random order.

    Taking the middles keeps a small sample from holding one wild value.
    """
    middles = (np.arange(count) + 0.5) / count
    return generator.permuted(np.tile(middles, (variables, 1)), axis=1)


def quantiles(shares: Floats, distribution: Distribution, mean: float, cov: float) -> Floats:
    if distribution == "uniform":
        return mean * (1 + math.sqrt(3) * cov * (2 * shares - 1))
    if distribution == "normal":
        return np.asarray(mean * (1 + cov * scipy.special.ndtri(shares)))
    variance = math.log1p(cov**2)
    return np.asarray(
        mean * np.exp(math.sqrt(variance) * scipy.special.ndtri(shares) - variance / 2)
    )


def chained_scores(shares: Floats, correlation: float) -> Floats:
    """Standard normal scores, where each row has this correlation with the row before it."""
    scores: Floats = scipy.special.ndtri(shares)
    for row in range(1, len(scores)):
        scores[row] = correlation * scores[row - 1] + math.sqrt(1 - correlation**2) * scores[row]
    return scores
