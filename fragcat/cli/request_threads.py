"""The threads that answer a server's requests, one request at a time while each is quick.

Threads that work at once hand Python's lock over at every SQL row and every array operation, which
can take longer than the work.
"""

import logging
import threading
import time
from collections import deque
from typing import Any

log = logging.getLogger("fragcat")


class RequestThreads:
    """In place of Waitress's dispatcher. A request holds up the next for one turn at most."""

    def __init__(self, count: int = 8, turn_s: float = 0.1) -> None:
        self._turn_s, self._turn_ends = turn_s, 0.0
        self._waiting: deque[Any] = deque()
        self._changed = threading.Condition()
        self._is_timed = self._is_stopping = False
        self._threads = [threading.Thread(target=self._answer, daemon=True) for _ in range(count)]
        for thread in self._threads:
            thread.start()

    def add_task(self, task: Any) -> None:
        with self._changed:
            self._waiting.append(task)
            if not (self._is_timed and self._turn_ends):
                self._changed.notify()

    def shutdown(self, timeout: float = 5) -> None:
        """Requests that have arrived are still answered."""
        with self._changed:
            self._is_stopping = True
            self._changed.notify_all()
        deadline = time.monotonic() + timeout
        for thread in self._threads:
            thread.join(max(deadline - time.monotonic(), 0))

    def _answer(self) -> None:
        own_turn_ends = None
        while True:
            with self._changed:
                if self._turn_ends == own_turn_ends:
                    self._turn_ends = 0.0
                if (task := self._next_task()) is None:
                    return
                self._turn_ends = own_turn_ends = time.monotonic() + self._turn_s
                if self._waiting and not self._is_timed:
                    self._changed.notify()
            try:
                task.service()
            except BaseException:
                log.exception("A request could not be answered.")

    def _next_task(self) -> Any:
        """One idle thread times the turn, and the others sleep."""
        while not self._is_stopping:
            left = self._turn_ends - time.monotonic()
            if self._waiting and left <= 0:
                break
            if self._waiting and not self._is_timed:
                self._is_timed = True
                self._changed.wait(left)
                self._is_timed = False
            else:
                self._changed.wait()
        return self._waiting.popleft() if self._waiting else None
