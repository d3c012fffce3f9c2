"""Putting the shipped records into a catalog, without ever overriding a user's work."""

import logging
from collections.abc import Mapping

from sqlalchemy import Connection, select

from fragcat_catalog.database.settings import read_setting, write_setting
from fragcat_catalog.database.tables import records, revisions
from fragcat_catalog.errors import first_few
from fragcat_catalog.ids import id_key
from fragcat_catalog.prepared import Prepared
from fragcat_catalog.reading import EVERY_REVISION
from fragcat_catalog.records import Record
from fragcat_catalog.writing import NewRevision, add_revisions

# Raise this with any change to the shipped records. It only goes up, so an older program never
# puts its older figures back.
SEED_EDITION = 3
SEED_AUTHOR = "fragcat"
_SETTING = "seed_edition"

log = logging.getLogger("fragcat")


def is_seeded(connection: Connection) -> bool:
    return int(read_setting(connection, _SETTING) or 0) >= SEED_EDITION


def seed(
    connection: Connection, shipped: Mapping[str, Record] | None = None, edition: int = SEED_EDITION
) -> None:
    """Add what is new or changed. A change to a record that a user has edited is only proposed."""
    if shipped is None:
        from fragcat_catalog.seeding.shipped import prepared_records

        to_store = prepared_records()
    else:
        to_store = {id: Prepared.of(id, record) for id, record in shipped.items()}
    newest, kinds, shipped_numbers, shipped_hashes, edited = {}, {}, {}, {}, set()
    columns = revisions.c["number", "kind", "seed_edition", "content_hash"]
    history = select(records.c.id_key, *columns)
    for row in connection.execute(history.select_from(EVERY_REVISION).order_by(revisions.c.number)):
        newest[row.id_key], kinds[row.id_key] = row.number, row.kind
        if row.seed_edition is None:
            edited.add(row.id_key)
        else:
            shipped_numbers[row.id_key] = row.number
            shipped_hashes[row.id_key] = row.content_hash

    batch, taken = [], []
    for record_id, prepared in to_store.items():
        key, kind = id_key(record_id), prepared.indexed.columns["kind"]
        if kinds.get(key, kind) != kind:  # A record never changes its kind.
            taken.append(record_id)
        elif shipped_hashes.get(key) != prepared.content_hash:
            batch.append(
                NewRevision(
                    record_id,
                    prepared,
                    SEED_AUTHOR,
                    f"Shipped data, edition {edition}",
                    number=newest.get(key, 0) + 1,
                    parent=shipped_numbers.get(key),
                    status="submitted" if key in edited else "published",
                    seed_edition=edition,
                )
            )
    add_revisions(connection, batch)
    if taken:
        log.warning(
            "These ids are your own records, so the shipped ones were not added: %s.",
            first_few(taken, 5),
        )
    write_setting(connection, _SETTING, str(edition))
