"""The covariance equation of an equivalent linear structure (Lee 1994, equations 17 to 19).

The state is the displacements, the velocities, the springs' slips and the soil filter. Over a step
the equation is solved by the matrix exponential, with the step's mean coefficients. Those depend
on the covariance at the step's end, so each step iterates, and is halved if they change quickly.
"""

import math
from dataclasses import dataclass

import numpy as np

from fragcat_compute.arrays import Floats
from fragcat_compute.dynamics import bouc_wen
from fragcat_compute.dynamics.ground import Excitation
from fragcat_compute.dynamics.structure import Structure
from fragcat_compute.errors import CalculationError

INTERVALS = 200
TOLERANCE = 1e-3
LARGEST_CHANGE = 0.05
MAX_PASSES = 8
MAX_STEPS = 5000
_SIMPSON = np.array([1, 4, 1]) / 6


class NotConvergedError(CalculationError):
    """The linearisation found no consistent coefficients."""


@dataclass(frozen=True)
class Process:
    """Zero-mean normal responses, with a row per time and a column per response."""

    rms: Floats
    """The root mean square, in the response's own unit."""
    rms_rate: Floats
    """That of the response's rate of change, in its own unit per second."""
    correlation: Floats
    """Between each response and its rate, from −1 to 1."""


@dataclass(frozen=True)
class Response:
    """The statistics of a structure's response to random shaking."""

    times: Floats
    """In s."""
    displacement: Process
    """Of each mass, relative to the ground, in m."""
    drift: Process
    """A frame's storey drift ratios, dimensionless, or an oscillator's displacement in m."""
    ductility: Process
    """Each spring's deformation over its yield deformation, dimensionless."""
    energy: Floats
    """The mean work done on each spring's hysteretic part by the end, in J."""


@dataclass(frozen=True)
class _State:
    covariance: Floats
    coefficients: Floats
    """C and K of each spring, in two rows."""
    power: Floats
    work: Floats


def _moments(first: Floats, second: Floats, covariance: Floats) -> Floats:
    """The RMS of two sets of linear functions of the state, and the correlation of each pair."""
    half = first @ covariance
    variances = [(half * first).sum(axis=1), (second @ covariance * second).sum(axis=1)]
    one, other = np.sqrt(np.maximum(variances, 0))
    correlation = (half * second).sum(axis=1) / np.maximum(one * other, 1e-300)
    return np.array([one, other, np.clip(correlation, -1, 1)])


def _matrix_exponential(matrix: Floats) -> Floats:
    """By its series, for eigenvalues well below 1. SciPy's wakes BLAS threads, which cost more."""
    total = identity = np.eye(len(matrix))
    for power in range(8, 0, -1):
        total = identity + matrix @ total / power
    return total


