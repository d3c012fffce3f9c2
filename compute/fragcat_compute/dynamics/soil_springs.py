"""A rigid block that sways and rocks on soil springs, such as a caisson (Kim & Kim 2005)."""

import math
from dataclasses import dataclass

import numpy as np

from fragcat_compute.arrays import Floats
from fragcat_compute.dynamics.ground import Motion
from fragcat_compute.dynamics.linear_response import displacement, resampled_for_period
from fragcat_compute.dynamics.structure import modes_of


@dataclass(frozen=True)
class Block:
    """A rigid rectangular block."""

    width: float
    """Along the shaking, in m."""
    length: float
    """Across the shaking, in m."""
    height: float
    """In m."""
    mass: float
    """In kg, spread evenly."""

    @property
    def sway_radius(self) -> float:
        """The radius of the circle with the base's area, √(width × length / π), in m."""
        return math.sqrt(self.width * self.length / math.pi)

    @property
    def rocking_radius(self) -> float:
        """The radius of the circle with the base's second moment, (length width³ / 3π)^¼, in m."""
        return float((self.length * self.width**3 / (3 * math.pi)) ** 0.25)


@dataclass(frozen=True)
class Modes:
    """The linear modes of a structure."""

    frequencies: Floats
    """In rad/s, from the lowest up."""
    participation: Floats
    """The dimensionless factor on each mode's oscillator, in the displacement that is reported."""


def mean_modulus(thicknesses: Floats, moduli: Floats, depth: float) -> float:
    """Return the shear modulus of layers in series, G = depth / Σ (h_i / G_i).

    Only the part h_i of each layer that lies above the depth counts.

    Parameters
    ----------
    thicknesses
        The thickness of each layer from the surface down, in m.
    moduli
        The shear modulus of each layer, and then of the ground below them, in Pa.
    depth
        How deep the mean goes, in m.

    Returns
    -------
    modulus
        G, in Pa.
    """
    edges = np.minimum(np.r_[0, np.cumsum(thicknesses), np.inf], depth)
    return float(depth / (np.diff(edges) / moduli).sum())


def springs_under(
    block: Block, thicknesses: Floats, moduli: Floats, poisson_ratio: float
) -> tuple[float, float]:
    """Return the stiffnesses of the soil under a block, as for a disc on a half-space.

        sway = 32 (1 − ν) G r / (7 − 8ν),   rocking = 8 G r³ / (3 (1 − ν))

    r is the block's sway or rocking radius, and G is the `mean_modulus` down to the depth r.

    Parameters
    ----------
    block
        The block, in SI units.
    thicknesses
        The thickness of each layer from the surface down, in m.
    moduli
        The shear modulus of each layer, and then of the ground below them, in Pa.
    poisson_ratio
        The soil's Poisson's ratio ν, dimensionless.

    Returns
    -------
    sway, rocking
        In N/m and in N m/rad.
    """
    sway, rocking = (
        mean_modulus(thicknesses, moduli, radius) * radius**power
        for radius, power in ((block.sway_radius, 1), (block.rocking_radius, 3))
    )
    return (
        32 * (1 - poisson_ratio) * sway / (7 - 8 * poisson_ratio),
        8 * rocking / (3 * (1 - poisson_ratio)),
    )


def block_modes(block: Block, sway: float, rocking: float) -> Modes:
    """Return the two modes of a block on springs at its base, for the displacement of its top.

    The coordinates are the shift of the centre and the tilt. The moment of inertia about the centre
    is mass (width² + height²) / 12.

    Parameters
    ----------
    block
        The block, in SI units.
    sway
        The horizontal stiffness, in N/m.
    rocking
        The rotational stiffness, in N m/rad.

    Returns
    -------
    modes
        Two frequencies in rad/s, and their participation factors.
    """
    half = block.height / 2
    mass = block.mass * np.array([1, (block.width**2 + block.height**2) / 12])
    base, top = np.array([1, -half]), np.array([1, half])
    frequencies, shapes = modes_of(mass, sway * np.outer(base, base) + np.diag([0, rocking]))
    return Modes(frequencies, (top @ shapes) * block.mass * shapes[0])


def peak_displacement(modes: Modes, damping_ratio: float, motion: Motion) -> float:
    """Return the peak displacement relative to the ground, max |Σ participation × u(t)|.

    u(t) is the displacement of each mode's linear oscillator.

    Parameters
    ----------
    modes
        The structure's modes, with their frequencies in rad/s.
    damping_ratio
        The damping as a fraction of critical damping.
    motion
        The ground motion, in m/s².

    Returns
    -------
    displacement
        In m.
    """
    fine = resampled_for_period(motion, 2 * math.pi / modes.frequencies[0])
    each = [displacement(fine, frequency, damping_ratio) for frequency in modes.frequencies]
    return float(np.abs(modes.participation @ np.array(each)).max())
