"""Lognormal curves from counted outcomes: stripes, pass/fail results and damage grades.

One state is the binomial maximum likelihood of Shinozuka et al. (2000) and Baker (2015). Several
states are an ordered probit, whose curves share one β and so cannot cross.
"""

from collections.abc import Sequence

import numpy as np
import scipy
from numpy.typing import ArrayLike, NDArray

from fragcat_compute.arrays import Floats, as_floats
from fragcat_compute.errors import CalculationError, Remark
from fragcat_compute.fitting.bootstrap import bootstrap_intervals
from fragcat_compute.fitting.estimates import (
    DEFAULT_INTERVALS,
    CurvesFit,
    DegenerateDataError,
    Intervals,
    curves_of,
    falling_damage,
)
from fragcat_compute.fitting.goodness import goodness_of_counts
from fragcat_compute.fitting.likelihood import (
    Likelihood,
    Maximum,
    NotConvergedError,
    maximise_likelihood,
)
from fragcat_compute.fitting.profile import profile_intervals

FEWEST_OUTCOMES = 3


def fit_binary(
    intensities: ArrayLike, failed: ArrayLike, intervals: Intervals = DEFAULT_INTERVALS
) -> CurvesFit:
    """Return the lognormal curve that fits passes and failures, by maximum likelihood.

        L = Π F(x)^y (1 − F(x))^(1 − y),   with F(x) = Φ(ln(x / median) / β)

    Parameters
    ----------
    intensities
        The intensities x, above zero, in any one unit.
    failed
        The outcome y at each intensity: 0 for a pass, and 1 for a failure.
    intervals
        The confidence level, and the method that finds the confidence intervals.

    Returns
    -------
    fit
        One curve, with its median in the unit of `intensities`.

    References
    ----------
    Kim & Kim (2005), "Probabilistic Seismic Hazard Analysis of Caisson-Type Breakwaters", equations
    1 to 4.
    Shinozuka et al. (2000).
    """
    return fit_stripes(intensities, np.ones_like(as_floats(failed)), failed, intervals)


def fit_stripes(
    intensities: ArrayLike,
    trials: ArrayLike,
    failures: ArrayLike,
    intervals: Intervals = DEFAULT_INTERVALS,
) -> CurvesFit:
    """Return the lognormal curve that fits counted failures, by maximum likelihood.

        L ∝ Π F(x)^k (1 − F(x))^(n − k),   with F(x) = Φ(ln(x / median) / β)

    Parameters
    ----------
    intensities
        The intensities x, above zero, in any one unit.
    trials
        The number of trials n at each intensity.
    failures
        The number of failures k among them.
    intervals
        The confidence level, and the method that finds the confidence intervals.

    Returns
    -------
    fit
        One curve, with its median in the unit of `intensities`.

    References
    ----------
    Baker (2015).
    """
    failed = as_floats(failures)
    return fit_grades(intensities, np.column_stack([as_floats(trials) - failed, failed]), intervals)


