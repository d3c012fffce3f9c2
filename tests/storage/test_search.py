import csv

import pytest

from fragcat import InputError
from fragcat_catalog.seeding.folder import SEED_DATA
from tests.support.records import add, fragility, lognormal, with_first_median


def ids(catalog, text="", **filters):
    return catalog.search(text, **filters).index.tolist()


def test_text_in_english_and_korean(each_catalog):
    def nema_codes(text):
        return {id[5:7] for id in ids(each_catalog, text, kind="class", scheme="nema")}

    assert nema_codes("Shear Walls") == {"C3"}
    assert nema_codes("mason") == nema_codes("조적") == {"UR", "C2"}
    assert nema_codes("전단벽") == {"C3", "UR"}  # The paper calls URM a masonry shear wall.
    assert nema_codes("콘크리트전단벽") == {"C3"}
    assert ids(each_catalog, "방파제") == ["caisson-breakwater.pga"]
    assert "hazus.URML" not in ids(each_catalog, "reinforced masonry")


def test_the_best_match_comes_first(each_catalog):
    assert ids(each_catalog, "C1L")[0] == "hazus.C1L"
    assert ids(each_catalog, "C1L")[-1].startswith("debris-flow.C1L")
    assert ids(each_catalog, "HAZUS.c1l.low.sd")[0] == "hazus.C1L.low.sd"


def test_facets_combine(each_catalog):
    found = each_catalog.search(
        kind="fragility",
        hazard="earthquake",
        scheme="hazus",
        material="wood",
        storeys=3,
        code_level="pre",
        measure="pga",
        source="fema hazus",
    )
    assert found.index.tolist() == ["hazus.W2.pre.pga"]
    # A facet's own filter is left out of its counts, so that one can switch to another value.
    levels = {count["value"]: count["count"] for count in found.attrs["facets"]["code_level"]}
    assert levels == {"high": 1, "moderate": 1, "low": 1, "pre": 1}
    assert ids(each_catalog, measure="SA(0.544)") == ["memphis-hospital.brace-20"]


def test_a_parameter_range_holds_in_any_unit(each_catalog):
    with (SEED_DATA / "hazus" / "structure_by_pga.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if float(row["complete_median"]) < 0.5]
    expected = {f"hazus.{row['code']}.{row['code_level']}.pga" for row in rows}
    for id, median in [("weak", 480), ("strong", 500)]:
        content = fragility(lognormal(median, 0.5), measure={"name": "PGA", "unit": "gal"})
        content["limit_states"][0]["name"] = "Complete"
        add(each_catalog, id, content)
    expected.add("weak")
    with (SEED_DATA / "esrm20" / "fragility.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if float(row["complete_g"]) < 0.5]
    expected |= {f"esrm20.{row['code']}.fragility" for row in rows}
    assert set(ids(each_catalog, "complete-damage median under 0.5 g")) == expected
    assert set(ids(each_catalog, state="complete", median_below="50 %g")) == expected


def test_bounds_apply_to_one_limit_state(each_catalog):
    found = ids(each_catalog, "beta over 0.82 nema", median_above="9 in", median_below="24 cm")
    assert found == ["nema.C2L1.displacement"]


def test_only_the_published_revision_is_found(each_catalog):
    id = "hazus.W1.low.pga"
    each_catalog.save(f"{id}@1", with_first_median(each_catalog, id, 0.001), reason="Test")
    assert ids(each_catalog, median_below="0.002 g") == [id]
    assert ids(each_catalog, id) == [id]


def test_pages_cover_the_results_once(each_catalog):
    pages = [ids(each_catalog, "steel", limit=100, offset=offset) for offset in range(0, 600, 100)]
    assert [id for page in pages for id in page] == ids(each_catalog, "steel")
    assert len(pages[1]) == 100


@pytest.mark.parametrize("text", ["%", "_", "'; DROP TABLE records; --", "\\", "\U0010ffff"])
def test_punctuation_is_not_a_wildcard_or_sql(each_catalog, text):
    assert ids(each_catalog, text) == []


def test_an_empty_result_points_at_the_typo(shipped):
    assert "esrm20, hazus" in shipped.search(scheme="hasus").attrs["warnings"][0]
    assert "hazus.C1L.high.sd" in shipped.search("hazus.C1L.hihg.sd").attrs["warnings"][0]


@pytest.mark.parametrize(
    ("filters", "cause"),
    [
        ({"median_below": "0.5"}, "needs a unit"),
        ({"text": "median under 0.5"}, "needs a unit"),
        ({"median_above": "1 cm", "median_below": "1 g"}, "do not convert"),
        ({"kind": "curve"}, "not a kind"),
        ({"limit": 0}, "limit"),
    ],
)
def test_a_wrong_search_says_why(shipped, filters, cause):
    with pytest.raises(InputError, match=cause):
        shipped.search(**filters)
