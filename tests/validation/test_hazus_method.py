"""The Hazus method, against its published equivalent-PGA medians and an independent calculation."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

from fragcat_compute.earthquakes.hazus_method import HazusBuilding
from tests.support.samples import sample

INCH = 0.0254


@pytest.fixture(scope="module")
def capacities(shipped):
    ids = shipped.search(kind="capacity").index
    return {id.removesuffix(".capacity"): shipped.show(id)["content"] for id in ids}


def building_of(capacity, elastic_damping_pct=5):
    first, last = capacity["yield_point"], capacity["ultimate_point"]
    return HazusBuilding(
        first["displacement"] * INCH,
        first["acceleration"],
        last["displacement"] * INCH,
        last["acceleration"],
        capacity["kappa"]["moderate"],
        elastic_damping_pct,
    )


@pytest.mark.parametrize(
    ("own_damping", "within_10", "within_20"), [(False, 383, 477), (True, 255, 389)]
)
def test_the_512_published_equivalent_pga_medians(
    shipped, capacities, own_damping, within_10, within_20
):
    pga, ratios = np.geomspace(0.01, 20, 6000), []
    for name, capacity in capacities.items():
        building = building_of(capacity, capacity["elastic_damping_pct"] if own_damping else 5)
        reached = building.displacement(2.5 * pga, 1.5 * pga)
        on_sd, published = (shipped.parameters(f"{name}.{on}")["median"] for on in ("sd", "pga"))
        ratios += list(np.interp(on_sd * INCH, reached, pga) / published)
    errors = np.abs(np.array(ratios) - 1)
    assert len(ratios) == 512
    assert ((errors <= 0.1).sum(), (errors <= 0.2).sum()) == (within_10, within_20)
    if not own_damping:
        assert np.median(ratios) == pytest.approx(1.02, abs=0.005)


@pytest.mark.parametrize(
    ("code", "level", "sa_short", "sa_1s", "recomputed"),
    [
        ("C1L", "low", 0.5, 0.2, [2.524, 0.178, 0.01155, 0.05056, 0.01456]),
        ("C1L", "low", 1.0, 0.4, [8.372, 0.187, 0.1502, 0.2472, 0.07818]),
        ("S1H", "pre", 1.0, 0.6, [62.23, 0.073, 0.5372, 0.5777, 0.2686]),
        ("URML", "pre", 0.55, 0.3, [3.414, 0.3714, 0.1904, 0.2507, 0.1120]),
    ],
)
def test_one_spectrum(shipped, code, level, sa_short, sa_1s, recomputed):
    shaking = {"sa_short": sa_short, "sa_1s": sa_1s}
    found = shipped.lookup(f"hazus.{code}", code_level=level, occupancy="RES3", **shaking).attrs
    response, losses = found["response"], found["losses"]
    ours = [response["sd_cm"], response["sa_g"], found["exceedance"][-1]]
    ours += [losses["loss_ratio"], losses["contents_ratio"]]
    assert ours == pytest.approx(recomputed, rel=0.005)
    capacity = f"hazus.{code}.{level}.capacity"
    point = shipped.query("performance-point", id=capacity, method="hazus", **shaking)
    assert point["sd_cm"] == pytest.approx(recomputed[0], rel=0.005)


def test_another_elastic_damping(shipped):
    given = {"sa_short": 1.48, "sa_1s": 0.88, "elastic_damping": 17.5, "occupancy": "RES1"}
    found = shipped.lookup("hazus.W1", code_level="high", **given).attrs
    ours = [found["intensity"]["value"], found["response"]["sa_g"], found["losses"]["loss_ratio"]]
    assert ours == pytest.approx([0.9994, 0.5956, 0.09276], rel=0.005)


def test_a_ruined_building_is_written_off(shipped, capacities):
    building = building_of(capacities["hazus.C1L.low"])
    sa_1s = brentq(lambda sa: building.displacement(2.5 * sa, sa)[0] - 0.4, 0.1, 5)
    given = {"sa_short": 2.5 * sa_1s, "sa_1s": sa_1s, "occupancy": "COM4"}
    losses = shipped.lookup("hazus.C1L", code_level="low", **given).attrs["losses"]
    ours = [losses["loss_ratio"], losses["contents_ratio"]]
    assert ours == pytest.approx([0.7771, 0.3590], rel=0.005)


def by_scanning(dy, ay, du, au, kappa, sa_short, sa_1s, long_period):
    """The manual's equations as they stand, and the first crossing by a scan."""
    centre = (au**2 * dy - ay**2 * du) / (2 * au * dy - ay * dy - ay * du)
    height = au - centre
    width_squared = dy * height**2 * (du - dy) / (ay * (ay - centre))

    def shortfall(d):
        a = centre + height * math.sqrt(1 - (min(max(d, dy), du) - du) ** 2 / width_squared)
        a = d * ay / dy if d < dy else a
        damping = 5 + kappa * 200 / math.pi * max(1 - a * dy / (ay * d), 0)
        period = 2 * math.pi * math.sqrt(d / (a * 9.80665))
        short = sa_short * (3.21 - 0.68 * math.log(damping)) / 2.12
        long = sa_1s / period * min(1, long_period / period)
        return min(short, long * (2.31 - 0.41 * math.log(damping)) / 1.65) - a

    upper = next(d for d in np.geomspace(1e-6, 100, 3000) if shortfall(d) <= 0)
    return brentq(shortfall, upper / 1.007, upper)


