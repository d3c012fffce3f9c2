"""The charts of a portfolio."""

import numpy as np

from fragcat_catalog.text import _, term
from fragcat_compute.queries.portfolio.request import PortfolioResult
from fragcat_webui.display.chart import Chart, Series
from fragcat_webui.features.portfolio.cell_map import cell_map
from fragcat_webui.state import reader


def portfolio_charts(result: PortfolioResult) -> list[Chart]:
    maps = reader().all_of_kind("hazard map") if result.by_location else []
    charts = [cell_map(result, maps), _concentration(result), _events(result)]
    return [chart for chart in charts if chart]


def _concentration(result: PortfolioResult) -> Chart | None:
    name, groups = next(iter(result.by.items()))
    amounts = np.array([(g.value, g.loss) for g in groups if g.value and g.loss is not None])
    if not result.total_loss or len(amounts) < 2:
        return None
    amounts = amounts[np.argsort(-amounts[:, 1] / amounts[:, 0])]
    value, loss = np.r_[[[0, 0]], np.cumsum(amounts, axis=0) / amounts.sum(axis=0)].T
    return Chart(
        "concentration",
        _("How the loss is concentrated, by {name}", name=term("field", name)),
        _("Share of the value, highest loss ratio first"),
        _("Share of the loss"),
        [Series(_("this portfolio"), value, loss), Series(_("an even spread"), [0, 1], [0, 1])],
        y_is_share=True,
    )


def _events(result: PortfolioResult) -> Chart | None:
    losses = np.sort(list((result.loss_by_event or {}).values()))
    if len(losses) < 2:
        return None
    shares = np.arange(len(losses), 0, -1) / len(losses)
    shown = np.unique(np.linspace(0, len(losses) - 1, 400).astype(int))
    series = [Series(_("events"), losses[shown], shares[shown])]
    return Chart(
        "events",
        _("Loss by event"),
        _("Loss"),
        _("Share of events that reach it"),
        series,
        y_is_share=True,
    )
