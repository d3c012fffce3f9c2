"""From a model to a draft record to its risk, through the commands and the Python calls."""

import math
import os
import subprocess
import sys
import tomllib
from functools import partial

import numpy as np
import pandas as pd
import pytest

import fragcat
from fragcat_catalog.formats.model_file import model_text
from fragcat_catalog.progress import listening
from fragcat_compute.dynamics import covariance, time_history
from fragcat_compute.queries.derivations import chain, site_response
from fragcat_compute.queries.derivations.examples import SMALL_FRAME, SMALL_SITE, example_text
from tests.support.models import BRACED, LOSSES, at2, changed, need_pystrata, noise

HARBOUR = "korea-harbour.pga"


@pytest.fixture
def file_of(tmp_path):
    def write(model):
        (tmp_path / "model.toml").write_text(model_text(model), encoding="utf-8")
        return tmp_path / "model.toml"

    return write


def warned(frame, text):
    return any(text in warning for warning in frame.attrs["warnings"])


@pytest.mark.parametrize(
    ("chain", "model"),
    [
        ("random-vibration", SMALL_FRAME),
        ("site-response", SMALL_SITE),
    ],
)
def test_a_draft_keeps_its_model_and_gives_the_same_risk(command, file_of, chain, model):
    if model is SMALL_SITE:
        need_pystrata()
    made = command.json(
        "derive", chain, file_of(model), "--site", HARBOUR, "--seed", 4, "--save", "x"
    )
    stored = command.json("show", "x@1")
    assert (stored["status"], made["records"]) == ("draft", [f"{HARBOUR}@1"])
    derivation = stored["content"]["derivation"]
    assert (derivation["inputs"]["seed"], derivation["inputs"]["model"]["name"]) == (
        4,
        model["name"],
    )
    assert stored["content"]["provenance"]["caveats"][0].startswith("Illustrative")
    risk = command.json("risk", "x@1", "--site", HARBOUR)
    assert risk["probability"] == pytest.approx(made["risk"]["probability"], 1e-12)
    assert command.json("rerun", "x@1")["reproduced"]
    assert "exists already" in command.error("derive", chain, file_of(model), "--save", "x")


def test_the_curve_passes_through_the_probabilities_and_between_the_bounds(catalog):
    levels = catalog.derive_random_vibration(SMALL_FRAME, save="portal")
    stored = catalog.damage("portal@1", levels.index, unit="g")["failure"]
    assert stored.tolist() == pytest.approx(levels["failure_probability"].tolist(), 1e-5)
    middle = levels.loc[0.5]
    assert middle["lower_bound"] < middle["failure_probability"] < middle["upper_bound"]
    narrower = catalog.derive_random_vibration(SMALL_FRAME, confidence="50 %").loc[0.5]
    assert middle["lower_bound"] < narrower["lower_bound"]
    hinges = pd.DataFrame(middle["hinges"])
    assert hinges["energy_share"] @ hinges["damage_index"] == pytest.approx(middle["damage_index"])


def test_a_portals_period_is_that_of_the_textbook(shipped):
    column, beam = ({"rigidity": f"{ei} MN*m2", "yield_moment": "200 kN*m"} for ei in (30, 45))
    members = {"frame__storeys__0__columns": column, "frame__storeys__0__beams": beam}
    level = shipped.query("derive-plan", model=changed(SMALL_FRAME, **members))["levels"][0]
    ratio = (45 / 6) / (2 * 30 / 4)
    stiffness = 24 * 30e6 / 4**3 * (12 * ratio + 1) / (12 * ratio + 4) - 60e3 * 9.80665 / 4
    assert level["period_s"] == pytest.approx(2 * math.pi * math.sqrt(60e3 / stiffness))


def test_a_family_is_saved_and_handed_to_the_retrofit_query(command, catalog, file_of):
    made = command.json(
        "derive", "time-history", file_of(BRACED), "--site", "memphis.sa", "--save", "shop"
    )
    assert made["drafts"] == ["shop.brace-0@1", "shop.brace-4@1"]
    bare, braced = made["levels"]
    assert braced["period_s"] < bare["period_s"]
    assert max(braced["drift"]) < max(bare["drift"])
    slope, intercept = np.polyfit(np.log(bare["intensity_g"]), np.log(bare["drift"]), 1)
    assert (bare["record"]["a"], bare["record"]["b"]) == pytest.approx((math.exp(intercept), slope))

    later = catalog.retrofit("shop", model=made["drafts"], site="memphis.sa", unit_cost=1, **LOSSES)
    totals = [level["total_cost"] for level in made["retrofit"]["levels"]]
    assert later["total_cost"].tolist() == pytest.approx(totals)
    with pytest.raises(fragcat.InputError, match="not in the family"):
        catalog.retrofit("other", model=made["drafts"], site="memphis.sa", unit_cost=1, **LOSSES)
    assert command.json("rerun", "shop.brace-4@1")["reproduced"]


