"""Classes from attributes. The expected shares are read from the rules' published tables."""

import itertools
import pickle

import numpy as np
import pyarrow as pa
import pytest

from fragcat_catalog.errors import InputError
from fragcat_catalog.records import parse_record
from fragcat_compute.queries.class_rules.attributes import occupancy_of, year_of
from fragcat_compute.queries.class_rules.classifier import Classifier
from fragcat_compute.queries.class_rules.districts import district_place
from fragcat_compute.queries.class_rules.request import ClassRuleInput
from fragcat_compute.queries.classes.building_choice import BuildingInput, choose_building
from fragcat_compute.queries.places.finding import find_place
from tests.support.records import add

KOREA, USA = {"class_rule": "korea.classes"}, {"class_rule": "usa.classes"}
LOW = {"code_level": "low"}


def classifier(context, **inputs):
    return Classifier.of(context, ClassRuleInput(**inputs))


def weights(outcome):
    assert not outcome.problem
    return {share.record: share.weight for share in outcome.classes}


def rule(rows, **fields):
    named = {"kind": "class rule", "name": "Ours", "provenance": {"source": "Us"}}
    return named | {"rows": rows, "scheme": "hazus"} | fields


@pytest.mark.parametrize(
    ("structure", "use"),
    [
        ("21", "02000"),
        ("21.0", "2001"),
        ("철근콘크리트구조", "공동주택"),
        ("철근 콘크리트조", "아파트"),
    ],
)
def test_the_register_is_read_by_code_or_by_name(context, structure, use):
    cells = {"structure": structure, "use": use, "storeys": "15", "year_built": "19950312"}
    found = classifier(context, **KOREA).outcome(**cells)
    assert weights(found) == {"nema.C1M": 0.1, "nema.C3M": 0.9}
    assert [share[1::2] for share in found.classes] == [("low", "hazus.C1H"), ("low", "hazus.C2H")]
    assert found.occupancy == "RES3"
    assert "korea.classes@1" in context.records
    assert "not surveyed" in context.warnings[0]


def test_a_lost_leading_zero_is_not_another_use(context):
    rules = classifier(context, class_rule="korea.flood-classes")
    assert [rules.outcome(use=code).occupancy for code in ("2000", "20000")] == ["RES3", "COM3"]


def test_koreas_two_rules_name_the_same_systems(context):
    """NEMA and Hazus swap C2 and C3."""
    nema, hazus = (classifier(context, class_rule=f"korea.{n}classes") for n in ("", "hazus-"))
    for structure, use, storeys in itertools.product(("11", "21", "26"), ("RES3", "COM4"), "1579"):
        cells = {"structure": structure, "use": use, "storeys": storeys, "code_level": "low"}
        own, other = (
            {
                context.peek(id).content.asset.system: w
                for id, w in weights(one.outcome(**cells)).items()
            }
            for one in (nema, hazus)
        )
        assert own == other


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"use": "RES1-1SNB", "region": "483019501001718"}, {"W1": 1}),
        (  # The published row sums to 101.
            {"use": "RES1", "region": "AZ", "year_built": "1949"},
            {"W1": 60 / 101, "RM1L": 25 / 101, "URML": 16 / 101},
        ),
        (  # A census block in Arizona, without its leading zero.
            {"use": "RES1", "region": "40130101011000", "year_built": "1949", "structure": "M"},
            {"RM1L": 25 / 41, "URML": 16 / 41},
        ),
        ({"use": "RES2"}, {"MH": 1}),
        ({"use": "COM1", "structure": "H"}, {"MH": 1}),
        ({"use": "RES3B", "structure": "W", "region": "Texas", "storeys": "5"}, {"W2": 1}),
        ({"class": "C1", "scheme": "Hazus", "storeys": "2"}, {"C1L": 1}),
        ({"class": "hazus.C1", "storeys": "3.5"}, {"C1M": 1}),
    ],
)
def test_us_inventories(context, cells, expected):
    found = classifier(context, **USA, **LOW).outcome(**{"storeys": "1"} | cells)
    assert weights(found) == pytest.approx({f"hazus.{code}": w for code, w in expected.items()})


