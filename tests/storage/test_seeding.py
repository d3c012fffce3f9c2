import hashlib
import tomllib
from collections import Counter

import pytest

from fragcat_catalog.records import canonical_json, parse_record
from fragcat_catalog.seeding import SEED_EDITION, seed
from fragcat_catalog.seeding.folder import SEED_DATA
from fragcat_catalog.seeding.shipped import shipped_records
from tests.support.records import with_first_median

# Not a check of the figures: it ties each edition to its content. Add a line for a new edition.
EDITION_DIGESTS = {1: "1c35aea99bcaa9fa", 2: "573ea8d235dcf32e"}
C1L = "hazus.C1L.low.pga"


@pytest.fixture(scope="module")
def records():
    return shipped_records()


def test_changed_data_comes_with_a_new_edition(records):
    content = "".join(id + canonical_json(record) for id, record in sorted(records.items()))
    assert hashlib.sha256(content.encode()).hexdigest()[:16] == EDITION_DIGESTS[SEED_EDITION]


def test_every_promised_record_is_shipped(records):
    hazus = Counter(id.split(".")[-1] for id in records if id.count(".") == 3)
    assert hazus == dict.fromkeys(["sd", "pga", "nsd", "nsa", "capacity"], 128)
    assert Counter(
        (id.split(".")[0], r.kind) for id, r in records.items() if id.count(".") < 3
    ) == {
        ("hazus", "building class"): 36,
        ("hazus", "consequence"): 36 + 28 + 1,
        ("nema", "building class"): 14,
        ("nema", "fragility"): 14,
        ("debris-flow", "vulnerability"): 14,
        ("debris-flow", "consequence"): 1,
        ("memphis-hospital", "demand model"): 7,
        ("memphis-hospital", "consequence"): 2,
        ("memphis", "hazard"): 1,
        ("korea-harbour", "hazard"): 1,
        ("caisson-breakwater", "fragility"): 1,
        ("rc-frame", "fragility"): 1,
        **{(country, "hazard map"): 1 for country in ("korea", "italy", "usa")},
        **{(country, "code rule"): 1 for country in ("korea", "usa")},
    }


def test_every_class_is_served_by_its_own_records(records):
    for building in (record for record in records.values() if record.kind == "building class"):
        assert building.served_by
        for link in (link for link in building.served_by if link.role != "contents"):
            asset = records[link.record].asset
            assert (asset.scheme, asset.code) == (building.asset.scheme, building.asset.code)
            assert asset.code_level == link.code_level


def test_every_table_has_its_provenance(records):
    for folder in (path for path in SEED_DATA.iterdir() if path.is_dir()):
        described = tomllib.loads((folder / "provenance.toml").read_text(encoding="utf-8"))
        assert set(described["tables"]) == {path.stem for path in folder.glob("*.csv")}
    for id, record in records.items():
        source = record.provenance
        assert all([source.citation, source.table, source.licence, source.caveats]), id
        assert ("not checked against the manual" in source.caveats[0]) == id.startswith("hazus.")


def test_seeding_again_changes_nothing(database, each_catalog, records):
    with database.writing() as connection:
        seed(connection, records, edition=2)
    assert set(each_catalog.search()["revision"]) == {1}


def reseed_with_median(database, catalog, median, edition):
    changed = parse_record(with_first_median(catalog, f"{C1L}@1", median))
    with database.writing() as connection:
        seed(connection, {C1L: changed}, edition)


def test_changed_shipped_data_adds_a_revision(database, each_catalog):
    reseed_with_median(database, each_catalog, 0.11, edition=2)
    assert each_catalog.parameters(C1L, f"{C1L}@1")["median"].tolist()[::4] == [0.11, 0.12]


def test_a_users_edit_turns_the_change_into_a_proposal(database, each_catalog):
    each_catalog.save(f"{C1L}@1", with_first_median(each_catalog, C1L, 0.1), reason="Our tests")
    for edition in (2, 3):
        reseed_with_median(database, each_catalog, 0.11, edition)
    assert each_catalog.show(C1L)["reason"] == "Our tests"
    proposal = each_catalog.query("damage", id=f"{C1L}@3", at="0.11 g")
    assert proposal["exceedance"][0] == pytest.approx(0.5)
    assert "not published" in proposal["warnings"][0]
    with pytest.raises(ValueError, match="no revision 4"):
        each_catalog.show(f"{C1L}@4")
