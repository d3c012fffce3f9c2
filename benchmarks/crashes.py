"""SIGKILL at random moments, on SQLite under Linux. Exits with status 1 on any loss.

The commands are the real ones. The kernel's list of file locks tells whether one was inside its
write transaction when it was killed.
"""

import os
import random
import shutil
import signal
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import fragcat
from benchmarks.load_clients import Traffic, clients, lost_edits, wait_for_edits
from benchmarks.serving import serving
from fragcat_catalog.integrity import check_at
from tests.support.doors import Command
from tests.support.older import older_catalog

KILLS = {"import": 28, "large import": 6, "publish": 33, "migration": 33, "first start": 10}
SERVER_KILLS = 10
RECORDS = 1000
PHASES = {"start": 1, "transaction": 7, "end": 2}
INSIDE = "inside the transaction"
_WRITE_LOCK_BYTE = "120"  # Of the -shm file: sqlite.org/walformat.html
# What a killed import has staged is still there, but no reader reaches it.
_NOT_STAGED = {
    "records": "WHERE newest_number > 0",
    "batches": "WHERE status != 'staging'",
    "revisions": "WHERE pk IN (SELECT revision_pk FROM events)",
    **dict.fromkeys(
        ["limit_states", "links", "search_order", "revision_figures", "batch_members"],
        "WHERE revision_pk IN (SELECT revision_pk FROM events)",
    ),
}


class LossError(Exception):
    pass


def require(holds: object, what: str) -> None:
    if not holds:
        raise LossError(what)


def is_writing(pid: int, db: Path) -> bool:
    try:
        inode = Path(f"{db}-shm").stat().st_ino
    except FileNotFoundError:
        return False
    wanted = f"WRITE {pid} ", f":{inode} {_WRITE_LOCK_BYTE} {_WRITE_LOCK_BYTE}\n"
    with Path("/proc/locks").open() as locks:
        return any(wanted[0] in line and line.endswith(wanted[1]) for line in locks)


def state_of(db: Path) -> dict[str, Any]:
    """Read from a copy, so that it is fragcat that has to recover the file itself."""
    with tempfile.TemporaryDirectory() as folder:
        for ending in ("", "-wal", "-journal"):
            if Path(f"{db}{ending}").exists():
                shutil.copy(f"{db}{ending}", f"{folder}/copy{ending}")
        with closing(sqlite3.connect(f"{folder}/copy")) as connection:
            kinds = dict(connection.execute("SELECT name, type FROM sqlite_master"))
            seen = _NOT_STAGED if "revision_figures" in kinds else {}
            state = {
                name: kind == "table"
                and connection.execute(
                    f"SELECT count(*) FROM {name} {seen.get(name, '')}"
                ).fetchone()
                for name, kind in kinds.items()
            }
            if "current_records" in state:
                state["current"] = connection.execute("SELECT id FROM current_records").fetchall()
    return state


@dataclass
class Victim:
    """A command, and the catalog that it starts from each time."""

    db: Path
    origin: Path | None
    arguments: Sequence[str]

    def rehearse(self) -> None:
        """A whole run shows how long each phase takes, and what the catalog is before and after."""
        self.seconds = dict.fromkeys(PHASES, 0.0)
        self.before = state_of(self.origin) if self.origin else {}
        with self._running() as process:
            for phase, has_ended in self._phase_ends(process).items():
                began = cpu_seconds(process.pid)
                _wait_until(has_ended)
                self.seconds[phase] = cpu_seconds(process.pid) - began
        self.after, self.faults = state_of(self.db), check_at(self.db).faults
        require(process.returncode == 0 and self.before != self.after, "The rehearsal failed")

    def kill(self, phase: str, share: float) -> list[str]:
        """Kill it that far into the phase, and verify. Gives what it hit, or nothing on a miss."""
        with self._running() as process:
            for earlier, has_ended in self._phase_ends(process).items():
                if earlier == phase:
                    break
                _wait_until(has_ended)
            moment = cpu_seconds(process.pid) + share * self.seconds[phase]
            while cpu_seconds(process.pid) < moment and not _has_exited(process.pid):
                time.sleep(0.002)
            was_writing = freeze_and_kill(process, self.db)
        if process.returncode != -signal.SIGKILL:
            require(process.returncode == 0, f"{self.arguments} failed")
            return []
        return ["kills", *[INSIDE] * was_writing, *self._verify()]

    def _verify(self) -> list[str]:
        state, log = state_of(self.db), Path(f"{self.db}-wal")
        was_acknowledged = self.db.with_name("output").stat().st_size > 0
        require(state in (self.before, self.after), "Half of the work is visible")
        require(state == self.after or not was_acknowledged, "Acknowledged work is lost")
        facts = {
            "with uncommitted pages on disk": state == self.before
            and log.exists()
            and log.stat().st_size > 0,
            "during the backup": any(self.db.parent.glob("*.bak-partial")),
            "after the commit": state == self.after,
            "after the answer": was_acknowledged,
        }
        if state == self.before:
            Command(str(self.db)).json(*self.arguments)
        require(check_at(self.db).faults == self.faults, "fragcat check finds a fault")
        require(state_of(self.db) == self.after, "Doing it again does not finish the work")
        for backup in self.db.parent.glob("*.bak*"):
            require(state_of(backup) == self.before, f"{backup.name} is not a whole backup")
        return [fact for fact, holds in facts.items() if holds]

    @contextmanager
    def _running(self) -> Iterator[subprocess.Popen[bytes]]:
        shutil.rmtree(self.db.parent, ignore_errors=True)
        self.db.parent.mkdir()
        if self.origin:
            shutil.copy(self.origin, self.db)
        command = [sys.executable, "-m", "fragcat", *self.arguments, "--json", "--db", str(self.db)]
        with (
            self.db.with_name("output").open("wb") as output,
            subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL) as process,
        ):
            yield process

    def _phase_ends(self, process: subprocess.Popen[bytes]) -> dict[str, Callable[[], bool]]:
        return {
            "start": lambda: _has_exited(process.pid) or is_writing(process.pid, self.db),
            "transaction": lambda: not is_writing(process.pid, self.db),
            "end": lambda: _has_exited(process.pid),
        }


