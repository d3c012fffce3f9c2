"""Curves at a site with a spectrum, whether it is shipped, imported or typed."""

import math

import numpy as np
import pytest
from scipy import stats

import fragcat
from fragcat_compute.hazard.response_hazard import hazard_of_response
from tests.support.records import add, fragility, lognormal

C1L = {"class": "hazus.C1L", "code_level": "low"}
# Zone I on S1, where the soil factors are constant.
PERIODS = [50, 100, 200, 500, 1000, 2400, 4800]
ROCK = [0.044, 0.0627, 0.0803, 0.11, 0.154, 0.22, 0.286]
TYPED = [
    f"{years}={s}, {2.8 * s:.6g}, {0.84 * s:.6g}" for years, s in zip(PERIODS, ROCK, strict=True)
]


def warns(result, words):
    return any(words in warning for warning in result["warnings"])


def sa(period):
    return {"name": "SA", "period": period, "unit": "g"}


def zone_one_rate(curve, response):
    """A sum over 200,000 small steps of the annual rate."""
    edges = np.geomspace(1 / 50, 1e-11, 200_001)
    log_periods, logs = np.log([*PERIODS, 4800 * 2**30]), np.log([*ROCK, 0.286 * 1.3**30])
    rock = np.exp(np.interp(-np.log(edges[1:] * edges[:-1]) / 2, log_periods, logs))
    chances = stats.lognorm.cdf(response(rock), curve["beta"], scale=curve["median"])
    return float(chances @ -np.diff(edges))


def fa(rock):
    return np.interp(rock, [0.1, 0.2, 0.3], [1.6, 1.4, 1.2])


def fv(rock):
    return np.interp(rock, [0.1, 0.2, 0.3], [2.2, 2.0, 1.8])


@pytest.mark.parametrize(
    ("measure", "response"),
    [
        ({"name": "PGA", "unit": "g"}, lambda s: fa(s) * s),
        ({"name": "PGA", "unit": "m/s2"}, lambda s: 9.80665 * fa(s) * s),
        (sa(0.05), lambda s: fa(s) * s * (1 + 1.5 * 0.05 / (0.2 * fv(s) / (2.5 * fa(s))))),
        (sa(0.3), lambda s: 2.5 * fa(s) * s),
        (sa(2), lambda s: fv(s) * s / 2),
        (sa(8), lambda s: fv(s) * s * 5 / 64),
    ],
)
def test_any_curve_on_pga_or_sa_works_at_a_place(catalog, measure, response):
    curve = lognormal(float(response(0.2)), 0.5)
    add(catalog, "x", fragility(curve, measure=measure))
    result = catalog.query("risk", id="x", place="Pohang")
    assert result["annual_rate"][0] == pytest.approx(zone_one_rate(curve, response), rel=1e-3)
    assert result["site_class"] == "S4"
    assert warns(result, "design values for a whole zone")
    assert warns(result, "S4 (deep stiff soil) is assumed")


def test_italys_plateau_starts_at_a_third_of_its_end(catalog):
    """A step curve at the 475-year SA(0.1) is passed once in 475 years."""
    site = {"place": "42.33493,13.42252", "site_class": "C"}
    pga = catalog.place(**site).loc[475, "pga_g"]
    level = pga + (0.8205 - pga) * 0.1 / (0.4239 / 0.8205 / 3)
    add(catalog, "x", fragility(lognormal(level, 0.001), measure=sa(0.1)))
    assert 1 / catalog.query("risk", id="x", **site)["annual_rate"][0] == pytest.approx(
        475, rel=2e-3
    )


def test_a_response_that_falls_for_a_while_is_counted_by_its_rate():
    rates, responses = np.array([1, 0.1, 0.01, 0.001]), np.array([1.0, 4, 2, 8])
    curve = hazard_of_response(rates, responses)
    # Above 2 from the middle of the first stretch on. Above 4 only from the middle of the last.
    expected = [1, 10**-0.5, 10**-2.5, 0.001]
    assert curve.rate(np.array([1, 2, 4, 8]) * (1 + 1e-8)) == pytest.approx(expected, rel=1e-6)


def test_typed_spectra_give_the_places_answer(shipped):
    result = shipped.query("lookup", **C1L, spectra=TYPED[::-1], occupancy="RES3")
    ours = [
        result["annual_rate"][0],
        result["annual_rate"][-1],
        result["annual_losses"]["loss_ratio"],
    ]
    assert ours == pytest.approx([1.843e-3, 3.743e-5, 1.635e-4], rel=0.002)


