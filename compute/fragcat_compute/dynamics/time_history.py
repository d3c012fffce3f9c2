"""Nonlinear time histories by central differences, for many cases at once."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fragcat_compute.arrays import Floats, as_floats
from fragcat_compute.dynamics import bouc_wen
from fragcat_compute.dynamics.ground import Motion
from fragcat_compute.dynamics.structure import Structure

STEPS_IN_FIRST_PERIOD = 100
STEPS_IN_LAST_PERIOD = 10
FREE_CYCLES = 1
"""A structure is followed for this long after its motion, since its peak can come then."""
TOLERANCE = 1e-4
"""Of a spring's slip, as a share of its yield deformation."""
MAX_ITERATIONS = 1000


@dataclass(frozen=True)
class Histories:
    """A row per case."""

    peak_drift: Floats
    """By storey, up to the moment when the case collapsed or failed to converge.

    It is dimensionless for a frame, and in m for an oscillator.
    """
    collapsed: NDArray[np.bool_]
    converged: NDArray[np.bool_]
    drift: Floats
    """In the same unit, by case, time and storey, at the times that were asked for."""


def time_grid(structures: Sequence[Structure], motions: Sequence[Motion]) -> tuple[float, int]:
    """Return the time step and the number of steps for cases that run together.

    The step divides that of the finest motion. It is at most a hundredth of every first period and
    a tenth of every last one. The steps cover the longest motion and one more cycle.

    Parameters
    ----------
    structures
        The structure of each case, in SI units.
    motions
        The ground motion of each case, in m/s².

    Returns
    -------
    step
        In s.
    count
        The number of steps, including the one at the time 0.
    """
    periods = np.array([structure.periods for structure in structures])
    longest = min(
        periods[:, 0].min() / STEPS_IN_FIRST_PERIOD, periods[:, -1].min() / STEPS_IN_LAST_PERIOD
    )
    finest = min(motion.time_step for motion in motions)
    step = finest / math.ceil(finest / longest)
    end = max(motion.duration for motion in motions) + FREE_CYCLES * periods.max()
    return step, math.ceil(end / step) + 1


class _SpringStates:
    """The springs of every case. Deformations are in units of yield, and slips are not."""

    def __init__(self, structures: Sequence[Structure]) -> None:
        first, springs = structures[0], [structure.springs for structure in structures]
        if not all(np.allclose(one.by_slip, first.by_slip) for one in structures):
            raise ValueError("Cases that run together must have members in the same proportions.")
        self.by_displacement, self.by_slip = first.by_displacement.T, first.by_slip.T.copy()
        self.is_coupled, self.sharpness = bool(first.by_slip.any()), first.sharpness
        self.size = np.array([one.yield_deformation for one in springs])
        hysteretic = np.array([1 - one.post_yield_ratio for one in springs])
        self.stiffness = hysteretic * [one.stiffness for one in springs]
        self.eta_growth = hysteretic * [one.stiffness_decay for one in springs]
        self.nu_growth = hysteretic * [one.strength_decay for one in springs]
        self.deformation, self.z, self.work, self.slip, self.last_change = np.zeros(
            (5, *self.size.shape)
        )

    def move_to(self, displacement: Floats) -> NDArray[np.bool_]:
        """Find the slips that balance every joint. Returns which cases found them.

        Each pass is a step down a convex energy at the elastic stiffness, so it cannot cycle as
        Newton's method does when hinges unload. Momentum speeds up a joint that has all yielded.
        """
        elastic = displacement @ self.by_displacement
        eta, nu = 1 + self.eta_growth * self.work, 1 + self.nu_growth * self.work
        guess = slip = self.slip + self.last_change
        for passes in range(MAX_ITERATIONS):
            deformation = (elastic + guess @ self.by_slip) / self.size
            step = deformation - self.deformation
            z = bouc_wen.advance(self.z, step, eta, nu, self.sharpness)
            earlier, slip = slip, (deformation - z) * self.size
            error = np.abs(slip - guess) / self.size if self.is_coupled else np.zeros_like(z)
            if error.max(initial=0) < TOLERANCE:
                break
            guess = slip + passes / (passes + 3) * (slip - earlier)
        self.work = np.maximum(self.work + (self.z + z) / 2 * step, 0)
        self.deformation, self.z, self.last_change, self.slip = (
            deformation,
            z,
            slip - self.slip,
            slip,
        )
        return np.asarray(error.max(axis=1, initial=0) < TOLERANCE)

    def forces(self) -> Floats:
        """What the slips take off the elastic forces on the masses."""
        return np.asarray((self.stiffness * self.slip) @ self.by_displacement.T)

    def clear(self, cases: NDArray[np.bool_]) -> None:
        for state in (self.deformation, self.z, self.work, self.slip, self.last_change):
            state[cases] = 0


