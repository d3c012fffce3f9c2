"""The fits against published or recomputed values, statsmodels and SciPy."""

import json

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import optimize, stats
from statsmodels.miscmodels.ordinal_model import OrderedModel

from tests.fitting import synthetic
from tests.fitting.synthetic import STRIPES
from tests.support.samples import sample

CUT_OFF = stats.chi2.ppf(0.9, 1)


def close(expected, rel=1e-6):
    return pytest.approx(expected, rel=rel)


def test_the_wood_frame_stripes_of_pyfragility(command):
    reference = json.loads(sample("fitting/msa_woodframe_B1_existing_reference.json").read_text())
    result = command.json("fit", "stripes", sample("fitting/msa_woodframe_B1_existing.csv"))
    assert [result["median"], result["beta"]] == close(reference["B1-Existing"]["theta"], 1e-4)
    intercept, slope = reference["B1-Existing"]["glm_params"]
    assert [result["median"], result["beta"]] == close([np.exp(-intercept / slope), 1 / slope])


def test_the_censored_cloud_of_esrm20(shipped):
    folder = sample("fitting/cloud_esrm20")
    reference = json.loads((folder / "reference.json").read_text())
    fit = shipped.fit_cloud(
        intensity=np.loadtxt(folder / "imls.csv", delimiter=",")[:, 0],
        demand=np.loadtxt(folder / "edps.csv"),
        censor_at=reference["censored_edp_limit"],
        min_demand=reference["lower_edp_limit"],
    ).iloc[0]
    expected = [reference[name] for name in ("b0", "b1", "sigma")]
    assert [np.log(fit["a"]), fit["b"], fit["beta"]] == close(expected, 1e-4)


def ordered_probit(logs, grades):
    model = OrderedModel(grades, logs[:, None], distr="probit")
    fit = model.fit(model.fit(method="bfgs", disp=0).params, method="newton", disp=0)
    slope = fit.params[0]
    medians = np.exp(model.transform_threshold_params(fit.params)[1:-1] / slope)
    return medians, 1 / slope, fit.bse[0] / slope**2


def test_the_simulated_survey_of_bayesfrag(shipped):
    path = sample("fitting/survey_SIMULATED_with_im.csv")
    table = np.genfromtxt(path, delimiter=",", names=True)
    medians, beta, _ = ordered_probit(table["sim_logIM"], table["DamageState"].astype(int))
    fit = shipped.fit_survey(path, intensity="sim_logIM", log_intensity=True)
    assert [*fit["median"], fit["beta"].iloc[0]] == close([*medians, beta])


def test_a_survey_is_an_ordered_probit(shipped):
    x, grades = synthetic.survey()
    medians, beta, error = ordered_probit(np.log(x), grades)
    fit = shipped.fit_survey(intensity=x, grade=grades)
    assert [*fit["median"], *fit["beta"]] == close([*medians, *[beta] * 3])
    assert fit["beta_se"].iloc[0] == close(error, 1e-4)


def glm(counts, columns, **options):
    probit = sm.families.Binomial(sm.families.links.Probit())
    return sm.GLM(counts, columns, probit, **options).fit(method="newton", tol=1e-12)


def test_stripes_are_a_probit_glm_with_profile_intervals(shipped):
    x, trials, failures = map(np.array, STRIPES.values())
    counts, logs = np.column_stack([failures, trials - failures]), np.log(x)
    peer, result = glm(counts, sm.add_constant(logs)), shipped.fit_stripes(STRIPES)
    fit, (intercept, slope) = result.iloc[0], peer.params
    gradient = np.array([-1 / slope, intercept / slope**2])
    assert [fit["median"], fit["beta"]] == close([np.exp(-intercept / slope), 1 / slope])
    assert fit["beta_se"] == close(peer.bse[1] / slope**2)
    assert fit["median_se"] / fit["median"] == close(
        (gradient @ peer.cov_params() @ gradient) ** 0.5
    )
    assert result.attrs["fits"][0]["log_likelihood"] == close(peer.llf)
    for end in ("lower", "upper"):
        at_median = glm(counts, logs - np.log(fit[f"median_{end}"]))
        at_beta = glm(counts, np.ones(len(x)), offset=logs / fit[f"beta_{end}"])
        assert 2 * (peer.llf - np.array([at_median.llf, at_beta.llf])) == close([CUT_OFF] * 2, 1e-4)


