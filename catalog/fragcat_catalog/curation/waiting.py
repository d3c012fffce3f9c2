"""What waits for one person: others' work to review, and their own that was sent back."""

from dataclasses import dataclass

from sqlalchemy import select

from fragcat_catalog.accounts.actors import Actor
from fragcat_catalog.curation import batches, review
from fragcat_catalog.database.tables import events, revisions
from fragcat_catalog.ids import id_key
from fragcat_catalog.reading import Reader
from fragcat_catalog.records import Record
from fragcat_catalog.revision import Revision


@dataclass(frozen=True)
class Pile:
    total: int
    batches: list[batches.Batch]
    revisions: list[Revision[Record]]
    """The oldest of those that wait on their own."""


def waiting_for(reader: Reader, actor: Actor, limit: int) -> dict[str, Pile]:
    """By status. An empty pile is left out."""
    its = events.c.revision_pk == revisions.c.pk, events.c.actor == actor.name
    is_mine = select(events.c.pk).where(*its, events.c.action.in_(["draft", "submitted"])).exists()
    imports, piles = batches.open_batches(reader.connection), {}
    for status, mine in [("sent back", True), *[("submitted", False)] * actor.has("reviewer")]:
        whose = [is_mine if mine else ~is_mine] * actor.in_team
        count, oldest = review.open_revisions(reader, status, limit, 0, *whose, in_batches=False)
        whole = [
            one
            for one in imports
            if one.status == status
            and (not actor.in_team or (id_key(one.author) == id_key(actor.name)) == mine)
        ]
        if count or whole:
            piles[status] = Pile(count + len(whole), whole[:limit], oldest)
    return piles
