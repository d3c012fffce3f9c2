import math
import re

import pytest
from scipy import stats

import fragcat


def nrml(body, version="0.5"):
    spaces = (
        f'xmlns="http://openquake.org/xmlns/nrml/{version}" xmlns:gml="http://www.opengis.net/gml"'
    )
    return f'<?xml version="1.0" encoding="utf-8"?>\n<nrml {spaces}>\n{body}\n</nrml>'


def model(*functions):
    body = "\n".join(functions)
    return nrml(f"<fragilityModel><limitStates>low high</limitStates>\n{body}\n</fragilityModel>")


CONTINUOUS = """<fragilityFunction id="C/1+x" format="continuous" shape="logncdf">
  <imls imt="SA(0.3)" minIML="0.1" maxIML="1" noDamageLimit="0.05"/>
  <params ls="low" mean="0.2" stddev="0.15"/><params ls="high" mean="0.8" stddev="0.6"/>
</fragilityFunction>"""
DISCRETE = """<fragilityFunction id="D" format="discrete">
  <imls imt="PGV" noDamageLimit="5">10 20</imls>
  <poes ls="low">0.4 0.8</poes><poes ls="high">0.2 0.3</poes>
</fragilityFunction>"""


def by_moments(mean, std, x):
    """SciPy's lognormal, checked to have just those arithmetic moments."""
    beta = math.sqrt(math.log(1 + std**2 / mean**2))
    curve = stats.lognorm(beta, scale=mean**2 / math.hypot(mean, std))
    assert (curve.mean(), curve.std()) == pytest.approx((mean, std))
    return curve.cdf(x)


def test_continuous_curves_take_moments_and_clamp(load, exceedance):
    load(model(CONTINUOUS, DISCRETE))
    for at, clamped in [(0.3, 0.3), (0.06, 0.1), (7, 1)]:
        expected = [by_moments(0.2, 0.15, clamped), by_moments(0.8, 0.6, clamped)]
        assert exceedance("f.C/1+x", f"SA(0.3)={at} g") == pytest.approx(expected, abs=1e-12)
    assert exceedance("f.C/1+x", 0.05) == [0, 0]


def test_discrete_curves_ramp_from_the_limit_and_stay_level(load, exceedance):
    load(model(DISCRETE))
    found = [exceedance("f.D", f"{at} m/s")[0] for at in (0.04, 0.075, 0.15, 9)]
    assert found == pytest.approx([0, 0.2, 0.6, 0.8])


def test_version_04_and_its_wrong_units(load, catalog, exceedance):
    report = load(
        nrml(
            """<fragilityModel format="discrete"><limitStates>low</limitStates>
            <ffs noDamageLimit="6"><taxonomy>RM</taxonomy><IML IMT="MMI" imlUnit="g">7 9</IML>
            <ffd ls="low"><poEs>0.1 0.5</poEs></ffd></ffs></fragilityModel>""",
            "0.4",
        )
    )
    assert "g is not a unit of MMI" in report["warnings"][0]
    assert exceedance("f.RM", "8 MMI") == pytest.approx([0.3])


def test_one_taxonomy_on_two_measures_gives_two_records(load):
    report = load(model(DISCRETE, DISCRETE.replace("PGV", "PGA")))
    assert [item["record"] for item in report["items"]] == ["f.D.PGV@1", "f.D.PGA@1"]


def test_every_bad_function_is_listed_with_its_line(load, catalog):
    bad = DISCRETE.replace("0.4 0.8", "0.4").replace('"D"', '"E"')
    with pytest.raises(fragcat.InputError) as error:
        load(model(DISCRETE, CONTINUOUS.replace("0.15", "-1"), bad))
    lines = str(error.value).splitlines()[1:]
    assert [line.split(":")[0] for line in lines] == ["Line 8", "Line 12"]
    assert catalog.search(source="OpenQuake model f").empty


def vulnerability(dist, body):
    function = f'<vulnerabilityFunction id="V" dist="{dist}"><imls imt="PGA">0.1 0.3</imls>{body}'
    return nrml(f"<vulnerabilityModel>{function}</vulnerabilityFunction></vulnerabilityModel>")


def test_vulnerability_is_zero_below_and_level_above(load, mean_damage):
    load(vulnerability("BT", "<meanLRs>0.2 0.4</meanLRs><covLRs>0 0.3</covLRs>"))
    assert mean_damage("f.V", 0.09, 0.1, 0.2, 5) == pytest.approx([0, 0.2, 0.3, 0.4])
    with pytest.raises(fragcat.InputError, match="No beta distribution"):
        load(vulnerability("BT", "<meanLRs>0.2 0.5</meanLRs><covLRs>0 1.2</covLRs>"))


def test_a_probability_mass_function_gives_its_mean(load, mean_damage):
    rows = '<probabilities lr="0.1">0.9 0.5</probabilities>'
    rows += '<probabilities lr="1">0.1 {}</probabilities>'
    load(vulnerability("PM", rows.format(0.5)))
    assert mean_damage("f.V", 0.1, 0.3) == pytest.approx([0.19, 0.55])
    with pytest.raises(fragcat.InputError, match="sum to 0.9"):
        load(vulnerability("PM", rows.format(0.4)))


