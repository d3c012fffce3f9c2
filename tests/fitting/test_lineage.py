"""Running a record again, and noticing that its sources have changed."""

import re

import numpy as np
import pandas as pd
import pytest

from fragcat import InputError
from fragcat_compute.queries import query_named
from tests.fitting import synthetic
from tests.fitting.synthetic import STRIPES
from tests.support.jobs import result_page
from tests.support.team import csrf_token

SOURCE = "nema.URML.displacement"
FITS = ["stripes", "binary", "ida", "cloud", "survey", "points"]


def derive(command, id="derived"):
    command.json("debris-flow-curve", "nema.URML", "--flexibility", 20, "--save", id)


def revise(catalog, id, change):
    newest = catalog.history(id)["revisions"][-1]["revision"]
    content = catalog.show(f"{id}@{newest}")["content"]
    change(content)
    catalog.save(f"{id}@{newest}", content, reason="Revised")


def weaken(content):
    content["limit_states"][0]["curve"]["median"] *= 0.5


@pytest.mark.parametrize("method", FITS)
def test_every_fit_is_reproduced_from_its_record(catalog, method):
    data = query_named(f"fit-{method}").example["data"]
    options = {"interval": "bootstrap", "resamples": 200, "seed": 5, "confidence": "80 %"}
    fit = getattr(catalog, f"fit_{method}")(data, save="ours", **options)
    for draft, group in zip(fit.attrs["drafts"], fit.attrs["fits"], strict=True):
        assert catalog.rerun(draft)["reproduced"]
        made = catalog.lineage(draft)
        (again,) = catalog.query(made["method"], **made["inputs"])["fits"]
        assert again | {"group": None} == group | {"group": None}


def test_converted_censored_and_thresholded_data_are_reproduced(each_catalog):
    x, drift = synthetic.runs()
    table = {"PGA (gal)": np.log(981 * x), "drift (%)": 100 * drift}
    shared = {"unit": "g", "log_intensity": True}
    each_catalog.fit_binary(
        table,
        thresholds=["0.006 ratio", "1 %"],
        response="drift",
        shared_beta=False,
        save="a",
        **shared,
    )
    each_catalog.fit_cloud(
        table, censor_at="1.5 %", min_demand="0.2 %", demand_unit="ratio", save="b", **shared
    )
    capacities = {"yield (gal)": 500 * x, "collapse (g)": x}
    each_catalog.fit_ida(
        capacities, capacity=["yield", "collapse"], measure="PGA", censor_at="0.7 g", save="c"
    )
    assert [each_catalog.rerun(id)["differences"] for id in "abc"] == [[]] * 3


@pytest.mark.parametrize("name", ["fit-hazard", "debris-flow-curve", "sequence"])
def test_other_calculations_are_reproduced(catalog, client, name):
    record = catalog.query(name, **query_named(name).example)["record"]
    catalog.save("made", record | {"name": "Renamed"}, reason="Made")
    result = client.post("/api/v1/queries/rerun", json={"id": "made"}).json
    assert result == catalog.rerun("made")
    assert (result["reproduced"], result["record"]["name"]) == (True, "Renamed")


def test_a_hand_edit_is_not_reproduced(catalog, command):
    median = catalog.fit_stripes(STRIPES, save="fit").attrs["median"]

    def by_hand(content):
        del content["uncertainty"]
        content["limit_states"][0]["curve"]["median"] *= 1.0001

    revise(catalog, "fit", by_hand)
    first, second = catalog.rerun("fit")["differences"]
    assert (first["field"], second["field"]) == ("limit_states.failure.curve.median", "uncertainty")
    assert first["after"] == pytest.approx(median)
    assert "does not reproduce fit@2" in command("rerun", "fit").stdout
    assert re.search(r"uncertainty +stated +–", command("diff", "fit@1", "fit@2").stdout)
    assert catalog.rerun("fit@1")["reproduced"]


