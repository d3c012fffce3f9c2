"""Batches of imported revisions, and a search index that counts a large catalog quickly."""

from collections import defaultdict
from collections.abc import Iterator

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

SORTABLE_TEXT = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
BLOCK = 8192
FACETS = ("kind", "hazard", "scheme", "material", "system", "code_level", "measure", "source")


def upgrade() -> None:
    _create_batches()
    _create_search_order()
    _create_search_bitmaps()
    op.drop_table("search_terms")


def _create_batches() -> None:
    op.create_table(
        "batches",
        sa.Column("pk", sa.Integer, nullable=False),
        sa.Column("reason", sa.Text, nullable=False),
        sa.Column("author", sa.Text, nullable=False),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("created_at", sa.DateTime, nullable=False),
        sa.PrimaryKeyConstraint("pk", name="pk_batches"),
    )
    op.create_table(
        "batch_members",
        sa.Column("revision_pk", sa.Integer, nullable=False, autoincrement=False),
        sa.Column("batch_pk", sa.Integer, nullable=False, index=True),
        sa.PrimaryKeyConstraint("revision_pk", name="pk_batch_members"),
        sa.ForeignKeyConstraint(
            ["revision_pk"], ["revisions.pk"], name="fk_batch_members_revision_pk"
        ),
        sa.ForeignKeyConstraint(["batch_pk"], ["batches.pk"], name="fk_batch_members_batch_pk"),
    )


def _create_search_order() -> None:
    op.create_table(
        "search_order",
        sa.Column("id_key", SORTABLE_TEXT, nullable=False),
        sa.Column("revision_pk", sa.Integer, nullable=False),
        sa.PrimaryKeyConstraint("id_key", "revision_pk", name="pk_search_order"),
        sqlite_with_rowid=False,
    )
    op.execute("""
        INSERT INTO search_order (id_key, revision_pk)
        SELECT r.id_key, v.pk FROM records r JOIN revisions v ON v.record_pk = r.pk""")


def _create_search_bitmaps() -> None:
    table = op.create_table(
        "search_bitmaps",
        sa.Column("term", SORTABLE_TEXT, nullable=False),
        sa.Column("block", sa.Integer, nullable=False),
        sa.Column("lowest", sa.Integer, nullable=False),
        sa.Column("bits", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("term", "block", name="pk_search_bitmaps"),
    )
    blocks: dict[tuple[str, int], int] = defaultdict(int)
    for term, pk in _terms():
        blocks[term, pk // BLOCK] |= 1 << pk % BLOCK
    rows = []
    for (term, block), bits in blocks.items():
        skipped = (bits & -bits).bit_length() - 1
        lowest = block * BLOCK + skipped
        rows.append(
            {"term": term, "block": block, "lowest": lowest, "bits": f"{bits >> skipped:x}"}
        )
    op.bulk_insert(table, rows)


def _terms() -> Iterator[tuple[str, int]]:
    connection = op.get_bind()
    for row in connection.execute(sa.text("SELECT term, revision_pk FROM search_terms")):
        yield row.term, row.revision_pk
    columns = ", ".join(f"v.{name}" for name in FACETS)
    query = f"""
        SELECT v.pk, v.number, v.period, v.storeys_lowest, v.storeys_highest, {columns},
               r.published_number, r.retired_reason
        FROM revisions v JOIN records r ON r.pk = v.record_pk"""
    for row in connection.execute(sa.text(query)):
        for name in FACETS:
            if getattr(row, name) is not None:
                yield f"={name}={getattr(row, name)}", row.pk
        if row.period is not None:
            yield f"=period={row.period!r}", row.pk
        if row.storeys_lowest is not None:
            yield f"=storeys={row.storeys_lowest}-{row.storeys_highest or ''}", row.pk
        if row.number == row.published_number:
            yield f"=standing={'current' if row.retired_reason is None else 'retired'}", row.pk
