"""How often the 90 % intervals of each fit hold the truth. Exits with 1 outside 87 to 93 %.

Usage: fitting_coverage.py [DATA_SETS]. With the default of 1,000, chance alone moves a figure by
about 1 point either way.
"""

import math
import sys
from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from scipy.special import ndtr

from fragcat_compute.errors import CalculationError
from fragcat_compute.fitting.capacities import fit_capacities
from fragcat_compute.fitting.cloud import fit_cloud
from fragcat_compute.fitting.draws import ParameterSpread, curve_band, curve_draws
from fragcat_compute.fitting.estimates import CurveFit, Estimate, Intervals
from fragcat_compute.fitting.outcomes import fit_binary, fit_grades, fit_stripes
from fragcat_compute.fitting.points import fit_points
from fragcat_compute.fitting.rates import rate_intervals
from fragcat_compute.forms.lognormal import Lognormal
from fragcat_compute.hazard.hazard_curves import power_law

TARGET = (0.87, 0.93)
MEDIAN, BETA, K0, K = 1.0, 0.4, 1e-4, 2.5
Covered = dict[str, bool]


def holds(estimate: Estimate, truth: float) -> bool:
    return estimate.lower <= truth <= estimate.upper


def holds_rate(spread: ParameterSpread, truth: Lognormal, demand: float | None = None) -> bool:
    draws = [curve_draws(spread, 0.9, demand)]
    lower, upper = rate_intervals([truth], draws, power_law(K0, K), (0, math.inf), 0.9)[:, 0]
    return bool(lower <= K0 * truth.median**-K * math.exp((K * truth.beta) ** 2 / 2) <= upper)


def judged(curve: CurveFit, intervals: Intervals) -> Covered:
    covered = {"median": holds(curve.median, MEDIAN), "β": holds(curve.beta, BETA)}
    if intervals.method == "bootstrap":  # The band and the rate do not depend on the method.
        return covered
    values = np.log([curve.median.value, curve.beta.value])
    spread = ParameterSpread(values, curve.covariance, curve.degrees_of_freedom)
    lower, upper = curve_band(spread, np.array([MEDIAN * math.exp(-BETA)]), 0.9)[:, 0]
    return covered | {
        "band": lower <= ndtr(-1) <= upper,
        "rate": holds_rate(spread, Lognormal(MEDIAN, BETA)),
    }


def stripes(random: Generator, intervals: Intervals) -> Covered:
    levels = np.array([0.2, 0.4, 0.6, 0.8, 1.0, 1.4, 2.0, 3.0])
    failures = random.binomial(40, ndtr(np.log(levels / MEDIAN) / BETA))
    return judged(fit_stripes(levels, np.full(8, 40), failures, intervals).curves[0], intervals)


def binary(random: Generator, intervals: Intervals) -> Covered:
    levels = random.uniform(0.2, 2.0, 100)
    failed = random.lognormal(math.log(MEDIAN), BETA, 100) < levels
    return judged(fit_binary(levels, failed, intervals).curves[0], intervals)


def survey(random: Generator, intervals: Intervals) -> Covered:
    levels = np.round(random.lognormal(-0.8, 0.5, 500), 1) + 0.05
    felt = levels * random.lognormal(0, BETA, 500)
    counts = np.eye(4)[np.searchsorted([0.3 * MEDIAN, 0.6 * MEDIAN, MEDIAN], felt)]
    return judged(fit_grades(levels, counts, intervals).curves[-1], intervals)


def capacities(stop: float, states: int) -> Callable[[Generator, Intervals], Covered]:
    def case(random: Generator, intervals: Intervals) -> Covered:
        scores = 0.8 * random.normal(size=(44, 1)) + 0.6 * random.normal(size=(44, states))
        reached = MEDIAN * np.exp(BETA * scores) * [0.3, 0.6, 1.0][-states:]
        fit = fit_capacities(np.minimum(reached, stop), reached > stop, intervals)
        return judged(fit.curves[-1], intervals)

    return case


def cloud(cap: float) -> Callable[[Generator, Intervals], Covered]:
    def case(random: Generator, intervals: Intervals) -> Covered:
        a, b, limit = 0.02, 1.1, 0.01
        levels = random.lognormal(-1, 0.7, 60)
        demands = a * levels**b * random.lognormal(0, BETA, 60)
        fit = fit_cloud(levels, np.minimum(demands, cap), demands > cap, intervals)
        covered = {"a": holds(fit.a, a), "b": holds(fit.b, b), "β": holds(fit.beta, BETA)}
        if intervals.method == "bootstrap":
            return covered
        values = np.array([math.log(fit.a.value), fit.b.value, math.log(fit.beta.value)])
        truth = Lognormal((limit / a) ** (1 / b), BETA / b)
        return covered | {"rate": holds_rate(ParameterSpread(values, fit.covariance), truth, limit)}

    return case


def points(random: Generator, intervals: Intervals) -> Covered:
    levels = np.geomspace(0.4, 2.5, 30)
    shares = random.binomial(100, ndtr(np.log(levels / MEDIAN) / BETA)) / 100
    return judged(fit_points(levels, shares, intervals).curves[0], intervals)


CASES = {
    "8 stripes of 40": stripes,
    "100 pass/fail outcomes": binary,
    "500 buildings, 3 states": survey,
    "44 capacities": capacities(math.inf, 1),
    "44 capacities, censored": capacities(1.15, 1),
    "44 capacities, censored, 3 states": capacities(1.15, 3),
    "cloud of 60": cloud(math.inf),
    "cloud of 60, censored": cloud(0.015),
    "30 points": points,
}


def main(data_sets: int) -> int:
    is_missed = False
    for name, case in CASES.items():
        for is_default in (True, False):
            results = []
            for seed in range(data_sets):
                intervals = Intervals(0.9, "profile" if is_default else "bootstrap", 1000, seed)
                try:
                    results.append(case(np.random.default_rng([1, seed]), intervals))
                except CalculationError as error:
                    print(f"  data set {seed}: {error}")
            # A refused data set counts as a miss.
            shares = {key: sum(one[key] for one in results) / data_sets for key in results[0]}
            is_missed |= any(not TARGET[0] <= share <= TARGET[1] for share in shares.values())
            figures = "  ".join(f"{key} {100 * share:.1f}" for key, share in shares.items())
            print(f"{name:<34} {'default' if is_default else 'bootstrap':<10}{figures}", flush=True)
    return int(is_missed)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 1000))