def fit_grades(
    intensities: ArrayLike,
    counts: Floats,
    intervals: Intervals = DEFAULT_INTERVALS,
    names: Sequence[str] = (),
) -> CurvesFit:
    """Return a lognormal curve for each damage grade above the first, with one β.

    This is an ordered probit, fitted by maximum likelihood:

        P(grade ≥ k) = Φ(ln(x / median_k) / β)

    Parameters
    ----------
    intensities
        The intensities x, above zero, in any one unit.
    counts
        The numbers of outcomes, with a row per intensity and a column per grade, from no damage up.
    intervals
        The confidence level, and the method that finds the confidence intervals.
    names
        The names of the states, for messages.

    Returns
    -------
    fit
        A curve per state, with its median in the unit of `intensities`.
    """
    levels, counts = counts_by_intensity(as_floats(intensities), counts)
    names = names or [f"state {number}" for number in range(1, counts.shape[1])]
    _require_information(levels, counts, names)
    # A grade that nobody is in has its likeliest curve on top of the next one.
    is_seen = counts.sum(axis=0) > 0
    curve_of_state = np.cumsum(is_seen)[:-1] - 1
    warnings = [
        Remark(
            "Nothing reached {state} without also reaching the next state, so the two have one "
            "curve.",
            state=name,
        )
        for name, seen in zip(names, is_seen[1:], strict=True)
        if not seen
    ]
    counts = counts[:, is_seen]
    logs = np.log(levels)
    seen_names = [name for name, seen in zip(names, is_seen[1:], strict=True) if seen]
    try:
        best = _fit_ordered_probit(logs, counts, counts > 0)
    except NotConvergedError:
        _require_fixed_medians(levels, counts, seen_names, np.full(len(seen_names), np.inf))
        raise
    if best.parameters[-1] * np.ptp(logs) < 1e-6:
        raise falling_damage()
    values, covariance = best.reported
    _require_fixed_medians(levels, counts, seen_names, np.diag(covariance)[:-1])
    if intervals.method == "bootstrap":
        ends, bootstrap_warnings = _bootstrap(logs, counts, best, intervals)
        warnings += bootstrap_warnings
    else:
        ends = profile_intervals(best, np.full(len(values), -scipy.special.ndtri(intervals.tail)))
    if not _has_significant_trend(best, counts, intervals):
        ends[:-1], ends[-1, 1] = (-np.inf, np.inf), np.inf
        warnings.append(
            Remark(
                "At {percent:g} % confidence, the data do not show that damage rises with "
                "intensity, so they set no bound on the curve. Add data over a wider range.",
                percent=100 * intervals.level,
            )
        )
    trials, scores = counts.sum(axis=1), _scores(logs, values)
    goodness = [
        goodness_of_counts(trials, reached, own_scores, len(values) - 1)
        for reached, own_scores in zip(exceedance_counts(counts).T, scores.T, strict=True)
    ]
    ranges = [(float(levels[0]), float(levels[-1]))] * len(goodness)
    distinct = curves_of(values, covariance, ends, goodness, ranges)
    curves = [distinct[k] for k in curve_of_state]
    log_multinomial = float(
        scipy.special.gammaln(trials + 1).sum() - scipy.special.gammaln(counts + 1).sum()
    )
    return CurvesFit(curves, intervals.method, best.value + log_multinomial, warnings)


def counts_by_intensity(intensities: Floats, counts: Floats) -> tuple[Floats, Floats]:
    """Return the distinct intensities that have outcomes, and the sum of the counts at each.

    Parameters
    ----------
    intensities
        The intensities x, above zero, in any one unit.
    counts
        The numbers of outcomes, with a row per intensity and a column per grade, from no damage up.

    Returns
    -------
    intensities
        Rising, in the same unit.
    counts
        With a row per distinct intensity and a column per grade.
    """
    if not (np.isfinite(intensities).all() and (intensities > 0).all()):
        raise CalculationError("A lognormal curve needs intensities above zero.")
    if not (np.isfinite(counts).all() and (counts >= 0).all()):
        raise CalculationError("Counts cannot be negative, nor failures more than trials.")
    levels, level_of_row = np.unique(intensities, return_inverse=True)
    sums = np.column_stack([np.bincount(level_of_row, grade, len(levels)) for grade in counts.T])
    is_used = sums.sum(axis=1) > 0
    return levels[is_used], sums[is_used].astype(float)


def exceedance_counts(counts: Floats) -> Floats:
    """Return how many outcomes reach or exceed each grade above the first.

    Parameters
    ----------
    counts
        The number of outcomes in each grade, from no damage up, along the last axis.

    Returns
    -------
    counts
        In the same shape, but with a last axis that is shorter by one.
    """
    return np.cumsum(counts[..., :0:-1], axis=-1)[..., ::-1]


