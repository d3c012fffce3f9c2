"""Clients that read, query and edit through a real server."""

import json
import random
import threading
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field
from http.client import HTTPConnection, HTTPException
from typing import Any
from urllib.parse import quote, urlencode

from benchmarks.library import FILTERS, TEXTS

NO_ANSWER = 0
MIX = {"read": 35, "page": 15, "search": 20, "query": 20, "edit": 10}
_SITE = "korea-harbour.pga"
_QUERIES = [
    ("damage", {"id": "hazus.C1L.high.sd", "at": "1.91 cm"}),
    ("risk", {"id": "hazus.C1L.low.pga", "site": _SITE, "years": 50}),
    ("lookup", {"class": "hazus.C1L", "code_level": "low", "site": _SITE, "occupancy": "RES3"}),
]


@dataclass(frozen=True)
class Answer:
    kind: str
    status: int
    began: float
    seconds: float


@dataclass
class Traffic:
    answers: list[Answer] = field(default_factory=list)
    saved: list[tuple[str, str]] = field(default_factory=list)
    """Each acknowledged revision, and the description that it was given."""

    def unexpected(self, *allowed: int) -> list[Answer]:
        """An edit gets 412 when another client has changed the record first."""
        return [one for one in self.answers if one.status not in (200, 412, *allowed)]


class Client:
    def __init__(self, port: int, traffic: Traffic) -> None:
        self._connection = HTTPConnection("127.0.0.1", port, timeout=120)
        self._traffic = traffic

    def close(self) -> None:
        self._connection.close()

    def ask(
        self, kind: str, method: str, path: str, body: Any = None, etag: str = ""
    ) -> tuple[bytes, str] | None:
        """The body and the ETag, if it succeeds."""
        headers = {"Content-Type": "application/json"} | ({"If-Match": etag} if etag else {})
        began, status, answer = time.perf_counter(), NO_ANSWER, None
        with suppress(OSError, HTTPException):
            self._connection.request(method, path, body and json.dumps(body), headers)
            response = self._connection.getresponse()
            answer, status = (response.read(), response.getheader("ETag", "")), response.status
        self._traffic.answers.append(Answer(kind, status, began, time.perf_counter() - began))
        if status == NO_ANSWER:
            self.close()
        return answer if status == 200 else None

    def act(self, kind: str, record_id: str, chance: random.Random) -> None:
        if kind == "read":
            self.ask(kind, "GET", _address(record_id))
        elif kind == "page":
            self.ask(kind, "GET", _address(record_id).removeprefix("/api/v1"))
        elif kind == "search":
            query = urlencode({"text": chance.choice(TEXTS), **chance.choice(FILTERS)})
            self.ask(kind, "GET", f"/api/v1/records?{query}")
        elif kind == "query":
            name, inputs = chance.choice(_QUERIES)
            self.ask(kind, "POST", f"/api/v1/queries/{name}", inputs)
        else:
            self.edit(record_id, f"Edit {chance.getrandbits(64):x} at {time.time()}")

    def edit(self, record_id: str, description: str) -> None:
        if read := self.ask("read", "GET", _address(record_id)):
            content = json.loads(read[0])["content"] | {"description": description}
            change = {"content": content, "reason": "Load"}
            if saved := self.ask("edit", "PUT", _address(record_id), change, read[1]):
                pinned = f"{record_id}@{json.loads(saved[0])['revision']}"
                self._traffic.saved.append((pinned, description))


def _address(reference: str) -> str:
    return f"/api/v1/records/{quote(reference, safe='')}"


@contextmanager
def clients(
    port: int, count: int, ids: Sequence[str], mix: dict[str, int] = MIX, seed: int = 1
) -> Iterator[Traffic]:
    """They work without a pause for as long as the block runs."""
    traffic, stop = Traffic(), threading.Event()

    def work(number: int) -> None:
        chance = random.Random(f"{seed} {number}")
        with closing(Client(port, traffic)) as client:
            while not stop.is_set():
                (kind,) = chance.choices(list(mix), list(mix.values()))
                # One action in five is on the same few records, so that edits collide.
                client.act(kind, chance.choice(ids[:3] if chance.random() < 0.2 else ids), chance)

    with ThreadPoolExecutor(count) as pool:
        workers = [pool.submit(work, number) for number in range(count)]
        try:
            yield traffic
        finally:
            stop.set()
    for worker in workers:
        worker.result()


def lost_edits(port: int, traffic: Traffic) -> list[str]:
    with closing(Client(port, Traffic())) as client:
        return [
            pinned
            for pinned, description in traffic.saved
            if not (found := client.ask("read", "GET", _address(pinned)))
            or json.loads(found[0])["content"].get("description") != description
        ]


def wait_for_edits(traffic: Traffic, more: int) -> None:
    wanted, deadline = len(traffic.saved) + more, time.monotonic() + 120
    while len(traffic.saved) < wanted:
        if time.monotonic() > deadline:
            raise TimeoutError(
                f"No edits are being saved. The last answers: {traffic.answers[-5:]}"
            )
        time.sleep(0.01)
