import math

import pytest
from scipy import stats

CDF = "scipy.stats.norm.cdf"


def curve_set(*rules, demand="PGA", parameters=(), **more):
    rules = [{"expression": rule} if isinstance(rule, str) else rule for rule in rules]
    return {
        "id": "s",
        "demandTypes": [demand],
        "demandUnits": "g",
        "fragilityCurves": [{"rules": rules, "returnType": {"description": "Slight"}}],
        "curveParameters": [{"name": "PGA", "fullName": demand}, *parameters],
        **more,
    }


def when(condition, expression):
    return {"condition": [condition], "expression": expression}


LOGNORMAL = stats.lognorm(0.5, scale=0.4).cdf(0.3)


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (f"{CDF}((math.log(PGA) - math.log(0.4))/(0.5))", LOGNORMAL),
        (f"{CDF}((math.log(PGA) - ({math.log(0.4)}))/0.5)", LOGNORMAL),
        (f"{CDF}(math.log(PGA/0.4) / (0.3^2 + 0.4^2)^0.5)", LOGNORMAL),
        (f"1 - {CDF}(-2 * numpy.log(2.5 * PGA))", LOGNORMAL),
        ("scipy.stats.lognorm.cdf(PGA, 0.5, scale=0.4)", LOGNORMAL),
        (f"{CDF}(PGA, loc=0.4, scale=0.1)", stats.norm.cdf(-1)),
        ("1 - math.exp(-(PGA / 0.4)^3)", stats.weibull_min(3, scale=0.4).cdf(0.3)),
    ],
)
def test_expressions_that_are_one_of_our_forms(load, exceedance, expression, expected):
    load(curve_set(when("PGA > 0", expression)))
    assert exceedance("f.s", "0.3 g") == pytest.approx([expected], abs=1e-12)


def test_a_limit_on_the_demand_is_a_no_damage_limit(load, exceedance):
    load(curve_set(when("PGA > 0.2", f"{CDF}(math.log(PGA / 0.4) / 0.5)")))
    assert exceedance("f.s", 0.19) + exceedance("f.s", 0.3) == pytest.approx([0, LOGNORMAL])


@pytest.mark.parametrize(
    ("rules", "reason"),
    [
        (["__import__('pathlib').Path('ran').touch()"], "It calls"),
        (["[x for x in (1, 2)]"], "not arithmetic"),
        (["9^9^9^9"], "cannot be worked out"),
        (["(" * 5000 + "1" + ")" * 5000], "cannot be read"),
        (["1+" * 9000 + "1"], "cannot be"),
        (["math.exp(PGA) / (1 + math.exp(PGA))"], "logistic"),
        ([f"{CDF}(PGA^2 - 1)"], "not a lognormal"),
        ([f"0.8 * {CDF}(math.log(PGA))"], "not a lognormal"),
        ([f"{CDF}(-math.log(PGA))"], "falls"),
        (["0.3 * PGA"], "no end"),
        (
            [when("PGA < 2", f"{CDF}(math.log(PGA))"), when("PGA >= 2", f"{CDF}(math.log(PGA)/2)")],
            "jump",
        ),
        ([when("PGA < 2", f"{CDF}(math.log(PGA))")], "jump"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_expressions_are_named_with_the_reason_and_never_run(
    load, rules, reason, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    report = load(curve_set(*rules))
    assert (report["created"], report["skipped"]) == (0, 1)
    assert reason in report["items"][0]["reason"]
    assert not (tmp_path / "ran").exists()


def test_a_curve_that_depends_on_the_structure_needs_its_parameter(load, catalog, exceedance):
    parameters = [
        {"name": "num_stories", "expression": "1"},
        {"name": "period", "expression": "0.1 * num_stories"},
    ]
    one = curve_set(f"{CDF}(math.log(PGA / period) / 0.5)", demand="Sa", parameters=parameters)
    assert "`parameter` to num_stories=1" in load(one)["items"][0]["reason"]
    load(one, parameter=["num_stories=4"])
    assert exceedance("f.s.num_stories=4", "SA(0.4)=0.3 g") == pytest.approx([LOGNORMAL])


@pytest.mark.parametrize(
    "curve",
    [
        {"alpha": 0.4, "alphaType": "median"},
        {"alpha": math.log(0.4), "alphaType": "lambda"},
        {"median": math.log(0.4), "className": "x.PeriodStandardFragilityCurve"},
    ],
)
def test_the_older_classes_and_their_logged_medians(load, exceedance, curve):
    curves = [curve | {"beta": 0.5, "curveType": "LogNormal", "description": "Slight"}]
    load([{"id": "s", "demandType": "0.2 sec Sa", "demandUnits": ["g"], "fragilityCurves": curves}])
    assert exceedance("f.s", "SA(0.2)=0.3 g") == pytest.approx([LOGNORMAL])
