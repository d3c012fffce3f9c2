"""Data that fix no curve, or that are easy to misread."""

import numpy as np
import pandas as pd
import pytest

from fragcat import InputError
from fragcat_compute.fitting import likelihood
from tests.fitting import synthetic
from tests.fitting.synthetic import STRIPES

X = [0.2, 0.4, 0.6, 0.8]


def stripes(*failures, x=X):
    return "stripes", {"intensity": x, "trials": [10] * len(x), "failures": failures}


def warned(frame, words):
    return any(words in warning for warning in frame.attrs["warnings"])


@pytest.mark.parametrize(
    ("case", "message"),
    [
        (stripes(0, 0, 0, 0), "^No failures.*above 0.8"),
        (stripes(10, 10, 10, 10), "^Only failures.*below 0.2"),
        (stripes(0, 0, 10, 10), "^Perfect separation.*between 0.4 and 0.6"),
        (stripes(0, 0, 4, 10), "^Perfect separation.*near 0.6"),
        (stripes(0, 0, 0, 3), "^Perfect separation"),
        (stripes(8, 6, 3, 1), "^Damage falls"),
        (stripes(10, 10, 0, 0), "^Damage falls"),
        (stripes(3, 3, 3, 3), "^Damage falls.*or does not change"),
        (stripes(3, 5, x=[0.5, 0.5]), "^Too few points.*one intensity"),
        (stripes(0, 2, 11, 9), "Row 3, column failures: there are more failures than trials"),
        (stripes(0, 0.2, 0.5, 0.9), "Row 2, column failures: 0.2 is not a count"),
        (stripes(0, None, 5, 9), "Row 2, column failures: it is empty"),
        (stripes(0, "two", 5, 9), "Row 2, column failures: 'two' is not a number"),
        (stripes(1, 2, 5, x=[0, 1, 2]), "Row 1.*damage at an intensity of 0"),
        (stripes(1, 2, 5, x=[-1, 1, np.inf]), "(?s)Row 1.*negative.*Row 3.*not a finite"),
        (("binary", {"intensity": X[:2], "failed": [0, 1]}), "^Too few points"),
        (("binary", {"intensity": X, "failed": [0, 0, 1, 1]}), "^Perfect separation"),
        (("binary", {"intensity": X, "failed": [0, 1, 2, 1]}), "Row 3.*'2' is not 1 or 0"),
        (("ida", {"capacity": X[:2]}), "^Too few points"),
        (("ida", {"capacity": [1, 1, 1]}), "^No scatter"),
        (("ida", {"capacity": X, "censored": [1] * 4}), "^No failures"),
        (("ida", {"capacity": [*X, None]}), "Row 5.*empty.*censor_at"),
        (("cloud", {"intensity": X, "demand": [4, 3.5, 2, 1]}), "^Demand falls"),
        (("cloud", {"intensity": X, "demand": X}), "^No scatter"),
        (("cloud", {"intensity": [1] * 4, "demand": X}), "^Too few points.*one intensity"),
        (("cloud", {"intensity": X, "demand": X, "censored": [1] * 4}), "^Only failures"),
        (("cloud", {"intensity": X, "demand": [0, 1, 2, 4]}), "Row 1.*not above zero"),
        (("survey", {"intensity": X, "grade": [0] * 4}), "^No failures"),
        (("survey", {"intensity": X, "grade": [0, 1, 1, 2]}), "^Perfect separation"),
        (("survey", {"intensity": X, "grade": [1, 2, 1, 3]}), "the one that means no damage"),
        (("survey", {"intensity": X, "grade": [0, 1, 0, 9]}), "List them in order"),
        (("survey", {"intensity": X, "grade": ["red", "green"] * 2}), "List them in order"),
        (("points", {"intensity": X, "value": [0] * 4}), "^No failures"),
        (("points", {"intensity": X, "value": [1] * 4}), "^Only failures"),
        (("points", {"intensity": X, "value": [0, 0, 0.5, 1]}), "^Perfect separation"),
        (("points", {"intensity": X, "value": [0.9, 0.6, 0.3, 0.1]}), "^Damage falls"),
        (("points", {"intensity": X[:2], "value": [0.3, 0.6]}), "^Too few points"),
        (("points", {"intensity": X, "value": [5, 30, 60, 90]}), "For per cent"),
    ],
)
def test_the_message_says_what_is_wrong(shipped, case, message):
    with pytest.raises(InputError, match=message):
        shipped.query(f"fit-{case[0]}", data=case[1])