def test_spectra_that_start_at_a_rare_event_give_a_range_and_say_why(command):
    spectra = ["--spectrum", "475=0.4 g, 1 g, 0.4 g", "--spectrum", "2475=0.8 g, 2 g, 0.8 g"]
    for question in (["lookup", "hazus.C1L"], ["building", "--class", "hazus.C1L"]):
        assert (
            "no data for events more frequent than once in 475 years"
            in command(*question, "--code-level", "low", *spectra).output
        )


@pytest.mark.parametrize(
    ("spectra", "cause"),
    [
        (TYPED[:1], "two or more"),
        (["475=0.2, 0.5, 0.2", "475=0.3, 0.6, 0.3"], "return periods must rise"),
        (["475=0.2, 0.5, 0.2", "2475=0.3, 0.4, 0.3"], "accelerations must rise"),
        (["475=0.2, 0.5", "2475=0.3, 0.6"], "PGA, Ss and S1"),
        (["475=0,2; 0,5; 0,2", "2475=0,3; 0,6; 0,3"], "comma"),
        (["475=2 cm, 0.5, 0.2", "2475=0.3, 0.6, 0.3"], "length"),
    ],
)
def test_wrong_spectra_name_the_cause(shipped, spectra, cause):
    with pytest.raises(fragcat.InputError, match=cause):
        shipped.query("lookup", **C1L, spectra=spectra)


def test_spectra_with_no_pga_serve_all_but_the_shortest_periods(shipped):
    spectra = [
        {"return_period": t, "sa_short": 2.8 * s, "sa_1s": 0.84 * s}
        for t, s in zip(PERIODS, ROCK, strict=True)
    ]
    found = shipped.query("lookup", **C1L, spectra=spectra)
    assert found["annual_rate"][0] == pytest.approx(1.843e-3, rel=0.002)
    with pytest.raises(fragcat.InputError, match="has no PGA"):
        shipped.query("risk", id="hazus.C1L.low.pga", spectra=spectra)


def import_openquake(catalog, folder, factors, sites=("10,45",)):
    for measure, factor in factors.items():
        chances = ",".join(str(-math.expm1(-50 / years)) for years in PERIODS)
        lines = [
            f"#,\"investigation_time=50.0, imt='{measure}'\"",
            "lon,lat," + ",".join(f"poe-{factor * rock:.6f}" for rock in ROCK),
            *(f"{site},{chances}" for site in sites),
        ]
        (folder / "curves.csv").write_text("\n".join(lines))
        catalog.import_file(folder / "curves.csv", collection="ours", status="published")


def test_an_imported_site_is_as_good_as_a_place(each_catalog, tmp_path):
    import_openquake(each_catalog, tmp_path, {"PGA": 1, "SA(0.3)": 2.8, "SA(1.0)": 0.84})
    for site in ("ours", "OURS.10_45"):
        result = each_catalog.query("lookup", **C1L, site=site)
        assert result["annual_rate"][-1] == pytest.approx(3.743e-5, rel=0.002)
        assert {"ours.10_45.SA(0.3)@1", "ours.10_45.SA(1)@1"} <= set(result["records"])

    import_openquake(each_catalog, tmp_path, {"SA(0.2)": 4})
    again = each_catalog.query("lookup", **C1L, site="ours", pin=result["records"])
    assert again["annual_rate"] == result["annual_rate"]

    one_curve = each_catalog.query("lookup", **C1L, site="ours.10_45.PGA")
    assert one_curve["chosen"]["curves"][0]["record"] == "hazus.C1L.low.pga@1"
    assert warns(one_curve, "give the site as ours.10_45.")


def test_an_imported_sites_own_curve_beats_its_spectrum(catalog, tmp_path):
    import_openquake(catalog, tmp_path, {"SA(0.3)": 2.8, "SA(1.0)": 0.84, "SA(2.0)": 0.2})
    curve = lognormal(0.05, 0.5)
    add(catalog, "x", fragility(curve, measure=sa(2)))
    found = catalog.query("risk", id="x", site="ours")["annual_rate"][0]
    assert found == pytest.approx(zone_one_rate(curve, lambda rock: 0.2 * rock), rel=1e-3)


def test_an_imported_collection_that_is_not_one_spectrum_says_why(catalog, tmp_path):
    import_openquake(catalog, tmp_path, {"PGA": 1, "SA(1.0)": 0.84}, ["10,45", "11,45"])
    with pytest.raises(fragcat.AmbiguousError, match="several sites"):
        catalog.query("lookup", **C1L, site="ours")
    with pytest.raises(fragcat.InputError, match=r"SA\(0.2\) or SA\(0.3\)"):
        catalog.query("lookup", **C1L, site="ours.11_45")


