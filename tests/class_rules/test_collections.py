"""ESRM20 and the flood curves, against their published figures."""

import math
from statistics import NormalDist

import pytest

from fragcat_catalog.errors import InputError
from fragcat_catalog.seeding.folder import Folder

CLAY = "esrm20.MUR-CL99_LWAL-DNO_H2"
ASIA = "jrc.residential-buildings.asia"


def test_a_european_class_has_the_published_curve_and_loss_ratios(shipped):
    found = shipped.query("lookup", building_class=CLAY, at="SA(0.3)=1.6209 g", value=1)
    slight = NormalDist().cdf(math.log(1.6209 / 0.334567) / 0.611254)
    assert found["exceedance"][::3] == pytest.approx([slight, 0.5])
    ratios = zip(found["probability"], (0, 0.05, 0.15, 0.6, 1), strict=True)
    assert found["losses"]["loss"] == pytest.approx(sum(p * ratio for p, ratio in ratios))


def test_a_european_class_feels_its_own_measure_at_an_italian_place(shipped):
    """On rock at L'Aquila, 0.3 s is on the plateau, and 0.6 and 1 s on the branch in 1 / T."""
    place = {"place": "L'Aquila", "site_class": "A"}
    site = shipped.query("place", **place)
    at = site["return_periods"].index(475)
    pga, short, long = (site[name][at] for name in ("pga_g", "sa_short_g", "sa_1s_g"))
    expected = {"PGA": pga, "SA(0.3)": short, "SA(0.6)": long / 0.6, "SA(1.0)": long}
    for measure, row in {row["measure"]: row for row in Folder("esrm20").rows("fragility")}.items():
        found = shipped.query("lookup", building_class=row["code"], **place)
        median, beta = float(row["slight_g"]), float(row["beta"])
        assert found["damage_at_return_periods"][0]["exceedance"][0] == pytest.approx(
            NormalDist().cdf(math.log(expected[measure] / median) / beta), rel=1e-3
        )


@pytest.mark.parametrize(
    ("id", "depth", "ratio"),
    [
        (ASIA, "1 m", 0.4941),
        ("jrc.residential-buildings.europe", "100 cm", 0.4),
        (ASIA, "-1 m", 0),
        (ASIA, "9 m", 1),
        ("jrc.residential-buildings.north-america", "0 m", 0),
        ("jrc.residential-buildings.north-america", "1 cm", 0.2018 + (0.4433 - 0.2018) / 50),
    ],
)
def test_a_flood_curve_answers_alone_and_as_a_class(shipped, id, depth, ratio):
    alone = shipped.query("damage", id=id, at=depth)
    as_class = shipped.query("lookup", building_class=id, at=depth)
    assert [alone["mean_damage_ratio"], as_class["mean_damage_ratio"]] == pytest.approx(
        [ratio, ratio], abs=1e-5
    )


def test_a_flood_curve_keeps_its_standard_deviation(shipped):
    content = shipped.show(ASIA)["content"]
    assert content["spread"]["covs"][2] * content["curve"]["values"][2] == pytest.approx(
        0.2154, 1e-5
    )


def test_a_place_has_no_flood_hazard(shipped):
    with pytest.raises(InputError, match="flood depth"):
        shipped.lookup(ASIA, place="Seoul")