def test_a_seed_fixes_the_numbers_in_this_process_and_in_workers(shipped, monkeypatch):
    stages = []
    with listening(lambda *stage: stages.append(stage)):
        here = shipped.query("derive-time-history", model=BRACED)
    assert stages == [("Time histories", done, 2) for done in range(3)]
    other = shipped.query("derive-time-history", model=BRACED, seed=2)
    assert other["levels"][0]["drift"] != here["levels"][0]["drift"]
    monkeypatch.setattr(chain, "WORTH_WORKERS_S", 0)
    assert shipped.query("derive-time-history", model=BRACED) == here


def test_workers_do_not_run_the_users_script_again(tmp_path):
    script = tmp_path / "study.py"
    script.write_text(
        "import os\nfrom fragcat_catalog.in_workers import in_workers\nprint('started')\n"
        "print(os.getpid() in in_workers([os.getpid] * 2, 2))\n"
    )
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    assert subprocess.check_output([sys.executable, script], env=environment).split() == [
        b"started",
        b"False",
    ]


def test_a_workers_error_reaches_the_caller():
    with pytest.raises(ValueError, match="math domain|nonnegative"):
        chain.run_stage("", [partial(math.sqrt, -1)], 1e9)


def test_recorded_motions_are_used_as_they_are_and_kept(command, catalog, file_of, tmp_path):
    model = changed(SMALL_FRAME, cases=None, time_history__measure="PGA")
    records = [(1 + seed) * noise(seed).round(6) for seed in range(4)]
    for at, values in enumerate(records):
        (tmp_path / f"{at}.AT2").write_text(at2(values))
    paths = sorted(tmp_path.glob("*.AT2"))
    (level,) = command.json("derive", "time-history", file_of(model), *paths, "--save", "own")[
        "levels"
    ]
    assert level["intensity_g"] == pytest.approx([np.abs(values).max() for values in records])
    for path in paths:
        path.unlink()
    assert command.json("rerun", "own@1")["reproduced"]

    in_gal = [
        {"name": str(at), "time_step": 0.01, "unit": "gal", "accelerations": 980.665 * values}
        for at, values in enumerate(records)
    ]
    assert catalog.derive_time_history(model, in_gal)["drift"][0] == pytest.approx(
        level["drift"], 1e-5
    )


def test_the_plan_comes_back_through_the_cloud_fit(command, catalog, file_of, tmp_path):
    out = tmp_path / "plan"
    command.json("derive", "plan", file_of(BRACED), "--out", out)
    assert "exists already" in command.error("derive", "plan", file_of(BRACED), "--out", out)
    ours, plan = catalog.derive_time_history(BRACED), pd.read_csv(out / "plan.csv")
    first, case = plan.iloc[0], ours.attrs["cases"][0]
    motion = pd.read_csv(out / first["file"])["acceleration (g)"]
    assert first["scale"] * motion.abs().max() == pytest.approx(case["pga_g"])
    assert first["steel_strength (MPa)"] == pytest.approx(case["steel_strength_mpa"])

    plan["demand (ratio)"] = np.concatenate(ours["drift"].tolist())
    plan.to_csv(out / "runs.csv", index=False)
    flags = ["--measure", "SA", "--demand-measure", "drift", "--family", "mine"]
    fits = command.json("fit", "cloud", out / "runs.csv", *flags)["fits"]
    for fit, record in zip(fits, ours["record"], strict=True):
        assert fit["record"]["measure"] == record["measure"]
        for name in ("a", "b", "beta"):
            assert fit["record"][name] == pytest.approx(record[name], 1e-5)


def test_the_default_materials_are_table_1(shipped):
    model = changed(SMALL_FRAME, cases__count=400, cases__waveforms=1)
    columns = ["concrete_strength (MPa)", "steel_strength (MPa)", "damping_ratio"]
    plan = shipped.derive_plan(model)[columns]
    assert plan.mean().tolist() == pytest.approx([31.4, 390, 0.05], 1e-3)
    assert (plan.std() / plan.mean()).tolist() == pytest.approx([0.14, 0.11, 0.29], 0.01)


def test_collapses_are_reported_and_censored(shipped):
    frame = shipped.derive_time_history(changed(SMALL_FRAME, time_history__collapse_drift="1.5 %"))
    level = frame.iloc[0]
    count = level["outcome"].count("collapsed")
    assert count
    assert warned(frame, f"{count} of 10 cases passed the collapse drift")
    assert any("lower bounds" in caveat for caveat in level["record"]["provenance"]["caveats"])
    assert level["b"] > np.polyfit(np.log(level["intensity_g"]), np.log(level["drift"]), 1)[0]


def test_histories_that_do_not_converge_are_reported(shipped, monkeypatch):
    monkeypatch.setattr(time_history, "MAX_ITERATIONS", 5)
    frame = shipped.derive_time_history(SMALL_FRAME)
    assert warned(frame, f"{frame['outcome'][0].count('not converged')} of 10 cases did not conv")


