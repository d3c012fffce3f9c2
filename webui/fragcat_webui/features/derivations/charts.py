"""Charts of derivations."""

from dataclasses import replace

import numpy as np

from fragcat_catalog.records import Fragility
from fragcat_catalog.text import _
from fragcat_compute.arrays import Floats
from fragcat_compute.damage.demand import demand_at
from fragcat_compute.dynamics.peaks import gumbel_density
from fragcat_compute.forms.probit_table import ProbitTable
from fragcat_compute.queries.basics.curves import curves_of
from fragcat_compute.queries.derivations.oscillator import OscillatorResult
from fragcat_compute.queries.derivations.random_vibration import RandomVibrationResult
from fragcat_compute.queries.derivations.shaking_levels import ShakingLevel
from fragcat_compute.queries.derivations.site_response import SiteResponseResult
from fragcat_compute.queries.derivations.time_history import TimeHistoryResult
from fragcat_webui.display.chart import Chart, Series
from fragcat_webui.display.words import axis_label, state_name
from fragcat_webui.features.derivations.reports import featured_level
from fragcat_webui.features.retrofits.charts import cost_charts

_PGA = _("Peak ground acceleration (g)")
_TIME = _("Time (s)")


def oscillator_charts(result: OscillatorResult) -> list[Chart]:
    series = [Series("RMS", result.time_s, result.rms_history_m)]
    if steady := result.stationary_linear_rms_m:
        series.append(Series(_("linear, stationary"), [0, result.time_s[-1]], [steady, steady]))
    return [Chart("history", _("RMS displacement"), _TIME, _("Displacement (m)"), series)]


def _curves(record: object, lowest: float, highest: float) -> list[Series]:
    if not isinstance(record, Fragility):
        return []
    pga, model = np.linspace(lowest, highest, 200), curves_of("", record)
    values = model.curves.exceedance(pga)
    return [
        Series(state_name(name), pga, row) for name, row in zip(model.names, values, strict=True)
    ]


def _peak_chart(level: ShakingLevel) -> Chart:
    mean, std = np.array([(s.mean_peak_drift, s.peak_drift_std) for s in level.storeys]).T
    drifts = np.linspace(0, (mean + 5 * std).max(), 150)
    densities = gumbel_density(drifts, mean, std)
    series = [
        Series(_("storey {storey}", storey=n), 100 * drifts, row / 100)
        for n, row in enumerate(densities, 1)
    ]
    title = _("Largest drift at {pga_g:g} g", pga_g=level.pga_g)
    return Chart("peaks", title, _("Drift (%)"), _("Probability density (per %)"), series)


def random_vibration_charts(result: RandomVibrationResult) -> list[Chart]:
    pga, shown = [one.pga_g for one in result.levels], featured_level(result)

    def column(name: str) -> list[float]:
        return [getattr(one, name) for one in result.levels]

    def bound(side: str, name: str) -> Series:
        values = np.clip(column(f"{side}_bound"), 1e-300, 1 - 1e-15)
        grid = np.linspace(pga[0], pga[-1], 200)
        between = ProbitTable(np.array(pga), values).value(grid)
        return Series(name, grid, between, colour=1, dash=1 + (side == "upper"))

    failure = [
        *_curves(result.record, pga[0], pga[-1]),
        Series(_("analysed"), pga, column("failure_probability"), "dots", colour=0),
        bound("lower", _("lower bound")),
        bound("upper", _("upper bound")),
    ]
    worst = [max(hinge.damage_index for hinge in one.hinges) for one in result.levels]
    damage = [
        Series(_("whole frame"), pga, column("damage_index")),
        Series(_("worst hinge"), pga, worst),
    ]
    drifts = [
        Series(
            _("storey {storey}", storey=one.storey), result.time_s, 100 * np.array(one.rms_drift)
        )
        for one in shown.storeys
    ]
    return [
        Chart(
            "fragility", _("Fragility"), _PGA, _("Probability of failure"), failure, y_is_share=True
        ),
        Chart("damage", _("Damage"), _PGA, _("Damage index"), damage),
        Chart(
            "history",
            _("RMS drift at {pga_g:g} g", pga_g=shown.pga_g),
            _TIME,
            _("Drift (%)"),
            drifts,
        ),
        _peak_chart(shown),
    ]


def time_history_charts(result: TimeHistoryResult) -> list[Chart]:
    """A cloud for the lowest and for the highest level, and then every level's line."""
    charts: list[Chart] = []
    lines = []
    for at, one in enumerate(result.levels):
        name = _("frame") if one.level is None else f"{one.level:g} {result.level_unit}"
        x, y = np.array(one.intensity_g), 100 * np.array(one.drift)
        ends = np.geomspace(x.min(), x.max(), 30)
        line: Floats = 100 * demand_at(ends, one.a.value, one.b.value, one.beta.value)
        lines.append(Series(name, ends, line))
        if at in (0, len(result.levels) - 1):
            done = np.array(one.outcome) == "finished"
            series = [Series(_("fitted"), ends, line), Series(_("runs"), x[done], y[done], "dots")]
            if not done.all():
                series.append(Series(_("lower bounds"), x[~done], y[~done], "dots"))
            label, title = axis_label(one.record.measure), _("Time histories: {name}", name=name)
            charts.append(
                Chart(f"cloud-{at + 1}", title, label, _("Drift (%)"), series, True, True)
            )
    if len(lines) > 1:
        shared = len({one.measure for one in result.levels}) == 1
        label = charts[0].x_label if shared else _("SA at each level's own period (g)")
        charts.append(
            replace(charts[0], key="levels", title=_("Median drift"), x_label=label, series=lines)
        )
    return [*charts, *(cost_charts(result.retrofit)[:1] if result.retrofit else [])]


def site_response_charts(result: SiteResponseResult) -> list[Chart]:
    pga = np.array([case.pga_g for case in result.cases])
    shift = 100 * np.array([case.displacement_m for case in result.cases])
    ratio = np.array([case.surface_pga_g for case in result.cases]) / pga
    done = np.array([case.converged for case in result.cases])
    axis = _("Peak acceleration of the rock (g)")

    def cases(values: Floats) -> list[Series]:
        groups = {_("cases"): done, _("not converged"): ~done}
        return [
            Series(name, pga[at], values[at], "dots") for name, at in groups.items() if at.any()
        ]

    limits = [
        Series(state_name(one.name), [0, pga.max()], [100 * one.displacement_m] * 2)
        for one in result.limits
    ]
    curves = _curves(result.record, 0, pga.max())
    charts = [
        Chart("fragility", _("Fragility"), axis, _("Probability"), curves, y_is_share=True),
        Chart(
            "displacement", _("Displacement"), axis, _("Displacement (cm)"), cases(shift) + limits
        ),
        Chart(
            "amplification", _("Amplification"), axis, _("Surface PGA over rock PGA"), cases(ratio)
        ),
    ]
    if match := result.spectrum:
        lines = {
            _("target"): match.target,
            _("mean"): match.mean,
            _("lowest"): match.lowest,
            _("highest"): match.highest,
        }
        spectra = [Series(name, match.period_s, values) for name, values in lines.items()]
        title = _("Spectra of the motions")
        charts.append(
            Chart("spectrum", title, _("Period (s)"), _("SA over PGA"), spectra, log_x=True)
        )
    return charts
