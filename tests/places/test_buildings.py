"""A building as its owner knows it."""

import csv
import math
import random

import pytest

import fragcat
from fragcat_catalog.seeding.folder import SEED_DATA

POHANG = {"place": "포항시 북구", "material": "concrete", "storeys": 4, "occupancy": "RES3"}


def rows(name):
    with (SEED_DATA / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def level_of(catalog, building, year, **more):
    asked = {"place": "Seoul", "site_class": "S4", "year_built": year, **more}
    return catalog.lookup(building, **asked).attrs["chosen"]["code_level"]


# From the history of article 32 of the Building Act's Enforcement Decree.
@pytest.mark.parametrize(
    ("building", "storeys", "more", "levels"),
    [
        ("hazus.C1M", 6, {}, {1988: "pre", 1989: "low", 2005: "low", 2006: "moderate"}),
        ("hazus.C1M", 4, {}, {1995: "pre", 2005: "pre", 2006: "moderate"}),
        ("hazus.C1M", 4, {"total_floor_area": 12_000}, {1996: "pre", 1997: "low"}),
        ("hazus.C1L", 2, {}, {2017: "pre", 2018: "moderate"}),
        ("hazus.C1L", 2, {"total_floor_area": "6000 ft2"}, {2015: "pre", 2016: "moderate"}),
        ("hazus.C1L", 1, {"occupancy": "COM1"}, {2020: "pre"}),
        ("hazus.C1L", 1, {"occupancy": "res1"}, {2017: "pre", 2018: "moderate"}),
        ("hazus.W1", 2, {"total_floor_area": 300}, {2020: "pre"}),
        ("hazus.W1", 2, {"occupancy": "RES1"}, {2020: "moderate"}),
        ("hazus.C3M", 4, {}, {2010: "low"}),  # An infilled frame has no moderate level.
        ("nema.C3L2", 4, {}, {1995: "pre", 2010: "moderate"}),
    ],
)
def test_koreas_code_level(shipped, building, storeys, more, levels):
    found = {year: level_of(shipped, building, year, storeys=storeys, **more) for year in levels}
    assert found == levels


@pytest.mark.parametrize(
    ("building", "zone", "levels"),
    [
        ("hazus.C1L", "4", {1940: "pre", 1941: "moderate", 1973: "moderate", 1974: "high"}),
        ("hazus.C1L", "2b", {1940: "pre", 1960: "low", 1990: "moderate"}),
        ("hazus.W1", "4", {1900: "moderate", 1990: "high"}),
        ("hazus.W1", "1", {1900: "low", 1990: "low"}),
    ],
)
def test_the_american_code_level(shipped, building, zone, levels):
    site = {"place": "Los Angeles", "site_class": "D", "ubc_zone": zone}
    assert {year: level_of(shipped, building, year, **site) for year in levels} == levels


@pytest.mark.parametrize(("place", "field"), [("Seattle", "ubc_zone"), ("Rome", "code_level")])
def test_a_year_alone_is_not_guessed_from(shipped, place, field):
    with pytest.raises(fragcat.AmbiguousError) as error:
        level_of(shipped, "hazus.C1L", 1990, place=place, site_class="C")
    assert error.value.field == field


def test_the_answer_states_the_rule_and_what_would_change_it(shipped):
    result = shipped.lookup("hazus.C1L", place="Seoul", year_built=2010).attrs
    assert "korea.code-levels@1" in result["records"]
    assert result["chosen"]["code_level_why"] == [
        "By the rule korea.code-levels, a building like this from 2010 is pre-code.",
        "A total floor area of 1,000 m² or more would make it moderate code.",
    ]
    assert any("With 3 storeys or more" in warning for warning in result["warnings"])


def test_a_given_code_level_beats_the_year_and_says_so(shipped):
    result = shipped.lookup("hazus.C1L", place="Seoul", year_built=1970, code_level="high").attrs
    assert result["chosen"]["code_level"] == "high"
    assert "The year was not used, because a code level was given." in result["warnings"]


def test_the_rule_can_be_edited_and_pinned(catalog):
    content = catalog.show("korea.code-levels")["content"]
    content["rows"].append({"code_level": "high", "from_year": 2020})
    catalog.save("korea.code-levels@1", content, reason="Our view")
    assert level_of(catalog, "hazus.C1M", 2021) == "high"
    assert level_of(catalog, "hazus.C1M", 2021, pin=["korea.code-levels@1"]) == "moderate"


@pytest.mark.parametrize(
    ("building", "storeys", "counterpart"),
    [
        ("C1L1", None, "C1L"),
        ("C1L2", None, "C1M"),
        ("C1L2", 3, "C1L"),
        ("C2M", None, "C3H"),
        ("C2M", 7, "C3M"),
        ("C3H", None, "C2H"),
        ("URMM", None, "URMM"),
    ],
)
def test_a_nema_class_shows_its_counterparts_own_result(shipped, building, storeys, counterpart):
    asked = {"place": "Rome", "site_class": "B", "occupancy": "RES3"}
    result = shipped.lookup(f"nema.{building}", storeys=storeys, **asked).attrs
    own = shipped.lookup(f"hazus.{counterpart}", code_level="pre", **asked).attrs
    assert result["counterpart"]["building_class"] == f"hazus.{counterpart}@1"
    assert result["counterpart"]["annual_rate"] == own["annual_rate"]
    assert "debris-flow.damage-ratios@1" not in result["records"]


def test_the_alternatives_are_the_lookups_that_they_stand_for(shipped):
    table = shipped.building(**POHANG, year_built=1995, value=1e6)
    hazus = ["C1M", "C2M", "C3M", "PC2M"]
    assert {name.partition("@")[0] for name in table["building_class"]} == {
        *(f"hazus.{code}" for code in hazus),
        *(f"nema.C{number}L2" for number in (1, 2, 3)),
    }
    assert (len(table), set(table["code_level"])) == (7 * 5, {"pre"})
    for row in table.iloc[::7].itertuples():
        asked = {"code_level": "pre", "site_class": row.site_class, "value": 1e6}
        one = shipped.lookup(row.building_class, **POHANG, **asked)
        assert row.heavy_damage_probability == pytest.approx(one.loc["extensive", "probability"])
        assert row.annual_loss == pytest.approx(one.attrs["annual_losses"]["loss"])
    on_s4 = table[table["site_class"] == "S4"]["heavy_damage_probability"]
    assert table.attrs["heavy_damage_probability"] == {"low": on_s4.min(), "high": on_s4.max()}
    unknowns = [one["unknown"] for one in table.attrs["worth_finding_out"]]
    assert unknowns == ["soil", "building class"]


@pytest.mark.parametrize(
    ("asked", "levels"),
    [
        ({"place": "Seoul"}, {"pre", "low", "moderate", "high"}),
        ({"place": "Rome", "year_built": 1990}, {"pre", "low", "moderate", "high"}),
        ({"place": "Seattle", "year_built": 1990}, {"low", "moderate", "high"}),
        ({"place": "Seattle", "year_built": 1990, "ubc_zone": "3"}, {"moderate"}),
    ],
)
def test_each_code_level_that_is_still_possible_is_shown(shipped, asked, levels):
    table = shipped.building(**asked, material="steel", system="moment frame", storeys=2)
    assert set(table["code_level"]) == levels


def test_too_vague_a_description_says_what_to_add(shipped):
    with pytest.raises(fragcat.InputError, match="Give the material"):
        shipped.building("Rome", storeys=2)


def test_an_unknown_soil_gives_the_result_on_each(shipped):
    asked = {"code_level": "low", "place": "Seoul", "occupancy": "RES3"}
    by_soil = shipped.lookup("hazus.C1L", **asked).attrs["by_site_class"]
    ratios = {one["site_class"]: one["annual_loss_ratio"] for one in by_soil}
    assert list(ratios) == ["S1", "S2", "S3", "S4", "S5"]
    assert [ratios["S1"], ratios["S4"]] == pytest.approx([1.635e-4, 8.817e-4], rel=0.002)


_NODES = random.Random(14).sample(rows("italy/grid.csv"), 6)


@pytest.mark.parametrize(
    "place",
    [
        *("Seoul", "Jeju"),  # Every district has the hazard of one of these.
        *(row["name"] for row in rows("usa/places.csv")),
        *(f"{node['latitude']},{node['longitude']}" for node in _NODES),
    ],
)
def test_all_50_classes_have_a_finite_answer(shipped, place):
    classes = [id for s in ("hazus", "nema") for id in shipped.search(kind="class", scheme=s).index]
    ranking = shipped.rank(classes, place=place, code_level="low", occupancy="RES3")
    figures = [*ranking["annual_loss_ratio"], *ranking["worst_state_probability"]]
    assert len(figures) == 2 * 50
    assert all(math.isfinite(figure) and 0 < figure < 1 for figure in figures)