def cpu_seconds(pid: int) -> float:
    """Unlike the clock, this does not depend on how busy the machine is."""
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def _has_exited(pid: int) -> bool:
    return os.waitid(os.P_PID, pid, os.WEXITED | os.WNOHANG | os.WNOWAIT) is not None


def _wait_until(holds: Callable[[], bool]) -> None:
    """It must hold twice running: SQLite also takes the lock for an instant as it opens a file."""
    seen = 0
    while (seen := seen + 1 if holds() else 0) < 2:
        time.sleep(0.005)


def freeze_and_kill(process: subprocess.Popen[Any], db: Path) -> bool:
    """Whether it was writing. It is stopped first, so that this cannot change before it dies."""
    process.send_signal(signal.SIGSTOP)
    if process.returncode is None:
        os.waitid(os.P_PID, process.pid, os.WSTOPPED | os.WEXITED | os.WNOWAIT)
    was_writing = is_writing(process.pid, db)
    process.kill()
    process.wait()
    return was_writing


def curves(count: int, description: str = "") -> str:
    rows = [f"c{n},slight,{0.1 + n / 1e4},0.6,PGA,g,{description}" for n in range(count)]
    return "\n".join(["id,state,median,beta,measure,unit,description", *rows])


def victims(folder: Path, seeded: Path, records: int) -> dict[str, Victim]:
    table, large, drafts = (folder / name for name in ("curves.csv", "large.csv", "drafts.db"))
    table.write_text(curves(records))
    # 2,000 of these are staged first, and overflow SQLite's cache long before they commit.
    large.write_text(curves(5 * records // 2, "가" * 6000), "utf-8")
    Command(str(shutil.copy(seeded, drafts))).json("import", table)
    db = folder / "run" / "catalog.db"
    return {
        "import": Victim(db, seeded, ["import", str(table), "--publish"]),
        "large import": Victim(db, seeded, ["import", str(large), "--publish"]),
        "publish": Victim(db, drafts, ["batch", "publish", "1"]),
        "migration": Victim(db, older_catalog(folder / "old.db"), ["history", "hazus.C1L"]),
        "first start": Victim(db, None, ["history", "hazus.C1L"]),
    }


def kill_often(victim: Victim, kills: int, chance: random.Random) -> Counter[str]:
    victim.rehearse()
    hits: Counter[str] = Counter()
    while hits["kills"] < kills:
        (phase,) = chance.choices(list(PHASES), list(PHASES.values()))
        hits.update(victim.kill(phase, chance.random()))
    return hits


def kill_servers(db: Path, kills: int, chance: random.Random) -> Counter[str]:
    """Each new server must show what its predecessor acknowledged, and take edits again."""
    with fragcat.open(db) as catalog:
        ids = list(catalog.search(kind="fragility").index)
    hits: Counter[str] = Counter()
    traffic = Traffic()
    while True:
        with serving(str(db), db.with_suffix(".log")) as server:
            require(not lost_edits(server.port, traffic), "An acknowledged edit is lost")
            if hits["kills"] == kills:
                break
            with clients(server.port, 4, ids, {"edit": 1}, hits["kills"]) as traffic:
                wait_for_edits(traffic, 5)
                time.sleep(chance.random() / 2)
                hits[INSIDE] += freeze_and_kill(server.process, db)
        hits.update({"kills": 1, "edits acknowledged": len(traffic.saved)})
    require(check_at(db).ok, "fragcat check finds a fault")
    return hits


def main() -> int:
    chance = random.Random(1)

    def tell(name: str, hits: Counter[str]) -> None:
        print(f"{name}: {', '.join(f'{n} {what}' for what, n in hits.items())}", flush=True)
        require(hits[INSIDE], "No kill was inside a transaction, so nothing was shown")

    with tempfile.TemporaryDirectory() as folder:
        seeded = Path(folder, "seeded.db")
        fragcat.open(seeded).close()
        for name, victim in victims(Path(folder), seeded, RECORDS).items():
            tell(name, kill_often(victim, KILLS[name], chance))
        tell("server", kill_servers(seeded, SERVER_KILLS, chance))
    print("Nothing acknowledged was lost, no half of anything was visible, and all recovered.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
