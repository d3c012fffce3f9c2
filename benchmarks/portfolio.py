"""A million assets over 100 four-state models, beside OpenQuake and beside pandas.read_csv.

It also times the Hazus method under a ShakeMap, and the call that takes a DataFrame.

Exits with status 1 when a target is missed.
"""

import json
import statistics
import sys
import tempfile
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr

import fragcat
from benchmarks.measuring import FRAGCAT, Run, run_measured, timed
from benchmarks.peers import ask
from fragcat_compute.arrays import Floats
from fragcat_compute.damage.curve_bank import CurveBank, groups_of
from fragcat_compute.damage.states import CurveSet, state_probabilities
from fragcat_compute.forms.lognormal import Lognormal
from fragcat_compute.hazard.hazard_curves import probability_in
from fragcat_compute.queries.portfolio.workers import core_count, threads
from fragcat_compute.risk.many_sites import SiteIntegral, largest_drops

ASSETS, MODELS, SAMPLE, REPEATS = 1_000_000, 100, 3000, 7
CHUNK = 65_536
LEVELS = np.geomspace(0.02, 5, 20)
STATES = ("slight", "moderate", "extensive", "complete")

chance = np.random.default_rng(1)
MEDIANS = chance.uniform(0.1, 0.3, (MODELS, 1)) * np.array([1, 2, 4, 8])
BETAS = chance.uniform(0.4, 0.7, (MODELS, 1)).repeat(4, axis=1)
WHICH = chance.integers(0, MODELS, ASSETS)
INTENSITY = chance.lognormal(np.log(0.3), 0.6, ASSETS)
# A power law for each asset, so that the integral has a closed form.
K0, K = chance.uniform(1e-5, 1e-4, ASSETS), chance.uniform(1.5, 3, ASSETS)
SETS = [CurveSet(tuple(map(Lognormal, *pair))) for pair in zip(MEDIANS, BETAS, strict=True)]


def in_chunks(exceedance: Callable[[slice], Floats], size: int) -> Floats:
    states = np.empty((5, ASSETS))

    def fill(block: Any) -> None:
        states[:, block] = state_probabilities(exceedance(block))

    blocks: Any = [(slice(start, start + size), 0) for start in range(0, ASSETS, size)]
    with threads() as workers:
        list(workers("", fill, blocks))
    return states


def scenario() -> Floats:
    bank = CurveBank(SETS)
    return in_chunks(lambda part: bank.exceedance(WHICH[part], INTENSITY[part]), CHUNK)


def annual(rates: Floats) -> Floats:
    drops = largest_drops(rates)
    integrals = [SiteIntegral.of(s.exceedance, s.knots(), LEVELS, drops, 3) for s in SETS]

    def exceedance(part: slice) -> Floats:
        found = np.empty((4, len(WHICH[part])))
        for model, rows in groups_of(WHICH[part]):
            found[:, rows] = integrals[model].annual(rates[part].take(rows, axis=0))[:4]
        return probability_in(1, found)

    return in_chunks(exceedance, CHUNK)


def closed_form() -> Floats:
    """The annual rates of the sample, from the first level up."""
    median, beta, k0, k = (
        MEDIANS[WHICH[:SAMPLE]].T,
        BETAS[WHICH[:SAMPLE]].T,
        K0[:SAMPLE],
        K[:SAMPLE],
    )
    z = np.log(LEVELS[0] / median) / beta
    above = k0 * median**-k * np.exp((k * beta) ** 2 / 2) * ndtr(-z - k * beta)
    return np.asarray(ndtr(z) * k0 * LEVELS[0] ** -k + above)


def integration_error(states: Floats) -> str:
    rates = -np.log1p(-np.cumsum(states[:0:-1, :SAMPLE], axis=0)[::-1])
    errors = np.abs(rates / closed_form() - 1)
    return f"median {np.median(errors):.1e}, largest {errors.max():.1e}"


