"""Retirement, links between records, releases and accounts."""

import json
import unicodedata

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("records", sa.Column("retired_reason", sa.Text))
    op.create_index("ix_events_action", "events", ["action"])
    _hide_retired_records_from_views()
    _create_links()
    _create_releases()
    _create_accounts()
    if op.get_bind().dialect.name == "sqlite":
        _freeze_releases_in_sqlite()
    else:
        _freeze_releases_in_postgresql()


def _hide_retired_records_from_views() -> None:
    op.execute("DROP VIEW current_limit_states")
    op.execute("DROP VIEW current_records")
    published = """
        FROM records r
        JOIN revisions v
          ON v.record_pk = r.pk AND v.number = r.published_number AND r.retired_reason IS NULL"""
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


def _create_links() -> None:
    links = op.create_table(
        "links",
        sa.Column("target_key", sa.Text, nullable=False),
        sa.Column("revision_pk", sa.Integer, nullable=False),
        sa.PrimaryKeyConstraint("target_key", "revision_pk", name="pk_links"),
        sa.ForeignKeyConstraint(["revision_pk"], ["revisions.pk"], name="fk_links_revision_pk"),
    )
    rows = []
    for pk, text in op.get_bind().execute(sa.text("SELECT pk, content FROM revisions")):
        content = json.loads(text)
        references = [link["record"] for link in content.get("served_by", [])]
        references += [
            content.get("consequence"),
            *content.get("derivation", {}).get("records", []),
        ]
        keys = {unicodedata.normalize("NFC", r.split("@")[0]).casefold() for r in references if r}
        rows += [{"target_key": key, "revision_pk": pk} for key in keys]
    op.bulk_insert(links, rows)


def _create_releases() -> None:
    op.create_table(
        "releases",
        sa.Column("pk", sa.Integer, nullable=False, autoincrement=False),
        sa.Column("tag", sa.Text, nullable=False),
        sa.Column("tag_key", sa.Text, nullable=False),
        sa.Column("note", sa.Text, nullable=False),
        sa.Column("content_hash", sa.Text, nullable=False),
        sa.Column("record_count", sa.Integer, nullable=False),
        sa.Column("author", sa.Text, nullable=False),
        sa.Column("created_at", sa.DateTime, nullable=False),
        sa.PrimaryKeyConstraint("pk", name="pk_releases"),
        sa.UniqueConstraint("tag_key", name="uq_releases_tag_key"),
    )
    op.create_table(
        "release_members",
        sa.Column("release_pk", sa.Integer, nullable=False),
        sa.Column("revision_pk", sa.Integer, nullable=False),
        sa.PrimaryKeyConstraint("release_pk", "revision_pk", name="pk_release_members"),
        sa.ForeignKeyConstraint(
            ["revision_pk"], ["revisions.pk"], name="fk_release_members_revision_pk"
        ),
    )


def _create_accounts() -> None:
    op.create_table(
        "users",
        sa.Column("pk", sa.Integer, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column(
            "name_key", sa.Text().with_variant(sa.Text(collation="C"), "postgresql"), nullable=False
        ),
        sa.Column("role", sa.Text, nullable=False),
        sa.Column("active", sa.Boolean, nullable=False),
        sa.Column("password_hash", sa.Text, nullable=False),
        sa.Column("session_key", sa.Text, nullable=False),
        sa.Column("created_at", sa.DateTime, nullable=False),
        sa.PrimaryKeyConstraint("pk", name="pk_users"),
        sa.UniqueConstraint("name_key", name="uq_users_name_key"),
        sa.UniqueConstraint("session_key", name="uq_users_session_key"),
        sa.CheckConstraint(
            "role IN ('contributor', 'reviewer', 'admin')", name="ck_users_known_role"
        ),
    )
    op.create_table(
        "api_tokens",
        sa.Column("pk", sa.Integer, nullable=False),
        sa.Column("user_pk", sa.Integer, nullable=False, index=True),
        sa.Column("label", sa.Text, nullable=False),
        sa.Column("token_hash", sa.Text, nullable=False),
        sa.Column("created_at", sa.DateTime, nullable=False),
        sa.Column("revoked_at", sa.DateTime),
        sa.PrimaryKeyConstraint("pk", name="pk_api_tokens"),
        sa.ForeignKeyConstraint(["user_pk"], ["users.pk"], name="fk_api_tokens_user_pk"),
        sa.UniqueConstraint("token_hash", name="uq_api_tokens_token_hash"),
    )
    op.create_table(
        "login_attempts",
        sa.Column("pk", sa.Integer, nullable=False),
        sa.Column("name_hash", sa.Text, nullable=False),
        sa.Column("address", sa.Text, nullable=False),
        sa.Column("created_at", sa.DateTime, nullable=False, index=True),
        sa.PrimaryKeyConstraint("pk", name="pk_login_attempts"),
    )


def _freeze_releases_in_sqlite() -> None:
    refuse = "BEGIN SELECT RAISE(ABORT, 'fragcat history is immutable'); END"
    already_released = {
        "releases": "pk = NEW.pk OR tag_key = NEW.tag_key",
        "release_members": "pk = NEW.release_pk",
    }
    for table, condition in already_released.items():
        for change in ("update", "delete"):
            op.execute(f"CREATE TRIGGER {table}_no_{change} BEFORE {change} ON {table} {refuse}")
        op.execute(
            f"CREATE TRIGGER {table}_closed BEFORE INSERT ON {table} "
            f"WHEN EXISTS (SELECT 1 FROM releases WHERE {condition}) {refuse}"
        )


def _freeze_releases_in_postgresql() -> None:
    for table in ("releases", "release_members"):
        op.execute(
            f"CREATE TRIGGER {table}_immutable BEFORE UPDATE OR DELETE OR TRUNCATE ON {table} "
            "FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()"
        )
    op.execute("""
        CREATE FUNCTION refuse_late_member() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN
            IF EXISTS (SELECT 1 FROM releases WHERE pk = NEW.release_pk) THEN
                RAISE EXCEPTION 'fragcat history is immutable';
            END IF;
            RETURN NEW;
        END $$""")
    op.execute(
        "CREATE TRIGGER release_members_closed BEFORE INSERT ON release_members "
        "FOR EACH ROW EXECUTE FUNCTION refuse_late_member()"
    )