def test_a_fit_that_did_not_converge_is_no_result(shipped, monkeypatch):
    monkeypatch.setattr(likelihood, "_MOST_STEPS", 2)
    with pytest.raises(InputError, match="did not converge"):
        shipped.fit_stripes(STRIPES)


def test_a_weak_trend_has_unbounded_intervals(catalog):
    fit = catalog.fit_stripes(stripes(3, 5, 4, 5)[1], measure="PGA", unit="g", save="weak")
    assert list(fit.iloc[0][["median_lower", "median_upper", "beta_upper"]]) == [0, np.inf, np.inf]
    assert (
        "do not show that damage rises"
        in catalog.show("weak@1")["content"]["provenance"]["caveats"][0]
    )
    assert warned(catalog.risk("weak@1", **synthetic.SITE), "interval is rough")


def test_a_median_that_could_lie_anywhere_in_a_gap_is_refused(shipped):
    table = {"intensity": [0.09, 0.1, 0.11, 0.3, 3], "trials": [50] * 5}
    table |= {"slight": [8, 25, 41, 50, 50], "collapse": [0, 0, 0, 0, 50]}
    with pytest.raises(InputError, match="nothing reaches collapse up to 0.3"):
        shipped.fit_stripes(table, failures=["slight", "collapse"])


def test_a_bootstrap_of_too_little_is_refused(shipped):
    with pytest.raises(InputError, match="Too few points for a bootstrap"):
        shipped.fit_stripes(stripes(0, 1, 9, 10)[1], interval="bootstrap")


def test_stripes_that_level_off_are_flagged(shipped):
    table = {"intensity": np.geomspace(0.1, 3, 8), "trials": [200] * 8}
    fit = shipped.fit_stripes(table | {"failures": [0, 4, 50, 110, 120, 118, 125, 121]})
    assert warned(fit, "depart from the curve by more than chance")
    assert shipped.fit_stripes(STRIPES).attrs["warnings"] == []


def test_counts_by_state_are_not_taken_for_exceedances(shipped):
    table = {"intensity": X, "trials": [10] * 4, "slight": [2, 5, 3, 1], "heavy": [0, 2, 6, 9]}
    with pytest.raises(InputError, match="Row 3, column heavy.*reach or exceed"):
        shipped.fit_stripes(table, failures=["slight", "heavy"])


def test_a_limit_written_for_a_capacity_is_noticed(shipped):
    capacities = np.minimum(np.random.default_rng(1).lognormal(0, 0.4, 30), 1.2)
    assert warned(shipped.fit_ida(capacity=capacities), "exactly the largest, 1.2")
    assert not warned(shipped.fit_ida(capacity=capacities, censor_at=1.2), "exactly the largest")
    with pytest.raises(InputError, match="Moments cannot use censored"):
        shipped.fit_ida(capacity=capacities, censor_at=1.2, method="moments")


def test_a_run_that_diverged_is_noticed(shipped):
    x, drift = synthetic.runs()
    assert shipped.fit_cloud(intensity=x, demand=drift).attrs["warnings"] == []
    drift[7] = 3
    assert warned(shipped.fit_cloud(intensity=x, demand=drift), f"farthest run, at {x[7]:.4g}")


def test_a_column_that_may_matter_is_not_passed_over_in_silence(shipped):
    x, grades = synthetic.survey()
    table = {"intensity": x, "grade": grades, "Number": [3] * len(x)}
    assert warned(shipped.fit_survey(table), "'Number' was not used")
    assert not warned(shipped.fit_survey(table, count="-"), "was not used")
    with pytest.raises(InputError, match="'collapse' is not 1 or 0, or yes or no"):
        shipped.fit_ida(capacity=X, censored=["collapse", "collapse", "collapse", "no"])


