"""Indexes that answer a bound on a median or on beta without reading the table."""

from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.drop_index("ix_limit_states_beta")
    op.drop_index("ix_limit_states_dimension_median_si")
    op.create_index("ix_limit_states_by_beta", "limit_states", ["beta", "state_key", "revision_pk"])
    op.create_index(
        "ix_limit_states_by_median",
        "limit_states",
        ["dimension", "median_si", "state_key", "revision_pk"],
    )
