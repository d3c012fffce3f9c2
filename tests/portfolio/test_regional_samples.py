"""Public inventories and ShakeMaps, each in one command, beside a calculation of this file's own.

That calculation reads the files with pandas, takes only parameters from the catalog, and solves the
Hazus method by finding a root.
"""

import gzip
import io
import json
import re

import numpy as np
import pandas as pd
import pytest
from scipy import interpolate, optimize, stats

from tests.gis.files import geotiff
from tests.support.samples import sample

METRES = {"in": 0.0254, "cm": 0.01, "m": 1}


def performance_point(capacity, short, long):
    """The displacement in m, and the acceleration in g."""
    size = METRES[capacity["displacement_unit"]]
    (dy, ay), (du, au) = (
        (capacity[point]["displacement"] * size, capacity[point]["acceleration"])
        for point in ("yield_point", "ultimate_point")
    )
    a0 = (au**2 * dy - ay**2 * du) / (2 * au * dy - ay * dy - ay * du)
    c2 = dy * (au - a0) ** 2 * (du - dy) / (ay * (ay - a0))

    def strength(d):
        return d * ay / dy if d < dy else a0 + (au - a0) * np.sqrt(1 - (min(d, du) - du) ** 2 / c2)

    def margin(d):
        a = strength(d)
        damping = 5 + capacity["kappa"]["moderate"] * 200 / np.pi * (1 - a * dy / (ay * d))
        period = 2 * np.pi * np.sqrt(d / (a * 9.80665))
        plateau = short * (3.21 - 0.68 * np.log(damping)) / 2.12
        slope = long / period * min(1, 10 / period) * (2.31 - 0.41 * np.log(damping)) / 1.65
        return a - min(plateau, slope)

    d = optimize.brentq(margin, 1e-9, 20, xtol=1e-12)
    return d, strength(d)


def hazus_ratios(content, stem, occupancy, short, long):
    """The repair ratio, the contents' ratio and P(complete)."""
    sd, sa = performance_point(content(f"{stem}.capacity"), short, long)

    def exceedance(name, at):
        record = content(f"{stem}.{name}")
        at /= METRES.get(record["measure"]["unit"], 1)
        curves = [state["curve"] for state in record["limit_states"]]
        own = [stats.norm.cdf(np.log(at / c["median"]) / c["beta"]) for c in curves]
        return np.maximum.accumulate(own[::-1])[::-1]

    def mean(reached, record, row):
        size = 0.01 if record["unit"] == "%" else 1
        return size * np.diff(record["model"]["rows"][row]["values"], prepend=0) @ reached

    structure, costs = exceedance("sd", sd), content(f"hazus.repair.{occupancy}")
    drift, shaken = (
        np.maximum(exceedance(*one), structure[-1]) for one in (("nsd", sd), ("nsa", sa))
    )
    parts = {
        "structural": structure,
        "nonstructural-drift": drift,
        "nonstructural-acceleration": shaken,
    }
    repair = sum(
        mean(parts[row["name"]], costs, at) for at, row in enumerate(costs["model"]["rows"])
    )
    return min(repair, 1), mean(shaken, content("hazus.contents"), 0), structure[-1]


@pytest.fixture(scope="module")
def content(shipped):
    known = {}
    return lambda name: known.get(name) or known.setdefault(name, shipped.show(name)["content"])


