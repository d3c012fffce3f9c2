"""Refusing earlier writers, staged imports, digests, token expiry and the account trail."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"

IMMUTABLE = "fragcat history is immutable"
TOO_OLD = (
    "The catalog has been upgraded, and only a newer fragcat may change it. "
    "Upgrade fragcat, and start it again"
)
# A program names its schema in `writer` for the length of each write transaction.
IS_TOO_OLD = "NOT EXISTS (SELECT 1 FROM fragcat_version WHERE writer >= version_num)"
# Every write of every release touches one of these, and a transaction fails as a whole.
GUARDED = {
    **dict.fromkeys(["revisions", "events", "releases"], ("insert",)),
    **dict.fromkeys(
        ["batches", "settings", "users", "api_tokens", "login_attempts"],
        ("insert", "update", "delete"),
    ),
}
# A row is history from its first event. Before that, an import may take it back.
IS_HISTORY = {
    "revisions": "EXISTS (SELECT 1 FROM events WHERE revision_pk = OLD.pk)",
    "limit_states": "EXISTS (SELECT 1 FROM events WHERE revision_pk = OLD.revision_pk)",
    "records": "EXISTS (SELECT 1 FROM revisions WHERE record_pk = OLD.pk)",
}


def upgrade() -> None:
    op.add_column("fragcat_version", sa.Column("writer", sa.Text))
    op.add_column("fragcat_version", sa.Column("stamp", sa.Text))
    _allow_staging()
    _create_figures()
    _extend_accounts()
    if op.get_bind().dialect.name == "sqlite":
        _protect_in_sqlite()
    else:
        _protect_in_postgresql()


def _allow_staging() -> None:
    op.add_column(
        "records", sa.Column("newest_number", sa.Integer, nullable=False, server_default="0")
    )
    op.execute("""
        UPDATE records SET newest_number =
            (SELECT coalesce(max(number), 0) FROM revisions WHERE record_pk = records.pk)""")
    # Without these, taking back one revision would scan both tables.
    op.create_index("ix_links_revision_pk", "links", ["revision_pk"])
    op.create_index("ix_release_members_revision_pk", "release_members", ["revision_pk"])


def _create_figures() -> None:
    """The upgrade fills it, as it does the search index."""
    op.create_table(
        "revision_figures",
        sa.Column("revision_pk", sa.Integer, nullable=False, autoincrement=False),
        sa.Column("digest", sa.BigInteger, nullable=False, index=True),
        sa.PrimaryKeyConstraint("revision_pk", name="pk_revision_figures"),
        sa.ForeignKeyConstraint(
            ["revision_pk"], ["revisions.pk"], name="fk_revision_figures_revision_pk"
        ),
    )


def _extend_accounts() -> None:
    op.add_column("api_tokens", sa.Column("expires_at", sa.DateTime))
    # They do not work now, and must not come back with their account.
    now = "CURRENT_TIMESTAMP"
    if op.get_bind().dialect.name == "postgresql":
        now += " AT TIME ZONE 'UTC'"
    op.execute(f"""
        UPDATE api_tokens SET revoked_at = {now}
        WHERE revoked_at IS NULL AND user_pk IN (SELECT pk FROM users WHERE NOT active)""")
    op.create_table(
        "account_events",
        sa.Column("pk", sa.Integer, nullable=False),
        sa.Column("actor", sa.Text, nullable=False),
        sa.Column("account", sa.Text),
        sa.Column("action", sa.Text, nullable=False),
        sa.Column("detail", sa.Text),
        sa.Column("created_at", sa.DateTime, nullable=False),
        sa.PrimaryKeyConstraint("pk", name="pk_account_events"),
    )


def _protect_in_sqlite() -> None:
    def refuse(name: str, change: str, table: str, condition: str, message: str) -> None:
        op.execute(
            f"CREATE TRIGGER {table}_{name} BEFORE {change} ON {table} WHEN {condition} "
            f"BEGIN SELECT RAISE(ABORT, '{message}'); END"
        )

    for table, changes in GUARDED.items():
        for change in changes:
            refuse(f"no_old_{change}", change, table, IS_TOO_OLD, TOO_OLD)
    for table, is_history in IS_HISTORY.items():
        op.execute(f"DROP TRIGGER {table}_no_delete")
        refuse("no_delete", "DELETE", table, is_history, IMMUTABLE)
    is_taken = "EXISTS (SELECT 1 FROM account_events WHERE pk = NEW.pk)"
    refuse("no_replace", "INSERT", "account_events", is_taken, IMMUTABLE)
    for change in ("update", "delete"):
        refuse(f"no_{change}", change, "account_events", "1", IMMUTABLE)


def _protect_in_postgresql() -> None:
    def function(name: str, condition: str, message: str) -> str:
        op.execute(f"""
            CREATE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$
            BEGIN IF {condition} THEN RAISE EXCEPTION '{message}'; END IF; RETURN OLD; END $$""")
        return name

    def trigger(name: str, changes: str, table: str, each: str, run: str) -> None:
        op.execute(
            f"CREATE TRIGGER {table}_{name} BEFORE {changes} ON {table} "
            f"FOR EACH {each} EXECUTE FUNCTION {run}()"
        )

    refuse_old = function("refuse_old_writer", IS_TOO_OLD, TOO_OLD)
    for table, changes in GUARDED.items():
        trigger("no_old_writer", " OR ".join(changes), table, "STATEMENT", refuse_old)
    for table, is_history in IS_HISTORY.items():
        update = "UPDATE OF pk, id, id_key" if table == "records" else "UPDATE"
        op.execute(f"DROP TRIGGER {table}_immutable ON {table}")
        trigger("immutable", f"{update} OR TRUNCATE", table, "STATEMENT", "refuse_change")
        keep = function(f"keep_{table}", is_history, IMMUTABLE)
        trigger("no_delete", "DELETE", table, "ROW", keep)
    every_change = "UPDATE OR DELETE OR TRUNCATE"
    trigger("immutable", every_change, "account_events", "STATEMENT", "refuse_change")