def test_large_stripes_have_pearsons_statistic(shipped):
    x, failures = np.array([0.6, 0.8, 1, 1.25, 1.6]), np.array([25, 51, 108, 139, 178])
    peer = glm(np.column_stack([failures, 200 - failures]), sm.add_constant(np.log(x)))
    fit = shipped.fit_stripes(intensity=x, trials=[200] * 5, failures=failures).iloc[0]
    assert fit["p_value"] == close(stats.chi2.sf(peer.pearson_chi2, 3), 1e-5)


def test_few_outcomes_have_the_score_test_for_curvature(shipped):
    x, drift = synthetic.runs(size=30)
    failed, logs = (drift >= 0.008) * 1, np.log(x)
    peer = glm(failed, sm.add_constant(logs)).score_test(
        exog_extra=logs[:, None] ** 2, observed=False
    )
    fit = shipped.fit_binary(intensity=x, failed=failed).iloc[0]
    assert (fit["test"], fit["p_value"]) == ("Curvature", close(float(np.squeeze(peer[1])), 1e-5))


def test_outcomes_and_responses_are_a_probit(shipped):
    x, drift = synthetic.runs()
    peer = sm.Probit(drift >= 0.008, sm.add_constant(np.log(x))).fit(disp=0).params
    expected = close([np.exp(-peer[0] / peer[1]), 1 / peer[1]])
    flags = shipped.fit_binary(intensity=x, failed=drift >= 0.008)
    table = {"intensity": x, "response (ratio)": drift}
    each = shipped.fit_binary(table, thresholds=["0.8 %", "1.5 %"], shared_beta=False)
    assert list(flags.iloc[0][["median", "beta"]]) == expected
    assert list(each.iloc[0][["median", "beta"]]) == expected

    medians, beta, _ = ordered_probit(np.log(x), np.searchsorted([0.008, 0.015], drift))
    shared = shipped.fit_binary(table, thresholds=["0.8 %", "1.5 %"])
    assert [*shared["median"], *shared["beta"]] == close([*medians, beta, beta])


def test_capacities_by_moments_and_by_likelihood(shipped):
    x = np.random.default_rng(4).lognormal(0.1, 0.4, 25)
    logs, fit = np.log(x), shipped.fit_ida(capacity=x).iloc[0]
    assert [fit["median"], fit["beta"]] == close([stats.gmean(x), logs.std(ddof=1)])
    ends = stats.ttest_1samp(logs, 0).confidence_interval(0.9)
    assert [fit["median_lower"], fit["median_upper"]] == close(np.exp(ends))
    ends = logs.std(ddof=1) * np.sqrt(24 / stats.chi2.ppf([0.95, 0.05], 24))
    assert [fit["beta_lower"], fit["beta_upper"]] == close(ends)
    assert fit["largest_gap"] == close(stats.kstest(stats.zscore(logs, ddof=1), "norm").statistic)

    beta, _, median = stats.lognorm.fit(x, floc=0)
    fit = shipped.fit_ida(capacity=x, method="likelihood").iloc[0]
    assert [fit["median"], fit["beta"]] == close([median, beta])


def tightly(function, start, args=(), disp=0):
    return optimize.fmin(function, start, args, xtol=1e-10, ftol=1e-13, maxfun=10_000, disp=disp)


def test_censored_capacities(shipped):
    x = np.random.default_rng(5).lognormal(0.1, 0.4, 40)
    data = stats.CensoredData.right_censored(np.minimum(x, 1.2), x > 1.2)
    beta, _, median = stats.lognorm.fit(data, floc=0, optimizer=tightly)
    for fit in (
        shipped.fit_ida(capacity=np.minimum(x, 1.2), censored=x > 1.2),
        shipped.fit_ida(capacity=np.where(x > 1.2, np.nan, x), censor_at=1.2),
    ):
        assert list(fit.iloc[0][["median", "beta"]]) == close([median, beta])


def test_states_that_move_as_one_say_no_more_about_beta_than_one(shipped):
    x = np.random.default_rng(6).lognormal(0, 0.4, 30)
    one = shipped.fit_ida(capacity=x).iloc[0]
    three = shipped.fit_ida({"a": x, "b": 2 * x, "c": 3 * x}, capacity=["a", "b", "c"]).iloc[0]
    names = ["beta", "beta_se", "beta_lower", "beta_upper", "median_lower"]
    assert list(three[names]) == close(list(one[names]))


