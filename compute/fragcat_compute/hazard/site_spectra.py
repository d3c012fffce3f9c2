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
    """A response spectrum for each return period."""

    pga: Floats
    """The peak ground acceleration, in g."""
    sa_short: Floats
    """Ss, the plateau, in g."""
    sa_1s: Floats
    """S1, in g. Beyond the plateau, the spectrum is S1 / T."""
    long_period: Floats | float = DEFAULT_LONG_PERIOD_S
    """TL, in s, beyond which the spectrum falls as 1 / T²."""
    rise_share: float = 0.2
    """Where the plateau starts, as a share of the period at which it ends."""

    @property
    def plateau_end(self) -> Floats:
        """The period S1 / Ss at which the plateau ends, in s, for each return period."""
        return self.sa_1s / self.sa_short

    def at(self, period: float) -> Floats:
        """Return the spectral acceleration SA(T).

        It is a straight line from the PGA to the plateau, and then min(Ss, S1 / T, S1 TL / T²).

        Parameters
        ----------
        period
            The period T, in s. A period of 0 gives the PGA.

        Returns
        -------
        accelerations
            In g, one per return period.
        """
        if period == 0:
            return self.pga
        start = self.rise_share * self.plateau_end
        rising = self.pga + (self.sa_short - self.pga) * period / start
        falling = self.sa_1s / period * np.minimum(1, self.long_period / period)
        return np.where(period < start, rising, np.minimum(self.sa_short, falling))


def soil_factor(rock_motions: Floats, factors: Floats) -> SoilFactor:
    """Return a soil factor as straight lines through a standard's table, level beyond its ends.

    Parameters
    ----------
    rock_motions
        The table's rising accelerations on rock, in g.
    factors
        The soil factor at each of them, dimensionless.

    Returns
    -------
    factor
        A function from accelerations on rock, in g, to dimensionless factors.
    """
    return lambda rock: np.interp(rock, rock_motions, factors)


def korean_spectra(rock_pga: Floats, fa: SoilFactor, fv: SoilFactor, fpga: SoilFactor) -> Spectra:
    """Return a site's spectra by the Korean standards.

        PGA = FPGA S,   Ss = 2.5 Fa S,   S1 = Fv S,   TL = 5 s

    The building code's 2/3 is left out, since it is a reduction for design.

    Parameters
    ----------
    rock_pga
        S, the PGA on rock, in g, for each return period.
    fa, fv, fpga
        The dimensionless soil factors for short periods, for 1 s and for the PGA, as functions of
        S.

    Returns
    -------
    spectra
        In g, one per return period.

    References
    ----------
    KDS 17 10 00 and KDS 41 17 00.
    """
    return Spectra(
        fpga(rock_pga) * rock_pga,
        2.5 * fa(rock_pga) * rock_pga,
        fv(rock_pga) * rock_pga,
        KOREAN_LONG_PERIOD_S,
    )


def american_spectra(rock: Spectra, fa: SoilFactor, fv: SoilFactor, fpga: SoilFactor) -> Spectra:
    """Return a site's spectra by the American standard.

        PGA = FPGA × the PGA on rock,   Ss = Fa SA(0.2),   S1 = Fv SA(1),   TL = 10 s

    Parameters
    ----------
    rock
        The spectra on site class B, in g.
    fa, fv, fpga
        The dimensionless soil factors, each a function of the value on rock that it multiplies.

    Returns
    -------
    spectra
        In g, one per return period.

    References
    ----------
    ASCE 7-10.
    """
    return Spectra(
        fpga(rock.pga) * rock.pga, fa(rock.sa_short) * rock.sa_short, fv(rock.sa_1s) * rock.sa_1s
    )


def italian_spectra(
    ag: Floats, f0: Floats, tc_star: Floats, stratigraphy: SoilFactor, cc: Floats
) -> Spectra:
    """Return a site's spectra by the Italian standard, on flat ground.

        PGA = ag Sₛ,   Ss = F0 PGA,   TC = Cc Tc*,   S1 = Ss TC,   TL = 4 ag + 1.6

    The plateau starts at TC / 3.

    Parameters
    ----------
    ag
        The PGA on rock, in g, for each return period.
    f0
        F0, the plateau over the PGA, dimensionless.
    tc_star
        Tc*, the period at which the plateau ends on rock, in s.
    stratigraphy
        The dimensionless soil factor Sₛ, as a function of F0 ag.
    cc
        Cc, the soil's factor on Tc*, dimensionless.

    Returns
    -------
    spectra
        In g, one per return period.

    References
    ----------
    NTC 2018.
    """
    pga = ag * stratigraphy(f0 * ag)
    return Spectra(pga, f0 * pga, f0 * pga * cc * tc_star, 4 * ag + 1.6, rise_share=1 / 3)


def between_return_periods(rates: Floats, given_rates: Floats, values: Floats) -> Floats:
    """Return values interpolated as a power law of the annual rate, and level beyond the data.

    Parameters
    ----------
    rates
        The rates at which values are wanted, per year.
    given_rates
        The falling rates of the data, per year.
    values
        The value at each of `given_rates`, above zero, in any unit.

    Returns
    -------
    values
        In the same unit, one for each of `rates`.
    """
    return np.exp(np.interp(-np.log(rates), -np.log(given_rates), np.log(values)))
