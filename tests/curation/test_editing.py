import math
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from scipy import stats

from fragcat import ConflictError, InputError, NotFoundError
from fragcat_webui.app import create_app
from tests.support.records import (
    SHIPPED_COUNT,
    add,
    building_class,
    fragility,
    lognormal,
    table,
    with_first_median,
)

C1L = "hazus.C1L.low.pga"


def edit(catalog, median, after=1, **options):
    content = with_first_median(catalog, f"{C1L}@1", median)
    return catalog.save(f"{C1L}@{after}", content, reason=f"Median {median}", **options)


def slight_median(catalog, reference=C1L, **options):
    return catalog.parameters(reference, **options)["median"][0]


def test_twenty_simultaneous_edits_have_one_winner(database, each_catalog):
    app, url, together = create_app(database), f"/api/v1/records/{C1L}", Barrier(20)
    read = {"If-Match": app.test_client().get(url).headers["ETag"]}
    contents = [with_first_median(each_catalog, C1L, 0.05 + n / 1000) for n in range(20)]

    def put(content):
        together.wait()
        return app.test_client().put(url, json={"content": content, "reason": "Race"}, headers=read)

    with ThreadPoolExecutor(20) as pool:
        statuses = [response.status_code for response in pool.map(put, contents)]
    assert sorted(statuses) == [200] + [412] * 19
    assert len(each_catalog.history(C1L)["revisions"]) == 2
    assert each_catalog.show(C1L)["content"] == contents[statuses.index(200)]


def test_what_cannot_be_saved(catalog):
    content = catalog.show(C1L)["content"]
    with pytest.raises(ConflictError, match="exists already"):
        catalog.save(C1L.upper(), content, reason="Again")
    with pytest.raises(InputError, match="Nothing has changed"):
        catalog.save(f"{C1L}@1", content, reason="Same")
    with pytest.raises(InputError, match="reason: This must not be empty"):
        catalog.save("new", content, reason=" ")
    with pytest.raises(InputError, match="cannot change its kind"):
        catalog.save("memphis.sa@1", content, reason="Other kind")


def test_a_draft_is_used_only_when_asked_for_by_name(catalog):
    edit(catalog, 0.1, status="draft")
    catalog.save("new", fragility(lognormal(0.3, 0.5)), reason="Test", status="draft")
    assert slight_median(catalog) == 0.12
    assert "its status is draft" in catalog.query("damage", id=f"{C1L}@2", at="1 g")["warnings"][0]
    with pytest.raises(NotFoundError, match="ask for new@1"):
        catalog.damage("new", "1 g")
    assert catalog.search(source="Test").empty
    catalog.review(f"{C1L}@2", "publish")
    assert slight_median(catalog) == 0.1


def test_revert_adds_a_revision(each_catalog):
    edit(each_catalog, 0.1, author="kim")
    assert "As revised by kim" in each_catalog.show(C1L)["citation"]
    each_catalog.revert(f"{C1L}@1", reason="Undo")
    first, second, third = each_catalog.history(C1L)["revisions"]
    assert [one["status"] for one in (first, second, third)] == [
        "superseded",
        "superseded",
        "published",
    ]
    assert first["content_hash"] == third["content_hash"] != second["content_hash"]
    assert (second["author"], second["reason"], third["parent"]) == ("kim", "Median 0.1", 1)


def test_a_retired_record_resolves_only_when_pinned(each_catalog):
    each_catalog.retire(C1L, reason="Wrong soil")
    assert C1L not in each_catalog.search("C1L").index
    assert each_catalog.search(retired=True).index.tolist() == [C1L]
    with pytest.raises(NotFoundError, match="retired .Wrong soil"):
        each_catalog.lookup("C1L", code_level="low", at="PGA=0.3 g")
    with pytest.raises(InputError, match="Restore it"):
        edit(each_catalog, 0.1)
    assert "Wrong soil" in each_catalog.query("damage", id=f"{C1L}@1", at="1 g")["warnings"][0]
    # The class's other curves still serve it.
    assert each_catalog.query("lookup", building_class="C1L", code_level="low", at="SD=1 cm")[
        "records"
    ]
    each_catalog.restore(C1L, reason="It was right")
    assert slight_median(each_catalog) == 0.12


@pytest.mark.parametrize("origin", [C1L, "rc-frame.pga", "debris-flow.URML"])
def test_a_scaled_clone_needs_that_much_more_intensity(catalog, origin):
    clone = catalog.clone(origin, "stronger", scale=1.5, reason="Retrofit")
    before, after = (catalog.intensity(id, 0.01)["intensity"] for id in (origin, "stronger"))
    assert after.tolist() == pytest.approx((1.5 * before).tolist())
    assert clone["content"]["derivation"]["records"] == [f"{origin}@1"]
    assert "times 1.5" in clone["content"]["provenance"]["caveats"][-1]


def test_only_curves_can_be_scaled(catalog):
    with pytest.raises(InputError, match="no medians"):
        catalog.clone("memphis.sa", "other", scale=2, reason="Test")


def test_a_diff_gives_the_fields_and_the_largest_change(catalog):
    edit(catalog, 0.1)
    diff = catalog.diff(f"{C1L}@1", f"{C1L}@2")
    assert diff["changes"] == [
        {"field": "limit_states.slight.curve.median", "before": 0.12, "after": 0.1}
    ]
    # Two lognormals of one beta are furthest apart at the geometric mean of their medians.
    largest = diff["largest_change"]
    assert largest["change"] == pytest.approx(
        2 * stats.norm.cdf(math.log(1.2) / 1.28) - 1, abs=1e-5
    )
    assert largest["intensity"] == pytest.approx(math.sqrt(0.012), rel=0.01)


