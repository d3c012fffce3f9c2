"""Requests a second with the library loaded, beside Datasette serving the same records.

Exits with status 1 when a target is missed. Its argument may be a catalog that has the library.
"""

import os
import random
import sqlite3
import statistics
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass
from itertools import count, cycle, islice
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlencode

import psutil

from benchmarks.datasette_server import FACETS, serving_datasette
from benchmarks.http_clients import ask_for, get, post
from benchmarks.measuring import FRAGCAT
from benchmarks.serving import serving
from fragcat_catalog.errors import NotFoundError
from fragcat_catalog.opening import open_database
from fragcat_catalog.reading import Reader
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.places.finding import find_place
from fragcat_compute.queries.places.names import named_places

ROUNDS, SECONDS = int(os.environ.get("ROUNDS", 3)), 2
CLIENTS = (1, 16)
SEARCH_LEAD, LOOKUP_COST, SCALING = 3, 4, 1.5
ONE, TWO, PEER = "1 worker", "2 workers", "Datasette"
_REPEATED = 100


@dataclass(frozen=True)
class Target:
    pid: int
    port: int

    @property
    def processes(self) -> list[psutil.Process]:
        own = psutil.Process(self.pid)
        return [own, *own.children(recursive=True)]

    def cpu_seconds(self) -> float:
        return sum(sum(one.cpu_times()[:2]) for one in self.processes)


def _has_hazard(reader: Reader, place: str) -> bool:
    """Sardinia's towns have names, but lie off the grid."""
    try:
        find_place(Context(reader), place)
    except NotFoundError:
        return False
    return True


class Questions:
    """Endless requests of each kind. Each server gets the same ones, and none of them twice."""

    def __init__(self, db: str) -> None:
        with closing(sqlite3.connect(db)) as plain:
            published = "JOIN revisions ON record_pk = r.pk AND number = published_number"
            self.records = plain.execute(
                f"SELECT r.pk, id, name, kind FROM records r {published} ORDER BY r.pk"
            ).fetchall()
        with closing(open_database(db)) as database, database.reading() as connection:
            reader = Reader(connection)
            self.places = [
                [place.name for place in named_places([one]) if _has_hazard(reader, place.name)]
                for one in reader.all_of_kind("hazard map")
            ]
            classes = reader.all_of_kind("building class")
            costs = reader.each_of(reader.ids_beginning("hazus.", "consequence", 1000)).values()
            self.curves = reader.ids_beginning("hazus.", "fragility", 5000)
        self.classes = [
            (one.id, level)
            for one in classes
            if one.content.asset.scheme == "hazus"
            for level in one.content.code_levels
        ]
        self.uses = sorted({one.content.asset.occupancy or "" for one in costs} - {""})
        self.curves = [one for one in self.curves if one.endswith(".pga")]

    def record(self, seed: int, ours: str, theirs: str, is_peer: bool) -> Iterator[bytes]:
        for pk, record_id, *_ in random.Random(seed).sample(self.records, len(self.records)):
            yield get(theirs.format(pk) if is_peer else ours.format(quote(record_id, safe="")))

    def search(self, is_peer: bool) -> Iterator[bytes]:
        """One to three words of some record's name. Half of the library shares a few dozen."""
        chance, asked = random.Random(3), set()
        names = sorted({name.partition(". ")[0] for _, _, name, _ in self.records})
        for _ in count():
            name = chance.choice([chance.choice(names), chance.choice(self.records)[2]])
            words = [word for word in name.lower().split() if word.isalpha() and len(word) > 3]
            text = " ".join(chance.sample(words, min(chance.randint(1, 3), len(words))))
            if text and text not in asked:
                asked.add(text)
                theirs = [("_search", text), *(("_facet", facet) for facet in FACETS)]
                path = "/library/records" if is_peer else "/records"
                yield get(f"{path}?{urlencode(theirs if is_peer else {'text': text})}")

    def damage(self) -> Iterator[bytes]:
        chance = random.Random(4)
        for _ in count():
            inputs = {"id": chance.choice(self.curves), "at": f"{chance.uniform(0.05, 1):.6f} g"}
            yield post("/api/v1/queries/damage", inputs)

    def lookup(self, seed: int, *, knows_soil: bool = False) -> Iterator[bytes]:
        """A third of the places are in each country. With no soil, the answer covers all five."""
        chance, asked = random.Random(seed), set()
        for _ in count():
            (building, level), place = own = (
                chance.choice(self.classes),
                chance.choice(chance.choice(self.places)),
            )
            inputs: dict[str, Any] = {"class": building, "code_level": level, "place": place}
            inputs["occupancy"] = chance.choice(self.uses)
            if knows_soil:
                inputs["site_class"] = chance.choice("234" if "Korea" in place else "BCD")
                inputs["site_class"] = "S" * inputs["site_class"].isdigit() + inputs["site_class"]
            if own not in asked:
                asked.add(own)
                yield post("/api/v1/queries/lookup", inputs)

    def by_row(self, is_peer: bool) -> dict[str, Iterator[bytes]]:
        rows = {
            "Record as JSON": self.record(
                1, "/api/v1/records/{}", "/library/records/{}.json", is_peer
            ),
            "Record page": self.record(2, "/records/{}", "/library/records/{}", is_peer),
            "Search page with facets": self.search(is_peer),
        }
        if not is_peer:
            rows["damage"], rows["Lookup"] = self.damage(), self.lookup(5)
            rows["Lookup on a given soil"] = self.lookup(6, knows_soil=True)
            rows["Lookup, repeated"] = cycle(list(islice(self.lookup(7), _REPEATED)))
        return rows