@pytest.mark.parametrize(
    ("name", "lon", "lat"),
    [("loma_prieta_1989", -121.88, 37.04), ("italy_2004", 10.559, 45.626)],
)
def test_a_shakemap(command, content, tmp_path, name, lon, lat):
    path, chance = sample(f"regional/shakemap_{name}_grid.xml.gz"), np.random.default_rng(3)
    stock = pd.DataFrame(
        {
            "class": chance.choice(["C1L", "URML", "W1", "S2H"], 40),
            "code_level": chance.choice(["low", "pre"], 40),
            "occupancy": chance.choice(["RES3", "COM4"], 40),
            "lon": lon + chance.uniform(-0.2, 0.2, 40),
            "lat": lat + chance.uniform(-0.2, 0.2, 40),
            "value": chance.uniform(1e5, 1e6, 40),
            "contents_value": 1e5,
        }
    )
    stock.to_csv(tmp_path / "in.csv", index=False)
    words = ("--shakemap", path, "--scheme", "hazus", "--out", tmp_path / "out.csv")
    totals = command.json("portfolio", tmp_path / "in.csv", *words)["totals"]

    head, rows = re.split("</?grid_data>", gzip.decompress(path.read_bytes()).decode())[:2]
    names = re.findall(r'<grid_field index="\d+" name="(\w+)"', head)
    nodes = pd.read_csv(io.StringIO(rows), sep=" ", names=names)
    # The files round each node's place to four decimals, but the nodes are evenly spaced.
    axes = [np.linspace(nodes[n].min(), nodes[n].max(), nodes[n].nunique()) for n in ("LAT", "LON")]
    short, long = (
        interpolate.interpn(axes, grid.to_numpy(), stock[["lat", "lon"]]) / 100
        for grid in (nodes.pivot(index="LAT", columns="LON", values=v) for v in ("PSA03", "PSA10"))
    )
    ratios = np.array(
        [
            hazus_ratios(content, f"hazus.{row[0]}.{row[1]}", row[2], *spectrum)
            for row, *spectrum in zip(stock.to_numpy(), short, long, strict=True)
        ]
    ).T
    ours = [totals["loss"], totals["contents_loss"], totals["buildings_by_state"]["complete"]]
    assert ours == pytest.approx(
        [ratios[0] @ stock["value"], 1e5 * ratios[1].sum(), ratios[2].sum()], rel=1e-4
    )


def test_the_national_structure_inventory(command, content, tmp_path):
    """The rule's mixtures are read back from the result. Its own tests check those."""
    path, out = sample("regional/nsi_loving_county_tx.geojson"), tmp_path / "out.csv"
    words = ("--at", "SA(0.3)=0.5 g", "--at", "SA(1.0)=0.2 g", "--ubc-zone", "1", "--out", out)
    totals = command.json("portfolio", path, *words)["totals"]
    stock = pd.DataFrame(one["properties"] for one in json.loads(path.read_bytes())["features"])
    ratios = np.zeros((len(stock), 3))
    for at, (label, row) in enumerate(
        zip(pd.read_csv(out)["class"], stock.itertuples(), strict=True)
    ):
        shares = re.findall(r"(?:([\d.]+) % )?hazus\.(\w+) \((\w+)\)", label)
        starts = {"W": "W", "M": ("URM", "RM"), "H": "MH", "S": "S", "C": ("C", "PC")}[row.bldgtype]
        for percent, code, level in shares:
            assert code.startswith(starts)
            own = hazus_ratios(
                content, f"hazus.{code}.{level}", re.match(r"\D+\d+", row.occtype)[0], 0.5, 0.2
            )
            ratios[at] += float(percent or 100) / 100 * np.array(own)
    assert (totals["buildings"], round(totals["value"])) == (78, 34_997_429)
    expected = [ratios[:, 0] @ stock["val_struct"], ratios[:, 1] @ stock["val_cont"]]
    assert [totals["loss"], totals["contents_loss"]] == pytest.approx(expected, rel=1e-3)


def test_fema_s_flood_sample(command, content, tmp_path):
    """The made flood deepens to the south, from dry to 12 ft, in cells of 0.01°."""
    path = sample("regional/fema_minot_nd_buildings.csv.gz")
    by_row = np.clip(np.arange(300) - 172, 0, 12).astype(np.float32)
    raster = geotiff(tmp_path / "ft.tif", by_row[:, None].repeat(300, 1), -103, 50.0000005, 0.01)
    words = ("--raster", raster, "--measure", "flood depth", "--unit", "ft")
    totals = command.json("portfolio", path, *words, "--out", tmp_path / "out.csv")["totals"]

    stock, loss = pd.read_csv(path), 0
    water = by_row[((50.0000005 - stock["Latitude"]) / 0.01).astype(int)]
    stock["depth"] = np.where(water > 0, (water - stock["FirstFloorHt"]) * 0.3048, -1)
    sectors = {"RES": "residential", "IND": "industrial", "AGR": "industrial"}
    for sector, own in stock.groupby(stock["Occ"].str[:3].map(sectors).fillna("commercial")):
        curve = content(f"jrc.{sector}-buildings.north-america")["curve"]
        ratios = np.interp(own["depth"], curve["intensities"], curve["values"]) * (own["depth"] > 0)
        loss += ratios @ own["Cost"]
    assert (totals["buildings"], totals["value"]) == (12_534, 2_224_303_991)
    assert 0.1 < loss / totals["value"] < 0.9
    assert totals["loss"] == pytest.approx(loss, rel=1e-9)