def beside_openquake(folder: Path) -> bool:
    rates = K0[:, None] * LEVELS ** -K[:, None]
    arrays: dict[str, Any] = {
        "medians": MEDIANS,
        "betas": BETAS,
        "which": WHICH,
        "intensity": INTENSITY,
    }
    np.savez(folder / "in.npz", levels=LEVELS, sample_rates=rates[:SAMPLE], **arrays)
    files = {"inputs": str(folder / "in.npz"), "results": str(folder / "out.npz")}
    peer = ask("openquake", "openquake_portfolio.py", {**files, "repeats": REPEATS})
    theirs = np.load(files["results"])
    (scenario_s, states), (annual_s, worst) = (
        timed(scenario, REPEATS),
        timed(lambda: annual(rates), 3),
    )
    scenario_ratio, annual_ratio = (
        peer["scenario"] / scenario_s,
        peer["annual_per_asset"] * ASSETS / annual_s,
    )
    difference = np.abs(states - theirs["states"]).max()
    print(
        f"scenario: {scenario_s:.3f} s against {peer['scenario']:.3f} s, "
        f"{scenario_ratio:.1f} times (target 5); largest difference {difference:.0e}\n"
        f"annual: {annual_s:.2f} s against {peer['annual_per_asset'] * ASSETS:.0f} s, "
        f"{annual_ratio:.0f} times (target 200)\n"
        f"  relative error against the closed form: fragcat {integration_error(worst)}; "
        f"OpenQuake {integration_error(theirs['annual'])}"
    )
    return bool(scenario_ratio >= 5 and annual_ratio >= 200 and difference < 1e-6)


def write_catalog(folder: Path) -> str:
    rows = [
        (
            f"m{model}",
            state,
            MEDIANS[model, at],
            BETAS[model, at],
            "PGA",
            "g",
            "debris-flow.damage-ratios",
        )
        for model in range(MODELS)
        for at, state in enumerate(STATES)
    ]
    columns = ["id", "state", "median", "beta", "measure", "unit", "damage_ratios"]
    pd.DataFrame(rows, columns=columns).to_csv(folder / "b.csv", index=False)
    with fragcat.open(folder / "c.db") as catalog:
        catalog.import_file(folder / "b.csv", status="published")
    return str(folder / "c.db")


def write_inventory(path: Path, millions: int) -> Path:
    names = np.array([f"b.m{model}" for model in range(MODELS)])
    block = pd.DataFrame({"record": names[WHICH], "intensity": INTENSITY.round(4)})
    block["value"] = (1e6 * K).round()
    for million in range(millions):
        block.index = pd.RangeIndex(million * ASSETS, (million + 1) * ASSETS, name="id")
        block.to_csv(path, mode="a", header=million == 0)
    return path


def write_shakemap(path: Path) -> Path:
    """As large as a real one: 300 by 220 nodes, with the shaking falling from the middle."""
    lon, lat = (one.ravel() for one in np.meshgrid(np.linspace(0, 3, 300), np.linspace(2, 0, 220)))
    pga = 80 / (1 + 6 * np.hypot(lon - 1.5, lat - 1))
    fields = {"LON": lon, "LAT": lat, "PGA": pga, "PSA03": 2.2 * pga, "PSA10": pga}
    heading = [
        '<shakemap_grid event_id="made"><grid_specification lon_min="0" lon_max="3" lat_min="0" '
        'lat_max="2" nlon="300" nlat="220"/>',
        *(f'<grid_field index="{at}" name="{n}" units="pctg"/>' for at, n in enumerate(fields, 1)),
        "<grid_data>",
    ]
    ends = {"header": "\n".join(heading), "footer": "</grid_data></shakemap_grid>", "comments": ""}
    np.savetxt(path, np.transpose([*fields.values()]), "%.4f", **ends)
    return path


