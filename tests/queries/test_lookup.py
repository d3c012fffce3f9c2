import math

import pytest
from scipy import stats

from fragcat import AmbiguousError, InputError, NotFoundError
from tests.support.records import add, building_class, fragility, lognormal, table, vulnerability

PGA = {"at": "PGA=0.3 g"}
HARBOUR = {"site": "korea-harbour.pga"}


def lookup(catalog, code=None, **inputs):
    return catalog.query("lookup", **{"class": code, **inputs})


def test_risk_at_a_site_by_code(each_catalog):
    result = lookup(each_catalog, "c1l", scheme="Hazus", code_level="Low-Code", **HARBOUR)
    alpha, scale = 2.49227, 0.00756854
    rates = [
        (m / scale) ** -alpha * math.exp((alpha * 0.64) ** 2 / 2) for m in (0.12, 0.15, 0.27, 0.45)
    ]
    assert result["annual_rate"] == pytest.approx(rates, rel=1e-3)  # The site starts at 0.005 g.
    assert result["records"] == ["hazus.C1L@1", "hazus.C1L.low.pga@1", "korea-harbour.pga@1"]
    assert "PGA, the measure of korea-harbour.pga" in result["chosen"]["why"][1]


def test_a_site_also_gives_the_damage_at_return_periods(shipped):
    points = ["100=0.05 g", "475=0.12 g", "2475=0.3 g"]
    result = lookup(shipped, "C1L", code_level="low", points=points, return_periods=[475, 10])
    design, too_frequent = result["damage_at_return_periods"]
    assert design["intensity"]["value"] == pytest.approx(0.12)
    assert design["probability"][0] == pytest.approx(0.5)
    assert too_frequent == {"return_period": 10, "out_of_range": True}


@pytest.mark.parametrize(
    ("inputs", "record"),
    [
        ({"class": "C1L", "code_level": "pre", "at": "SD=2 cm"}, "hazus.C1L.pre.sd"),
        ({"class": "hazus.C1L@1", "code_level": "pre", **PGA}, "hazus.C1L.pre.pga"),
        ({"class": "C2M", "scheme": "nema", "at": "SD=2 cm"}, "nema.C2M.displacement"),
        ({"class": "nema.C2M", "at": "impact force=2 MN"}, "debris-flow.C2M"),
        (
            {"class": "콘크리트 전단벽", "scheme": "nema", "storeys": 4, "at": "2 MN"},
            "debris-flow.C3L2",
        ),
        ({"material": "조적", "storeys": 2, "scheme": "nema", "at": "2 MN"}, "debris-flow.URML"),
        (
            {"material": "RC", "system": "shear walls", "storeys": 7, "code_level": "high", **PGA},
            "hazus.C2M.high.pga",
        ),
        (
            {"class": "W1", "code_level": "low", "component": "nonstructural-drift", "at": "2 cm"},
            "hazus.W1.low.nsd",
        ),
    ],
)
def test_which_curve_is_chosen(shipped, inputs, record):
    chosen = shipped.query("lookup", **inputs)["chosen"]
    assert chosen["curves"] == [{"record": f"{record}@1", "weight": 1}]


@pytest.mark.parametrize("extra", [{}, {"code_level": "low"}, {"storeys": 4}])
def test_a_bare_code_lists_both_schemes_and_picks_neither(shipped, extra):
    with pytest.raises(AmbiguousError) as caught:
        lookup(shipped, "C2M", **PGA, **extra)
    hazus, nema = caught.value.candidates
    assert (hazus.id, nema.id) == ("hazus.C2M", "nema.C2M")
    assert "shear walls" in hazus.name
    assert "infill" in nema.name


def test_a_loose_description_lists_its_candidates(shipped):
    with pytest.raises(AmbiguousError) as caught:
        lookup(shipped, material="concrete", system="moment frame", storeys=3, **PGA)
    assert [c.id for c in caught.value.candidates] == ["hazus.C1L", "nema.C1L2"]


@pytest.mark.parametrize("level", [None, "high"])
def test_a_missing_or_impossible_code_level_lists_the_real_ones(shipped, level):
    with pytest.raises(AmbiguousError) as caught:
        lookup(shipped, "URML", scheme="hazus", code_level=level, **PGA)
    assert [c.inputs["code_level"] for c in caught.value.candidates] == ["low", "pre"]