def test_a_level_that_does_not_converge_is_reported(shipped, monkeypatch):
    monkeypatch.setattr(covariance, "MAX_STEPS", 300)
    model = changed(SMALL_FRAME, random_vibration__pga=["0.3 g", "0.5 g", "5 g"])
    frame = shipped.derive_random_vibration(model)
    assert (frame.index.tolist(), frame.attrs["not_converged_pga_g"]) == ([0.3, 0.5], [5])
    assert warned(frame, "did not converge at 5 g")


def test_a_frame_that_can_topple_is_flagged(shipped):
    frame = shipped.derive_random_vibration(changed(SMALL_FRAME, hinges__post_yield_ratio=0.005))
    assert warned(frame, "outweighs its stiffness")
    assert not warned(shipped.derive_random_vibration(SMALL_FRAME), "outweighs")


def test_soil_that_does_not_converge_is_reported(shipped):
    need_pystrata()
    model = changed(SMALL_SITE, soil__max_iterations=6)
    frame = shipped.derive_site_response(model)
    assert warned(frame, f"{len(frame.attrs['not_converged'])} of 30 cases did not converge")
    with pytest.raises(fragcat.InputError, match="Raise max_iterations"):
        shipped.derive_site_response(changed(model, soil__max_iterations=1))


def test_a_limit_that_is_never_reached_is_left_out_and_named(shipped):
    need_pystrata()
    limits = [*SMALL_SITE["limits"], {"name": "collapse", "displacement": "5 m"}]
    frame = shipped.derive_site_response(changed(SMALL_SITE, limits=limits))
    assert [state["name"] for state in frame.attrs["record"]["limit_states"]] == ["serviceability"]
    assert warned(frame, "no curve for collapse. No failures")
    cases = pd.DataFrame(frame.attrs["cases"])
    assert frame["exceeded"].tolist() == [(cases["displacement_m"] > 0.05).sum(), 0]
    assert np.log([v[0] / 300 for v in cases["velocities_m_s"]]).std() == pytest.approx(0.2, 0.05)


def test_an_overflow_in_the_soil_is_refused(shipped):
    need_pystrata()
    layer = {"thickness": "300 m", "velocity": "100 m/s", "density": "2 t/m3", "damping_ratio": 0.4}
    model = changed(SMALL_SITE, soil__layers=[layer], cases=None)
    motion = {"name": "fine", "time_step": 0.003, "unit": "g", "accelerations": noise(0)}
    with pytest.raises(fragcat.InputError, match="overflowed"):
        shipped.derive_site_response(model, motion)


def test_site_response_says_how_to_get_pystrata(command, file_of, monkeypatch):
    monkeypatch.setattr(site_response, "find_spec", lambda _: None)
    assert ".[site-response]" in command.error("derive", "site-response", file_of(SMALL_SITE))


@pytest.mark.parametrize(
    ("chain", "changes", "options", "message"),
    [
        ("random-vibration", {}, {"site": "memphis.sa"}, "Measures do not convert"),
        (
            "random-vibration",
            {"frame__storeys__0__count": 9, "frame__bays": ["6 m"] * 40},
            {},
            "minutes of work",
        ),
        ("random-vibration", {"frame__storeys__0__mass": "6e4 t"}, {}, "cannot stand"),
        ("time-history", {}, {"site": HARBOUR}, "Measures do not convert"),
        ("time-history", {}, {"level": "9 cm2"}, "It has 0 cm2 and 4 cm2"),
        ("plan", {"cases__count": 2000, "ground__strong_phase": "99 s"}, {}, "Lower waveforms"),
        ("time-history", {"cases__pga": None}, {}, "need a range"),
        ("time-history", {"retrofit__occupants": 5}, {"site": "memphis.sa"}, "life_loss"),
        ("time-history", {"retrofit__economic_loss": "none"}, {"site": "memphis.sa"}, "none"),
    ],
)
def test_a_wrong_request_is_refused_before_any_work(shipped, chain, changes, options, message):
    with (
        listening(lambda *_: pytest.fail("It started.")),
        pytest.raises(fragcat.InputError, match=message),
    ):
        shipped.query(f"derive-{chain}", model=changed(BRACED, **changes), **options)


def test_the_examples_are_handed_out(command, shipped, tmp_path):
    assert command("derive", "example", "site-response").stdout == example_text("site-response")
    command("derive", "example", "time-history", "--out", tmp_path / "a.toml")
    assert tomllib.loads((tmp_path / "a.toml").read_text("utf-8"))["illustrative"]
    assert "exists" in command.error(
        "derive", "example", "time-history", "--out", tmp_path / "a.toml"
    )
    assert len(shipped.derive_plan(shipped.example_model("time-history"))) == 7 * 20
