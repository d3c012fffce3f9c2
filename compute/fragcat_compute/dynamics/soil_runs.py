"""One motion from the rock, through the soil, to the structure on it."""

import math
from dataclasses import dataclass

import numpy as np

from fragcat_compute.dynamics.ground import Motion
from fragcat_compute.dynamics.soil_column import Column, SiteResponse, site_response
from fragcat_compute.dynamics.soil_springs import (
    Block,
    Modes,
    block_modes,
    peak_displacement,
    springs_under,
)


@dataclass(frozen=True)
class Support:
    body: Block | float
    """A number is the frequency of a single mode, in rad/s."""
    damping_ratio: float
    poisson_ratio: float
    is_strain_compatible: bool
    springs: tuple[float, float] | None
    """The sway and rocking stiffnesses, if they do not come from the soil."""

    def modes(self, site: SiteResponse) -> Modes:
        if not isinstance(self.body, Block):
            return Modes(np.array([self.body]), np.ones(1))
        moduli = site.moduli if self.is_strain_compatible else site.initial_moduli
        springs = self.springs or springs_under(
            self.body, site.thicknesses, moduli, self.poisson_ratio
        )
        return block_modes(self.body, *springs)


@dataclass(frozen=True)
class Shaken:
    surface_peak: float
    largest_strain: float
    frequency: float
    displacement: float
    """NaN if the site response overflowed."""
    converged: bool


def shake(column: Column, support: Support, waveform: Motion, scale: float) -> Shaken:
    site = site_response(column, waveform.scaled(scale))
    if not (math.isfinite(site.surface.peak) and np.isfinite(site.moduli).all()):
        return Shaken(math.nan, math.nan, math.nan, math.nan, converged=False)
    modes = support.modes(site)
    return Shaken(
        site.surface.peak,
        site.largest_strain,
        float(modes.frequencies[0]),
        peak_displacement(modes, support.damping_ratio, site.surface),
        site.converged,
    )
