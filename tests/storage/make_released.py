"""Writes the files that this schema leaves for every later version to open. Run it once."""

import lzma
import sqlite3
import sys
import tempfile
import warnings
from contextlib import closing
from pathlib import Path

import fragcat
from fragcat_catalog.database.schema import SCHEMA_VERSION
from fragcat_catalog.opening import open_database
from tests.support.doors import Command
from tests.support.team import add_team

FOLDER = Path(__file__).with_name("released")
C1L = "hazus.C1L.low.pga"
TABLE = "id,state,median,beta,measure,unit,name\n{},붕괴,0.4,0.5,PGA,g,=조적 <학교>\n"
OTHER_TABLES = {
    "mapping": f"taxonomy,conversion,weight\nRC,{C1L},1\n",
    "parts": (
        "ID,Incomplete,Demand-Type,Demand-Unit,LS1-Family,LS1-Theta_0,LS1-Theta_1\n"
        "unfinished,1,Peak Floor Acceleration,g,lognormal,1.2,\n"
        'table,0,Peak Gust Wind Speed,mph,multilinear_CDF,"100,120,200|0,0.5,1",\n'
    ),
    "costs": 'ID,Quantity-Unit,DV-Unit,DS1-Theta_0\nwall-Cost,1 EA,USD_2011,"900,600|5,20"\n',
    "losses": (
        "ID,DV-Unit,Demand-Type,Demand-Unit,LossFunction-Theta_0\n"
        'house-Time,day,Peak Inundation Height,ft,"0,30,90|0,2,8"\n'
    ),
}


def _curate(catalog, folder):
    def edit(number, median, status):
        content = catalog.show(C1L)["content"]
        content["limit_states"][0]["curve"]["median"] = median
        catalog.save(f"{C1L}@{number}", content, reason="A survey", status=status, author="con")

    catalog.release("first", author="rae")
    edit(1, 0.1, "submitted")
    catalog.review(f"{C1L}@2", "send back", "Why?", author="rae")
    catalog.review(f"{C1L}@2", "submit", author="con")
    catalog.review(f"{C1L}@2", "publish", author="rae")
    edit(2, 0.09, "draft")
    catalog.clone(C1L, "ours.clone", reason="Weaker", scale=0.5, author="con")
    catalog.clone(C1L, "ours.discarded", reason="Stronger", scale=2, author="con")
    catalog.review("ours.discarded@1", "discard", author="con")
    catalog.retire("hazus.W1", reason="Not built here", author="rae")
    for name in ("published", "waiting"):
        (folder / f"{name}.csv").write_text(TABLE.format("a/b+c: d"), "utf-8")
        report = catalog.import_file(folder / f"{name}.csv", status="submitted", author="con")
        if name == "published":
            catalog.review_batch(report["batch"], "publish", author="rae")
    for name, text in OTHER_TABLES.items():
        (folder / f"{name}.csv").write_text(text)
        catalog.import_file(folder / f"{name}.csv", author="con")


def _fit_and_derive(command, folder):
    saving = ["--author", "con", "--save"]
    stripes, model = folder / "stripes.csv", folder / "frame.toml"
    stripes.write_text("intensity,trials,failures\n0.2,40,1\n0.4,40,9\n0.6,40,22\n0.9,40,35\n")
    command.json("fit", "stripes", stripes, "--measure=PGA", "--unit=g", *saving, "ours.fitted")
    command.json("derive", "example", "random-vibration", "--out", model)
    command.json("derive", "random-vibration", model, *saving, "ours.derived")


def _write(folder, stem):
    db = str(folder / "catalog.db")
    with closing(open_database(db)) as database:
        add_team(database)
    command = Command(db)
    with fragcat.open(db) as catalog:
        _curate(catalog, folder)
    _fit_and_derive(command, folder)
    command.json("user", "revoke", command.json("user", "token", "con", "--days", 1)["number"])
    command.json("backup", stem.with_suffix(".backup"))
    with closing(sqlite3.connect(db)) as connection:
        # One revision of each shape.
        shapes = "SELECT id || '@' || number FROM records r JOIN revisions ON record_pk = r.pk"
        shapes += " GROUP BY kind, source, measure"
        pinned = [row[0] for row in connection.execute(shapes)]
        connection.execute("VACUUM INTO ?", [str(folder / "packed.db")])
    once = {one.rpartition("@")[0]: one for one in pinned}
    command.json("export", *once.values(), "--out", folder / "export.json")
    for name, ending in (("packed.db", ".db.xz"), ("export.json", ".json.xz")):
        stem.with_suffix(ending).write_bytes(lzma.compress((folder / name).read_bytes()))


def main():
    stem = FOLDER / f"schema-{SCHEMA_VERSION}"
    if stem.with_suffix(".db.xz").exists():
        sys.exit(f"{stem.name} is released, and is never made again.")
    warnings.simplefilter("ignore", fragcat.FragcatWarning)
    with tempfile.TemporaryDirectory() as folder:
        _write(Path(folder), stem)


if __name__ == "__main__":
    main()