def test_units_convert_and_measures_do_not(shipped):
    in_g = shipped.fit_stripes(STRIPES).attrs
    assert shipped.fit_stripes(STRIPES, unit="gal").attrs["median"] == pytest.approx(
        980.665 * in_g["median"]
    )
    with pytest.raises(InputError, match=r"is PGA, not SA\(1\)"):
        shipped.fit_stripes(STRIPES, measure="SA(1)")
    with pytest.raises(InputError, match="does not convert"):
        shipped.fit_stripes(STRIPES, unit="cm")
    with pytest.raises(InputError, match="has a unit, but the data have none"):
        shipped.fit_binary(intensity=X, response=X, thresholds="10 cm")


def test_a_response_at_its_threshold_reaches_it_in_any_unit(shipped):
    x, metres = np.arange(1, 9), np.array([0.01, 0.07, 0.02, 0.07, 0.03, 0.07, 0.2, 0.3])
    table = {"intensity": x, "response (m)": metres}
    fit = shipped.fit_binary(table, thresholds="7 cm", response_unit="mm")
    assert (
        fit.attrs["median"]
        == shipped.fit_binary(intensity=x, failed=metres >= 0.07).attrs["median"]
    )


def test_row_order_counts_and_rows_at_zero_change_nothing(shipped):
    x, grades = synthetic.survey()
    rows = pd.DataFrame({"intensity": x.round(2) + 0.01, "grade": grades, "magnitude": 6})
    counted = rows.value_counts().reset_index()
    counted.loc[len(counted)] = [0, 0, 6, 500]
    named = rows.assign(grade=np.array(["None", "slight", "moderate", "extensive"])[grades])[::-1]
    expected = list(shipped.fit_survey(rows)["median"])
    assert list(shipped.fit_survey(counted)["median"]) == expected
    assert list(shipped.fit_survey(named)["median"]) == expected
    lettered = rows.assign(grade=np.array(list("zyxw"))[grades])
    assert list(shipped.fit_survey(lettered, grades="z,y,x,w")["median"]) == expected


def test_rare_classes_and_grades_do_not_stop_a_survey(shipped):
    x, grades = synthetic.survey()
    parts = {
        "full": grades,
        "FULL": grades,
        "ｆｕｌｌ.": grades,
        "sturdy": np.minimum(grades, 2),
        "brittle": np.where(grades == 2, 3, grades),
        "untouched": 0 * grades,
    }
    table = pd.concat(
        pd.DataFrame({"class": c, "PGA (g)": x, "grade": g}) for c, g in parts.items()
    )
    fit = shipped.fit_survey(table)
    assert fit.groupby("group").size().to_dict() == {"FULL": 3, "brittle": 3, "sturdy": 2}
    assert fit.loc["FULL", "observations"].iloc[0] == 3 * len(x)
    assert fit.loc[("brittle", "grade 2"), "median"] == fit.loc[("brittle", "grade 3"), "median"]
    assert [one["group"] for one in fit.attrs["skipped"]] == ["untouched"]
    assert warned(fit, "Class sturdy: No failures for grade 3")
    assert warned(fit, "Class brittle: Nothing reached grade 2 without")
    assert warned(fit, "Class untouched: it was not fitted. No failures")


def test_a_large_survey_is_rounded_harmlessly_and_can_be_run_again(catalog):
    x, grades = synthetic.survey(size=30_000)
    options = {"intensity": x, "grade": grades, "measure": "PGA", "unit": "g"}
    exact, fit = catalog.fit_survey(**options, digits=15), catalog.fit_survey(**options, save="big")
    assert warned(fit, "rounded to 4 significant digits")
    assert [*fit["median"], *fit["beta"]] == pytest.approx(
        [*exact["median"], *exact["beta"]], rel=1e-4
    )
    assert sum(catalog.lineage("big")["inputs"]["data"]["count"]) == 30_000
    assert catalog.rerun("big")["reproduced"]


def test_a_cloud_too_large_to_keep_is_fitted_but_not_saved(catalog, monkeypatch):
    monkeypatch.setattr("fragcat_compute.queries.fits.recording.MAX_KEPT_ROWS", 100)
    table = dict(zip(["PGA (g)", "drift (%)"], synthetic.runs(), strict=True))
    assert "b" in catalog.fit_cloud(table)
    with pytest.raises(InputError, match="up to 100 rows, and this fit has 120"):
        catalog.fit_cloud(table, save="large")