def test_consequences_serve_a_fragility_with_the_same_states(load, catalog):
    load(model(DISCRETE))
    load("taxonomy,consequence,loss_type,low,high\nD,losses,structural,0.1,0.6\n")
    found = catalog.query("damage", id="f.D", at=20, consequence="f.D.losses")
    assert found["mean_damage_ratio"] == pytest.approx(0.5 * 0.1 + 0.3 * 0.6)


CURVES = "lon,lat,depth,poe-1e-02,poe-0.1,poe-0.5\n10,20,0,1,0.5,0.1\n11,21,0,0,0,0\n"


def test_hazard_probabilities_take_their_span_from_the_comment(load, catalog):
    load("#,,\"risk_investigation_time=1.0, investigation_time=50.0, imt='PGA'\"\n" + CURVES)
    content = catalog.show("f.10_20.PGA")["content"]
    assert content["location"] == {"longitude": 10, "latitude": 20}
    assert content["curve"]["points"][1] == {"intensity": 0.1, "probability": 0.5, "years": 50}
    risk = catalog.query("risk", id="hazus.C1L.low.pga", site="f.10_20.PGA")
    assert any("saturated" in warning for warning in risk["warnings"])
    assert catalog.risk("hazus.C1L.low.pga", "f.11_21.PGA")["annual_rate"].max() == 0


def test_hazard_with_no_comment_asks_for_the_span(load):
    with pytest.raises(fragcat.InputError, match="`years`"):
        load(CURVES)
    assert load(CURVES, years=50, measure="PGA")["created"] == 2


def test_a_hazard_that_rises_names_its_line_and_levels(load):
    with pytest.raises(fragcat.InputError, match=r"Line 2: .*rises between the levels 0.1 and 0.5"):
        load(CURVES.replace("0.5,0.1", "0.5,0.6"), years=50, measure="PGA")


def test_nrml_hazard_curves_with_a_period(load, catalog):
    load(
        nrml("""<hazardCurves IMT="SA" saPeriod="0.3" investigationTime="1"><IMLs>0.1 0.2</IMLs>
        <hazardCurve><gml:Point><gml:pos>1 2</gml:pos></gml:Point>
        <poEs>0.1 0.01</poEs></hazardCurve>
        </hazardCurves>""")
    )
    assert catalog.show("f.1_2.SA(0.3)")["content"]["measure"]["period"] == 0.3


@pytest.mark.parametrize("recased", [str.upper, str.title, str.lower])
def test_hazard_headings_in_any_case(load, catalog, recased):
    load(recased("#,,\"investigation_time=50.0, imt='SA(1.0)'\"\n" + CURVES))
    points = catalog.show("f.10_20.SA(1)")["content"]["curve"]["points"]
    assert points[1] == {"intensity": 0.1, "probability": 0.5, "years": 50}


def test_one_bad_curve_is_skipped_and_named(load, case, exceedance):
    report = load(case("dip.xml"))
    assert [(item["record"], item["outcome"]) for item in report["items"]] == [
        ("f.A@1", "created"),
        ("f.B", "skipped"),
    ]
    assert re.match(r"f.B was skipped. Line 3: .*0.01 follows 0.02", report["warnings"][0])
    assert exceedance("f.A", 1) == [0.5]
    report = load(model(DISCRETE, CONTINUOUS.replace("0.15", "0")))
    assert (report["created"], report["skipped"]) == (1, 1)


def test_a_function_may_list_its_states_in_another_order(load, exceedance):
    low, high = '<poes ls="low">0.4 0.8</poes>', '<poes ls="high">0.2 0.3</poes>'
    load(model(DISCRETE.replace(low + high, high + low)))
    assert exceedance("f.D", 20) == pytest.approx([0.8, 0.3])


MEANS = "<meanLRs>0.2 0.4</meanLRs><covLRs>0.5 0.3</covLRs>"
MASSES = (
    '<probabilities lr="0">0.9 0.5</probabilities><probabilities lr="1">0.1 0.5</probabilities>'
)


@pytest.mark.parametrize(
    ("dist", "body", "field", "expected"),
    [
        ("LN", MEANS, "spread", {"distribution": "lognormal", "covs": [0.5, 0.3]}),
        ("BT", MEANS, "spread", {"distribution": "beta", "covs": [0.5, 0.3]}),
        (
            "PM",
            MASSES,
            "outcomes",
            [
                {"damage_ratio": 0, "probabilities": [0.9, 0.5]},
                {"damage_ratio": 1, "probabilities": [0.1, 0.5]},
            ],
        ),
    ],
)
def test_a_curve_keeps_its_spread(load, catalog, tmp_path, dist, body, field, expected):
    load(vulnerability("LN", MEANS.replace("0.5", "0.1")))
    load(vulnerability(dist, body))
    assert catalog.show("f.V")["content"][field] == expected
    for name in ["nrml", "json", "csv"][: 2 if dist == "PM" else 3]:
        catalog.export("f.V", format=name, out=tmp_path / f"{name}.data")
        (item,) = catalog.import_file(tmp_path / f"{name}.data", collection=name)["items"]
        assert catalog.show(item["record"])["content"][field] == expected