def _ground_accelerations(motions: Sequence[Motion], times: Floats) -> Floats:
    return np.column_stack(
        [
            np.interp(times, m.time_step * np.arange(len(m.acceleration)), m.acceleration, right=0)
            for m in motions
        ]
    )


def _matvec(matrices: Floats, vectors: Floats) -> Floats:
    return np.asarray(matrices @ vectors[:, :, None])[:, :, 0]


def run_histories(
    structures: Sequence[Structure],
    motions: Sequence[Motion],
    collapse_drift: float = math.inf,
    keep_at: Floats | None = None,
) -> Histories:
    """Return the drifts of structures from rest, each under its own motion.

    Central differences solve the equation of motion, with the springs' slips p:

        M d²u/dt² + C du/dt + K u − Aᵀ (1 − α) k p = −M × the ground's acceleration

    Parameters
    ----------
    structures
        The structure of each case, in SI units. They must have the same geometry, and members in
        the same proportions.
    motions
        The ground motion of each case, in m/s².
    collapse_drift
        The drift at which a case ends as collapsed: a ratio for a frame, and in m for an
        oscillator.
    keep_at
        The times at which to keep the drifts, in s.

    Returns
    -------
    histories
        In the unit of `collapse_drift`, with a row per case.
    """
    step, count = time_grid(structures, motions)
    ground = _ground_accelerations(motions, as_floats(step * np.arange(count)))
    mass = np.array([structure.mass for structure in structures])
    stiffness = np.array([structure.stiffness for structure in structures])
    inertia = mass[:, :, None] * np.eye(mass.shape[1]) / step
    damping = np.array([structure.damping for structure in structures]) / 2
    by_force = as_floats(np.linalg.inv(inertia + damping))
    by_velocity = by_force @ (inertia - damping)
    to_drift, springs = structures[0].drift.T, _SpringStates(structures)

    displacement, peak = np.zeros((2, *mass.shape))
    velocity: Floats = np.ones_like(mass) * ground[0][:, None] * step / 2  # half a step before
    collapsed, converged = np.zeros(len(mass), bool), np.ones(len(mass), bool)
    wanted = np.rint((np.zeros(0) if keep_at is None else keep_at) / step).astype(int)
    kept = dict.fromkeys(wanted.tolist(), displacement)
    for index in range(1, count):
        force = springs.forces() - _matvec(stiffness, displacement)
        force -= mass * ground[index - 1][:, None]
        velocity = _matvec(by_velocity, velocity) + _matvec(by_force, force)
        displacement = displacement + step * velocity
        balanced = springs.move_to(displacement)
        drift = displacement @ to_drift
        size = np.abs(drift)
        np.maximum(peak, size, out=peak)
        if index in kept:
            kept[index] = drift
        if size.max() >= collapse_drift or not balanced.all():
            has_collapsed = size.max(axis=1) >= collapse_drift
            collapsed |= has_collapsed
            converged &= balanced | has_collapsed
            # A case that has ended is left at rest, so that it costs the others nothing.
            ended = has_collapsed | ~balanced
            displacement[ended], velocity[ended], ground[:, ended] = 0, 0, 0
            springs.clear(ended)
    history = np.array([kept[index] for index in wanted.tolist()]).reshape(-1, *mass.shape)
    return Histories(peak, collapsed, converged, history.swapaxes(0, 1))


def expected_seconds(structure: Structure, motions: Sequence[Motion], batch: int) -> float:
    """Return a rough time for `run_histories`, from the numbers of steps, cases and springs.

    Parameters
    ----------
    structure
        A structure like that of every case.
    motions
        The ground motion of each case, in m/s².
    batch
        The number of cases that run together.

    Returns
    -------
    time
        In s, on one core.
    """
    springs = len(structure.springs.stiffness)
    per_step = 2e-4 * math.ceil(len(motions) / batch)
    per_step += 1.2e-7 * len(motions) * springs * (1 + springs / 300)
    return time_grid([structure], motions)[1] * per_step
