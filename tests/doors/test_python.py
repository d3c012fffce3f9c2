import numpy as np
import pandas as pd
import pint
import pytest
from scipy import stats

import fragcat

C1L = "hazus.C1L.low.pga"


def test_damage_takes_an_array_and_returns_a_frame(shipped):
    gals = np.array([0, 100, 400])
    frame = shipped.damage(C1L, gals, unit="gal")
    assert frame.columns.tolist() == ["none", "slight", "moderate", "extensive", "complete"]
    assert frame["complete"].tolist() == pytest.approx(
        stats.lognorm(0.64, scale=0.45).cdf(gals / 980.665)
    )
    assert frame.index.name == "PGA (g)"
    assert frame.attrs["records"] == [f"{C1L}@1"]


def test_a_series_keeps_its_index(shipped):
    frame = shipped.damage(C1L, pd.Series({"school": "0.12 g", "depot": "0 g"}))
    assert frame["none"].to_dict() == pytest.approx({"school": 0.5, "depot": 1})


def test_a_pint_quantity_is_never_stripped_of_its_unit(shipped):
    with pytest.raises(fragcat.InputError, match="as text"):
        shipped.damage("hazus.C1L.low.sd", pint.Quantity(np.array([1.0, 2.0]), "cm"))


def test_hazard_points_may_be_a_frame(shipped):
    points = pd.DataFrame({"return_period": [475, 2475], "intensity": ["0.1 g", "0.2 g"]})
    typed = shipped.risk(C1L, points=["475=0.1 g", "2475=0.2 g"])
    assert shipped.risk(C1L, points=points).equals(typed)


def test_a_warning_is_a_python_warning_at_the_callers_line(shipped):
    with pytest.warns(fragcat.FragcatWarning, match="record's unit") as caught:
        shipped.damage(C1L, 0.3)
    assert caught[0].filename == __file__


def test_lookup_gives_a_row_per_state(shipped):
    frame = shipped.lookup("C1L", code_level="low", at="PGA=0.45 g")
    assert frame.loc["complete", "exceedance"] == pytest.approx(0.5)
    assert frame.attrs["chosen"]["building_class"] == "hazus.C1L@1"
    assert shipped.lookup("nema.URML", at="4 MN")["mean_damage_ratio"][0] == pytest.approx(
        0.91, abs=0.01
    )


def test_parameters_are_as_entered(shipped):
    frame = shipped.parameters("hazus.C1L.high.sd", "nema.URML.displacement")
    assert frame[["median", "unit"]].to_numpy()[[0, 4]].tolist() == [[0.9, "in"], [12.0, "mm"]]


def test_every_exported_name_exists(shipped):
    assert all(hasattr(fragcat, name) for name in fragcat.__all__)
    assert isinstance(shipped, fragcat.Catalog)
