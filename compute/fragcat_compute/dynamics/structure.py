"""A structure with masses and Bouc-Wen springs, as both solvers see it.

A spring's force is k [α d + (1 - α) z]. With its slip p = d - z, the rest of the structure is
linear: the deformations are d = A u + B p, and the forces on the masses are K u - Aᵀ (1 - α) k p.
"""

import math
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from fragcat_compute.arrays import Floats
from fragcat_compute.errors import CalculationError


@dataclass(frozen=True)
class Springs:
    """One value per spring."""

    stiffness: Floats
    """k before yield: in N m/rad for a hinge, and in N/m for other springs."""
    yield_deformation: Floats
    """In rad for a hinge, and in m for other springs."""
    post_yield_ratio: Floats
    """α, the stiffness after yield over that before it."""
    stiffness_decay: Floats
    """The growth of η per unit of work, where the unit is yield force times yield deformation."""
    strength_decay: Floats
    """The same for ν."""

    @classmethod
    def with_law(cls, stiffness: Floats, strength: Floats, law: "BoucWenParameters") -> "Springs":
        """Return springs that share one law. Each yields at the deformation strength / stiffness.

        Parameters
        ----------
        stiffness
            Each spring's stiffness before yield, in N/m or in N m/rad.
        strength
            Each spring's yield force in N, or its yield moment in N m.
        law
            The parameters of the hysteresis.

        Returns
        -------
        springs
            One for each stiffness.
        """
        shared = (law.post_yield_ratio, law.stiffness_decay, law.strength_decay)
        return cls(stiffness, strength / stiffness, *(np.full(len(stiffness), v) for v in shared))

    def __add__(self, other: "Springs") -> "Springs":
        names = [field.name for field in fields(self)]
        return Springs(*(np.concatenate([getattr(self, n), getattr(other, n)]) for n in names))


@dataclass(frozen=True)
class BoucWenParameters:
    """The parameters of the Bouc-Wen law. All are dimensionless."""

    post_yield_ratio: float = 0.05
    """α, the stiffness after yield over that before it."""
    stiffness_decay: float = 0
    """The growth of η per unit of work, where the unit is yield force times yield deformation."""
    strength_decay: float = 0
    """The same for ν."""
    sharpness: int = 2
    """The exponent n: 1 or 2. The yield is sharper with 2."""


@dataclass(frozen=True)
class Structure:
    """Masses that move sideways, and the springs that hold them."""

    mass: Floats
    """Each mass, in kg."""
    stiffness: Floats
    """The matrix K before anything yields, in N/m."""
    damping_ratio: float
    """Of every elastic mode, as a fraction of critical damping."""
    drift: Floats
    """The matrix from displacements to drifts: in 1/m for a frame, and 1 for an oscillator."""
    springs: Springs
    by_displacement: Floats
    """A, with a row per spring: its deformation, in rad or m, per metre that each mass moves."""
    by_slip: Floats
    """B, with a row per spring: its deformation per unit slip of each spring, dimensionless."""
    sharpness: int = 2
    """The exponent n of the Bouc-Wen law: 1 or 2."""

    @cached_property
    def modes(self) -> tuple[Floats, Floats]:
        """The elastic circular frequencies in rad/s, and the mode shapes, from `modes_of`."""
        return modes_of(self.mass, self.stiffness)

    @property
    def periods(self) -> Floats:
        """The elastic periods 2π / ω, in s, from the longest down."""
        return 2 * math.pi / self.modes[0]

    @cached_property
    def damping(self) -> Floats:
        """The modal damping matrix M Φ diag(2 ζ ω) Φᵀ M, in N s/m, with Φ the mode shapes."""
        frequencies, shapes = self.modes
        weighted = self.mass[:, None] * shapes
        return np.asarray((weighted * 2 * self.damping_ratio * frequencies) @ weighted.T)

    @cached_property
    def slip_forces(self) -> Floats:
        """Aᵀ (1 - α) k: the force on each mass (rows), in N, per unit slip of each spring."""
        springs = self.springs
        return self.by_displacement.T * (1 - springs.post_yield_ratio) * springs.stiffness

    @property
    def stands_when_yielded(self) -> bool:
        """Whether any stiffness is left when every spring slips freely."""
        free = np.linalg.solve(np.eye(len(self.by_slip)) - self.by_slip, self.by_displacement)
        return bool(np.linalg.eigvalsh(self.stiffness - self.slip_forces @ free)[0] > 0)


def modes_of(mass: Floats, stiffness: Floats) -> tuple[Floats, Floats]:
    """Return the natural frequencies and the mode shapes, which solve K φ = ω² M φ.

    Parameters
    ----------
    mass
        The diagonal of M, in kg, or in kg m² for a rotation.
    stiffness
        The matrix K, in N/m, or in N m/rad for a rotation.

    Returns
    -------
    frequencies
        ω, in rad/s, from the lowest up.
    shapes
        A column φ per mode, scaled so that φᵀ M φ = 1.
    """
    scale = 1 / np.sqrt(mass)
    squares, shapes = np.linalg.eigh(stiffness * np.outer(scale, scale))
    if squares[0] <= 1e-12 * abs(squares[-1]):
        raise CalculationError(
            "The structure cannot stand under its own weight. Check the units of its masses and "
            "its stiffnesses."
        )
    return np.sqrt(squares), scale[:, None] * shapes


def oscillator(
    period: float, damping_ratio: float, yield_displacement: float | None, law: BoucWenParameters
) -> Structure:
    """Return a structure with one mass of 1 kg and the stiffness (2π / T)².

    Parameters
    ----------
    period
        The elastic period T, in s.
    damping_ratio
        The damping as a fraction of critical damping.
    yield_displacement
        The displacement at yield, in m. None makes the oscillator linear.
    law
        The parameters of the hysteresis.

    Returns
    -------
    structure
        Its drift is its displacement, in m.
    """
    stiffness = (2 * math.pi / period) ** 2
    count = 0 if yield_displacement is None else 1
    spring_stiffness = np.full(count, stiffness)
    return Structure(
        mass=np.ones(1),
        stiffness=np.array([[stiffness]]),
        damping_ratio=damping_ratio,
        drift=np.ones((1, 1)),
        springs=Springs.with_law(
            spring_stiffness, spring_stiffness * (yield_displacement or 0), law
        ),
        by_displacement=np.ones((count, 1)),
        by_slip=np.zeros((count, count)),
        sharpness=law.sharpness,
    )
