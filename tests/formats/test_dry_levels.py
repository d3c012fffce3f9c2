"""A hazard curve may have a level of zero."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

FLOOD = {"measure": "flood depth", "unit": "m"}
DEPTHS, PERIODS = [0, 0.4, 0.9, 1.6], [10, 50, 100, 500]


def annual_loss(ratios):
    """The mean damage over the annual rate p, with the depth worked out for each p."""

    def depth(p):
        if p > 1 / 50:
            return 0.4 * math.log(0.1 / p) / math.log(5)
        at = 1 if p > 1 / 100 else 2
        power = math.log(DEPTHS[at + 1] / DEPTHS[at]) / math.log(PERIODS[at + 1] / PERIODS[at])
        return DEPTHS[at] * (p * PERIODS[at]) ** -power

    corners = [1 / years for years in PERIODS[1:]]
    return quad(lambda p: np.interp(depth(p), [0, 1, 3], ratios), 0, 0.1, points=corners)[0]


@pytest.mark.parametrize("drier", ["", "2,0\n5,0\n"])
@pytest.mark.parametrize(("curve", "ratios"), [("z", [0, 0.4, 0.8]), ("slab", [0.1, 0.4, 0.8])])
def test_floods_count_from_the_rarest_dry_level(load, case, catalog, curve, ratios, drier):
    load(case("fl.csv"))
    load(case("fh1.csv") + drier, **FLOOD)
    typed = [f"{years}={depth} m" for years, depth in zip(PERIODS, DEPTHS, strict=True)]
    for hazard in ({"site": "f"}, {"points": typed, "measure": "flood depth"}):
        found = catalog.query("risk", id=f"f.{curve}", **hazard)
        assert found["annual_damage_ratio"] == pytest.approx(annual_loss(ratios), rel=1e-4)
        assert "too low" not in " ".join(found["warnings"])


def test_a_site_that_stays_dry_has_no_risk(load, case, catalog, client):
    load(case("fl.csv"))
    load("return_period,intensity\n10,0\n500,0\n", **FLOOD)
    load(case("fh1.csv"), collection="wet", **FLOOD)
    assert catalog.query("risk", id="f.slab", site="f")["annual_damage_ratio"] == 0
    for page in ("/records/f", "/records/wet.f", "/risk?id=f.z&site=wet.f", "/risk?id=f.z&site=f"):
        assert client.get(page, follow_redirects=True).status_code == 200


def test_a_level_of_zero_that_is_always_exceeded_changes_nothing(load, case, catalog):
    load(case("zero.csv"))
    load(case("zero.csv").replace("poe-0.0,", "").replace("45,1,", "45,"), collection="without")
    with_it, without = (
        catalog.risk("hazus.C1L.low.pga", f"{name}.10_45.PGA")["annual_rate"].tolist()
        for name in ("f", "without")
    )
    assert with_it == without
