"""Seeded data from known curves."""

import numpy as np
import pandas as pd
from scipy.special import ndtr

STRIPES = {
    "PGA (g)": [0.2, 0.3, 0.45, 0.6, 0.8, 1.0, 1.3, 1.7],
    "trials": [40] * 8,
    "failures": [0, 2, 4, 12, 22, 29, 35, 39],
}
SITE = {"site": "korea-harbour.pga"}


def as_csv(table, sep=","):
    return pd.DataFrame(table).to_csv(index=False, sep=sep)


def runs(seed=1, size=120, a=0.02, b=1.1, beta=0.35):
    random = np.random.default_rng(seed)
    x = random.lognormal(-1, 0.7, size)
    return x, a * x**b * random.lognormal(0, beta, size)


def survey(seed=2, size=600, medians=(0.15, 0.3, 0.6), beta=0.6):
    random = np.random.default_rng(seed)
    x = random.lognormal(-1.4, 0.7, size)
    return x, np.searchsorted(medians, x * random.lognormal(0, beta, size))


def points(seed=3):
    x = np.geomspace(0.3, 3, 12)
    return x, np.random.default_rng(seed).binomial(60, ndtr(np.log(x) / 0.5)) / 60
