"""What a search's results hold, and how they are sorted and grouped."""

import csv

import numpy as np
import pytest

import fragcat
from fragcat import InputError
from fragcat_catalog.records import parse_record
from fragcat_catalog.search.neighbours import near_duplicates
from fragcat_catalog.search.outlines import outlines
from fragcat_catalog.search.storeys import NO_TOP, heights_in
from fragcat_catalog.seeding.folder import SEED_DATA
from fragcat_compute.queries.basics.curves import curves_of
from tests.storage.test_released import FOLDER, unpacked
from tests.support.doors import Command
from tests.support.records import add, fragility, lognormal, table


def hazus_by_pga():
    with (SEED_DATA / "hazus" / "structure_by_pga.csv").open() as file:
        return {f"hazus.{row['code']}.{row['code_level']}.pga": row for row in csv.DictReader(file)}


def test_every_door_gives_the_medians_and_beta(shipped, command, client):
    medians = [0.12, 0.15, 0.27, 0.45]  # Hazus C1L, low code.
    for result in (
        command.json("search", "C1L low code PGA"),
        client.get("/api/v1/records?text=C1L+low+code+PGA").json,
    ):
        item = result["items"][0]
        assert [(s["median"], s["beta"]) for s in item["limit_states"]] == [
            (m, 0.64) for m in medians
        ]
        assert item["unit"] == "g"
        assert [0.45, 0.5] in item["limit_states"][-1]["points"]
    row = shipped.search("C1L low code PGA").iloc[0]
    assert (row["slight_median"], row["complete_median"], row["complete_beta"]) == (
        0.12,
        0.45,
        0.64,
    )


def test_a_class_is_listed_with_its_curves_at_each_code_level(command):
    curves = command.json("search", "hazus.RM1L")["items"][0]["curves"]
    assert [curve["code_level"] for curve in curves] == ["high", "moderate", "low", "pre"]
    for curve in curves:
        stated = hazus_by_pga()[curve["id"]]
        assert curve["limit_states"][-1]["median"] == float(stated["complete_median"])


@pytest.mark.parametrize(
    "curve",
    [
        lognormal(0.4, 0.6),
        {"form": "normal", "mean": 0.5, "std": 0.3},
        {"form": "weibull", "scale": 0.5, "shape": 2.5},
        {"form": "tabulated", "intensities": [*range(1, 41)], "values": [*np.linspace(0, 1, 40)]},
    ],
)
@pytest.mark.parametrize(
    "limits", [{}, {"no_damage_limit": 0.3}, {"valid_range": {"upper": 1.5, "clamp": True}}]
)
def test_the_points_of_a_small_picture_lie_on_the_curve(curve, limits):
    record = parse_record(fragility(curve, **limits))
    x, y = np.array(outlines(record)[0]).T
    assert curves_of("", record).curves.exceedance(x)[0] == pytest.approx(y, abs=1e-4)


def test_medians_sort_in_any_unit(each_catalog):
    for id, median in [("ours.weak", 10), ("ours.strong", 9000)]:
        content = fragility(lognormal(median, 0.5), measure={"name": "PGA", "unit": "gal"})
        content["limit_states"][0]["name"] = "Slight"
        add(each_catalog, id, content)
    found = each_catalog.search(sort="slight median", measure="PGA").index.tolist()
    stated = {id: float(row["slight_median"]) for id, row in hazus_by_pga().items()}
    assert found[0] == "ours.weak"
    assert [stated[id] for id in found if id in stated] == sorted(stated.values())
    down = each_catalog.search(sort="slight median", measure="PGA", descending=True, limit=1)
    assert down.index.tolist() == ["ours.strong"]


def test_measures_are_sorted_apart_and_records_without_the_parameter_come_last(each_catalog):
    found = each_catalog.search("hazus C1L", sort="median")
    assert found["measure"][:16].tolist() == ["PGA"] * 4 + ["SD"] * 8 + ["PFA"] * 4
    assert found["complete_median"][4:12].is_monotonic_increasing
    assert found["complete_median"][16:].isna().all()
    betas = each_catalog.search("hazus C1L", sort="β", descending=True, limit=5, offset=2)
    assert betas["complete_beta"].tolist() == sorted(found["complete_beta"][:16])[::-1][2:7]


@pytest.mark.parametrize(("sort", "cause"), [("name", "cannot sort"), ("sligth median", "sligth")])
def test_a_wrong_sort_says_why(shipped, sort, cause):
    with pytest.raises(InputError, match=cause):
        shipped.search(sort=sort)


