"""The intervals on parameters, and the one on a fitted record's risk."""

import numpy as np
import pytest
from scipy import stats

from fragcat import InputError
from fragcat_compute.fitting.estimates import Intervals
from fragcat_compute.fitting.outcomes import fit_stripes
from tests.fitting import synthetic
from tests.fitting.synthetic import SITE, STRIPES


@pytest.mark.parametrize("intervals", [Intervals(), Intervals(0.9, "bootstrap", 200)], ids=str)
def test_90_per_cent_intervals_hold_the_truth_87_to_93_times_in_100(intervals):
    """The benchmark does this for every fit, and for bands and rates."""
    levels, median, beta = np.array([0.2, 0.4, 0.6, 0.8, 1, 1.4, 2, 3]), 1, 0.4
    chances = stats.lognorm.cdf(levels, beta, scale=median)
    samples = np.random.default_rng(1).binomial(40, chances, (1000, 8))
    curves = [fit_stripes(levels, [40] * 8, failures, intervals).curves[0] for failures in samples]
    assert 870 <= sum(one.median.lower <= median <= one.median.upper for one in curves) <= 930
    assert 870 <= sum(one.beta.lower <= beta <= one.beta.upper for one in curves) <= 930


def fits(catalog):
    x, drift = synthetic.runs()
    levels, grades = synthetic.survey()
    at, values = synthetic.points()
    return [
        lambda **options: catalog.fit_stripes(STRIPES, **options),
        lambda **options: catalog.fit_survey(intensity=levels, grade=grades, **options),
        lambda **options: catalog.fit_ida(capacity=x, censor_at=0.6, **options),
        lambda **options: catalog.fit_cloud(intensity=x, demand=drift, **options),
        lambda **options: catalog.fit_points(intensity=at, value=values, **options),
    ]


@pytest.mark.parametrize("which", range(5))
def test_a_bootstrap_follows_its_seed_and_is_near_the_default(shipped, which):
    fit = fits(shipped)[which]

    def width(**options):
        row = fit(**options).iloc[0]
        return row["beta_upper"] - row["beta_lower"]

    bootstrap = {"interval": "bootstrap", "resamples": 200}
    assert width(**bootstrap, seed=1) == width(**bootstrap, seed=1) != width(**bootstrap, seed=2)
    assert width(**bootstrap) == pytest.approx(width(), rel=0.35)


def test_the_interval_on_a_rate_is_that_of_the_exact_pivots(catalog):
    x = np.random.default_rng(7).lognormal(0, 0.4, 20)
    catalog.fit_ida(capacity=x, measure="SA(1)", unit="g", save="ida")
    risk = catalog.risk("ida@1", "memphis.sa", confidence="80 %").iloc[0]

    # For a normal sample, s²/β² is χ², and the mean is normal given β.
    random, logs = np.random.default_rng(0), np.log(x)
    beta = logs.std(ddof=1) * np.sqrt(19 / random.chisquare(19, 400_000))
    rates = 0.000261 * np.exp(
        -1.18 * random.normal(logs.mean(), beta / 20**0.5) + (1.18 * beta) ** 2 / 2
    )
    ends = np.quantile(rates, [0.1, 0.9])
    assert [risk["annual_rate_lower"], risk["annual_rate_upper"]] == pytest.approx(ends, rel=2e-3)
    assert risk["probability_upper"] == pytest.approx(stats.poisson.sf(0, 50 * ends[1]), rel=2e-3)


def test_a_demand_model_has_an_interval_for_each_demand_in_the_order_given(catalog):
    x, drift = synthetic.runs()
    catalog.fit_cloud({"SA(1) (g)": x, "drift (ratio)": drift}, save="cloud")
    both = catalog.risk("cloud@1", "memphis.sa", demand=["2 %", "0.5 %"])
    assert both.iloc[:1].equals(catalog.risk("cloud@1", "memphis.sa", demand=["2 %"]))
    assert (both["annual_rate_lower"] < both["annual_rate"]).all()
    assert (both["annual_rate"] < both["annual_rate_upper"]).all()


@pytest.mark.parametrize(
    "hazard",
    [
        SITE | {"max_intensity": "0.5 g", "min_intensity": "0.2 g"},
        {"points": ["50=0.1 g", "500=300 gal", {"intensity": "0.5 g", "annual_rate": 0}]},
    ],
)
def test_with_endless_data_the_interval_closes_on_the_rate_even_where_curves_cross(catalog, hazard):
    x, runs = np.geomspace(0.2, 1.5, 8), 10**8
    reach = {
        name: np.round(runs * stats.lognorm.cdf(x, beta, scale=median))
        for name, median, beta in (("slight", 0.2, 0.3), ("heavy", 0.6, 0.9))
    }
    table = {"PGA (g)": x, "trials": [runs] * 8, **reach}
    catalog.fit_stripes(table, failures=list(reach), shared_beta=False, save="crossing")
    risk = catalog.risk("crossing@1", **hazard)
    for end in ("annual_rate_lower", "annual_rate_upper"):
        assert list(risk[end]) == pytest.approx(list(risk["annual_rate"]), rel=2e-3)


def test_a_vulnerability_curve_has_an_interval_on_its_annual_damage(catalog, command):
    x, values = synthetic.points()
    catalog.fit_points({"PGA (g)": x, "damage ratio": values}, save="losses")
    risk = catalog.risk("losses@1", **SITE).iloc[0]
    assert risk["annual_damage_ratio_lower"] < risk["annual_damage_ratio"]
    assert risk["annual_damage_ratio"] < risk["annual_damage_ratio_upper"]
    assert "90 % interval" in command("risk", "losses@1", "--site", SITE["site"]).stdout


def test_a_class_has_its_curves_interval_but_a_mixture_has_none(catalog):
    for id in ("one", "two"):
        catalog.fit_stripes(STRIPES, save=id)
        catalog.review(f"{id}@1", "publish")

    def lookup(code, curves):
        content = {"kind": "building class", "name": code, "provenance": {"source": "Ours"}}
        content |= {"asset": {"scheme": "ours", "code": code}, "served_by": curves}
        catalog.save(f"ours.{code}", content, reason="New")
        return catalog.query("lookup", building_class=f"ours.{code}", **SITE)

    alone = lookup("A", [{"record": "one"}])
    assert alone["interval"] == catalog.query("risk", id="one", **SITE)["interval"]
    halves = [{"record": id, "weight": 0.5} for id in ("one", "two")]
    mixed = lookup("B", halves)
    assert "interval" not in mixed
    assert any("mixture has no interval" in warning for warning in mixed["warnings"])


def test_an_uncertainty_never_outlives_a_change_to_what_it_describes(catalog):
    catalog.fit_stripes(STRIPES, save="fit")

    def edited(change):
        content = catalog.show("fit@1")["content"]
        change(content)
        return catalog.save("fit@1", content, reason="By hand")

    for change in (
        lambda content: content["limit_states"][0]["curve"].update(median=0.9),
        lambda content: content["measure"].update(unit="m/s2"),
        lambda content: content["limit_states"].append(content["limit_states"][0] | {"name": "x"}),
    ):
        with pytest.raises(InputError, match="estimated for other parameters"):
            edited(change)
    assert "uncertainty" in edited(lambda content: content.update(name="Renamed"))["content"]
    assert "uncertainty" in catalog.clone("fit", "copy", reason="Copy")["content"]
    assert "uncertainty" not in catalog.clone("fit", "weak", scale=0.8, reason="Weak")["content"]
    assert "interval" not in catalog.query("risk", id="weak", **SITE)
