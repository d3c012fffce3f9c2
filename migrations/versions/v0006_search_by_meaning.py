"""Records may now be class rules, and may have a Korean name, a loss type and a peril.

The new version makes an older program refuse the catalog in plain words, where it would otherwise
fail on those records. The search index has new terms too, and is built anew after any migration.
"""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    # No earlier record has one, so there is nothing to copy.
    op.add_column("revisions", sa.Column("korean_name", sa.Text))