def test_flood_curves_follow_the_use(context):
    rules = classifier(context, class_rule="usa.flood-classes")
    found = rules.outcome(use="RES3A", storeys="two", year_built="old")
    assert weights(found) == {"jrc.residential-buildings.north-america": 1}
    assert found.occupancy == "RES3"


@pytest.mark.parametrize(
    ("inputs", "cells", "cause"),
    [
        (KOREA, {"structure": "99", "storeys": "1"}, "No row of korea.classes fits"),
        (KOREA, {"structure": "77", "storeys": "1"}, "knows no structure '77'"),
        (KOREA, {"structure": "21", "use": "99000", "storeys": "1"}, "knows no use '99000'"),
        (KOREA, {"structure": "21", "storeys": "0"}, "needs the number of storeys"),
        (KOREA, {"structure": "11", "storeys": "-1"}, "'-1' is not a number of storeys"),
        (KOREA, {"structure": "11", "storeys": "1", "year_built": "95"}, "'95' is not a year"),
        (KOREA, {"structure": "32", "storeys": "9"}, "No row of korea.classes fits"),
        (KOREA, {"storeys": "2"}, "needs the structure or the use"),
        (USA, {"use": "COM1", "structure": "W", "storeys": "1"}, "needs the state"),
        (USA, {"use": "COM1", "region": "Ontario", "storeys": "1"}, "knows no region"),
        (USA | LOW, {"use": "COM1", "region": "CA", "storeys": "1"}, "needs the year"),
        (USA, {"use": "RES2", "year_built": "1990"}, "depends on the UBC zone"),
        (USA, {"use": "RES2"}, "no code level and no year"),
        (LOW, {"class": "C1", "storeys": "2"}, "could be hazus.C1L or nema.C1L1"),
        (LOW, {"class": "hazus.C1"}, "needs the number of storeys"),
        ({}, {"class": "hazus.C1L", "year_built": "1990"}, "only with `ubc_zone`"),
    ],
)
def test_a_building_that_no_rule_fits_is_reported(context, inputs, cells, cause):
    found = classifier(context, **inputs).outcome(**cells)
    assert cause in found.problem
    assert not found.classes


def test_a_row_agrees_with_the_lookup_of_one_building(context):
    cases = [
        *(
            (KOREA, {"structure": structure, "use": use, "storeys": storeys}, year, area)
            for structure, storeys in [("11", 2), ("21", 1), ("21", 3), ("21", 7), ("51", 2)]
            for use in ("RES1", "COM1")
            for year in (1988, 1989, 2005, 2006, 2018)
            for area in (None, 499, 500)
        ),
        *(
            (USA | {"ubc_zone": zone}, {"use": "COM1", "region": "CA", "storeys": 2}, year, None)
            for zone in ("2B", "4")
            for year in (1940, 1941, 1973, 1974)
        ),
    ]
    levels = set()
    for inputs, cells, year, area in cases:
        rules = context.once(str(inputs), lambda inputs=inputs: classifier(context, **inputs))
        texts = {name: str(value) for name, value in (cells | {"year_built": year}).items()}
        for share in rules.outcome(area, **texts).classes:
            asked = BuildingInput(
                building_class=share.record,
                storeys=cells["storeys"],
                occupancy=cells["use"],
                year_built=year,
                total_floor_area=area,
                ubc_zone=inputs.get("ubc_zone"),
            )
            one = choose_building(context, asked, rules.code_rule.id, by_spectrum=True)
            lender = one.counterpart.revision.id if one.counterpart else ""
            assert (share.code_level, share.lender) == (one.code_level, lender), asked
            levels.add(share.code_level)
    assert levels == {"pre", "low", "moderate", "high"}