def test_a_change_of_unit_alone_changes_no_probability(catalog):
    add(catalog, "g", fragility(table([0.1, 0.3], [0.2, 1]), no_damage_limit=0.1))
    in_gal = {"measure": {"name": "PGA", "unit": "gal"}, "no_damage_limit": 98.0665}
    add(catalog, "gal", fragility(table([98.0665, 294.1995], [0.2, 1]), **in_gal))
    assert catalog.diff("g", "gal")["largest_change"]["change"] == pytest.approx(0, abs=1e-9)
    assert "largest_change" not in catalog.diff(C1L, "hazus.C1L.low.sd")


def test_a_reviewer_sees_the_risk_before_and_after_and_the_dependants(catalog):
    catalog.clone(C1L, "copy", reason="Test")
    add(catalog, "test.X", building_class("X", [{"record": "COPY"}]))
    edit(catalog, 0.06, status="draft")
    impact = catalog.query("impact", id=f"{C1L}@2", site="korea-harbour.pga")
    before, after = (impact[side]["annual_rate"][0] for side in ("risk_before", "risk_after"))
    assert after / before == pytest.approx(2**2.49227, rel=0.01)  # Half the median, on a power law.
    assert {d["record"]: d["through"] for d in impact["dependants"]} == {
        "copy@1": C1L,
        "hazus.C1L@1": C1L,
        "nema.C1L1@1": "hazus.C1L",
        "nema.C1L2@1": "hazus.C1L",
        "test.X@1": "copy",
    }


def test_a_changed_hazard_is_tried_with_a_curve(catalog):
    content = catalog.show("memphis.sa")["content"]
    content["curve"]["k0"] *= 2
    catalog.save("memphis.sa@1", content, reason="Test", status="draft")
    impact = catalog.query(
        "impact", id="memphis.sa@2", curve="memphis-hospital.brace-0", demand="1 %"
    )
    assert impact["risk_after"]["annual_rate"][0] == pytest.approx(
        2 * impact["risk_before"]["annual_rate"][0]
    )


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (fragility(lognormal(0.3, 0.3), lognormal(0.5, 0.9)), "The curves cross"),
        (fragility(lognormal(294, 0.5)), "Is the unit %g, gal or cm/s2?"),
        (
            fragility(lognormal(2, 0.4), measure={"name": "drift", "unit": "ratio"}),
            "Is the unit %?",
        ),
        (fragility(lognormal(0.3, 64)), "A β of 64 is unusual"),
        (
            fragility(
                lognormal(600, 0.28), lognormal(1177, 0.12), measure={"name": "PGA", "unit": "gal"}
            ),
            "nearly the same as those of caisson-breakwater.pga",
        ),
        (building_class("X", [{"record": "rc-frame.pg"}]), "Did you mean rc-frame.pga"),
    ],
)
def test_a_warning_does_not_block_saving(each_catalog, content, warning):
    saved = each_catalog.save("doubtful", content, reason="Test")
    assert saved["status"] == "published"
    assert any(warning in text for text in saved["warnings"])


def test_an_ordinary_record_gets_no_warning(shipped):
    assert (
        shipped.query("check", content=fragility(lognormal(0.31, 0.5), lognormal(0.9, 0.52)))[
            "warnings"
        ]
        == []
    )
    for id in shipped.search(kind="fragility", code_level="high").index[::7]:
        warnings = shipped.query("check", id=id, content=shipped.show(id)["content"])["warnings"]
        assert not any("unusual" in text for text in warnings)


def test_a_release_freezes_searches_and_queries(each_catalog):
    catalog, request = each_catalog, {"class": "C1L", "code_level": "low", "at": "PGA=0.12 g"}
    first, before = catalog.release("2026.1"), catalog.query("lookup", **request)
    edit(catalog, 0.01)
    catalog.retire("hazus.C1L", reason="Test")
    add(catalog, "later", fragility(lognormal(0.3, 0.5)))

    again = catalog.query("lookup", **request, release="2026.1")
    assert (again["probability"], again["records"]) == (before["probability"], before["records"])
    assert catalog.search(median_below="0.02 g", release="2026.1").empty
    assert len(catalog.search(release="2026.1")) == first["record_count"] == SHIPPED_COUNT
    with pytest.raises(NotFoundError, match="not in the release"):
        catalog.show("later", release="2026.1")
    with pytest.raises(NotFoundError, match="Did you mean 2026.1"):
        catalog.search(release="2026.2")
    with pytest.raises(ConflictError, match="never changes"):
        catalog.release("2026.1")


def test_releases_compare_by_content(catalog, command):
    first = catalog.release("a")
    edit(catalog, 0.1)
    catalog.retire("hazus.W1", reason="Test")
    add(catalog, "later", fragility(lognormal(0.3, 0.5)))
    assert command.json("release", "add", "b")["content_hash"] != first["content_hash"]
    assert command.json("release", "compare", "a", "b") == {
        "added": ["later@1"],
        "removed": ["hazus.W1@1"],
        "changed": [{"before": f"{C1L}@1", "after": f"{C1L}@2"}],
        "unchanged": SHIPPED_COUNT - 2,
    }
    catalog.revert(f"{C1L}@1", reason="Undo")
    catalog.restore("hazus.W1", reason="Undo")
    catalog.retire("later", reason="Undo")
    assert catalog.release("c")["content_hash"] == first["content_hash"]


def test_the_history_and_diff_commands(catalog, command):
    edit(catalog, 0.1)
    assert [one["revision"] for one in command.json("history", C1L)["revisions"]] == [1, 2]
    assert "Median 0.1" in command("history", C1L).stdout
    assert "+11.3 points for slight" in command("diff", f"{C1L}@1", f"{C1L}@2").stdout
