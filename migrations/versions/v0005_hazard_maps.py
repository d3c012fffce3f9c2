"""Records may now be hazard maps or code rules, and a class may have counterparts.

No table changes. The new version makes an older program refuse the catalog in plain words, where
it would otherwise fail on those records.
"""

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    pass
