"""A site's 5 %-damped spectra, from its motion on rock, by the rules of three standards.

Accelerations are in g and periods in seconds. Each array has one value per return period.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fragcat_compute.arrays import Floats
from fragcat_compute.earthquakes.hazus_method import DEFAULT_LONG_PERIOD_S

SoilFactor = Callable[[Floats], Floats]
"""What multiplies a motion on rock, as a function of that motion."""

KOREAN_LONG_PERIOD_S = 5.0


@dataclass(frozen=True)
class Spectra:
    pga: Floats
    sa_short: Floats
    """Ss, the plateau."""
    sa_1s: Floats
    """S1: beyond the plateau, the spectrum is S1 / T."""
    long_period: Floats | float = DEFAULT_LONG_PERIOD_S
    """TL, beyond which the spectrum falls as 1 / T²."""
    rise_share: float = 0.2
    """Where the plateau starts, as a share of the period at which it ends."""

    @property
    def plateau_end(self) -> Floats:
        return self.sa_1s / self.sa_short

    def at(self, period: float) -> Floats:
        """SA(T): a straight line from PGA to the plateau, then min(Ss, S1 / T, S1 TL / T²)."""
        if period == 0:
            return self.pga
        start = self.rise_share * self.plateau_end
        rising = self.pga + (self.sa_short - self.pga) * period / start
        falling = self.sa_1s / period * np.minimum(1, self.long_period / period)
        return np.where(period < start, rising, np.minimum(self.sa_short, falling))


def soil_factor(rock_motions: Floats, factors: Floats) -> SoilFactor:
    """Straight lines through a standard's table, held level beyond its ends."""
    return lambda rock: np.interp(rock, rock_motions, factors)


def korean_spectra(rock_pga: Floats, fa: SoilFactor, fv: SoilFactor, fpga: SoilFactor) -> Spectra:
    """KDS 17 10 00 and KDS 41 17 00: Ss = 2.5 Fa S and S1 = Fv S, with S the PGA on rock.

    The building code's 2/3 is left out, since it is a reduction for design.
    """
    return Spectra(
        fpga(rock_pga) * rock_pga,
        2.5 * fa(rock_pga) * rock_pga,
        fv(rock_pga) * rock_pga,
        KOREAN_LONG_PERIOD_S,
    )


def american_spectra(rock: Spectra, fa: SoilFactor, fv: SoilFactor, fpga: SoilFactor) -> Spectra:
    """ASCE 7-10: Ss = Fa SA(0.2), S1 = Fv SA(1) and PGA = FPGA PGA, from the values on class B."""
    return Spectra(
        fpga(rock.pga) * rock.pga, fa(rock.sa_short) * rock.sa_short, fv(rock.sa_1s) * rock.sa_1s
    )


def italian_spectra(
    ag: Floats, f0: Floats, tc_star: Floats, stratigraphy: SoilFactor, cc: Floats
) -> Spectra:
    """NTC 2018, on flat ground. `stratigraphy` gives Sₛ from F0 ag.

    PGA = ag Sₛ, Ss = F0 PGA, TC = Cc Tc*, S1 = Ss TC and TL = 4 ag + 1.6. The plateau starts at
    TC / 3.
    """
    pga = ag * stratigraphy(f0 * ag)
    return Spectra(pga, f0 * pga, f0 * pga * cc * tc_star, 4 * ag + 1.6, rise_share=1 / 3)


def between_return_periods(rates: Floats, given_rates: Floats, values: Floats) -> Floats:
    """A power law of the annual rate between the given values, held level beyond them."""
    return np.exp(np.interp(-np.log(rates), -np.log(given_rates), np.log(values)))
