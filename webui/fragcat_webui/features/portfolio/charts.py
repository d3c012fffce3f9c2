"""The charts of a portfolio."""

import numpy as np

from fragcat_catalog.text import _, term
from fragcat_compute.queries.portfolio.request import Cell, PortfolioResult
from fragcat_webui.display.chart import Chart, Series
from fragcat_webui.display.numbers import amount

_RADII = (2, 3.5, 5, 7)  # For each quarter of the cells, from the least loss up.


def portfolio_charts(result: PortfolioResult) -> list[Chart]:
    charts = [_concentration(result), _events(result), _map(result)]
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


def _map(result: PortfolioResult) -> Chart | None:
    cells: list[Cell] = result.by_location or []
    if len(cells) < 2:
        return None
    has_loss = result.total_loss is not None
    sizes = np.array([cell.loss if has_loss else cell.damaged for cell in cells], dtype=float)
    lon, lat = np.array([(cell.lon, cell.lat) for cell in cells]).T
    edges = np.unique(np.quantile(sizes, np.linspace(0, 1, len(_RADII) + 1)[1:], method="higher"))
    bands = np.searchsorted(edges, sizes)
    series = [
        Series(
            _("up to {top}", top=amount(top)),
            lon[bands == at],
            lat[bands == at],
            "dots",
            0,
            radius=_RADII[at],
        )
        for at, top in enumerate(edges.tolist())
    ]
    title = _(
        "{what} by location, summed over a grid",
        what=_("Loss") if has_loss else _("Damaged buildings"),
    )
    return Chart("location", title, _("Longitude (°)"), _("Latitude (°)"), series, is_map=True)
