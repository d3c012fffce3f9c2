"""The distribution of loss: recomputed values, seeded simulations and OpenQuake."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.support.records import (
    add,
    building_class,
    fragility,
    lognormal,
    record,
    table,
    vulnerability,
)
from tests.support.samples import sample

C1L = {"class": "hazus.C1L", "code_level": "low", "occupancy": "RES3"}
PERIODS = [475, 2475, 10_000]
EVENTS = 2_000_000


@pytest.mark.parametrize(
    ("site", "expected"),
    [
        ({"site": "korea-harbour.pga"}, [0.020, 0.413, 1]),
        ({"place": "Seoul", "site_class": "S4"}, [0.065, 0.413, 1]),
    ],
)
def test_recomputed_losses_at_return_periods(shipped, site, expected):
    result = shipped.query("lookup", **C1L, **site, return_periods=PERIODS, value=100)
    assert [one["loss_ratio"] for one in result["loss_at_return_periods"]] == pytest.approx(
        expected
    )
    assert result["loss_at_return_periods"][1]["loss"] == pytest.approx(41.3)


def test_recomputed_means_are_kept_and_labelled(shipped, command):
    result = shipped.query("lookup", **C1L, site="korea-harbour.pga", return_periods=PERIODS)
    means = [one["losses"]["loss_ratio"] for one in result["damage_at_return_periods"]]
    assert means == pytest.approx([0.040, 0.179, 0.427], abs=5e-4)
    asked = ["--code-level", "low", "--site", "korea-harbour.pga", "--occupancy", "RES3"]
    assert "Mean at 2,475 years" in command("lookup", "hazus.C1L", *asked).output


def simulated_intensities(random, first):
    """Events on the hazard of `two_points`, which has the slope 2 and a rate of 0.01 at `first`."""
    return first * random.uniform(size=EVENTS) ** -0.5


def two_points(first, unit, measure):
    return {"points": [f"100={first} {unit}", f"10000={10 * first} {unit}"], "measure": measure}


def assert_agrees(result, losses):
    """Each rate of exceedance lies within four standard errors of the simulation's."""
    curve, ordered = result["loss_distribution"], np.sort(np.round(losses, 9))
    counts = EVENTS - np.searchsorted(ordered, curve["loss_ratio"], side="right")
    ours = np.array(curve["annual_rate"]) / 0.01 * EVENTS
    assert np.all(np.abs(ours - counts) <= 4 * np.sqrt(ours + 1))
    for one in result["loss_at_return_periods"]:
        simulated = np.quantile(ordered, 1 - 100 / one["return_period"], method="inverted_cdf")
        assert one["loss_ratio"] == pytest.approx(simulated, rel=0.01)


def simulated_c1l(sd_in, uniform):
    """Hazus's tables for C1L at low code and RES3, with one number for every part's state."""
    acceleration = np.interp(sd_in, [0.098, 1.467], [0.062, 0.187])
    parts = [
        (sd_in, [0.9, 1.44, 3.6, 9], [0.95, 0.91, 0.85, 0.97], [0.3, 1.4, 6.9, 13.8]),
        (sd_in, [0.72, 1.44, 4.5, 9], [0.99, 0.96, 0.9, 1.01], [0.9, 4.3, 21.3, 42.5]),
        (acceleration, [0.2, 0.4, 0.8, 1.6], [0.65, 0.68, 0.68, 0.68], [0.8, 4.3, 13.1, 43.7]),
    ]
    score, losses = stats.norm.ppf(uniform), 0
    is_ruined = score < np.log(sd_in / 9) / 0.97
    for x, medians, betas, costs in parts:
        cost = np.zeros(len(uniform))
        for median, beta, per_cent in zip(medians, betas, costs, strict=True):
            cost[(score < np.log(x / median) / beta) | is_ruined] = per_cent / 100
        losses = losses + cost
    return losses


def test_a_building_agrees_with_a_simulation(shipped):
    random = np.random.default_rng(16)
    losses = simulated_c1l(simulated_intensities(random, 0.8), random.uniform(size=EVENTS))
    result = shipped.query("lookup", **C1L, **two_points(0.8, "in", "SD"))
    assert_agrees(result, losses)
    assert result["annual_losses"]["loss_ratio"] == pytest.approx(0.01 * losses.mean(), rel=0.005)


def test_the_spread_at_one_intensity_agrees_with_a_simulation(shipped):
    losses = simulated_c1l(np.full(200_000, 3.0), np.random.default_rng(9).uniform(size=200_000))
    spread = shipped.query("lookup", **C1L, at="SD=3 in")["loss_spread"]
    assert spread["standard_deviation"] == pytest.approx(losses.std(), rel=0.01)
    assert spread["loss_ratio"] == pytest.approx(np.quantile(losses, spread["quantiles"]))


