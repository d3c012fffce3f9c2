"""Damage-state probabilities from a set of limit-state curves."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fragcat_compute.arrays import Floats, distinct
from fragcat_compute.forms import Form
from fragcat_compute.forms.lognormal import Lognormal

UNCLAMPED = (-math.inf, math.inf)


@dataclass(frozen=True)
class CurveSet:
    """Curves on one intensity measure, from the mildest state to the most severe.

    Results have one row per curve, and then the shape of the intensities.
    """

    forms: tuple[Form, ...]
    """One curve per limit state."""
    no_damage_limit: float = -math.inf
    """There is no damage at or below this intensity, in the curves' own unit."""
    clamp: tuple[float, float] = UNCLAMPED
    """An intensity outside this range counts as its nearer end. It is in the curves' own unit."""

    @cached_property
    def lognormals(self) -> Lognormal | None:
        """All the curves as one, with a column of medians and of β, if they are all lognormal."""
        pairs = [(form.median, form.beta) for form in self.forms if isinstance(form, Lognormal)]
        if len(pairs) < len(self.forms):
            return None
        return Lognormal(*np.array(pairs, dtype=float).T[..., None])

    def separate_values(self, intensity: Floats) -> Floats:
        """Return the value of each curve on its own, even where it crosses another.

        Parameters
        ----------
        intensity
            Intensities, in the curves' own unit.

        Returns
        -------
        values
            Between 0 and 1, with the shape (curves, *intensity.shape).
        """
        clamped = intensity if self.clamp == UNCLAMPED else np.clip(intensity, *self.clamp)
        if self.lognormals is None:
            values = np.stack([form.value(clamped) for form in self.forms])
        else:
            values = self.lognormals.value(np.ravel(clamped))
            values = values.reshape(len(values), *np.shape(intensity))
        if self.no_damage_limit == -math.inf:
            return values
        return np.where(intensity <= self.no_damage_limit, 0.0, values)

    def exceedance(self, intensity: Floats) -> Floats:
        """Return the probability of reaching each state: the highest of its and the severer curves.

        Parameters
        ----------
        intensity
            Intensities, in the curves' own unit.

        Returns
        -------
        probabilities
            Between 0 and 1, with the shape (curves, *intensity.shape).
        """
        return without_crossings(self.separate_values(intensity))

    def intensity_at(self, probability: float) -> Floats:
        """Return the lowest intensity at which each state's exceedance reaches a probability.

        Parameters
        ----------
        probability
            The probability of exceedance, between 0 and 1.

        Returns
        -------
        intensities
            In the curves' own unit, one per state. It is inf if the state never reaches it.
        """
        each = np.array([form.inverse(probability) for form in self.forms])
        lower, upper = self.clamp
        each = np.where(each > upper, math.inf, np.where(each <= lower, -math.inf, each))
        return np.maximum(np.minimum.accumulate(each[::-1])[::-1], self.no_damage_limit)

    def knots(self) -> Floats:
        """Return the rising intensities between which all the curves are smooth, in their unit."""
        each = [self.lognormals] if self.lognormals else self.forms
        points = np.concatenate(
            [*(form.knots().ravel() for form in each), [self.no_damage_limit, *self.clamp]]
        )
        return distinct(points[np.isfinite(points)])


def without_crossings(exceedance: Floats) -> Floats:
    """Return exceedances in which no state is likelier than a milder one.

    A severer state implies the milder ones, so P_k = max(P_k, ..., P_n).

    Parameters
    ----------
    exceedance
        Probabilities, or rates per year, with a row per limit state from the mildest up.

    Returns
    -------
    exceedance
        In the same unit and shape.
    """
    # NumPy's `accumulate` goes column by column, which is many times as slow for long rows.
    raised = np.array(exceedance)
    for state in range(len(raised) - 1, 0, -1):
        raised[state - 1] = np.maximum(raised[state - 1], raised[state])
    return raised


def state_probabilities(exceedance: Floats) -> Floats:
    """Return the probability of being in each damage state, P_k − P_(k+1).

    Parameters
    ----------
    exceedance
        The probabilities P_k, with a row per limit state from the mildest up. They must not cross.

    Returns
    -------
    probabilities
        With one more row than `exceedance`. The first is for no damage, and the rows sum to 1.
    """
    states = np.empty((len(exceedance) + 1, *exceedance.shape[1:]))
    np.subtract(1, exceedance[:1], out=states[:1])
    np.subtract(exceedance[:-1], exceedance[1:], out=states[1:-1])
    states[-1] = exceedance[-1]
    return states


def mean_consequence(exceedance: Floats, by_state: Floats) -> Floats:
    """Return the mean of a consequence of damage, such as a repair cost.

        mean = Σ (c_k − c_(k−1)) P_k,   with c_0 = 0 for no damage

    Parameters
    ----------
    exceedance
        The probabilities P_k, or rates per year, with a row per limit state from the mildest up.
    by_state
        The consequence c_k of each limit state, in any unit.

    Returns
    -------
    mean
        In the unit of `by_state`, or in that unit per year for rates. It has the shape of one row
        of `exceedance`.
    """
    steps = np.array(by_state, dtype=float)
    steps[1:] -= by_state[:-1]
    return np.asarray(steps @ exceedance.reshape(len(steps), -1)).reshape(exceedance.shape[1:])