class _System:
    """dy/dt = G y + b w(t). Slips, like the springs' deformations, are in units of yield."""

    def __init__(self, structure: Structure, excitation: Excitation) -> None:
        self.structure, self.excitation = structure, excitation
        floors, size = len(structure.mass), structure.springs.yield_deformation
        edges = np.cumsum([floors, floors, len(size)])
        rows = np.eye(edges[-1] + (2 if excitation.soil else 0))
        self.displacement, self.velocity, slip, soil = np.split(rows, edges)
        self.slips = slice(edges[1], edges[2])

        by_displacement = structure.by_displacement / size[:, None]
        self.by_slip = structure.by_slip * size / size[:, None]
        self.deformation = by_displacement @ self.displacement + self.by_slip @ slip
        self.elastic_rate = by_displacement @ self.velocity
        self.z = self.deformation - slip

        forces = structure.slip_forces * size @ slip
        forces -= structure.stiffness @ self.displacement + structure.damping @ self.velocity
        self.matrix = self.displacement.T @ self.velocity
        self.matrix += self.velocity.T @ (forces / structure.mass[:, None])
        self.noise = -self.velocity.sum(axis=0)
        self.fastest = float(structure.modes[0][-1]) * max(1, 2 * structure.damping_ratio)
        if ground := excitation.soil:
            frequency, ratio = ground.frequency, ground.damping_ratio
            surface = -(frequency**2) * soil[0] - 2 * ratio * frequency * soil[1]
            self.matrix += np.outer(soil[0], soil[1]) + np.outer(soil[1] + self.noise, surface)
            self.noise = -soil[1]
            self.fastest = max(self.fastest, frequency * max(1, 2 * ratio))

    def rate(self, coefficients: Floats) -> Floats:
        """The springs' rates of deformation, as functions of the state."""
        by_rate, by_z = coefficients
        coupling = np.eye(len(by_z)) - self.by_slip * (1 - by_rate)
        return np.linalg.solve(coupling, self.elastic_rate - self.by_slip * by_z @ self.z)

    def propagated(self, start: Floats, coefficients: Floats, time: float, step: float) -> Floats:
        by_rate, by_z = coefficients[:, :, None]
        matrix = self.matrix.copy()
        matrix[self.slips] = (1 - by_rate) * self.rate(coefficients) - by_z * self.z
        # Simpson's rule gives the noise's share over a short part, which is then doubled up.
        fastest = max(self.fastest, np.abs(matrix.diagonal()).max(), *np.abs(by_z[:, 0]))
        doublings = max(0, math.ceil(math.log2(4 * fastest * step)))
        part = step / 2**doublings
        half = _matrix_exponential(matrix * part / 2)
        transition = half @ half
        paths = np.array([self.noise, half @ self.noise, transition @ self.noise])
        added = paths.T * _SIMPSON * part @ paths
        for _ in range(doublings):
            added += transition @ added @ transition.T
            transition = transition @ transition
        envelope = self.excitation.envelope.at(time + step * np.array([0, 0.5, 1]))
        intensity = 2 * math.pi * self.excitation.density * (_SIMPSON @ envelope**2)
        return np.asarray(transition @ start @ transition.T + intensity * added)

    def change(self, before: Floats, after: Floats) -> float:
        by_rate, by_z = np.abs(after - before)
        scale = self.structure.modes[0][0] + np.abs(before[1])
        return float(np.max([by_rate, by_z / scale], initial=0))

    def stepped(self, state: _State, trend: Floats, time: float, step: float) -> _State | None:
        """The state one step on, or None if the step is too long."""
        springs = self.structure.springs
        guess = state.coefficients + trend * step
        for _ in range(MAX_PASSES):
            mean = (state.coefficients + guess) / 2
            covariance = self.propagated(state.covariance, mean, time, step)
            rms_rate, rms_z, correlation = _moments(self.rate(guess), self.z, covariance)
            power = (1 - springs.post_yield_ratio) * rms_rate * rms_z * correlation
            work = np.maximum(state.work + (state.power + power) * step / 2, 0)
            eta, nu = 1 + springs.stiffness_decay * work, 1 + springs.strength_decay * work
            found = np.array(
                bouc_wen.linearised(rms_rate, rms_z, correlation, eta, nu, self.structure.sharpness)
            )
            if not self.change(state.coefficients, found) < LARGEST_CHANGE:
                return None
            if self.change(guess, found) < TOLERANCE:
                return _State(covariance, found, power, work)
            guess = found
        return None

    def outputs(self, state: _State) -> list[Floats]:
        drift = self.structure.drift
        pairs = [
            (self.displacement, self.velocity),
            (drift @ self.displacement, drift @ self.velocity),
            (self.deformation, self.rate(state.coefficients)),
        ]
        return [_moments(value, rate, state.covariance) for value, rate in pairs]


def random_response(structure: Structure, excitation: Excitation) -> Response:
    """Return the statistics of a structure's response from rest, over the length of the envelope.

    For the linearised system dy/dt = G y + b w(t), the covariance S of the state y follows

        dS/dt = G S + S Gᵀ + 2π S0 envelope(t)² b bᵀ

    Parameters
    ----------
    structure
        The masses and the springs, in SI units.
    excitation
        The random ground motion, in SI units.

    Returns
    -------
    response
        In SI units, at `INTERVALS` + 1 evenly spaced times.

    References
    ----------
    Lee (1994), "A Study on the Risk Analysis of the RC Structure Subjected to Seismic Loading",
    equations 17 to 19.
    """
    system, springs = _System(structure, excitation), structure.springs
    zeros = np.zeros_like(springs.stiffness)
    state = _State(np.zeros_like(system.matrix), np.array([zeros + 1, zeros]), zeros, zeros)
    trend = np.zeros_like(state.coefficients)
    times = np.linspace(0, excitation.envelope.duration, INTERVALS + 1)
    outputs, time, longest, steps = [system.outputs(state)], 0.0, float(times[1]), 0
    for end in times[1:]:
        while time < end:
            parts = math.ceil((end - time) / longest - 1e-9) or 1
            step, steps = (end - time) / parts, steps + 1
            if steps > MAX_STEPS or step < 1e-9:
                raise NotConvergedError(
                    "The linearisation did not converge at {time:.3g} s.", time=time
                )
            with np.errstate(over="ignore", invalid="ignore"):
                later = system.stepped(state, trend, time, step)
            if later is None:
                longest, trend = step / 2, 0 * trend
                continue
            trend = (later.coefficients - state.coefficients) / step
            state, time, longest = later, end if parts == 1 else time + step, 1.3 * step
        outputs.append(system.outputs(state))
    processes = (Process(*np.stack(series, axis=1)) for series in zip(*outputs, strict=True))
    displacement, drift, ductility = processes
    energy = state.work * springs.stiffness * springs.yield_deformation**2
    return Response(times, displacement, drift, ductility, energy)


def expected_seconds(structure: Structure) -> float:
    """Return a rough time for one `random_response`, which grows as the cube of the state's size.

    Parameters
    ----------
    structure
        Only its numbers of masses and springs count.

    Returns
    -------
    time
        In s, on one core.
    """
    return 0.3 + 1.3e-6 * (2 * len(structure.mass) + len(structure.springs.stiffness)) ** 3