def write_hazus_inventory(path: Path, db: str) -> Path:
    """100 pairs of class and code level, in 5 occupancies, at random places."""
    with fragcat.open(db) as catalog:
        ids = sorted(catalog.search(kind="capacity").index)[:MODELS]
    __, codes, levels, __ = np.array([name.split(".") for name in ids]).T
    block = pd.DataFrame(
        {"class": np.char.add("hazus.", codes)[WHICH], "code_level": levels[WHICH]}
    )
    block["occupancy"] = chance.choice(["RES1", "RES3", "COM1", "COM4", "IND2"], ASSETS)
    block["value"] = (1e6 * K).round()
    block[["lon", "lat"]] = chance.uniform(0, (3, 2), (ASSETS, 2)).round(5)
    block.to_csv(path, index_label="id")
    return path


def in_turns(commands: Sequence[Sequence[str | Path]], repeats: int) -> list[Run]:
    """Each command's median run. They take turns, so that a busy machine slows all alike."""
    turns = [[run_measured(command) for command in commands] for _ in range(repeats)]
    return [
        replace(
            runs[0],
            seconds=statistics.median(run.seconds for run in runs),
            cpu_seconds=statistics.median(run.cpu_seconds for run in runs),
        )
        for runs in zip(*turns, strict=True)
    ]


def compared(run: Run, other: Run, target: float) -> str:
    return (
        f"{run.seconds:.2f} s against {other.seconds:.2f} s, {run.seconds / other.seconds:.1f} "
        f"times (target {target}); by processor time {run.cpu_seconds / other.cpu_seconds:.1f} "
        f"times; {run.peak_mb:.0f} MB"
    )


def whole_command(folder: Path, db: str, small: Path) -> bool:
    def command(path: Path, *more: str | Path) -> list[str | Path]:
        out = folder / "out.parquet"
        return [FRAGCAT, "portfolio", path, "--out", out, "--json", "--db", db, *more]

    stock, grid = write_hazus_inventory(folder / "h.csv", db), write_shakemap(folder / "grid.xml")
    reading = [sys.executable, "-c", f"import pandas; pandas.read_csv({str(small)!r})"]
    baseline, one, hazus = in_turns(
        [reading, command(small), command(stock, "--shakemap", grid)], 5
    )
    ten = run_measured(command(write_inventory(folder / "10.csv", 10)))
    print(
        f"CSV in, Parquet out: {compared(one, baseline, 4)}\n"
        f"the Hazus method under a ShakeMap: {compared(hazus, one, 2)}\n"
        f"10,000,000 assets: {compared(ten, one, 10)} (target 1024)"
    )
    losses = [json.loads(run.output)["total_loss"] for run in (one, ten)]
    is_right = (
        abs(losses[1] / losses[0] - 10) < 1e-9 and json.loads(hazus.output)["assets"] == ASSETS
    )
    is_quick = one.seconds <= 4 * baseline.seconds and hazus.seconds <= 2 * one.seconds
    return bool(is_quick and ten.seconds <= 10 * one.seconds and ten.peak_mb < 1024 and is_right)


def dataframe_call(db: str, path: Path) -> bool:
    """What a notebook runs, with its checks, its matching of records, its losses and its sums."""
    reading_s, inventory = timed(lambda: pd.read_csv(path), 3)
    with fragcat.open(db) as catalog:
        call_s, found = timed(lambda: catalog.portfolio(inventory), 3)
    loop_s, __ = timed(scenario, 3)
    print(
        f"catalog.portfolio(DataFrame): {call_s:.2f} s, {call_s / reading_s:.1f} times "
        f"pandas.read_csv of the same table, and {call_s / loop_s:.1f} times the scenario's loop"
    )
    complete = ndtr(np.log(inventory["intensity"] / MEDIANS[WHICH, 3]) / BETAS[WHICH, 3])
    return bool(np.abs(found["p_complete"] - complete).max() < 1e-6)


def main() -> int:
    warnings.simplefilter("ignore", fragcat.FragcatWarning)
    print(f"Python {sys.version.split()[0]} on {core_count()} cores")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        db, small = write_catalog(folder), write_inventory(folder / "1.csv", 1)
        met = [
            whole_command(folder, db, small),
            dataframe_call(db, small),
            beside_openquake(folder),
        ]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
