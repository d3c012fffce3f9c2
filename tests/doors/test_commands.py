import json
import math
import os
import shlex
import socket
import subprocess
import sys

import pytest

from fragcat.cli import QUERY_COMMANDS
from tests.support.records import add, fragility, lognormal

LOOKUP = ["lookup", "C1L", "--scheme", "hazus", "--code-level", "low"]
AT_HARBOUR = ["--site", "korea-harbour.pga", "--years", "50"]
CALCULATION = {"records", "warnings"}
DAMAGE = {"states", "probability", "exceedance"} | CALCULATION
RISK = {"annual_rate", "probability", "tail_share"} | CALCULATION


def in_a_new_process(*arguments, **environment):
    command = [sys.executable, *arguments]
    return subprocess.run(command, capture_output=True, env=os.environ | environment, check=False)


@pytest.mark.parametrize(
    ("arguments", "keys", "shown"),
    [
        (
            ["search", "shear", "wall", "--kind", "capacity", "--limit", "2"],
            {"total", "items"},
            "hazus.C2L.high.capacity",
        ),
        (["show", "nema.c1l1.displacement"], {"id", "revision", "kind"}, "220.3"),
        (["damage", "hazus.C1L.high.sd", "--at", "1.91 cm"], DAMAGE, "58.78 %"),
        (["damage", "debris-flow.URML", "--at", "4000 kN"], {"mean_damage_ratio"}, "91.1"),
        (["intensity", "hazus.C1L.low.pga", "--probability", "0.5"], {"intensity"}, "0.45"),
        (
            ["risk", "caisson-breakwater.pga", *AT_HARBOUR, "--max-intensity", "1 g"],
            RISK,
            "0.0873 %",
        ),
        (
            [
                "risk",
                "memphis-hospital.brace-0",
                "--site",
                "memphis.sa",
                "--demand",
                "1 %",
                "--demand",
                "0.02",
            ],
            RISK,
            "drift > 0.02",
        ),
        ([*LOOKUP, "--at", "PGA=0.45 g"], DAMAGE, "50.00 %"),
        ([*LOOKUP, *AT_HARBOUR], RISK, "hazus.C1L.low.pga@1"),
        ([*LOOKUP, "--point", "475=0.1 g", "--point", "2475=0.2 g"], RISK, "Warning: "),
    ],
)
def test_each_command_prints_a_table_or_json(command, arguments, keys, shown):
    assert keys <= set(command.json(*arguments))
    assert shown in command(*arguments).stdout


def test_every_kind_of_record_can_be_shown(command, catalog):
    found = catalog.search().reset_index()
    for id in found.groupby(["kind", "source"])["id"].last():
        assert f"fragcat record {id}@1" in command("show", id).stdout


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["show", "hazus.C1L.hgih.sd"], "Did you mean hazus.C1L.high.sd"),
        (["lookup", "C2M", "--at", "SD=1 cm"], "nema.C2M"),
        (["risk", "hazus.C1L.low.sd", *AT_HARBOUR], "is on PGA, but hazus.C1L.low.sd is on SD"),
        (["damage", "rc-frame.pga", "--at", "-1 g"], "cannot be negative"),
        (["damage", "rc-frame.pga", "--at", ""], "empty"),
        (["damage", "rc-frame.pga", "--at", "1 g", "--at", "2 g"], "only once"),
        (["damage", "rc-frame.pga"], "--at"),
        (["serve", "--host", "0.0.0.0"], "no login"),
    ],
)
def test_wrong_input_exits_with_2_and_names_the_cause(command, arguments, cause):
    assert cause in command.error(*arguments)


def test_a_json_error_is_one_problem_document(command):
    problem = json.loads(command("lookup", "C2M", "--at", "SD=1 cm", "--json").stdout)
    assert [candidate["id"] for candidate in problem["candidates"]] == ["hazus.C2M", "nema.C2M"]


