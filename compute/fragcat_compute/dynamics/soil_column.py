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
    plasticity_index: float
    overconsolidation: float


@dataclass(frozen=True)
class SoilTable:
    strains: Sequence[float]
    modulus_ratios: Sequence[float]
    damping_ratios: Sequence[float]


@dataclass(frozen=True)
class Layer:
    thickness: float
    velocity: float
    density: float
    curves: Darendeli | SoilTable | float
    """A number is the damping ratio of a linear layer."""
    slices: int = 1


@dataclass(frozen=True)
class Column:
    layers: Sequence[Layer]
    rock: Layer
    water_table: float
    strain_ratio: float = 0.65
    max_iterations: int = 50


@dataclass(frozen=True)
class SiteResponse:
    surface: Motion
    converged: bool
    largest_strain: float
    thicknesses: Floats
    """Of each slice. The moduli have one more value, for the rock."""
    initial_moduli: Floats
    moduli: Floats
    frequencies_hz: Floats
    transfer: np.typing.NDArray[np.complex128]
    """From the rock's outcrop to the surface."""


def slices_for(thickness: float, velocity: float) -> int:
    """Strain is taken at the middle of a slice, so a slice must be thin beside a wave."""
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
    """With room for the soil to ring down, which would otherwise wrap round to the start."""
    return int(2 ** math.ceil(math.log2((motion.duration + _RINGING_S) / motion.time_step)))


def site_response(column: Column, outcrop: Motion) -> SiteResponse:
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
