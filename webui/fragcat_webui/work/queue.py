"""One queue of jobs for all server processes: a locked file for each job that has not ended."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from fragcat_catalog.errors import ThrottledError
from fragcat_catalog.text import _
from fragcat_webui.work.folders import folder_at
from fragcat_webui.work.locks import locked, try_to_lock

MAX_RUNNING = 2
MAX_ANONYMOUS_RUNNING = 1
MAX_UNFINISHED = 20
MAX_ACCOUNT_UNFINISHED = 10
MAX_ANONYMOUS_UNFINISHED = 5
MAX_ADDRESS_UNFINISHED = 3


@dataclass(frozen=True)
class Ticket:
    path: Path
    lock: IO[bytes]

    def has_its_turn(self) -> bool:
        """First come, first served. Tickets only ever leave from ahead, so a turn is never lost."""
        with _whole_queue(root := self.path.parent):
            tickets = _live_tickets(root)
        held_back = [one for one in tickets if one.suffix == ".anonymous"][MAX_ANONYMOUS_RUNNING:]
        others = [one for one in tickets if one not in held_back]
        return self.path not in [*held_back, *others[MAX_RUNNING:]]

    def give_up(self) -> None:
        self.lock.close()  # The next look at the queue removes the file.


def join_queue(folder: Path) -> Ticket:
    root, owner = folder.parent, folder_at(folder).owner
    with _whole_queue(root):
        tickets, others = _live_tickets(root), []
        for ticket in tickets:
            with suppress(OSError):  # It has just ended, and was purged.
                others.append(folder_at(root / _job_of(ticket)).owner)
        most = MAX_ADDRESS_UNFINISHED if owner.is_anonymous else MAX_ACCOUNT_UNFINISHED
        if sum(map(owner.shares_quota_with, others)) >= most:
            raise ThrottledError(
                _(
                    "You have {most} long jobs already. Wait for one, or cancel one on the Jobs "
                    "page.",
                    most=most,
                )
            )
        anonymous = sum(other.is_anonymous for other in others) * owner.is_anonymous
        if anonymous >= MAX_ANONYMOUS_UNFINISHED:
            raise ThrottledError(
                _(
                    "Anonymous readers have {most} long jobs already. Log in, or try again soon.",
                    most=MAX_ANONYMOUS_UNFINISHED,
                )
            )
        if len(tickets) >= MAX_UNFINISHED:
            raise ThrottledError(
                _("The server has {most} long jobs already. Try again soon.", most=MAX_UNFINISHED)
            )
        number = int(tickets[-1].name.split(".")[1]) + 1 if tickets else 0
        kind = "anonymous" if owner.is_anonymous else "account"
        path = root / f"ticket.{number:012}.{folder.name}.{kind}"
        return Ticket(path, locked(path))


def live_jobs(root: Path) -> set[str]:
    """The ids of the jobs that a living process runs, or keeps waiting."""
    with suppress(FileNotFoundError), _whole_queue(root):
        return set(map(_job_of, _live_tickets(root)))
    return set()


def _whole_queue(root: Path) -> IO[bytes]:
    return locked(root / "queue.lock")


def _live_tickets(root: Path) -> list[Path]:
    live = []
    for path in sorted(root.glob("ticket.*")):
        if abandoned := try_to_lock(path):
            abandoned.close()
            path.unlink()
        else:
            live.append(path)
    return live


def _job_of(ticket: Path) -> str:
    return ticket.name.split(".")[2]