def test_the_tables_give_the_first_crossing(capacities):
    random = np.random.default_rng(8)
    for capacity in capacities.values():
        one = building_of(capacity)
        sa_short = float(np.exp(random.uniform(-3, 1.3)))
        shaking = sa_short, sa_short * random.uniform(0.2, 1), random.uniform(1.7, 10)
        corners = one.yield_sd, one.yield_sa, one.ultimate_sd, one.ultimate_sa
        expected = by_scanning(*corners, one.kappa, *shaking)
        assert one.displacement(*shaking)[0] == pytest.approx(expected, rel=2e-4)


@pytest.mark.parametrize(
    ("place", "site_class", "period", "recomputed"),
    [
        ("Seoul", "S1", 2400, [0.616, 0.1848]),
        ("Seoul", "S4", 2400, [0.748, 0.4312]),
        ("42.33493,13.42252", "C", 475, [0.8205, 0.4239]),
        ("Los Angeles", "B", 475, [1.020, 0.2905]),
        ("Los Angeles", "D", 475, [1.114, 0.5284]),
    ],
)
def test_a_places_spectrum(shipped, place, site_class, period, recomputed):
    row = shipped.place(place, site_class=site_class).loc[period]
    assert [row["sa_short_g"], row["sa_1s_g"]] == pytest.approx(recomputed, rel=0.001)


@pytest.mark.parametrize(
    ("place", "site_class", "building", "level", "recomputed"),
    [
        ("Seoul", "S1", "hazus.C1L", "low", [1.843e-3, 3.743e-5, 1.635e-4]),
        ("Seoul", "S4", "hazus.C1L", "low", [7.440e-3, 3.432e-4, 8.817e-4]),
        ("Seoul", "S4", "hazus.URML", "pre", [1.062e-2, 8.900e-4, 1.521e-3]),
        ("42.33493,13.42252", "C", "hazus.C1L", "low", [1.783e-2, 1.365e-3, 2.782e-3]),
        ("Los Angeles", "B", "hazus.C1L", "low", [8.869e-3, 6.258e-4, 1.283e-3]),
        ("Los Angeles", "D", "hazus.W1", "high", [2.933e-2, 9.769e-5, 2.323e-3]),
        ("Seoul", "S4", "nema.URML", None, [6.50e-3, 7.14e-4]),
        ("Seoul", "S4", "nema.C1L1", None, [4.92e-3, 3.46e-4]),
        ("Seoul", "S4", "nema.C3M", None, [1.02e-2, 3.01e-4]),
    ],
)
def test_annual_rates_and_loss(shipped, place, site_class, building, level, recomputed):
    site = {"place": place, "site_class": site_class}
    found = shipped.lookup(building, code_level=level, occupancy="RES3", **site).attrs
    ours = [found["annual_rate"][0], found["annual_rate"][-1], found["annual_losses"]["loss_ratio"]]
    assert ours[: len(recomputed)] == pytest.approx(recomputed, rel=0.002)


def test_equal_displacement_is_no_substitute_on_the_plateau(shipped):
    step = {"conversion": "equal-displacement", "period": 0.049 * 6**0.75}
    found = shipped.lookup("nema.URML", place="Seoul", site_class="S4", **step).attrs
    assert 7.14e-4 / found["annual_rate"][-1] == pytest.approx(150, rel=0.1)
    assert any("does not hold at short periods" in warning for warning in found["warnings"])


def test_equivalent_pga_overstates_the_loss_on_rock(catalog):
    file = sample("hazard/usgs_uht_2014_los_angeles.json")
    catalog.import_file(file, collection="la", status="published")
    asked = {"code_level": "low", "site": "la", "occupancy": "RES3"}
    by_pga, by_spectrum = (
        catalog.lookup("hazus.C1L", **asked, **how).attrs["annual_losses"]["loss_ratio"]
        for how in ({"measure": "PGA"}, {})
    )
    assert by_pga == pytest.approx(0.00577, rel=0.005)
    assert by_pga > 4 * by_spectrum
