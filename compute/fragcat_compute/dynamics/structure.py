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
    yield_deformation: Floats
    post_yield_ratio: Floats
    stiffness_decay: Floats
    """The growth of η per unit of work, where the unit is yield force times yield deformation."""
    strength_decay: Floats
    """The same for ν."""

    @classmethod
    def alike(cls, stiffness: Floats, strength: Floats, law: "Law") -> "Springs":
        shared = (law.post_yield_ratio, law.stiffness_decay, law.strength_decay)
        return cls(stiffness, strength / stiffness, *(np.full(len(stiffness), v) for v in shared))

    def __add__(self, other: "Springs") -> "Springs":
        names = [field.name for field in fields(self)]
        return Springs(*(np.concatenate([getattr(self, n), getattr(other, n)]) for n in names))


@dataclass(frozen=True)
class Law:
    post_yield_ratio: float = 0.05
    stiffness_decay: float = 0
    strength_decay: float = 0
    sharpness: int = 2


@dataclass(frozen=True)
class Structure:
    mass: Floats
    stiffness: Floats
    """K, before anything yields."""
    damping_ratio: float
    """Of every elastic mode."""
    drift: Floats
    """The matrix that turns displacements into the drifts that are reported."""
    springs: Springs
    by_displacement: Floats
    """A."""
    by_slip: Floats
    """B."""
    sharpness: int = 2

    @cached_property
    def modes(self) -> tuple[Floats, Floats]:
        return modes_of(self.mass, self.stiffness)

    @property
    def periods(self) -> Floats:
        return 2 * math.pi / self.modes[0]

    @cached_property
    def damping(self) -> Floats:
        frequencies, shapes = self.modes
        weighted = self.mass[:, None] * shapes
        return np.asarray((weighted * 2 * self.damping_ratio * frequencies) @ weighted.T)

    @cached_property
    def slip_forces(self) -> Floats:
        """Aᵀ (1 - α) k."""
        springs = self.springs
        return self.by_displacement.T * (1 - springs.post_yield_ratio) * springs.stiffness

    @property
    def stands_when_yielded(self) -> bool:
        """Whether any stiffness is left when every spring slips freely."""
        free = np.linalg.solve(np.eye(len(self.by_slip)) - self.by_slip, self.by_displacement)
        return bool(np.linalg.eigvalsh(self.stiffness - self.slip_forces @ free)[0] > 0)


def modes_of(mass: Floats, stiffness: Floats) -> tuple[Floats, Floats]:
    """Circular frequencies from the lowest up, and shapes in columns, with unit modal mass."""
    scale = 1 / np.sqrt(mass)
    squares, shapes = np.linalg.eigh(stiffness * np.outer(scale, scale))
    if squares[0] <= 1e-12 * abs(squares[-1]):
        raise CalculationError(
            "The structure cannot stand under its own weight. Check the units of its masses and "
            "its stiffnesses."
        )
    return np.sqrt(squares), scale[:, None] * shapes


def oscillator(
    period: float, damping_ratio: float, yield_displacement: float | None, law: Law
) -> Structure:
    """One unit mass, whose drift is its displacement. With no yield displacement it is linear."""
    stiffness = (2 * math.pi / period) ** 2
    count = 0 if yield_displacement is None else 1
    own = np.full(count, stiffness)
    return Structure(
        mass=np.ones(1),
        stiffness=np.array([[stiffness]]),
        damping_ratio=damping_ratio,
        drift=np.ones((1, 1)),
        springs=Springs.alike(own, own * (yield_displacement or 0), law),
        by_displacement=np.ones((count, 1)),
        by_slip=np.zeros((count, count)),
        sharpness=law.sharpness,
    )
