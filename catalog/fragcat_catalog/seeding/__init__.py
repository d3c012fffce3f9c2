"""Putting the shipped records into a catalog, without ever overriding a user's work."""

from collections.abc import Mapping

from sqlalchemy import Connection, select

from fragcat_catalog.database.settings import read_setting, write_setting
from fragcat_catalog.database.tables import records, revisions
from fragcat_catalog.ids import id_key
from fragcat_catalog.prepared import Prepared
from fragcat_catalog.records import Record
from fragcat_catalog.writing import NewRevision, add_revisions

# Raise this with any change to the shipped records. It only goes up, so an older program never
# puts its older figures back.
SEED_EDITION = 3
SEED_AUTHOR = "fragcat"
_SETTING = "seed_edition"


def is_seeded(connection: Connection) -> bool:
    return int(read_setting(connection, _SETTING) or 0) >= SEED_EDITION


def seed(
    connection: Connection, shipped: Mapping[str, Record] | None = None, edition: int = SEED_EDITION
) -> None:
    """Add what is new or changed. A change to a record that a user has edited is only proposed."""
    if shipped is None:
        from fragcat_catalog.seeding.shipped import shipped_records

        shipped = shipped_records()
    newest, shipped_numbers, shipped_hashes, edited = {}, {}, {}, set()
    history = select(records.c.id_key, *revisions.c["number", "seed_edition", "content_hash"])
    for row in connection.execute(history.join(revisions).order_by(revisions.c.number)):
        newest[row.id_key] = row.number
        if row.seed_edition is None:
            edited.add(row.id_key)
        else:
            shipped_numbers[row.id_key] = row.number
            shipped_hashes[row.id_key] = row.content_hash

    batch = []
    for record_id, record in shipped.items():
        key, prepared = id_key(record_id), Prepared.of(record_id, record)
        if shipped_hashes.get(key) != prepared.content_hash:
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
    write_setting(connection, _SETTING, str(edition))
