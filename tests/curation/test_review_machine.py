"""Three people do things at random, through every door, and the rules of review must hold.

The machine keeps its own account of whose numbers each revision has. It learns what happened only
from the table of events, and what is served only from answers.
"""

import itertools
import json
import random
from collections import Counter
from contextlib import closing, suppress
from dataclasses import dataclass, field

import pytest

import fragcat
from fragcat_catalog.opening import open_database
from fragcat_webui.app import create_app
from tests.curation import doors
from tests.support.bare import bare_catalog
from tests.support.doors import Command
from tests.support.records import building_class, fragility, lognormal
from tests.support.team import PEOPLE, add_team

pytestmark = pytest.mark.filterwarnings("ignore::fragcat.FragcatWarning")

STEPS = 220
EVENTS = """
    SELECT e.pk, r.id, v.number, e.action, e.actor, v.content, m.batch_pk
    FROM events e JOIN revisions v ON v.pk = e.revision_pk JOIN records r ON r.pk = v.record_pk
    LEFT JOIN batch_members m ON m.revision_pk = v.pk WHERE e.pk > {} ORDER BY e.pk"""


@dataclass(eq=False)
class Known:
    id: str
    number: int
    author: str
    content: dict
    source: "Known | None"
    """Where its author took the numbers from."""
    status: str = "draft"
    batch: int | None = None
    submitters: set = field(default_factory=set)

    @property
    def pinned(self):
        return f"{self.id}@{self.number}"

    @property
    def numbers(self):
        return self.content.get("limit_states") or self.content["served_by"]

    @property
    def is_curve(self):
        return self.content["kind"] == "fragility"


