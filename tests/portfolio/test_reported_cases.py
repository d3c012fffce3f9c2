"""Small files, written after real ones and public bug reports, that once gave a wrong total."""

import shlex
import shutil
from pathlib import Path

import pandas as pd
import pytest
from scipy import stats

import fragcat
from tests.support.doors import Command

HERE = Path(__file__).parent
MODELS = (
    "cont.xml deaths.xml frag.xml liq.xml vul.xml cq.csv cq2.csv c4.csv four.csv fl.csv split.csv"
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory, sqlite_template):
    folder = tmp_path_factory.mktemp("cases")
    for cases in (HERE.parent / "formats" / "cases", HERE / "cases"):
        shutil.copytree(cases, folder, dirs_exist_ok=True)
    with fragcat.open(shutil.copy(sqlite_template, folder / "cases.db")) as catalog:
        for name in MODELS.split():
            catalog.import_file(folder / name, status="published")
        for name in ("cont.xml", "deaths.xml", "str.xml"):
            catalog.import_file(folder / name, collection="all", status="published")
    return folder


@pytest.fixture
def run(folder, monkeypatch):
    monkeypatch.chdir(folder)
    command = Command(str(folder / "cases.db"))

    def portfolio(words, fails=False):
        arguments = ("portfolio", "--out", "r.csv", *shlex.split(words))
        return command.error(*arguments) if fails else command.json(*arguments)

    return portfolio


def warned(summary, *words):
    return any(all(word in warning for word in words) for warning in summary["warnings"])


HALF, THIRD = ' --at "PGA=0.5 g"', ' --at "PGA=0.3 g"'
FIELDS = 'loc.csv --collection vul --fields gmf_order.csv --max-distance "5 km" --sites '
TAG = 'tag.csv --value-per row --collection four --at "PGA=0.4 g" --consequence '


@pytest.mark.parametrize(
    ("words", "totals"),
    [
        ("e1.xml --collection cont" + HALF, {"contents_loss": 100, "loss": None}),
        ("e1.xml --collection deaths" + HALF, {"deaths": 3, "loss": None}),
        ("e1.xml --collection all" + HALF, {"loss": 200, "contents_loss": 100, "deaths": 3}),
        ("one.csv --collection frag --mapping split --consequence cq" + HALF, {"loss": 300}),
        ('one.csv --collection liq --consequence cq --at "LiqProb=0.5 ratio"', {"loss": 450}),
        ("e2.xml --collection frag --consequence cq" + HALF, {"buildings": 100, "loss": 10_000}),
        ("nob.csv --collection vul --value-per building" + THIRD, {"loss": 4000}),
        ("perm2.csv --collection vul" + THIRD, {"loss": 10_000}),
        (FIELDS + "sites_both.csv", {"loss": 55}),
        ("two.csv --collection vul --fields gmf_gap.csv --events 4", {"loss": 350}),
        ("flex.xml --collection vul" + THIRD, {"loss": 100_000, "buildings": 10}),
        ("one.csv --collection frag --consequence cq2" + HALF, {"loss": 200}),
        ("e1.xml --collection frag --consequence cq2" + HALF, {"loss": 200, "contents_loss": 10}),
        ("e4.xml --collection vul" + THIRD, {"loss": 400, "assets": 2}),
        ("e5.xml --collection vul" + THIRD, {"loss": 200}),
        ("e6.xml --collection vul" + THIRD, {"loss": 200}),
    ],
)
def test_the_totals(run, words, totals):
    found = run(words)["totals"]
    assert {name: found.get(name) for name in totals} == pytest.approx(totals)


@pytest.mark.parametrize(
    ("words", "rule", "loss"),
    [
        ("e1.xml --collection cont" + HALF, "portfolio-loss-types", 500),
        (
            "one.csv --collection frag --mapping split --consequence cq" + HALF,
            "portfolio-loss-types",
            100,
        ),
        ("nob.csv --collection vul --value-per building" + THIRD, "portfolio-headings", 200),
        ("perm2.csv --collection vul" + THIRD, "portfolio-headings", 100),
    ],
)
def test_an_earlier_rule_gives_the_released_total(run, words, rule, loss):
    summary = run(f"{words} --earlier-rule {rule}")
    assert summary["total_loss"] == pytest.approx(loss)
    assert warned(summary, rule)


def test_gem_s_count_of_buildings(run):
    summary = run("gem.csv")
    assert summary["totals"]["buildings_by_state"]["complete"] == pytest.approx(10, abs=0.01)
    assert summary["columns"] == {"TAXONOMY": "class", "BUILDINGS": "number", "PGA (g)": "PGA"}