def test_a_port_in_use_is_explained(command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "another --port" in command.error("serve", "--port", taken.getsockname()[1])


def test_names_and_ids_stay_text(command, catalog):
    id, name = "gem.CR/LFM+CDL:5 H//2", "[bold]x[/nope] :smile: =1+1"
    add(catalog, id, fragility(lognormal(0.3, 0.5), name=name))
    assert name in command("show", id).stdout
    assert name in command("search", id).stdout


def test_the_default_catalog_is_in_the_users_data_directory(tmp_path):
    home = {"HOME": str(tmp_path), "XDG_DATA_HOME": str(tmp_path), "FRAGCAT_DB": ""}
    result = in_a_new_process("-m", "fragcat", "show", "hazus.W1", "--json", **home)
    assert json.loads(result.stdout)["id"] == "hazus.W1"
    assert len(list(tmp_path.rglob("fragcat/catalog.db"))) == 1


def test_a_legacy_code_page_does_not_stop_the_answer(sqlite_db):
    arguments = ["-m", "fragcat", "show", "nema.URML.displacement", "--db", sqlite_db]
    result = in_a_new_process(*arguments, PYTHONIOENCODING="cp1252")
    assert (result.returncode, result.stderr) == (0, b"")
    assert b"0.56" in result.stdout


def test_show_loads_no_heavy_library(sqlite_db):
    arguments = ["-X", "importtime", "-m", "fragcat", "show", "hazus.C1L.high.sd"]
    result = in_a_new_process(*arguments, FRAGCAT_DB=sqlite_db)
    loaded = {line.split("|")[-1].strip() for line in result.stderr.decode().splitlines()}
    assert result.returncode == 0
    assert "sqlalchemy" in loaded
    assert not loaded & {"alembic", "flask", "numpy", "pandas", "pint", "scipy"}


@pytest.mark.parametrize("name", [name for name in QUERY_COMMANDS if name != "rerun"])
def test_the_example_in_each_commands_help_runs(command, name):
    example = shlex.split(
        command(name, "--help").stdout.split("Example: fragcat ")[1].splitlines()[0]
    )
    assert "Records: " in command(*example).stdout
    assert set(command.json(*example)) >= CALCULATION


def test_a_hazard_table_is_fitted_saved_published_and_used(command, tmp_path):
    file = tmp_path / "port.csv"
    file.write_text("Return period (years);Intensity (gal)\n100;98,0665\n10000;980,665\n")
    fit = command.json(
        "fit", "hazard", file, "--measure", "PGA", "--unit", "g", "--save", "ours.port"
    )
    assert [fit["k0"], fit["k"], fit["saved"]] == [
        pytest.approx(1e-4),
        pytest.approx(2),
        "ours.port@1",
    ]
    command.json("review", "publish", "ours.port@1")
    from_zero = ["--earlier-rule", "unbounded-fit"]  # As in the closed form.
    risk = command.json("risk", "hazus.C1L.low.pga", "--site", "ours.port", *from_zero)
    assert risk["annual_rate"][0] == pytest.approx(1e-4 / 0.12**2 * math.exp(2 * 0.64**2))


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("intensity,rate\n0.1,0.01\n", "needs a column annual_rate"),
        ("intensity,annual_rate\n0.1,0.01\n0.2,NA\n", "Line 3, column annual_rate"),
        ("intensity,annual_rate\n0.1,0.01\n0.2,0.02\n", "rises between"),
        ("intensity,annual_rate (%)\n0.1,1\n0.2,0.1\n", "must be in years"),
        ("intensity,annual_rate\n0.1,0.01\n0.2,0\n", "at least two points"),
        ("intensity,annual_rate\n0.1,0.01\n0.2,0.01\n", "hardly falls"),
    ],
)
def test_a_hazard_table_that_cannot_be_fitted_says_why(command, tmp_path, table, cause):
    (tmp_path / "site.csv").write_text(table)
    assert cause in command.error(
        "fit", "hazard", tmp_path / "site.csv", "--measure", "PGA", "--unit", "g"
    )