def _require_information(levels: Floats, counts: Floats, names: Sequence[str]) -> None:
    totals = counts.sum(axis=0)
    total = int(totals.sum())
    if total < FEWEST_OUTCOMES:
        raise DegenerateDataError(
            "Too few points: a fit needs at least {needed} outcomes, and has {count}.",
            needed=FEWEST_OUTCOMES,
            count=total,
        )
    several = len(names) > 1
    if not totals[-1]:
        if several:
            raise DegenerateDataError(
                "No failures: none of the {count:,} outcomes reaches {state}. Add data at "
                "intensities above {highest:g}.",
                count=total,
                highest=levels[-1],
                state=names[int(np.flatnonzero(totals)[-1])],
            )
        raise DegenerateDataError(
            "No failures: none of the {count:,} outcomes is a failure. Add data at intensities "
            "above {highest:g}.",
            count=total,
            highest=levels[-1],
        )
    if not totals[0]:
        if several:
            raise DegenerateDataError(
                "Only failures: all {count:,} outcomes reach {state}. Add undamaged cases, or "
                "data at intensities below {lowest:g}.",
                count=total,
                lowest=levels[0],
                state=names[0],
            )
        raise DegenerateDataError(
            "Only failures: all {count:,} outcomes are failures. Add undamaged cases, or data at "
            "intensities below {lowest:g}.",
            count=total,
            lowest=levels[0],
        )
    if len(levels) < 2:
        raise DegenerateDataError(
            "Too few points: all the data are at one intensity, {intensity:g}, which cannot fix "
            "both a median and β. Add data at other intensities.",
            intensity=levels[0],
        )
    if _is_separated(counts[::-1]):
        raise falling_damage()
    if _is_separated(counts):
        passed, failed = (
            levels[counts[:, 0] > 0][-1],
            levels[exceedance_counts(counts)[:, 0] > 0][0],
        )
        gap = {"last_pass": passed, "first_failure": failed}
        if several and passed == failed:
            raise DegenerateDataError(
                "Perfect separation: nothing reaches {state} below {first_failure:g} and "
                "everything does above {last_pass:g}, and the other states divide as sharply, so "
                "β would be 0. Add data near {first_failure:g}, until passes and failures "
                "overlap.",
                state=names[0],
                **gap,
            )
        if several:
            raise DegenerateDataError(
                "Perfect separation: nothing reaches {state} below {first_failure:g} and "
                "everything does above {last_pass:g}, and the other states divide as sharply, so "
                "β would be 0. Add data between {last_pass:g} and {first_failure:g}, until passes "
                "and failures overlap.",
                state=names[0],
                **gap,
            )
        if passed == failed:
            raise DegenerateDataError(
                "Perfect separation: nothing fails below {first_failure:g} and everything does "
                "above {last_pass:g}, so β would be 0. Add data near {first_failure:g}, until "
                "passes and failures overlap.",
                **gap,
            )
        raise DegenerateDataError(
            "Perfect separation: nothing fails below {first_failure:g} and everything does above "
            "{last_pass:g}, so β would be 0. Add data between {last_pass:g} and "
            "{first_failure:g}, until passes and failures overlap.",
            **gap,
        )


def _require_fixed_medians(
    levels: Floats, counts: Floats, names: Sequence[str], variances: Floats
) -> None:
    """The other states fix β, but a median is still arbitrary in a gap that is wide beside it."""
    trials = counts.sum(axis=1)
    for name, reached, variance in zip(names, exceedance_counts(counts).T, variances, strict=True):
        passed, failed = levels[reached < trials][-1], levels[reached > 0][0]
        if passed < failed and not variance < max(np.log(failed / passed) ** 2, 0.25):
            raise DegenerateDataError(
                "Perfect separation: nothing reaches {state} up to {last_pass:g} and everything "
                "does from {first_failure:g}, so its median could lie anywhere between. Add data "
                "there.",
                state=name,
                last_pass=passed,
                first_failure=failed,
            )