def test_a_curve_for_a_loss_that_the_inventory_lacks_gives_no_money(run):
    summary = run("one.csv --collection deaths" + HALF)
    assert summary["total_loss"] is None
    assert warned(summary, "occupants", "only their ratio")
    assert pd.read_csv("r.csv")["deaths_ratio"].tolist() == [0.01]


def test_repeated_sites_files_and_ids(run, folder):
    assert "two sites at longitude 129 and latitude 35" in run(FIELDS + "sites_dup.csv", fails=True)
    (folder / "twice.xml").write_text(
        (folder / "e4.xml").read_text().replace("e4b.csv", "./e4.csv")
    )
    assert "e4.csv is named twice" in run("twice.xml --collection vul" + THIRD, fails=True)
    ids = ["the same long id 1", "the same long id 2", "b", "", "", "the same long id 1"]
    pd.DataFrame({"id": ids, "class": "A"}).to_csv("ids.csv", index=False)
    summary = run("ids.csv --collection vul" + THIRD)
    assert warned(summary, "(1 in all)", ": 'the same long id 1'.")


@pytest.mark.parametrize("name", ["nodata.csv", "nodata2.csv"])
def test_no_data_stops_the_run_unless_it_is_left_out_or_dry_on_request(run, name):
    assert "Line 3, column flood depth (m)" in run(f"{name} --collection fl", fails=True)
    summary = run(f"{name} --collection fl --skip-unmatched")
    (left_out,) = summary["left_out"]
    assert (summary["assets"], summary["total_loss"], left_out["value"]) == (1, 400, 1000)
    assert "no data" in left_out["reason"]
    summary = run(f"{name} --collection fl --no-data-as-zero")
    assert (summary["assets"], summary["total_loss"]) == (2, 400)
    assert warned(summary, "undamaged: 1 asset")


def test_events_with_no_row(run):
    words = "two.csv --collection vul --fields gmf_gap.csv"
    assert warned(run(words), "from 0 to 3, but only 2")
    summary = run(words + " --events 4")
    assert summary["loss_by_event"] == pytest.approx({"0": 400, "3": 1000, "1": 0, "2": 0})
    assert summary["loss_quantiles"]["0.5"] == pytest.approx(200)
    assert summary["loss_quantiles"]["0.95"] == pytest.approx(400 + 0.85 * 600)
    assert not warned(summary, "only 2")
    assert "2 events already" in run(words + " --events 1", fails=True)


def test_a_tag_does_not_silently_override_an_option(run, folder):
    summary = run(TAG + "c4")
    assert summary["total_loss"] == pytest.approx(313, abs=0.5)
    assert warned(summary, "took its repair costs", '"occupancy="')
    exceedance = stats.lognorm(0.5, scale=[0.1, 0.2, 0.4, 0.8]).cdf(0.4)
    own = 1000 * exceedance @ [0.01, 0.02, 0.07, 0.1]
    assert own == pytest.approx(71.6, abs=0.05)
    assert run(TAG + "c4 --column occupancy=")["total_loss"] == pytest.approx(own)
    assert "no consequence record or collection 'made-up'" in run(TAG + "made-up", fails=True)
    (folder / "res.csv").write_text((folder / "tag.csv").read_text().replace("RES1", "Res"))
    assert run(TAG.replace("tag.csv", "res.csv") + "c4")["total_loss"] == pytest.approx(own)


def test_a_column_that_wins_over_an_option_is_named(run, folder):
    (folder / "levels.csv").write_text("class,code_level\nW1,high\nW1,\nW1,low\n")
    summary = run("levels.csv --code-level low" + THIRD)
    assert warned(summary, "only fills empty cells", "for 1 asset")


def test_inventory_codes(run):
    records = run("nsi.csv --code-level low")["records"]
    assert {"hazus.repair.RES1@1", "hazus.repair.RES3@1"} <= set(records)
    assert "hazus.C1L.low.pga@1" in run("r2d.csv --code-level low")["records"]
    assert "hazus.C1L.high.pga@1" in run("r2d.csv --ubc-zone 4")["records"]
    assert "--ubc-zone" in run("r2d.csv", fails=True)


def test_a_hazard_level_of_zero(run, folder):
    """Its probability is 1, so the curve is the same without it."""
    lines = (folder / "zero.csv").read_text().replace("poe-0.0,", "").replace("45,1,", "45,")
    (folder / "no-zero.csv").write_text(lines)
    losses = [
        run(f"e4.xml --collection vul --max-distance 1 --hazard {name}")["total_loss"]
        for name in ("zero.csv", "no-zero.csv")
    ]
    assert losses[0] == losses[1] > 0
