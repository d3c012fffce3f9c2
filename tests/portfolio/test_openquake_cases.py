"""OpenQuake's own test cases. Where it differs, each step from its figure to ours is named."""

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import fragcat
from tests.support.samples import sample


def load(catalog, path, collection):
    catalog.import_file(path, collection=collection, status="published")


def test_scenario_damage_within_its_sampling_noise(catalog):
    folder = sample("oq_cases/scenario_damage/case_2")
    load(catalog, folder / "fragility_continuous.xml", "oq")
    # OpenQuake numbers the job's sites in order of longitude and latitude.
    sites = pd.DataFrame(
        {"sid": [0, 1, 2], "lon": [15.48, 15.48, 15.56], "lat": [38.09, 38.25, 38.17]}
    )
    found = catalog.portfolio(
        folder / "exposure_model.xml",
        fields=folder / "gmf_scenario.csv",
        sites=sites,
        collection="oq",
        max_distance="20 km",
    ).set_index("id")
    expected = pd.read_csv(folder / "expected/dmg_by_asset.csv", skiprows=1, index_col=0).loc[
        found.index
    ]
    shares, number = found[["p_none", "p_LS1", "p_LS2"]].to_numpy(), found[["number"]].to_numpy()
    noise = np.sqrt(number * shares * (1 - shares) / 10)  # An upper bound, over its 10 events.
    assert (np.abs(shares * number - expected.iloc[:, 3:].to_numpy()) < 3 * noise).all()


def by_openquake_s_conventions(vulnerability, hazard):
    """Its average loss ratio, and the same with its conventions taken away one by one."""
    levels, means = (np.array(vulnerability["curve"][key]) for key in ("intensities", "values"))
    stds = means * vulnerability["spread"]["covs"]
    points = pd.DataFrame(hazard["curve"]["points"])
    # Each level stands for a bin around it, with probabilities interpolated in straight lines.
    edges = np.r_[
        1.5 * levels[0] - levels[1] / 2,
        (levels[1:] + levels[:-1]) / 2,
        1.5 * levels[-1] - levels[-2] / 2,
    ]
    rates = -np.diff(-np.log1p(-np.interp(edges, points["intensity"], points["probability"])) / 50)
    corners = np.r_[0, means, 1]
    ratios = np.interp(np.arange(5 * len(corners) - 4) / 5, np.arange(len(corners)), corners)
    if vulnerability["spread"]["distribution"] == "beta":
        size = means * (1 - means) / stds**2 - 1
        spread = stats.beta(means * size, (1 - means) * size)
    else:
        spread = stats.lognorm(
            np.sqrt(np.log1p((stds / means) ** 2)), scale=means**2 / np.hypot(means, stds)
        )
    exceeded = spread.sf(ratios[:, None]) @ rates
    return {
        "largest loss in 50 years": np.trapezoid(-np.expm1(-50 * exceeded), ratios),
        "sum of 50 years' losses": 50 * np.trapezoid(exceeded, ratios),
        "with no grid of loss ratios": 50 * means @ rates,
    }


def exact_annual_ratio(vulnerability, hazard):
    """By parts, with SciPy: the hazard is a power law between its levels, and ends at its zeros."""
    levels, means = (np.array(vulnerability["curve"][key]) for key in ("intensities", "values"))
    points = pd.DataFrame(hazard["curve"]["points"]).query("probability > 0")
    logs = np.log(points["intensity"]), np.log(-np.log1p(-points["probability"]) / 50)

    def rate(x):
        return np.exp(np.interp(np.log(x), *logs))

    slopes = np.diff(means) / np.diff(levels)
    parts = (
        s * integrate.quad(rate, a, b, points=points["intensity"])[0]
        for s, a, b in zip(slopes, levels, levels[1:], strict=False)
    )
    return means[0] * rate(levels[0]) + sum(parts)


def annual_case(catalog, folder, name):
    load(catalog, folder / f"{name}.xml", name)
    hazard = catalog.import_file(folder / "hazard_curve-mean.csv", status="published")["items"][0][
        "record"
    ]
    records = catalog.show(f"{name}.VF")["content"], catalog.show(hazard)["content"]
    found = catalog.portfolio(
        folder / "exposure.xml",
        hazard=folder / "hazard_curve-mean.csv",
        collection=name,
        max_distance="1 km",
    )
    assert found.attrs["total_loss"] == pytest.approx(2 * exact_annual_ratio(*records), rel=1e-7)
    steps = {step: 2 * ratio for step, ratio in by_openquake_s_conventions(*records).items()}
    return steps | {"with no bins": 50 * found.attrs["total_loss"]}


def test_classical_risk(catalog):
    folder = sample("oq_cases/classical_risk/case_2")
    steps = annual_case(catalog, folder, "vulnerability")
    expected = pd.read_csv(folder / "expected/avg_losses-mean.csv", skiprows=1)["structural"][0]
    assert steps["largest loss in 50 years"] == pytest.approx(expected, rel=1e-5)
    # The rest is small beside the factor of 50 between a year and the investigation time.
    assert list(steps.values()) == pytest.approx([expected] * 4, rel=0.02)


def test_classical_bcr(catalog):
    folder = sample("oq_cases/classical_bcr/case_1")
    before, after = (
        annual_case(catalog, folder, name)["largest loss in 50 years"]
        for name in ("vulnerability", "vulnerability_retrofitted")
    )
    expected = pd.read_csv(folder / "expected/bcr-structural.csv").iloc[0]
    annuity = (1 - np.exp(-0.05 * 40)) / 0.05
    # It takes those 50-year figures for annual ones.
    assert [before, after, (before - after) * annuity / 0.1] == pytest.approx(
        expected.iloc[4:].tolist(), rel=1e-5
    )
    sides = {"before": "vulnerability.VF", "after": "vulnerability_retrofitted.VF"}
    site = "hazard_curve-mean.1_1.PGA"
    ours = catalog.query("benefit-cost", **sides, site=site, value=2, cost=0.1, years=40)
    assert 50 * ours["benefit_cost_ratio"] == pytest.approx(expected["bcr"], rel=0.02)


@pytest.mark.parametrize("name", ["exposure_model.xml", "exposure_model.csv"])
def test_the_nepal_inventory_runs_as_it_is(catalog, name):
    load(catalog, sample("nrml/frag05_discrete_nepal.xml"), "nepal")
    folder = sample("exposure/oq_nepal")
    found = catalog.portfolio(folder / name, collection="nepal", at="PGA=0.2 g", by="NAME_1")
    assets = pd.read_csv(folder / "exposure_model.csv")
    assert found["id"].tolist() == assets["id"].tolist()
    assert found["value"].tolist() == (assets["structural"] * assets["number"]).tolist()
    assert found["p_complete"][assets["taxonomy"] == "Concrete"].tolist()[0] == pytest.approx(0.109)


def test_a_cost_is_not_guessed_to_be_per_building(shipped):
    exposure = pd.DataFrame({"taxonomy": ["debris-flow.URML"], "structural": 10, "number": 3})
    with pytest.raises(fragcat.InputError, match="`value_per`"):
        shipped.portfolio(exposure, at="impact force=2 MN")
    assert (
        shipped.portfolio(exposure, at="impact force=2 MN", value_per="building")["value"][0] == 30
    )
