import hashlib
import math

import pytest

from fragcat import InputError, NotFoundError
from fragcat_catalog.records import canonical_json, parse_record
from fragcat_catalog.units import COMMON_UNITS, _unit_from_pint, parse_unit
from tests.support.records import (
    PGA,
    add,
    building_class,
    fragility,
    hazard_table,
    lognormal,
    power_law,
    record,
    table,
    vulnerability,
    with_first_median,
)

CURVE = lognormal(0.3, 0.5)
POINT = {"displacement": 1, "acceleration": 0.2}
UNITS = {"displacement_unit": "cm", "acceleration_unit": "g"}
TOO_MUCH = {"form": "by state", "states": ["a"], "rows": [{"name": "all", "values": [50]}]}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (fragility(lognormal(0.3, 0)), "beta: It should be greater than 0"),
        (fragility(lognormal(math.nan, 0.5)), "median: It should be"),
        (fragility(lognormal(True, 0.5)), "A number is needed"),
        (fragility(lognormal(0.5, 0.5), CURVE), r"median of ds2 \(0.3\) is below that of ds1"),
        (fragility(), "limit_states"),
        (fragility(table([0.1, 0.2], [0.5, 0.4])), "must not fall"),
        (fragility(table([0.2, 0.1], [0.4, 0.5])), "must rise"),
        (fragility(table([0.1, True], [0.4, 0.5])), "A number is needed"),
        (fragility(table([0.1, 0.2], [0.4, True])), "A number is needed"),
        (fragility(table([0.1, math.inf], [0.4, 0.5])), "finite"),
        (fragility(table([0.1, 0.2], [0.4, 1.5])), "less than or equal to 1"),
        (fragility(table([0.1, 0.2], [0.4])), "1 values for 2 intensities"),
        (fragility(table([-0.1, 0.2], [0, 0.5])), "PGA cannot be negative"),
        (fragility(CURVE, measure={"name": "PGA", "unit": "cm"}), "does not fit PGA"),
        (fragility(CURVE, measure={"name": "Sa", "unit": "g"}), "needs its period"),
        (fragility(CURVE, measure=PGA | {"period": 1}), "PGA has no period"),
        (fragility(CURVE, provenance={"source": " "}), "source: This must not be empty"),
        (fragility(CURVE, name="a\x1b[31m"), "control character"),
        (fragility(CURVE, no_damage_limt=0.1), "'no_damage_limt' is not a known field"),
        (fragility(CURVE, valid_range={"lower": 2, "upper": 1}), "is empty"),
        (fragility(CURVE, asset={"code": "C1"}), "needs its scheme"),
        (
            vulnerability(
                table([0.1, 1], [0.5, 0.6]), spread={"distribution": "beta", "covs": [1.2, 0]}
            ),
            "No beta distribution has mean 0.5 and CoV 1.2",
        ),
        (hazard_table([0.1, 0.2], [1e-3, 2e-3]), "rises between the levels 0.1 and 0.2"),
        (power_law(1e-4, 2, {"name": "SA", "unit": "g"}), "needs its period"),
        (power_law(1e-4, 2, period_exponent=-1), "needs the measure SA"),
        (record("capacity", **UNITS, yield_point=POINT, ultimate_point=POINT), "above the yield"),
        (
            record("consequence", quantity="damage ratio", unit="ratio", model=TOO_MUCH),
            "more than the whole",
        ),
        (building_class(None, []), "needs a scheme and a code"),
        ({"kind": "fragile"}, "A record's kind is"),
    ],
)
def test_a_wrong_record_is_refused_with_its_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        parse_record(content)


def test_the_stored_text_and_its_hash_are_fixed(catalog):
    stored = (
        '{"kind":"fragility","limit_states":[{"curve":{"beta":0.5,"form":"lognormal","median":0.3},'
        '"name":"ds1"}],"measure":{"name":"PGA","unit":"g"},"name":"조적",'
        '"provenance":{"source":"Test"}}'
    )
    content = fragility(CURVE, name="조적", aliases=[], asset={})
    assert canonical_json(parse_record(content)) == stored
    add(catalog, "mine", content)
    assert catalog.show("mine")["content_hash"] == hashlib.sha256(stored.encode()).hexdigest()


def test_the_listed_units_agree_with_pint():
    read_differently = {"g", "%g", "gal", "ratio", "%", "rad", "MMI"}
    for symbol in {
        symbol for units in COMMON_UNITS.values() for symbol in units
    } - read_differently:
        ours, pints = parse_unit(symbol), _unit_from_pint(symbol)
        assert (ours.dimension, ours.size) == (pints.dimension, pytest.approx(pints.size))


def test_a_pinned_revision_stays_as_it_was(each_catalog):
    id = "hazus.C1L.low.pga"
    before = each_catalog.show(id)
    each_catalog.save(
        f"{id}@1", with_first_median(each_catalog, id, 0.1), reason="Why", author="kim"
    )
    latest = each_catalog.show(id.upper())
    assert (latest["id"], latest["revision"], latest["parent"], latest["author"]) == (
        id,
        2,
        1,
        "kim",
    )
    assert each_catalog.show(f"{id}@1") == before | {"status": "superseded"}


@pytest.mark.parametrize(
    ("typed", "suggestion"),
    [
        ("hazus.C1L.hgih.sd", "hazus.C1L.high.sd"),
        ("korea-harbor.pga", "korea-harbour.pga"),
        ("hazus.C1L.low", "hazus.C1L.low.capacity"),
        ("C1L.low.pga", "hazus.C1L.low.pga"),
    ],
)
def test_a_typo_in_an_id_gets_suggestions(shipped, typed, suggestion):
    with pytest.raises(NotFoundError, match="Did you mean") as caught:
        shipped.show(typed)
    assert caught.value.suggestions[0] == suggestion


@pytest.mark.parametrize(
    ("reference", "cause"),
    [
        ("hazus.W1@9", "Its newest is 1"),
        ("hazus.W1@x", "does not pin"),
        ("", "cannot be an id"),
        ("a\0", "control"),
    ],
)
def test_a_wrong_reference_says_why(each_catalog, reference, cause):
    with pytest.raises(InputError, match=cause):
        each_catalog.show(reference)
