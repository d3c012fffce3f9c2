import hashlib
import lzma
import re
import tomllib
from collections import Counter
from pathlib import Path

import pytest

import fragcat
from fragcat_catalog.records import canonical_json, parse_record
from fragcat_catalog.records.names import korean_name
from fragcat_catalog.seeding import SEED_EDITION, seed
from fragcat_catalog.seeding.collections import shipped_collections
from fragcat_catalog.seeding.folder import SEED_DATA
from fragcat_catalog.seeding.shipped import shipped_records
from tests.support.records import add, fragility, lognormal, with_first_median

# Not a check of the figures: it ties each edition to its content. Add a line for a new edition.
EDITION_DIGESTS = {1: "1c35aea99bcaa9fa", 2: "573ea8d235dcf32e", 3: "e6a8de198c550aea"}
C1L = "hazus.C1L.low.pga"


@pytest.fixture(scope="module")
def records():
    return shipped_records()


def test_changed_data_comes_with_a_new_edition(records):
    content = "".join(id + canonical_json(record) for id, record in sorted(records.items()))
    assert hashlib.sha256(content.encode()).hexdigest()[:16] == EDITION_DIGESTS[SEED_EDITION]


def test_every_promised_record_is_shipped(records):
    by_level = {id for id in records if id.startswith("hazus.") and id.count(".") == 3}
    hazus = Counter(id.split(".")[-1] for id in by_level)
    assert hazus == dict.fromkeys(["sd", "pga", "nsd", "nsa", "capacity"], 128)
    assert Counter(
        (id.split(".")[0], r.kind) for id, r in records.items() if id not in by_level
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
        ("korea", "class rule"): 3,
        ("usa", "class rule"): 2,
        ("esrm20", "building class"): 511,
        ("esrm20", "fragility"): 511,
        ("esrm20", "consequence"): 1,
        ("jrc", "building class"): 30,
        ("jrc", "vulnerability"): 30,
    }


def test_every_class_is_served_by_its_own_records(records):
    for building in (record for record in records.values() if record.kind == "building class"):
        assert building.served_by
        for link in (link for link in building.served_by if link.role != "contents"):
            asset = records[link.record].asset
            assert (asset.scheme, asset.code) == (building.asset.scheme, building.asset.code)
            assert asset.code_level == (link.code_level or building.asset.code_level)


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


def test_a_users_record_of_another_kind_keeps_its_id(database, each_catalog, records, caplog):
    add(each_catalog, "ours.A", fragility(lognormal(0.3, 0.5)))
    with database.writing() as connection:
        seed(connection, {"ours.A": records["hazus.W1"]}, edition=4)
    assert len(each_catalog.history("ours.A")["revisions"]) == 1
    assert "ours.A" in caplog.text


def test_an_upgrade_revises_only_what_changed(tmp_path):
    """Korean names are no part of the records, so they leave pins and derived records alone."""
    released = Path(__file__).with_name("released") / "schema-0005.db.xz"
    (tmp_path / "old.db").write_bytes(lzma.decompress(released.read_bytes()))
    with fragcat.open(tmp_path / "old.db") as catalog:
        revised = catalog.search().query("revision > 1").index
        by_upgrade = [id for id in revised if "edition 3" in catalog.show(id)["reason"]]
        assert sorted(by_upgrade) == ["hazus.URML.casualties", "hazus.URMM.casualties"]
        assert (
            "falls from 0.4 %"
            in catalog.show(by_upgrade[0])["content"]["provenance"]["caveats"][-1]
        )


def test_every_record_has_a_korean_name_of_its_own(records):
    names = {id: korean_name(record) or "" for id, record in records.items()}
    assert [id for id, name in names.items() if not re.search("[가-힣]", name)] == []
    assert len(set(names.values())) == len({record.name for record in records.values()})
    assert names["hazus.C1L"] == "Hazus C1L: 콘크리트 모멘트골조, 1~3층"


def test_a_korean_name_follows_the_name_unless_it_is_given(records):
    shipped = records[C1L]
    assert "korean_name" not in canonical_json(shipped)
    assert korean_name(shipped.model_copy(update={"name": "Our {0} frame, low code"})) is None
    assert korean_name(shipped.model_copy(update={"korean_name": "우리 골조"})) == "우리 골조"


def test_every_collection_is_described_in_both_languages(records):
    collections = shipped_collections()
    assert set(collections) == {id.partition(".")[0] for id in records} | {"simcenter"}
    for one in collections.values():
        for text in (one.name, one.holds, one.use, one.licence):
            assert re.search("[가-힣]", text.by_language["ko"])
            assert not re.search("[가-힣]", text)
