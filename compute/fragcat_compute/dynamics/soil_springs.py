"""A rigid block that sways and rocks on soil springs, such as a caisson (Kim & Kim 2005)."""

import math
from dataclasses import dataclass

import numpy as np

from fragcat_compute.arrays import Floats
from fragcat_compute.dynamics.ground import Motion
from fragcat_compute.dynamics.linear_response import displacement, fit_for
from fragcat_compute.dynamics.structure import modes_of


@dataclass(frozen=True)
class Block:
    width: float
    """Along the shaking."""
    length: float
    height: float
    mass: float
    """Spread evenly."""

    @property
    def sway_radius(self) -> float:
        """Of the circle with the base's area."""
        return math.sqrt(self.width * self.length / math.pi)

    @property
    def rocking_radius(self) -> float:
        """Of the circle with the base's second moment."""
        return float((self.length * self.width**3 / (3 * math.pi)) ** 0.25)


@dataclass(frozen=True)
class Modes:
    frequencies: Floats
    """In rad/s, from the lowest up."""
    participation: Floats
    """How much of each mode's oscillator shows in the displacement that is tested."""


def mean_modulus(thicknesses: Floats, moduli: Floats, depth: float) -> float:
    """Of layers in series down to a depth. The last modulus is that of the ground below them."""
    edges = np.minimum(np.r_[0, np.cumsum(thicknesses), np.inf], depth)
    return float(depth / (np.diff(edges) / moduli).sum())


def springs_under(
    block: Block, thicknesses: Floats, moduli: Floats, poisson_ratio: float
) -> tuple[float, float]:
    """The sway and rocking stiffnesses of a disc on a half-space of the soil within one radius."""
    sway, rocking = (
        mean_modulus(thicknesses, moduli, radius) * radius**power
        for radius, power in ((block.sway_radius, 1), (block.rocking_radius, 3))
    )
    return (
        32 * (1 - poisson_ratio) * sway / (7 - 8 * poisson_ratio),
        8 * rocking / (3 * (1 - poisson_ratio)),
    )


def block_modes(block: Block, sway: float, rocking: float) -> Modes:
    """For the displacement of the top. The coordinates are the centre's shift and the tilt."""
    half = block.height / 2
    mass = block.mass * np.array([1, (block.width**2 + block.height**2) / 12])
    base, top = np.array([1, -half]), np.array([1, half])
    frequencies, shapes = modes_of(mass, sway * np.outer(base, base) + np.diag([0, rocking]))
    return Modes(frequencies, (top @ shapes) * block.mass * shapes[0])


def peak_displacement(modes: Modes, damping_ratio: float, motion: Motion) -> float:
    fine = fit_for(motion, 2 * math.pi / modes.frequencies[0])
    each = [displacement(fine, frequency, damping_ratio) for frequency in modes.frequencies]
    return float(np.abs(modes.participation @ np.array(each)).max())
