"""Equivalent-linear response of level soil layers on rock, by pyStrata."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fragcat_compute.arrays import Floats
from fragcat_compute.dynamics.ground import Motion
from fragcat_compute.earthquakes.capacity_spectrum import GRAVITY

TOLERANCE_PERCENT = 1.0
HIGHEST_FREQUENCY_HZ = 15.0
_SLICES_IN_WAVELENGTH = 5
_RINGING_S = 10.0
_AT_REST_RATIO = 0.5


@dataclass(frozen=True)
class Darendeli:
    """A soil whose modulus and damping follow Darendeli's curves."""

    plasticity_index: float
    """In per cent."""
    overconsolidation: float
    """The overconsolidation ratio, dimensionless."""


@dataclass(frozen=True)
class SoilTable:
    """A soil whose modulus and damping are listed against the strain."""

    strains: Sequence[float]
    """Rising shear strains, as fractions."""
    modulus_ratios: Sequence[float]
    """The shear modulus at each strain, over that at small strains."""
    damping_ratios: Sequence[float]
    """The damping at each strain, as a fraction of critical damping."""


@dataclass(frozen=True)
class Layer:
    """One level layer of soil or rock."""

    thickness: float
    """In m."""
    velocity: float
    """The shear-wave velocity at small strains, in m/s."""
    density: float
    """In kg/m³."""
    curves: Darendeli | SoilTable | float
    """A number is the damping ratio of a linear layer."""
    slices: int = 1
    """The number of equal slices in which it is analysed."""


@dataclass(frozen=True)
class Column:
    """The soil of a site, and the settings of its analysis."""

    layers: Sequence[Layer]
    """From the surface down."""
    rock: Layer
    """The half-space below them. Its thickness is not used."""
    water_table: float
    """Its depth below the surface, in m."""
    strain_ratio: float = 0.65
    """The effective strain over the peak strain."""
    max_iterations: int = 50


@dataclass(frozen=True)
class SiteResponse:
    """How a column of soil responded to one motion."""

    surface: Motion
    """The motion of the surface, in m/s²."""
    converged: bool
    largest_strain: float
    """The peak shear strain of the worst slice, as a fraction."""
    thicknesses: Floats
    """Of each slice, in m. The moduli have one more value, for the rock."""
    initial_moduli: Floats
    """The shear moduli at small strains, in Pa."""
    moduli: Floats
    """The shear moduli at the strains that were reached, in Pa."""
    frequencies_hz: Floats
    """The frequencies of `transfer`, in Hz."""
    transfer: np.typing.NDArray[np.complex128]
    """From the acceleration of the rock's outcrop to that of the surface, dimensionless."""


def slices_for(thickness: float, velocity: float) -> int:
    """Return how many slices a layer needs, so that none exceeds a fifth of a wave at 15 Hz.

    Strain is taken at the middle of a slice, so a slice must be thin compared with a wavelength.

    Parameters
    ----------
    thickness
        The thickness of the layer, in m.
    velocity
        Its shear-wave velocity, in m/s.

    Returns
    -------
    count
        The number of slices.
    """
    return math.ceil(thickness * HIGHEST_FREQUENCY_HZ * _SLICES_IN_WAVELENGTH / velocity)


def _soil_type(layer: Layer, mean_stress: float) -> Any:
    from pystrata import site

    weight, curves = layer.density * GRAVITY / 1000, layer.curves
    if isinstance(curves, Darendeli):
        return site.DarendeliSoilType(
            weight, curves.plasticity_index, curves.overconsolidation, mean_stress / 1000
        )
    if isinstance(curves, SoilTable):
        modulus = site.NonlinearProperty("", curves.strains, curves.modulus_ratios, "mod_reduc")
        damping = site.NonlinearProperty("", curves.strains, curves.damping_ratios, "damping")
        return site.SoilType("", weight, modulus, damping)
    return site.SoilType("", weight, None, curves)


def _profile(column: Column) -> Any:
    from pystrata import site

    slices, depth, stress = [], 0.0, 0.0
    for layer in column.layers:
        thickness = layer.thickness / layer.slices
        for _ in range(layer.slices):
            weight = layer.density * GRAVITY * thickness
            water = 1000 * GRAVITY * max(depth + thickness / 2 - column.water_table, 0)
            mean_stress = (stress + weight / 2 - water) * (1 + 2 * _AT_REST_RATIO) / 3
            slices.append(site.Layer(_soil_type(layer, mean_stress), thickness, layer.velocity))
            depth, stress = depth + thickness, stress + weight
    return site.Profile([*slices, site.Layer(_soil_type(column.rock, 0), 0, column.rock.velocity)])


def padded_length(motion: Motion) -> int:
    """Return the length of a motion's Fourier transform, with 10 s of rest after the motion.

    The soil goes on vibrating. Without the rest, that would wrap round to the start.

    Parameters
    ----------
    motion
        Only its duration and its time step count.

    Returns
    -------
    count
        The number of samples, rounded up to a power of 2.
    """
    return int(2 ** math.ceil(math.log2((motion.duration + _RINGING_S) / motion.time_step)))


def site_response(column: Column, outcrop: Motion) -> SiteResponse:
    """Return the motion of the surface, by one-dimensional equivalent-linear analysis.

    Each slice's modulus and damping are set for its effective strain, again and again, until they
    change by less than 1 %.

    Parameters
    ----------
    column
        The soil and the rock, in SI units.
    outcrop
        The motion of the rock where it has no soil on it, in m/s².

    Returns
    -------
    response
        In SI units. Check its `converged` before using it.
    """
    from pystrata import motion, propagation

    profile = _profile(column)
    rock = motion.TimeSeriesMotion(
        "", "", outcrop.time_step, outcrop.acceleration / GRAVITY, padded_length(outcrop)
    )
    # pyStrata's tolerance is in per cent, and its strain limit raises strains instead of capping.
    calculator = propagation.EquivalentLinearCalculator(
        column.strain_ratio, TOLERANCE_PERCENT, column.max_iterations, strain_limit=None
    )
    base, top = profile.location("outcrop", index=-1), profile.location("outcrop", index=0)
    with np.errstate(all="ignore"):
        calculator(rock, profile, base)
        transfer = calculator.calc_accel_tf(base, top)
        surface = GRAVITY * rock.calc_time_series(transfer)
        error = profile.max_error.max()
    return SiteResponse(
        surface=Motion(outcrop.time_step, surface),
        converged=bool(error < TOLERANCE_PERCENT and np.isfinite(surface).all()),
        largest_strain=float(max(layer.strain_max for layer in profile[:-1])),
        thicknesses=profile.thickness[:-1],
        initial_moduli=1000 * np.array([layer.initial_shear_mod for layer in profile]),
        moduli=1000 * np.array([layer.shear_mod for layer in profile], dtype=float),
        frequencies_hz=rock.freqs,
        transfer=transfer,
    )