def test_a_changed_source_shows_and_a_rerun_catches_up(catalog, command):
    derive(command)
    revise(catalog, SOURCE, lambda content: content.update(description="Other words"))
    assert not catalog.lineage("derived")["stale"]
    revise(catalog, SOURCE, weaken)
    lineage = command.json("lineage", "derived")
    assert lineage["stale"]
    assert {"used": f"{SOURCE}@1", "state": "changed", "latest": f"{SOURCE}@3"} in lineage[
        "sources"
    ]
    assert catalog.rerun("derived")["reproduced"]

    fresh = catalog.query("debris-flow-curve", building_class="nema.URML", flexibility=20)
    result = command.json("rerun", "derived", "--latest", "--save", "derived@1")
    assert (result["reproduced"], result["saved"]) == (False, "derived@2")
    assert catalog.show("derived@2")["content"]["curve"] == fresh["record"]["curve"]
    assert not catalog.lineage("derived@2")["stale"]


def test_staleness_passes_through_clones_and_covers_retirement(catalog):
    catalog.clone(f"{SOURCE}@1", "child", scale=2, reason="Stronger")
    catalog.clone("child", "grandchild", reason="Copy")
    assert catalog.rerun("child")["reproduced"]
    revise(catalog, SOURCE, weaken)
    assert catalog.lineage("grandchild")["sources"][1]["through"] == "child@1"
    assert catalog.lineage("grandchild")["stale"]
    (change,) = catalog.rerun("child", latest=True)["differences"]
    assert change["after"] == change["before"] / 2
    catalog.retire("child", reason="Wrong")
    assert catalog.lineage("grandchild")["sources"][0]["state"] == "retired"


def test_what_fragcat_did_not_make_cannot_be_run(catalog):
    assert catalog.lineage("rc-frame.pga")["can_rerun"] is False
    with pytest.raises(InputError, match="which fragcat cannot run"):
        catalog.rerun("rc-frame.pga")
    with pytest.raises(InputError, match="not fitted or derived"):
        catalog.rerun(SOURCE)
    looped = {"derivation": {"method": "rerun", "inputs": {"id": "loop"}}}
    catalog.save("loop", catalog.show(SOURCE)["content"] | looped, reason="Odd")
    with pytest.raises(InputError, match="cannot run"):
        catalog.rerun("loop")


def test_the_pages_show_a_stale_record_and_run_it_again(catalog, command, client):
    derive(command)
    assert "has changed" not in client.get("/records/derived").text
    revise(catalog, SOURCE, weaken)
    assert f"{SOURCE}@1 has changed, and is now {SOURCE}@2" in client.get("/records/derived").text
    form = {"csrf_token": csrf_token(client, "/records/derived")}

    def run(**more):
        return result_page(client, client.post("/lineage/derived", data=form | more))

    assert "re-run reproduces derived@1" in run().text
    page = run(latest="1")
    assert "does not reproduce" in page.text
    assert client.post(page.request.path, data=form).location == "/review/derived@2"
    assert "has changed since revision 1" in client.post(page.request.path, data=form).text


def test_the_kept_data_download_as_a_file_that_fits_the_same(catalog, client, tmp_path):
    x, drift = synthetic.runs()
    fit = catalog.fit_cloud(
        pd.DataFrame({"PGA (g)": x, "drift (%)": drift}), censor_at=0.012, save="c"
    )
    link = re.search(r'href="([^"]+)">The data', client.get("/lineage/c").text)[1]
    (tmp_path / "kept.csv").write_bytes(client.get(link).data)
    again = catalog.fit_cloud(tmp_path / "kept.csv")
    assert again.equals(fit)
    assert (again.attrs["unit"], again.attrs["demand_unit"]) == ("g", "%")


def test_results_say_what_is_stale_and_record_pages_draw_bands(catalog, command, client):
    derive(command)
    revise(catalog, SOURCE, weaken)
    warnings = catalog.query("damage", id="derived@1", at="1 MN")["warnings"]
    assert any("derived@1 may be out of date" in warning for warning in warnings)
    x, drift = synthetic.runs()
    catalog.fit_stripes(STRIPES, save="curve")
    catalog.fit_cloud({"PGA (g)": x, "drift (%)": drift}, save="model")
    assert "90 % band, upper" in client.get("/records/curve?download=curves").text
    assert "90 % band, upper" in client.get("/records/model?download=demand").text