def _is_separated(counts: Floats) -> NDArray[np.bool_]:
    """Whether, for every state, no pass lies at a higher intensity than a failure."""
    reached = exceedance_counts(counts)
    has_passes = counts.sum(axis=-1, keepdims=True) > reached
    has_failed_before = np.cumsum(reached, axis=-2)[..., :-1, :] > 0
    return np.asarray(~(has_failed_before & has_passes[..., 1:, :]).any(axis=(-2, -1)))


def _fit_ordered_probit(logs: Floats, counts: Floats, cells: NDArray[np.bool_]) -> Maximum:
    """The parameters are a cut for each state and then 1/β. Only `cells` get a row."""
    states = counts.shape[1] - 1
    centre = float(np.average(logs, weights=counts.sum(axis=1)))

    def scores(grade: int, state: int) -> Floats:
        """The rows of (ln x - ln median) / β, for one grade's cells and one state's curve."""
        rows = np.zeros((int(cells[:, grade].sum()), states + 1))
        rows[:, state], rows[:, -1] = -1, logs[cells[:, grade]] - centre
        return rows

    nothing = np.empty((0, states + 1))
    likelihood = Likelihood(
        at=nothing,
        below=np.concatenate([-scores(0, 0), scores(states, states - 1)]),
        lower=np.concatenate([nothing, *(scores(g, g) for g in range(1, states))]),
        upper=np.concatenate([nothing, *(scores(g, g - 1) for g in range(1, states))]),
        locations=np.column_stack([np.eye(states), np.full(states, centre)]),
    )
    flat = np.append(
        -scipy.special.ndtri(exceedance_counts(counts).sum(axis=0) / counts.sum()), 0.0
    )
    return maximise_likelihood(likelihood, _weights(counts, cells), flat)


def _weights(counts: Floats, cells: NDArray[np.bool_]) -> Floats:
    grades = [0, -1, *range(1, counts.shape[-1] - 1)]
    return np.concatenate([counts[..., cells[:, g], g] for g in grades], axis=-1)


def _scores(logs: Floats, values: Floats) -> Floats:
    return np.asarray((logs[:, None] - values[:-1]) / np.exp(values[-1]))


def _has_significant_trend(best: Maximum, counts: Floats, intervals: Intervals) -> bool:
    """The likelihood-ratio test against a flat curve."""
    totals = counts.sum(axis=0)
    flat = totals @ np.log(totals / totals.sum())
    return bool(2 * (best.value - flat) > scipy.special.ndtri(intervals.tail) ** 2)


def resampled_counts(
    generator: np.random.Generator, trials: Floats, exceedance: Floats, resamples: int
) -> Floats:
    """Return new counts by grade, drawn as multinomial from the fitted curves.

    Resampling each stripe's own outcomes would never vary a stripe that had no failures.

    Parameters
    ----------
    generator
        The source of random numbers.
    trials
        The number of outcomes at each intensity.
    exceedance
        The fitted probabilities, with a row per intensity and a column per state.
    resamples
        The number of resamples to draw.

    Returns
    -------
    counts
        With the shape (resamples, intensities, states + 1).
    """
    shares = -np.diff(exceedance, axis=1, prepend=1, append=0)
    return generator.multinomial(trials.astype(int), shares, (resamples, len(trials))).astype(float)


def _bootstrap(
    logs: Floats, counts: Floats, best: Maximum, intervals: Intervals
) -> tuple[Floats, list[Remark]]:
    exceedance = scipy.special.ndtr(_scores(logs, best.reported[0]))
    every_cell = np.ones(counts.shape, dtype=bool)

    def resample(generator: np.random.Generator, resamples: int) -> Floats:
        drawn = resampled_counts(generator, counts.sum(axis=1), exceedance, resamples)
        has_every_grade = (drawn.sum(axis=1) > 0).all(axis=1)
        is_usable = has_every_grade & ~_is_separated(drawn) & ~_is_separated(drawn[:, ::-1])
        return _weights(drawn[is_usable], every_cell)

    return bootstrap_intervals(_fit_ordered_probit(logs, counts, every_cell), resample, intervals)
