"""The tables as the code sees them. Migrations build them, and a test holds the two together."""

from datetime import UTC, datetime

from sqlalchemy import (
    BigInteger,
    Boolean,
    CheckConstraint,
    Column,
    DateTime,
    Dialect,
    Double,
    ForeignKey,
    Index,
    Integer,
    MetaData,
    Table,
    Text,
    TypeDecorator,
    UniqueConstraint,
)

metadata = MetaData(
    naming_convention={
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "ck": "ck_%(table_name)s_%(constraint_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "pk": "pk_%(table_name)s",
    }
)

# Ordered by code point in both engines, so that prefix ranges and paging agree between them.
SortableText = Text().with_variant(Text(collation="C"), "postgresql")


class UtcTime(TypeDecorator[datetime]):
    """Stored without a zone, since SQLite has none."""

    impl = DateTime
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.astimezone(UTC).replace(tzinfo=None)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.replace(tzinfo=UTC)


settings = Table(
    "settings",
    metadata,
    Column("name", Text, primary_key=True),
    Column("value", Text, nullable=False),
)

records = Table(
    "records",
    metadata,
    Column("pk", Integer, primary_key=True),
    Column("id", Text, nullable=False),
    Column("id_key", SortableText, nullable=False, unique=True),
    Column("published_number", Integer),
    Column("retired_reason", Text),
    # Revisions above this are staged by an import, and nobody sees them.
    Column("newest_number", Integer, nullable=False, server_default="0"),
)

revisions = Table(
    "revisions",
    metadata,
    Column("pk", Integer, primary_key=True),
    Column("record_pk", ForeignKey("records.pk"), nullable=False),
    Column("number", Integer, nullable=False),
    Column("parent_number", Integer),
    Column("author", Text, nullable=False),
    Column("reason", Text, nullable=False),
    Column("created_at", UtcTime, nullable=False),
    Column("seed_edition", Integer),
    Column("content", Text, nullable=False),
    Column("content_hash", Text, nullable=False),
    # The rest are copied from the content, for search and for analysts.
    Column("kind", Text, nullable=False, index=True),
    Column("name", Text, nullable=False),
    Column("hazard", Text, index=True),
    Column("scheme", Text, index=True),
    Column("code", Text, index=True),
    Column("material", Text, index=True),
    Column("system", Text, index=True),
    Column("storeys_lowest", Integer),
    Column("storeys_highest", Integer),
    Column("code_level", Text, index=True),
    Column("measure", Text, index=True),
    Column("period", Double),
    Column("unit", Text),
    Column("source", Text, nullable=False, index=True),
    Column("korean_name", Text),
    UniqueConstraint("record_pk", "number"),
    CheckConstraint("number >= 1", name="number_from_one"),
    CheckConstraint("parent_number < number", name="parent_is_earlier"),
    Index(None, "storeys_lowest", "storeys_highest"),
)

limit_states = Table(
    "limit_states",
    metadata,
    Column("revision_pk", ForeignKey("revisions.pk"), primary_key=True),
    Column("position", Integer, primary_key=True),
    Column("state", Text, nullable=False),
    Column("state_key", Text, nullable=False),
    Column("form", Text, nullable=False),
    Column("median", Double),
    Column("beta", Double),
    Column("dimension", Text, nullable=False),
    Column("median_si", Double),
    CheckConstraint("beta > 0", name="beta_positive"),
    # A search by a bound reads only these.
    Index("ix_limit_states_by_beta", "beta", "state_key", "revision_pk"),
    Index("ix_limit_states_by_median", "dimension", "median_si", "state_key", "revision_pk"),
)

events = Table(
    "events",
    metadata,
    Column("pk", Integer, primary_key=True),
    Column("revision_pk", ForeignKey("revisions.pk"), nullable=False, index=True),
    Column("action", Text, nullable=False, index=True),
    Column("actor", Text, nullable=False),
    Column("comment", Text),
    Column("created_at", UtcTime, nullable=False),
)

search_bitmaps = Table(
    "search_bitmaps",
    metadata,
    Column("term", SortableText, primary_key=True),
    Column("block", Integer, primary_key=True),
    Column("lowest", Integer, nullable=False),
    Column("bits", Text, nullable=False),
)

# Narrow, so that a search can walk every id in order.
search_order = Table(
    "search_order",
    metadata,
    Column("id_key", SortableText, primary_key=True),
    Column("revision_pk", Integer, primary_key=True),
    sqlite_with_rowid=False,
)

batches = Table(
    "batches",
    metadata,
    Column("pk", Integer, primary_key=True),
    Column("reason", Text, nullable=False),
    Column("author", Text, nullable=False),
    Column("status", Text, nullable=False),
    Column("created_at", UtcTime, nullable=False),
)

batch_members = Table(
    "batch_members",
    metadata,
    Column("revision_pk", ForeignKey("revisions.pk"), primary_key=True, autoincrement=False),
    Column("batch_pk", ForeignKey("batches.pk"), nullable=False, index=True),
)

links = Table(
    "links",
    metadata,
    Column("target_key", Text, primary_key=True),
    Column("revision_pk", ForeignKey("revisions.pk"), primary_key=True, index=True),
)

revision_figures = Table(
    "revision_figures",
    metadata,
    Column("revision_pk", ForeignKey("revisions.pk"), primary_key=True, autoincrement=False),
    Column("digest", BigInteger, nullable=False, index=True),
)

releases = Table(
    "releases",
    metadata,
    Column("pk", Integer, primary_key=True, autoincrement=False),
    Column("tag", Text, nullable=False),
    Column("tag_key", Text, nullable=False, unique=True),
    Column("note", Text, nullable=False),
    Column("content_hash", Text, nullable=False),
    Column("record_count", Integer, nullable=False),
    Column("author", Text, nullable=False),
    Column("created_at", UtcTime, nullable=False),
)

# Members go in before their release does. After that, a trigger refuses more.
release_members = Table(
    "release_members",
    metadata,
    Column("release_pk", Integer, primary_key=True),
    Column("revision_pk", ForeignKey("revisions.pk"), primary_key=True, index=True),
)

users = Table(
    "users",
    metadata,
    Column("pk", Integer, primary_key=True),
    Column("name", Text, nullable=False),
    Column("name_key", SortableText, nullable=False, unique=True),
    Column("role", Text, nullable=False),
    Column("active", Boolean, nullable=False),
    Column("password_hash", Text, nullable=False),
    Column("session_key", Text, nullable=False, unique=True),
    Column("created_at", UtcTime, nullable=False),
    CheckConstraint("role IN ('contributor', 'reviewer', 'admin')", name="known_role"),
)

api_tokens = Table(
    "api_tokens",
    metadata,
    Column("pk", Integer, primary_key=True),
    Column("user_pk", ForeignKey("users.pk"), nullable=False, index=True),
    Column("label", Text, nullable=False),
    Column("token_hash", Text, nullable=False, unique=True),
    Column("created_at", UtcTime, nullable=False),
    Column("revoked_at", UtcTime),
    Column("expires_at", UtcTime),
)

account_events = Table(
    "account_events",
    metadata,
    Column("pk", Integer, primary_key=True),
    Column("actor", Text, nullable=False),
    Column("account", Text),
    Column("action", Text, nullable=False),
    Column("detail", Text),
    Column("created_at", UtcTime, nullable=False),
)

login_attempts = Table(
    "login_attempts",
    metadata,
    Column("pk", Integer, primary_key=True),
    Column("name_hash", Text, nullable=False),
    Column("address", Text, nullable=False),
    Column("created_at", UtcTime, nullable=False, index=True),
)
