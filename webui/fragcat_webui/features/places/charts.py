"""A place's hazard curves and spectra."""

import numpy as np

from fragcat_catalog.text import _
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.places.place import PlaceInput, PlaceResult, site_with_spectrum
from fragcat_webui.display.chart import Chart, Series
from fragcat_webui.display.numbers import number

_MOST_SPECTRA = 5
_PERIODS_S = np.linspace(0, 3, 301)


def place_charts(context: Context, request: PlaceInput, result: PlaceResult) -> list[Chart]:
    site = site_with_spectrum(context, request)
    first, last = site.data_rates[[0, -1]]
    rates = np.geomspace(min(first, max(0.1, 10 * last)), max(last, min(1e-5, first / 10)), 60)
    along = site.spectra(rates)
    curves = {"PGA": along.pga, "Ss": along.sa_short, "S1": along.sa_1s}
    lines = [Series(name, x, rates) for name, x in curves.items() if np.isfinite(x).all()]
    axes = _("Acceleration (g)"), _("Annual rate of exceedance")

    positions = np.linspace(0, len(result.return_periods) - 1, _MOST_SPECTRA).round().astype(int)
    periods = np.unique(np.array(result.return_periods)[positions])
    chosen = site.spectra(np.minimum(1 / periods, first))
    accelerations = np.array([chosen.at(period) for period in _PERIODS_S]).T
    spectra = [
        Series(_("{return_period} years", return_period=number(period, 6)), _PERIODS_S, values)
        for period, values in zip(periods, accelerations, strict=True)
    ]
    return [
        Chart("hazard", _("Hazard curves"), *axes, lines, log_x=True, log_y=True),
        Chart("spectra", _("Spectra"), _("Period (s)"), _("Spectral acceleration (g)"), spectra),
    ]
