"""The cells of a portfolio's map."""

import numpy as np
import pytest

from fragcat_compute.geography.cells import NO_EXTENT, CellGrid, extent_of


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