Figures = dict[tuple[str, str, int], float]
"""By row, server and number of clients."""


def measure(targets: dict[str, Target], questions: Questions) -> tuple[Figures, Figures]:
    """Requests a second, and the server's processor time for each in ms. The servers take turns."""
    streams = {name: questions.by_row(name == PEER) for name in targets}
    rates, costs = defaultdict(list), defaultdict(list)
    for row in streams[ONE]:
        asking = {name: rows[row] for name, rows in streams.items() if row in rows}
        for name, requests in asking.items():
            if "repeated" in row:  # So that each worker has seen each of them.
                ask_for(120, targets[name].port, 15, islice(requests, 12 * _REPEATED))
            ask_for(SECONDS, targets[name].port, max(CLIENTS), requests)
        for _ in range(ROUNDS):
            for clients in CLIENTS:
                for name, requests in asking.items():
                    before = targets[name].cpu_seconds()
                    answered, seconds = ask_for(SECONDS, targets[name].port, clients, requests)
                    used = targets[name].cpu_seconds() - before
                    rates[row, name, clients].append(answered / seconds)
                    costs[row, name, clients].append(1000 * used / answered)
        print(f"{row}, at 1 and 16 clients")
        for name in asking:
            rate, cost = (
                [statistics.median(each[row, name, clients]) for clients in CLIENTS]
                for each in (rates, costs)
            )
            print(
                f"  {name:<10} {rate[0]:6.0f} {rate[1]:6.0f} a second;"
                f" {cost[0]:6.2f} {cost[1]:6.2f} ms of processor time each",
                flush=True,
            )
    return _medians(rates), _medians(costs)


def _medians(each: dict[tuple[str, str, int], list[float]]) -> Figures:
    return {key: statistics.median(values) for key, values in each.items()}


def verdicts(rates: Figures) -> Iterator[tuple[str, float, bool]]:
    for row, lead in [
        ("Record as JSON", 1),
        ("Record page", 1),
        ("Search page with facets", SEARCH_LEAD),
    ]:
        for clients in CLIENTS:
            ratio = rates[row, TWO, clients] / rates[row, PEER, clients]
            yield f"{row} against Datasette, {clients} at once (over {lead})", ratio, ratio > lead
    for row in ("Lookup", "Lookup on a given soil", "Lookup, repeated"):
        cost = rates["damage", TWO, 1] / rates[row, TWO, 1]
        yield f"{row}: time against damage (at most {LOOKUP_COST})", cost, cost <= LOOKUP_COST
        gain = rates[row, TWO, 16] / rates[row, TWO, 1]
        yield f"{row}: 16 clients against 1 (at least {SCALING})", gain, gain >= SCALING


def main() -> int:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        db = sys.argv[1] if len(sys.argv) > 1 else str(folder / "catalog.db")
        if len(sys.argv) == 1:
            load = [FRAGCAT, "import", "--library", "simcenter", "--json", "--db", db]
            subprocess.run(load, check=True, stdout=subprocess.DEVNULL)
        questions = Questions(db)
        targets = {}
        for name, workers in [(ONE, "1"), (TWO, "2")]:
            server = stack.enter_context(serving(db, folder / "fragcat.log", "--workers", workers))
            targets[name] = Target(server.process.pid, server.port)
        targets[PEER] = Target(*stack.enter_context(serving_datasette(db, folder)))
        print(f"{len(questions.records):,} records, {os.cpu_count()} cores")
        rates, _ = measure(targets, questions)
        for name, target in targets.items():
            megabytes = sum(one.memory_info().rss for one in target.processes) / 2**20
            print(f"{name}: {megabytes:.0f} MB")
    found = list(verdicts(rates))
    for said, ratio, is_met in found:
        print(f"{ratio:6.2f}  {said}{'' if is_met else '  MISSED'}")
    return int(not all(is_met for *_, is_met in found))


if __name__ == "__main__":
    sys.exit(main())