def test_a_cloud_is_least_squares(shipped):
    x, drift = synthetic.runs()
    peer = sm.OLS(np.log(drift), sm.add_constant(np.log(x))).fit()
    result = shipped.fit_cloud(intensity=x, demand=drift)
    fit = result.iloc[0]
    assert [np.log(fit["a"]), fit["b"], fit["beta"]] == close([*peer.params, peer.scale**0.5])
    assert [fit["a_se"] / fit["a"], fit["b_se"], fit["r_squared"]] == close(
        [*peer.bse, peer.rsquared]
    )
    assert [fit["b_lower"], fit["b_upper"]] == close(peer.conf_int(0.1)[1])
    assert fit["p_value"] == close(sm.OLS(np.log(drift), np.vander(np.log(x), 3)).fit().pvalues[0])
    band = result.attrs["fits"][0]["demand_model"]["band"]
    expected = peer.get_prediction(sm.add_constant(np.log(band["intensity"]))).conf_int(alpha=0.1)
    assert close(np.exp(expected), 2e-3) == np.array([band["lower"], band["upper"]]).T


def test_a_censored_cloud_is_a_tobit_model(shipped):
    x, drift = synthetic.runs()

    def minus_log_likelihood(p):
        model = stats.norm(p[0] + p[1] * np.log(x), p[2])
        return -np.where(
            drift > 0.012, model.logsf(np.log(0.012)), model.logpdf(np.log(drift))
        ).sum()

    fit = shipped.fit_cloud(intensity=x, demand=drift, censor_at=0.012).iloc[0]
    expected = tightly(minus_log_likelihood, [-4, 1, 0.3])
    assert [np.log(fit["a"]), fit["b"], fit["beta"]] == close(expected)


def test_points_are_least_squares_with_hc2_errors(shipped):
    x, values = synthetic.points()

    def curve(x, median, beta):
        return stats.lognorm.cdf(x, beta, scale=median)

    best, _ = optimize.curve_fit(curve, x, values, [1, 0.5], xtol=1e-13, ftol=1e-13)
    jacobian = optimize.approx_fprime(best, lambda p: curve(x, *p))
    errors = sm.OLS(values - curve(x, *best), jacobian).fit(cov_type="HC2").bse
    fit = shipped.fit_points(intensity=x, value=values).iloc[0]
    assert list(fit[["median", "beta", "median_se", "beta_se"]]) == close([*best, *errors], 1e-5)


@pytest.mark.parametrize(
    ("code", "flexibility", "recomputed"),
    [("URML", 23.58, (0.277, 0.800)), ("C1L1", 18.36, (1.513, 0.994))],
)
def test_the_recomputed_debris_flow_fits(shipped, code, flexibility, recomputed):
    forces = np.linspace(0.1, 20, 200)
    damage = shipped.damage(f"nema.{code}.displacement", forces * flexibility, unit="mm")
    fit = shipped.fit_points(intensity=forces, value=damage["mean_damage_ratio"]).iloc[0]
    assert [np.log(fit["median"]), fit["beta"]] == pytest.approx(recomputed, abs=0.001)


def test_the_published_harbour_hazard_with_the_errors_of_least_squares(shipped):
    years, levels = [5, 10, 20, 50, 100, 250, 500], [0.035, 0.045, 0.065, 0.09, 0.13, 0.17, 0.21]
    points = [f"10% in {span}={level} g" for span, level in zip(years, levels, strict=True)]
    fit = shipped.fit_hazard(points, measure="PGA")
    assert [fit["k"], fit["scale"]] == close([2.49227, 0.00756854], 1e-5)
    peer = sm.OLS(np.log(-np.log(0.9) / np.array(years)), sm.add_constant(np.log(levels))).fit()
    assert [fit["k0_se"] / fit["k0"], fit["k_se"]] == close(peer.bse)
    assert [-fit["k_upper"], -fit["k_lower"]] == close(peer.conf_int(0.1)[1])
    assert fit["band"]["upper"] == close(
        np.exp(peer.get_prediction().conf_int(alpha=0.1)[:, 1]), 1e-5
    )