class Machine:
    def __init__(self, database, catalog, folder, seed):
        self.database, self.catalog, self.folder = database, catalog, folder
        self.chance, self.numbers = random.Random(seed), itertools.count(1)
        self.known, self.releases, self.last_event, self.in_team = {}, [], 0, False
        self.doors, self.seen = [doors.Python(catalog)], Counter()

    def start_team(self, db):
        tokens, app = add_team(self.database), create_app(self.database)
        self.doors += [doors.Commands(Command(db)), doors.Api(app, tokens)]
        self.doors.append(doors.Pages(app, PEOPLE))
        self.in_team = True

    def do(self, method, who, *arguments, source=None):
        door = self.chance.choice([one for one in self.doors if hasattr(one, method)])
        getattr(door, method)(who, *arguments)
        with self.database.reading() as connection:
            events = connection.exec_driver_sql(EVENTS.format(self.last_event)).all()
        for event in events:
            self.learn(*event, source)
        for event in events:
            self.require_served_reviewed(event.id)
        self.seen[type(door).__name__] += bool(events)
        self.seen[method] += bool(events)

    def learn(self, pk, id, number, action, actor, content, batch, source):
        self.last_event, new = pk, Known(id, number, actor, json.loads(content), source)
        one = self.known.setdefault(new.pinned, new)
        if self.in_team and action == "submitted":
            assert actor == one.author or one.author not in PEOPLE
        if self.in_team and action == "published":
            assert (one.status, PEOPLE[actor] != "contributor") == ("submitted", True)
            assert actor not in self.hands_in(one)
            for link in one.content.get("served_by", ()):
                assert "@" not in link["record"] or self.known[link["record"]].status == action
            self.seen["approved"] += 1
        if action == "submitted":
            one.submitters.add(actor)
        if action not in ("commented", "retired", "restored"):
            assert one.status not in ("published", "discarded")
            one.status, one.batch = action, batch

    def hands_in(self, one):
        """Numbers that are published anywhere have been reviewed, and are no longer anyone's."""
        published = [other for other in self.known.values() if other.status == "published"]
        hands, source = {one.author, *one.submitters}, one.source
        is_own = source and all(other.numbers != source.numbers for other in published)
        return hands | self.hands_in(source) if is_own else hands

    def require_served_reviewed(self, id, release=None):
        if not self.in_team:
            return
        with suppress(fragcat.InputError):
            one = self.known[f"{id}@1"]
            query, asked = ("damage", {"id": id}) if one.is_curve else ("lookup", {"class": id})
            answer = self.catalog.query(
                query, **asked, at="0.3 g" if one.is_curve else "PGA=0.3 g", release=release
            )
            assert {self.known[pinned].status for pinned in answer["records"]} == {"published"}
            self.seen[f"served {query}"] += 1

    def anyone(self, likely=None):
        """Often the person who may, or who must not, since chance alone would seldom get far."""
        return likely if likely in PEOPLE and self.chance.random() < 0.75 else self.one_of(PEOPLE)

    def one_of(self, things):
        return self.chance.choice(list(things))

    def recent(self, *statuses, curves=False):
        fitting = [one for one in self.known.values() if one.is_curve or not curves]
        return self.one_of(([one for one in fitting if one.status in statuses] or fitting)[-6:])

    def newest(self, id):
        return max(one.number for one in self.known.values() if one.id == id)

    def status(self):
        return self.one_of(["draft", "submitted", "submitted", "submitted", "published"])

    def fresh_curve(self):
        return fragility(lognormal(0.2 + next(self.numbers) / 1000, 0.5))

    def create(self, who=None, status=None):
        id, who = f"c{next(self.numbers)}", who or self.anyone()
        self.do("save", who, id, None, self.fresh_curve(), status or self.status())

    def create_class(self, who=None, status=None):
        id, curve = f"k{next(self.numbers)}", self.recent("draft", "published", curves=True)
        link = curve.pinned if status or self.chance.random() < 0.7 else curve.id
        content = building_class(id, [{"record": link}])
        self.do("save", who or self.anyone(), id, None, content, status or self.status())

    def edit(self):
        id = self.recent(curves=True).id
        base = self.known[f"{id}@{self.newest(id)}"]
        arguments = id, base.number, self.fresh_curve(), self.status()
        self.do("save", self.anyone(), *arguments, source=base)

    def clone(self):
        origin, scale = self.recent("draft", curves=True), self.one_of([1, 1.5])
        arguments = origin.pinned, f"c{next(self.numbers)}", scale, self.status()
        self.do("clone", self.anyone(), *arguments, source=origin)

    def revert(self):
        replaced = [one for one in self.known.values() if one.number < self.newest(one.id)]
        to = self.one_of(replaced or self.known.values())
        arguments = to.id, to.number, self.newest(to.id), self.status()
        self.do("revert", self.anyone(), *arguments, source=to)

    def export_and_import(self):
        one, format = self.recent("draft", curves=True), self.one_of(["json", "csv"])
        file = self.folder / f"f{next(self.numbers)}.{format}"
        self.catalog.export(one.pinned, out=file, format=format)
        collection = self.one_of([None, file.stem])
        self.do("bring_in", self.anyone(), file, collection, self.status(), source=one)

    def take_step(self):
        action = self.one_of(["submit", *["publish"] * 4, "send back", "discard"])
        one = self.recent(*["draft", "sent back"] if action == "submit" else ["submitted"])
        tempted = sorted(self.hands_in(one) & {"ada", "rae"} - {one.author})
        reviewer = self.one_of(tempted or sorted({"ada", "rae"} - {one.author}))
        who = self.anyone(one.author if action in ("submit", "discard") else reviewer)
        self.seen["tempted"] += action == "publish" and who in tempted
        if one.batch and self.chance.random() < 0.7:
            self.do("batch_step", who, one.batch, action)
        else:
            self.do("step", who, one.pinned, action)

    def retire(self):
        id = self.recent("published").id
        for retired in (True, False)[: self.one_of([1, 2, 2])]:
            self.do("retire", self.anyone("rae"), id, retired)

    def release(self):
        self.releases.append(f"v{next(self.numbers)}")
        self.do("release", self.anyone("rae"), self.releases[-1])

    def run(self):
        weights = {
            **{self.create: 3, self.create_class: 3, self.edit: 2, self.clone: 3, self.revert: 2},
            **{self.export_and_import: 5, self.take_step: 14, self.retire: 1, self.release: 1},
        }
        for move in self.chance.choices(list(weights), list(weights.values()), k=STEPS):
            move()

    def look_at_everything(self):
        for id in {one.id for one in self.known.values()}:
            for release in (None, "alone", *self.releases[-1:]):
                self.require_served_reviewed(id, release)


def test_no_unreviewed_number_is_served_and_nobody_approves_their_own(empty_db, tmp_path):
    db = bare_catalog(empty_db)
    with closing(open_database(db)) as database, fragcat.open(db) as catalog:
        machine = Machine(database, catalog, tmp_path, seed=1 + database.is_sqlite)
        for status in ("published", "draft", "submitted"):
            machine.create("kim", status)
        late_draft = building_class("k0", [{"record": list(machine.known)[1]}])
        machine.do("save", "kim", "k0", None, late_draft, "published")
        catalog.release("alone")
        machine.start_team(db)
        machine.look_at_everything()
        machine.do("retire", "rae", "k0", True)
        machine.run()
        assert catalog.check()["counts"].keys() <= {"reference"}

    Command(db).json("backup", tmp_path / "backup")
    Command(str(tmp_path / "restored.db")).json("restore", tmp_path / "backup")
    with fragcat.open(tmp_path / "restored.db") as machine.catalog:
        machine.look_at_everything()

    reached = ["Python", "Commands", "Api", "Pages", "served damage", "served lookup", "tempted"]
    reached += ["approved", "save", "clone", "revert", "bring_in", "step", "batch_step", "retire"]
    assert min(machine.seen[name] for name in reached) >= 2, machine.seen