@pytest.mark.parametrize(
    ("code", "scheme", "suggestion"),
    [
        ("CIL", None, "C1L"),
        ("URLM", "hazus", "URML"),
        ("C1L1", "hazus", "nema.C1L1"),
        ("hazs.W1", None, "hazus.W1"),
    ],
)
def test_a_mistyped_class_gets_suggestions(shipped, code, scheme, suggestion):
    with pytest.raises(NotFoundError) as caught:
        lookup(shipped, code, scheme=scheme, **PGA)
    assert caught.value.suggestions[0] == suggestion


@pytest.mark.parametrize(
    ("inputs", "cause"),
    [
        (
            {"class": "C1L", "code_level": "low", "storeys": 9, **PGA},
            r"storeys that you gave \(9\).*1-3",
        ),
        ({"class": "hazus.C2M", "scheme": "nema", **PGA}, "does not fit the scheme"),
        ({"class": "C1L", "scheme": "hasus", **PGA}, "Use esrm20, hazus, jrc or nema"),
        ({"material": "bamboo", **PGA}, "Use concrete, masonry, steel or wood"),
        ({"class": "nema.URML", "code_level": "low", "at": "2 MN"}, "no code levels"),
        ({"class": "nema.URML", **HARBOUR}, "on PGA.*Its curves are on SD and impact force"),
        ({"class": "C1L", "code_level": "low", "at": "SA(0.3)=1 g"}, r"SA\(0.3\).*SD and PGA"),
        ({"class": "C1L", "code_level": "low", "at": 0.3}, "Name the measure and the unit"),
        ({"class": "C1L", "code_level": "low"}, "Give one of"),
        ({"class": "C1L", "code_level": "low", **PGA, **HARBOUR}, "Give one of"),
        (PGA, "Name a building class"),
    ],
)
def test_a_request_that_cannot_be_answered_says_why(shipped, inputs, cause):
    with pytest.raises(InputError, match=cause):
        shipped.query("lookup", **inputs)


def mixture(catalog, first, second, weights=(0.7, 0.3)):
    ids = add(catalog, "first", first), add(catalog, "second", second)
    links = [{"record": id, "weight": weight} for id, weight in zip(ids, weights, strict=True)]
    return add(catalog, "test.MIX", building_class("MIX", links))


def test_a_weighted_class_gives_the_weighted_loss(catalog):
    losses = [vulnerability(table([0.1, 1], [loss, loss])) for loss in (0.1, 0.3)]
    result = lookup(catalog, mixture(catalog, *losses), **PGA)
    assert result["mean_damage_ratio"] == pytest.approx(0.16)


def test_a_weighted_class_gives_the_weighted_risk(catalog):
    curves = fragility(lognormal(1e-5, 0.1)), fragility(lognormal(1e5, 0.1))
    result = lookup(catalog, mixture(catalog, *curves), points=["100=0.1 g", "1000=0.2 g"])
    assert result["annual_rate"] == pytest.approx([0.7 * 0.01])
    assert result["probability"] == pytest.approx([0.7 * stats.expon.cdf(0.5)])


def test_weights_that_do_not_sum_to_one_are_refused(catalog):
    curve = fragility(lognormal(0.3, 0.5))
    with pytest.raises(InputError, match="sum to 0.9"):
        mixture(catalog, curve, curve, weights=(0.6, 0.3))


def test_pins_repeat_a_result_after_the_catalog_changes(catalog):
    request = {"material": "wood", "storeys": 5, "code_level": "low", **PGA}
    before = catalog.query("lookup", **request)
    changed = catalog.show("hazus.W2.low.pga")["content"]
    changed["limit_states"][0]["curve"]["median"] = 0.05
    catalog.save("hazus.W2.low.pga@1", changed, reason="Test")
    assert catalog.query("lookup", **request)["probability"] != before["probability"]

    rival = [{"record": "hazus.W1.low.pga", "code_level": "low"}]
    add(catalog, "test.T", building_class("T", rival, material="wood", storeys={"lowest": 1}))
    again = catalog.query("lookup", **request, pin=before["records"])
    assert again["probability"] == before["probability"]
    assert again["warnings"] == [
        "hazus.W2.low.pga@1 is superseded by revision 2.",
        *before["warnings"],
    ]


def test_a_ranking_says_which_classes_each_kind_of_repair_cost_is_for(shipped):
    classes = [{"class": "hazus.C1L", "code_level": "low"}, {"class": "nema.C1L1"}]
    notes = shipped.query("rank", classes=classes, place="Pohang", occupancy="RES3")["notes"]
    costs = [note.partition(": Repair cost")[0] for note in notes if "Repair cost" in note]
    assert costs == ["hazus.C1L", "nema.C1L1"]
