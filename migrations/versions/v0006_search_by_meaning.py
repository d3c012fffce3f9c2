"""Records may now be class rules, and may have a Korean name, a loss type and a peril.

The new version makes an older program refuse the catalog in plain words, where it would otherwise
fail on those records.
"""

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    pass
