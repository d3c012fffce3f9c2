"""The cells of a portfolio's map."""

import numpy as np
import pytest

from fragcat_compute.geography.cells import NO_EXTENT, CellGrid, extent_of
from fragcat_webui.features.portfolio.cell_map import SHADES, Shading, round_limits


@pytest.mark.parametrize(
    ("west", "south", "east", "north", "height"),
    [
        (127, 37, 127, 37, 0.0005),
        (-101.35, 48.2, -101.25, 48.28, 0.002),
        (-5, 42, 8, 51, 0.2),
        (177, -19, 182, -16, 0.1),
        (-180, -90, 180, 90, 10),
    ],
)
def test_each_place_is_in_its_cell(west, south, east, north, height):
    lon, lat = np.random.default_rng(1).uniform([west, south], [east, north], (300, 2)).T
    given = (lon + 180) % 360 - 180
    halves = extent_of(given[:99], lat[:99]), extent_of(given[99:], lat[99:])
    grid = CellGrid.over(np.minimum(*halves))
    assert grid.height == pytest.approx(height)
    bounds = np.array([grid.bounds(cell) for cell in grid.cells_of(given, lat).tolist()]).T
    assert ((lon - bounds[0] + 1e-6) % 360 <= grid.width + 2e-6).all()
    assert ((bounds[1] <= lat + 1e-6) & (lat <= bounds[3] + 1e-6)).all()


def test_no_place_gives_no_grid():
    nowhere = np.array([np.nan])
    assert CellGrid.over(np.minimum(NO_EXTENT, extent_of(nowhere, nowhere))) is None


@pytest.mark.parametrize(
    ("values", "limits"),
    [
        ([14_422, 568_561], [0, 1e5, 2e5, 3e5, 4e5, 5e5, 6e5]),
        ([394_000], [390_000, 400_000]),
        ([3, 3, 3, 70], [0, 5, 10, 20, 50, 100]),
        ([1e-30, 1e-20, 4.2e7], [0, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8]),
    ],
)
def test_a_legend_has_round_limits(values, limits):
    assert round_limits(values) == limits


def test_each_cell_has_the_shade_of_its_class():
    found = Shading("Share", [0, None, 0.3, 0.4, 1], is_share=True).as_json()
    labels = dict(found["legend"]) | {"none": None}
    assert [labels[shade] for shade in found["shades"]] == [
        *("0", None, "20 – 40 %", "40 – 60 %", "80 – 100 %")
    ]


def test_any_values_fit_the_shades():
    random = np.random.default_rng(2)
    for spread in (0, 0.01, 0.3, 1, 3, 30):
        for middle in random.uniform(-20, 30, 20):
            values = random.lognormal(middle, spread, 9).tolist()
            limits = round_limits(values)
            assert 2 <= len(limits) <= SHADES + 1
            assert limits[0] <= min(values) <= max(values) <= limits[-1]
