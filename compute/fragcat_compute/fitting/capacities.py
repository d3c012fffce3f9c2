"""Lognormal curves from the capacities of an incremental dynamic analysis (Baker 2015)."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
import scipy
from numpy.typing import ArrayLike, NDArray

from fragcat_compute.arrays import Floats, as_floats
from fragcat_compute.errors import CalculationError
from fragcat_compute.fitting.estimates import (
    DEFAULT_INTERVALS,
    CurvesFit,
    DegenerateDataError,
    Intervals,
    curves_of,
)
from fragcat_compute.fitting.goodness import goodness_of_scores
from fragcat_compute.fitting.regression import fit_censored_regression, regress

FEWEST_CAPACITIES = 3


def fit_capacities(
    capacities: ArrayLike,
    censored: ArrayLike | None = None,
    intervals: Intervals = DEFAULT_INTERVALS,
    method: Literal["moments", "likelihood"] | None = None,
    names: Sequence[str] = (),
) -> CurvesFit:
    """Return a lognormal curve for each state, from the intensities at which motions reach it.

    ln(capacity) is normal, with the mean ln(median) for each state, and one standard deviation β.

    Parameters
    ----------
    capacities
        Intensities above zero, in any one unit, with a row per motion and a column per state.
    censored
        True where the analysis stopped at that intensity without reaching the state.
    intervals
        The confidence level, and the method that finds the confidence intervals.
    method
        The default is the moments of the logarithms, or the likelihood if anything is censored.
    names
        The names of the states, for messages.

    Returns
    -------
    fit
        A curve per state, with its median in the unit of `capacities`.

    References
    ----------
    Baker (2015).
    """
    table = as_floats(capacities)
    table = table if table.ndim == 2 else table[:, None]
    if not (np.isfinite(table).all() and (table > 0).all()):
        raise CalculationError("A lognormal curve needs capacities above zero.")
    is_censored = np.zeros(table.shape, bool) if censored is None else np.asarray(censored, bool)
    is_censored = is_censored.reshape(table.shape)
    logs = np.log(table)
    runs, states = table.shape
    _require_information(logs, is_censored, names or [f"state {k + 1}" for k in range(states)])
    if method == "moments" and is_censored.any():
        raise CalculationError(
            "Moments cannot use censored capacities, and leaving those out would make the "
            "structure look weaker than it is. Use the likelihood."
        )
    design = np.tile(np.eye(states), (runs, 1))
    fit = regress(
        design,
        logs.ravel(),
        is_censored.ravel(),
        intervals,
        unbiased=method != "likelihood" and not is_censored.any(),
        per_run=states,
        repetition=_variance_inflation(design, logs, is_censored),
    )
    scores = (logs - fit.values[:-1]) / np.exp(fit.values[-1])
    goodness = [
        goodness_of_scores(scores[:, k], is_censored[:, k].astype(float)) for k in range(states)
    ]
    ranges = [(float(column.min()), float(column.max())) for column in table.T]
    curves = curves_of(fit.values, fit.covariance, fit.ends, goodness, ranges)
    return CurvesFit(curves, fit.interval_method, warnings=fit.warnings)


def _require_information(logs: Floats, censored: NDArray[np.bool_], names: Sequence[str]) -> None:
    for name, values, is_censored in zip(names, logs.T, censored.T, strict=True):
        observed, several = values[~is_censored], len(names) > 1
        if len(values) and not len(observed):
            if several:
                raise DegenerateDataError(
                    "No failures: none of the {count:,} analyses reaches {state}. Run them to "
                    "intensities above {highest:g}.",
                    count=len(values),
                    highest=np.exp(values.max()),
                    state=name,
                )
            raise DegenerateDataError(
                "No failures: none of the {count:,} analyses reaches the limit state. Run them to "
                "intensities above {highest:g}.",
                count=len(values),
                highest=np.exp(values.max()),
            )
        if len(observed) < FEWEST_CAPACITIES:
            if several:
                raise DegenerateDataError(
                    "Too few points: at least {needed} analyses must reach {state}, and there are "
                    "{count}.",
                    needed=FEWEST_CAPACITIES,
                    count=len(observed),
                    state=name,
                )
            raise DegenerateDataError(
                "Too few points: at least {needed} analyses must reach the limit state, and there "
                "are {count}.",
                needed=FEWEST_CAPACITIES,
                count=len(observed),
            )
        if np.ptp(observed) < 1e-7:
            if several:
                raise DegenerateDataError(
                    "No scatter: every analysis that reaches {state} does so at {intensity:g}, "
                    "which cannot fix β. Use finer steps of intensity.",
                    intensity=np.exp(observed[0]),
                    state=name,
                )
            raise DegenerateDataError(
                "No scatter: every analysis that reaches the limit state does so at "
                "{intensity:g}, which cannot fix β. Use finer steps of intensity.",
                intensity=np.exp(observed[0]),
            )


def _variance_inflation(design: Floats, logs: Floats, censored: NDArray[np.bool_]) -> float:
    """How many times the states repeat what they say about β (Satterthwaite 1946).

    A motion that is harsh for one state is harsh for the others. This is 1 for independent states,
    and their number when they move as one.
    """
    if logs.shape[1] == 1:
        return 1.0
    values, _ = fit_censored_regression(design, logs.ravel(), censored.ravel()).reported
    scores = (logs - values[:-1]) / np.exp(values[-1])
    expected_beyond = np.sqrt(2 / np.pi) / scipy.special.erfcx(scores / np.sqrt(2))
    products = np.cov(np.where(censored, expected_beyond, scores), rowvar=False)
    return float(logs.shape[1] * (products**2).sum() / np.trace(products) ** 2)