def test_variants_take_one_row_and_none_is_lost(each_catalog):
    for number in range(30):
        name = f"Zinc {'shed' if number < 28 else 'barn'}. Roof number {number}"
        add(each_catalog, f"ours.{number}", fragility(lognormal(1, 0.5), name=name))
    grouped = each_catalog.search("zinc", grouped=True)
    assert grouped["variants"].fillna(0).to_dict() == {"ours.0": 27, "ours.28": 0, "ours.29": 0}
    assert grouped.attrs["total"] == len(each_catalog.search("zinc")) == 30
    assert len(each_catalog.search("zinc", variants_of="ours.5", grouped=True)) == 28


def test_the_european_classes_do_not_bury_the_curves_of_hazus(shipped):
    found = shipped.search("concrete", grouped=True, limit=50)
    assert "hazus.C1L.high.pga" in found.index
    classes = found[(found["scheme"] == "esrm20") & (found["kind"] == "building class")]
    every = shipped.search(material="concrete", scheme="esrm20", kind="class")
    assert (classes["variants"].fillna(0) + 1).sum() == len(every) > 300


@pytest.mark.parametrize(
    ("text", "height"),
    [
        ("5-storey", (5, 5)),
        ("Single story", (1, 1)),
        ("four to seven floors", (4, 7)),
        ("(3–5 Stories)", (3, 5)),
        ("Two or More Stories", (2, NO_TOP)),
        ("over 10 storeys", (11, NO_TOP)),
        ("up to 3 storeys", (1, 3)),
        ("midrise", (4, 7)),
        ("콘크리트5층", (5, 5)),
        ("15층 이상", (15, NO_TOP)),
        ("peak floor acceleration", None),
        ("C1 storey drift", None),
        ("0.5 storey", None),
    ],
)
def test_a_height_is_read(text, height):
    assert list(heights_in(text)[0].values()) == ([height] if height else [])


def test_a_height_in_a_name_counts_when_the_record_states_none(catalog):
    add(
        catalog, "ours.mall", fragility(lognormal(1, 0.5), name="Zinc mall, Mid-Rise (3-5 Stories)")
    )
    add(catalog, "ours.alias", fragility(lognormal(1, 0.5), aliases=["Lead 9 storey"]))
    assert catalog.search("lead ９ storeys").index.tolist() == ["ours.alias"]
    assert [len(catalog.search(f"zinc {count} storeys")) for count in (2, 4, 6)] == [0, 1, 0]


def test_a_teams_own_record_is_found_by_an_everyday_word_and_its_korean_name(catalog):
    named = {"name": "Apartment survey", "korean_name": "포항 조사"}
    add(catalog, "aaa.flats", fragility(lognormal(1, 0.5), **named))
    assert catalog.search("apartment", kind="fragility").index[0] == "aaa.flats"
    assert catalog.search("포항 조사")["korean_name"].tolist() == ["포항 조사"]


def test_a_search_sees_what_another_program_has_just_changed(each_catalog, db):
    def found():
        return each_catalog.search("zinc beta under 0.2", kind="fragility").index.tolist()

    assert found() == []
    with fragcat.open(db) as other:
        add(other, "ours.a", fragility(lognormal(1, 0.1), name="Zinc"))
        assert found() == ["ours.a"]
        other.retire("ours.a", reason="Test")
        assert found() == []


def test_tables_with_one_median_are_duplicates_only_if_their_points_agree(catalog):
    def twins(values, unit="g", size=1):
        curve = table([size * x for x in (1, 2, 3)], values)
        record = parse_record(fragility(curve, measure={"name": "PGA", "unit": unit}))
        with catalog._reader() as reader:
            return near_duplicates(reader, "ours.new", record)

    add(catalog, "ours.a", fragility(table([1, 2, 3], [0.1, 0.5, 0.9])))
    assert twins([0.11, 0.5, 0.9], "%g", 100) == ["ours.a"]
    assert twins([0.3, 0.5, 0.6]) == []


def assert_searches_alike(db, fresh):
    with fragcat.open(db) as upgraded:
        for text in ("unreinforced masonry", "5층 아파트", "가속도 민감", "flood", "steel"):
            found = upgraded.search(text, grouped=True).index.tolist()
            assert found == fresh.search(text, grouped=True).index.tolist() != []


def test_an_upgraded_catalog_searches_as_a_new_one(shipped, tmp_path):
    assert_searches_alike(unpacked("schema-0005.db", tmp_path), shipped)


def test_a_restored_backup_searches_as_a_new_catalog(shipped, empty_db):
    Command(empty_db).json("restore", FOLDER / "schema-0005.backup")
    assert_searches_alike(empty_db, shipped)
