"""A fragility catalog with units, sources and history.

The names exported here are the whole public Python API. Start with `fragcat.open()`.
"""

import os

from catalog.errors import (
    AmbiguousError,
    ConflictError,
    DatabaseError,
    FragcatError,
    InputError,
    NotFoundError,
)
from fragcat._catalog import Catalog, FragcatWarning

__all__ = [
    "AmbiguousError",
    "Catalog",
    "ConflictError",
    "DatabaseError",
    "FragcatError",
    "FragcatWarning",
    "InputError",
    "NotFoundError",
    "open",
]


def open(db: str | os.PathLike[str] | None = None) -> Catalog:
    """Open a catalog, creating, migrating and seeding it as needed.

    `db` is a file path or a SQLAlchemy URL. The default is `FRAGCAT_DB`, and then a SQLite file
    in the user's data directory.
    """
    return Catalog(db)