def test_a_site_class_amplifies_ones_own_rock_values(shipped):
    spectra = ["475=0.2, 0.5, 0.2", "2475=0.4, 1.0, 0.4"]
    result = shipped.query("place", spectra=spectra, site_class="d")
    # ASCE 7-10, class D: Fa is 1.4 and 1.1, Fv 2.0 and 1.6, and FPGA 1.4 and 1.1.
    ours = [*result["sa_short_g"], *result["sa_1s_g"], *result["pga_g"]]
    assert ours == pytest.approx([0.7, 1.1, 0.4, 0.64, 0.28, 0.44])
    assert warns(result, "taken as those on rock")


@pytest.mark.parametrize(
    ("site", "cause"),
    [
        ({"place": "Seoul", "site_class": "S6"}, "needs a study"),
        ({"place": "Seoul", "site_class": "D"}, "S1, S2, S3, S4 and S5"),
        ({"site": "korea-harbour.pga", "site_class": "S4"}, "needs a place or a spectrum"),
        ({"place": "Seoul", "site": "korea-harbour.pga"}, "only one of"),
        ({"place": "Seoul", "at": "PGA=0.3 g"}, "Give one of"),
        ({"sa_short": 1}, "both"),
    ],
)
def test_a_hazard_that_cannot_be_meant_is_refused(shipped, site, cause):
    with pytest.raises(fragcat.InputError, match=cause):
        shipped.query("lookup", **C1L, **site)


def test_a_curve_on_another_measure_is_refused_at_a_place(shipped):
    with pytest.raises(fragcat.InputError, match="impact force.*only PGA and SA"):
        shipped.query("risk", id="debris-flow.URML", place="Seoul")


@pytest.mark.parametrize(
    ("query", "inputs"),
    [
        ("lookup", C1L | {"at": "PGA=0.3 g"}),
        ("lookup", C1L | {"site": "korea-harbour.pga"}),
        ("lookup", C1L | {"place": "Seoul", "measure": "PGA"}),
        ("risk", {"id": "hazus.C1L.low.pga", "place": "Seoul"}),
        ("rank", {"classes": ["hazus.C1L=low"], "site": "korea-harbour.pga"}),
    ],
)
def test_equivalent_pga_says_what_it_assumes_and_which_way_it_errs(shipped, query, inputs):
    result = shipped.query(query, **inputs)
    assert warns(result, "SA(1.0) is 1.5 times PGA")
    assert warns(result, "overstate")


@pytest.mark.parametrize("site", [{"site": "memphis.sa"}, {"place": "Seoul"}])
@pytest.mark.parametrize(("period", "is_short"), [(0.2, True), (0.5, True), (1, False)])
def test_equal_displacement_warns_on_the_plateau(shipped, site, period, is_short):
    result = shipped.query("lookup", **C1L, **site, conversion="equal-displacement", period=period)
    assert warns(result, "does not hold at short periods") == is_short


def test_a_capacity_curve_with_no_ellipse_is_refused(catalog):
    content = catalog.show("hazus.C1L.low.capacity")["content"]
    content["ultimate_point"]["acceleration"] = content["yield_point"]["acceleration"] / 2
    catalog.save("hazus.C1L.low.capacity@1", content, reason="Softening")
    with pytest.raises(fragcat.InputError, match="hazus.C1L.low.capacity: The Hazus method needs"):
        catalog.query("lookup", **C1L, place="Seoul")


def test_what_frequent_events_would_add(shipped):
    """The hazard is a power law, so the sum over small steps can start at once a year."""
    points, slope = ["475=0.2 g", "2475=0.4 g"], math.log(2475 / 475) / math.log(2)
    edges = np.union1d(np.geomspace(1, 1e-11, 200_001), [1 / 475])
    pga = 0.2 * (475 * np.sqrt(edges[1:] * edges[:-1])) ** (-1 / slope)
    rates = stats.lognorm.cdf(pga, 0.64, scale=0.27) * np.diff(edges)  # Extensive damage.
    result = shipped.query("lookup", **C1L, points=points, measure="PGA")
    expected = rates[pga < 0.2].sum() / rates[pga > 0.2].sum()
    assert result["frequent_events_add"] == pytest.approx(expected, rel=1e-3)
