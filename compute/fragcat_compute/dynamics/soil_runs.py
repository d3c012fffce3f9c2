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
    """A structure, and how it rests on the soil."""

    body: Block | float
    """A number is the frequency of a single mode, in rad/s."""
    damping_ratio: float
    """Of every mode, as a fraction of critical damping."""
    poisson_ratio: float
    """Of the soil, dimensionless."""
    is_strain_compatible: bool
    """Whether the springs use the moduli that the shaking has softened, or the initial ones."""
    springs: tuple[float, float] | None
    """The sway stiffness in N/m and the rocking one in N m/rad, if they do not come from the soil.
    """

    def modes(self, site: SiteResponse) -> Modes:
        """Return the structure's modes: the one that is given, or those of the block on springs.

        Parameters
        ----------
        site
            The response of the soil, whose moduli give the springs unless those are given.

        Returns
        -------
        modes
            One or two, with their frequencies in rad/s.
        """
        if not isinstance(self.body, Block):
            return Modes(np.array([self.body]), np.ones(1))
        moduli = site.moduli if self.is_strain_compatible else site.initial_moduli
        springs = self.springs or springs_under(
            self.body, site.thicknesses, moduli, self.poisson_ratio
        )
        return block_modes(self.body, *springs)


@dataclass(frozen=True)
class PeakResponses:
    """The peak responses of the soil and the structure to one motion."""

    surface_peak: float
    """The peak acceleration of the surface, in m/s²."""
    largest_strain: float
    """The soil's peak shear strain, as a fraction."""
    frequency: float
    """Of the structure's first mode, in rad/s."""
    displacement: float
    """The structure's peak displacement, in m. NaN if the site response overflowed."""
    converged: bool


def run_site_and_structure(
    column: Column, support: Support, waveform: Motion, scale: float
) -> PeakResponses:
    """Return the peak responses to a motion on rock, which passes through the soil.

    The motion of the surface from `site_response` drives the structure's linear modes.

    Parameters
    ----------
    column
        The soil and the rock, in SI units.
    support
        The structure on the soil, in SI units.
    waveform
        The motion of the rock's outcrop, before it is scaled.
    scale
        The factor that turns the waveform into accelerations in m/s².

    Returns
    -------
    peaks
        In SI units.
    """
    site = site_response(column, waveform.scaled(scale))
    if not (math.isfinite(site.surface.peak) and np.isfinite(site.moduli).all()):
        return PeakResponses(math.nan, math.nan, math.nan, math.nan, converged=False)
    modes = support.modes(site)
    return PeakResponses(
        site.surface.peak,
        site.largest_strain,
        float(modes.frequencies[0]),
        peak_displacement(modes, support.damping_ratio, site.surface),
        site.converged,
    )
