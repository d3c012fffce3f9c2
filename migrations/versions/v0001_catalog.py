"""Records, their immutable revisions, the search index and the analysts' views."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

SORTABLE_TEXT = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")

# For each append-only table, when a new row would take the place of an old one.
SAME_ROW = {
    "revisions": "pk = NEW.pk OR (record_pk = NEW.record_pk AND number = NEW.number)",
    "limit_states": "revision_pk = NEW.revision_pk AND position = NEW.position",
    "events": "pk = NEW.pk",
}


def upgrade() -> None:
    _create_records()
    _create_revisions()
    _create_revision_details()
    _create_views()
    if op.get_bind().dialect.name == "sqlite":
        _protect_history_in_sqlite()
    else:
        _protect_history_in_postgresql()


def _create_records() -> None:
    op.create_table(
        "settings",
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("value", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("name", name="pk_settings"),
    )
    op.create_table(
        "records",
        sa.Column("pk", sa.Integer, nullable=False),
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("id_key", SORTABLE_TEXT, nullable=False),
        sa.Column("published_number", sa.Integer),
        sa.PrimaryKeyConstraint("pk", name="pk_records"),
        sa.UniqueConstraint("id_key", name="uq_records_id_key"),
    )


def _create_revisions() -> None:
    op.create_table(
        "revisions",
        sa.Column("pk", sa.Integer, nullable=False),
        sa.Column("record_pk", sa.Integer, nullable=False),
        sa.Column("number", sa.Integer, nullable=False),
        sa.Column("parent_number", sa.Integer),
        sa.Column("author", sa.Text, nullable=False),
        sa.Column("reason", sa.Text, nullable=False),
        sa.Column("created_at", sa.DateTime, nullable=False),
        sa.Column("seed_edition", sa.Integer),
        sa.Column("content", sa.Text, nullable=False),
        sa.Column("content_hash", sa.Text, nullable=False),
        sa.Column("kind", sa.Text, nullable=False, index=True),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("hazard", sa.Text, index=True),
        sa.Column("scheme", sa.Text, index=True),
        sa.Column("code", sa.Text, index=True),
        sa.Column("material", sa.Text, index=True),
        sa.Column("system", sa.Text, index=True),
        sa.Column("storeys_lowest", sa.Integer),
        sa.Column("storeys_highest", sa.Integer),
        sa.Column("code_level", sa.Text, index=True),
        sa.Column("measure", sa.Text, index=True),
        sa.Column("period", sa.Double),
        sa.Column("unit", sa.Text),
        sa.Column("source", sa.Text, nullable=False, index=True),
        sa.PrimaryKeyConstraint("pk", name="pk_revisions"),
        sa.ForeignKeyConstraint(["record_pk"], ["records.pk"], name="fk_revisions_record_pk"),
        sa.UniqueConstraint("record_pk", "number", name="uq_revisions_record_pk_number"),
        sa.CheckConstraint("number >= 1", name="ck_revisions_number_from_one"),
        sa.CheckConstraint("parent_number < number", name="ck_revisions_parent_is_earlier"),
        sa.Index(
            "ix_revisions_storeys_lowest_storeys_highest", "storeys_lowest", "storeys_highest"
        ),
    )


def _create_revision_details() -> None:
    op.create_table(
        "limit_states",
        sa.Column("revision_pk", sa.Integer, nullable=False),
        sa.Column("position", sa.Integer, nullable=False),
        sa.Column("state", sa.Text, nullable=False),
        sa.Column("state_key", sa.Text, nullable=False),
        sa.Column("form", sa.Text, nullable=False),
        sa.Column("median", sa.Double),
        sa.Column("beta", sa.Double, index=True),
        sa.Column("dimension", sa.Text, nullable=False),
        sa.Column("median_si", sa.Double),
        sa.PrimaryKeyConstraint("revision_pk", "position", name="pk_limit_states"),
        sa.ForeignKeyConstraint(
            ["revision_pk"], ["revisions.pk"], name="fk_limit_states_revision_pk"
        ),
        sa.CheckConstraint("beta > 0", name="ck_limit_states_beta_positive"),
        sa.Index("ix_limit_states_dimension_median_si", "dimension", "median_si"),
    )
    op.create_table(
        "events",
        sa.Column("pk", sa.Integer, nullable=False),
        sa.Column("revision_pk", sa.Integer, nullable=False, index=True),
        sa.Column("action", sa.Text, nullable=False),
        sa.Column("actor", sa.Text, nullable=False),
        sa.Column("comment", sa.Text),
        sa.Column("created_at", sa.DateTime, nullable=False),
        sa.PrimaryKeyConstraint("pk", name="pk_events"),
        sa.ForeignKeyConstraint(["revision_pk"], ["revisions.pk"], name="fk_events_revision_pk"),
    )
    op.create_table(
        "search_terms",
        sa.Column("term", SORTABLE_TEXT, nullable=False),
        sa.Column("revision_pk", sa.Integer, nullable=False),
        sa.PrimaryKeyConstraint("term", "revision_pk", name="pk_search_terms"),
        sqlite_with_rowid=False,
    )


def _create_views() -> None:
    published = """
        FROM records r
        JOIN revisions v ON v.record_pk = r.pk AND v.number = r.published_number"""
    op.execute(f"""
        CREATE VIEW current_records AS
        SELECT r.id, v.number AS revision, v.kind, v.name, v.hazard, v.scheme, v.code, v.material,
               v.system, v.storeys_lowest, v.storeys_highest, v.code_level, v.measure, v.period,
               v.unit, v.source, v.content_hash, v.content {published}""")
    op.execute(f"""
        CREATE VIEW current_limit_states AS
        SELECT r.id, v.number AS revision, v.kind, v.scheme, v.code, v.code_level, v.measure,
               v.period, v.unit, s.position, s.state, s.form, s.median, s.beta, s.median_si
        {published}
        JOIN limit_states s ON s.revision_pk = v.pk""")


def _protect_history_in_sqlite() -> None:
    refuse = "BEGIN SELECT RAISE(ABORT, 'fragcat history is immutable'); END"
    for table, same_row in SAME_ROW.items():
        op.execute(f"CREATE TRIGGER {table}_no_update BEFORE UPDATE ON {table} {refuse}")
        op.execute(f"CREATE TRIGGER {table}_no_delete BEFORE DELETE ON {table} {refuse}")
        # INSERT OR REPLACE deletes without firing delete triggers.
        op.execute(
            f"CREATE TRIGGER {table}_no_replace BEFORE INSERT ON {table} "
            f"WHEN EXISTS (SELECT 1 FROM {table} WHERE {same_row}) {refuse}"
        )
    op.execute(
        f"CREATE TRIGGER records_no_update BEFORE UPDATE OF pk, id, id_key ON records {refuse}"
    )
    op.execute(f"CREATE TRIGGER records_no_delete BEFORE DELETE ON records {refuse}")


def _protect_history_in_postgresql() -> None:
    op.execute("""
        CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN RAISE EXCEPTION 'fragcat history is immutable'; END $$""")
    updates = dict.fromkeys(SAME_ROW, "UPDATE") | {"records": "UPDATE OF pk, id, id_key"}
    for table, update in updates.items():
        op.execute(
            f"CREATE TRIGGER {table}_immutable BEFORE {update} OR DELETE OR TRUNCATE ON {table} "
            "FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()"
        )