LEVELS, MEANS, COVS = [0.1, 0.3, 0.9], [0.05, 0.2, 0.6], [0.8, 0.6, 0.3]
CHANCES = {0: [0.9, 0.6, 0.2], 0.5: [0.1, 0.4, 0.4], 1: [0, 0, 0.4]}


@pytest.mark.parametrize("spread", ["lognormal", "beta", "outcomes"])
def test_a_vulnerability_curves_own_spread_agrees_with_a_simulation(catalog, spread):
    random = np.random.default_rng(17)
    x = simulated_intensities(random, 0.12)
    mean, cov = np.interp(x, LEVELS, MEANS), np.interp(x, LEVELS, COVS)
    stated = {"spread": {"distribution": spread, "covs": COVS}}
    if spread == "lognormal":
        variance = np.log1p(cov**2)
        losses = np.minimum(random.lognormal(np.log(mean) - variance / 2, np.sqrt(variance)), 1)
    elif spread == "beta":
        size = mean * (1 - mean) / (mean * cov) ** 2 - 1
        losses = random.beta(mean * size, (1 - mean) * size)
    else:
        stated = {"outcomes": [{"damage_ratio": r, "probabilities": p} for r, p in CHANCES.items()]}
        uniform, total = random.uniform(size=EVENTS), np.interp(x, LEVELS, CHANCES[1])
        losses = 0.5 * (uniform < total) + 0.5 * (
            uniform < total + np.interp(x, LEVELS, CHANCES[0.5])
        )
    curve = add(catalog, "mine.curve", vulnerability(table(LEVELS, MEANS), **stated))
    assert_agrees(catalog.query("risk", id=curve, **two_points(0.12, "g", "PGA")), losses)


def test_the_quantiles_of_a_lognormal_spread_have_a_closed_form(catalog):
    spread = {"distribution": "lognormal", "covs": COVS}
    curve = add(catalog, "mine.curve", vulnerability(table(LEVELS, MEANS), spread=spread))
    ours = catalog.query("damage", id=curve, at="0.3 g")["loss_spread"]
    theirs = stats.lognorm(math.sqrt(math.log(1.36)), scale=0.2 / math.sqrt(1.36))
    assert ours["loss_ratio"] == pytest.approx(theirs.ppf(ours["quantiles"]))
    assert ours["standard_deviation"] == pytest.approx(0.12)


def test_a_curve_with_no_spread_gives_its_means_and_says_so(catalog):
    curve = add(catalog, "mine.curve", vulnerability(table(LEVELS, MEANS)))
    assert "loss_spread" not in catalog.query("damage", id=curve, at="0.3 g")
    result = catalog.query("risk", id=curve, **two_points(0.12, "g", "PGA"))
    means = np.interp(0.12 * np.sqrt([4.75, 24.75]), LEVELS, MEANS)
    assert [one["loss_ratio"] for one in result["loss_at_return_periods"]] == pytest.approx(means)
    assert result["loss_scatter_is_known"] is False


def test_a_mixture_is_one_building_drawn_at_random(catalog):
    """Half are ruined and half are whole, and none loses half of its value."""
    model = {"form": "by state", "states": ["ds1"], "rows": [{"name": "building", "values": [1]}]}
    costs = add(
        catalog,
        "mine.costs",
        record("consequence", quantity="damage ratio", unit="ratio", model=model),
    )
    links = [
        {
            "role": "structural",
            "weight": 0.5,
            "record": add(
                catalog, f"mine.{name}", fragility(lognormal(median, 0.1), consequence=costs)
            ),
        }
        for name, median in [("weak", 0.01), ("strong", 3)]
    ]
    mixture = add(catalog, "mine.mix", building_class("MIX", links))
    spread = catalog.query("lookup", building_class=mixture, at="PGA=0.3 g")["loss_spread"]
    assert [spread["loss_ratio"][at] for at in (1, 3)] == [0, 1]
    assert spread["standard_deviation"] == pytest.approx(0.5)


def test_openquakes_classical_risk_curve(catalog):
    folder = sample("oq_cases/classical_risk/case_2")
    for name in ("vulnerability.xml", "hazard_curve-mean.csv"):
        catalog.import_file(folder / name, collection="oq", status="published")
    ids = catalog.search("oq").reset_index().set_index("kind")["id"]
    curve, site = ids["vulnerability"], ids["hazard"]
    theirs = pd.read_csv(folder / "expected" / "loss_curves.csv", skiprows=1)

    def chances(rule):
        ours = catalog.query("risk", id=curve, site=site, rule=rule)["loss_distribution"]
        rates = np.interp(theirs["loss_ratio"], ours["loss_ratio"], ours["annual_rate"])
        return -np.expm1(-50 * rates)

    assert chances("openquake") == pytest.approx(theirs["poe"], rel=1e-4, abs=1e-9)
    # OpenQuake moves every event to one of the curve's five levels, which the exact rule does not.
    factors = chances("exact")[:-1] / theirs["poe"][:-1]
    assert 0.75 < factors.min() < factors.max() < 1.6