def test_columns_give_what_each_row_gives_alone(context):
    random, count = np.random.default_rng(17), 300
    choices = {
        "structure": ["11", "21", "31", "51", "99", ""],
        "use": ["01000", "02000", "17000", "x", ""],
        "storeys": [*map(str, range(18))],
        "year_built": ["", "19880301", "1997-01-02", "2018"],
    }
    cells = {name: random.choice(values, count).tolist() for name, values in choices.items()}
    areas = np.where(random.random(count) < 0.2, np.nan, random.lognormal(6, 2, count))
    sent = pickle.loads(pickle.dumps(classifier(context, **KOREA)))
    which, outcomes = sent.classify({name: pa.array(own) for name, own in cells.items()}, areas)
    assert len(set(outcomes)) == len(outcomes) < count
    alone = classifier(context, **KOREA)
    for row in range(count):
        own = {name: values[row] for name, values in cells.items()}
        assert outcomes[which[row]] == alone.outcome(areas[row], **own)


def test_the_first_filled_column_counts(context):
    years = [pa.array(["19800101", "", None]), pa.array(["20100101"] * 3)]
    columns = {"class": pa.array(["hazus.C1M"] * 3), "year_built": years}
    which, outcomes = classifier(context, code_rule="korea.code-levels").classify(columns)
    assert [outcomes[at].classes[0].code_level for at in which] == ["pre", "moderate", "moderate"]


@pytest.mark.parametrize(
    ("text", "occupancy"),
    [("RES1-2SWB", "RES1"), ("res3f", "RES3"), ("COM10", "COM10"), ("Res", "Res")],
)
def test_occupancies_lose_their_subdivision(text, occupancy):
    assert occupancy_of(text) == occupancy


@pytest.mark.parametrize("text", ["1995", "1995.0", "199503", "19950312", "1995. 3. 12", "1995년"])
def test_a_year_is_read_from_a_date(text):
    assert year_of(text) == 1995


def test_our_own_rule_can_tell_subdivisions_apart(catalog, request):
    rows = [
        {"occupancy": "RES3", "classes": {"C2": 100}},
        {"occupancy": "RES3A", "classes": {"W1": 50, "hazus.W2@1": 50}},
    ]
    add(catalog, "ours", rule(rows))
    rules = classifier(request.getfixturevalue("context"), class_rule="ours", **LOW)
    assert weights(rules.outcome(use="RES3B", storeys="9")) == {"hazus.C2H": 1}
    duplex = rules.outcome(use="RES3A")
    assert (weights(duplex), duplex.occupancy) == ({"hazus.W1": 0.5, "hazus.W2@1": 0.5}, "RES3")


ALL_W1 = {"classes": {"W1": 100}}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (rule([{"classes": {"W1": 0.5, "W2": 0.5}}]), "sum to 100 %, but they sum to 1"),
        (rule([ALL_W1 | {"from_year": 1990, "to_year": 1980}]), "runs backwards"),
        (rule([ALL_W1 | {"structure": "wod"}], structures=[{"name": "wood"}]), "Row 1 names 'wod'"),
        (rule([ALL_W1 | {"occupancy": "REZ1"}], uses=[{"name": "RES1"}]), "Row 1 names 'REZ1'"),
        (
            rule([ALL_W1], uses=[{"name": "A", "codes": ["01"]}, {"name": "B", "codes": ["1"]}]),
            "'1' appears twice",
        ),
    ],
)
def test_a_wrong_rule_is_refused(content, cause):
    with pytest.raises(InputError, match=cause):
        parse_record(content)


@pytest.mark.parametrize(
    ("code", "name"),
    [("11110", "종로구"), ("4711325000", "북구"), ("42820", "강원"), ("51820", "강원")],
)
def test_a_district_code_leads_to_its_place(context, code, name):
    assert name in find_place(context, district_place(code)).korean_name
    assert district_place("99999") is None
