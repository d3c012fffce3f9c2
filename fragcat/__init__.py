"""A fragility catalog with units, sources and history.

The names exported here are the whole public Python API. Start with `fragcat.open()`.
"""

import os
from typing import TYPE_CHECKING
from wsgiref.types import WSGIApplication

from fragcat_catalog.errors import (
    AmbiguousError,
    ConflictError,
    DatabaseError,
    FragcatError,
    FragcatWarning,
    InputError,
    NotAllowedError,
    NotFoundError,
)

if TYPE_CHECKING:
    from fragcat._catalog import Catalog

__all__ = [
    "AmbiguousError",
    "Catalog",
    "ConflictError",
    "DatabaseError",
    "FragcatError",
    "FragcatWarning",
    "InputError",
    "NotAllowedError",
    "NotFoundError",
    "create_app",
    "open",
]


def open(db: str | os.PathLike[str] | None = None) -> "Catalog":
    """Open a catalog, creating, migrating and seeding it as needed.

    Parameters
    ----------
    db : str or path, optional
        A file path or a SQLAlchemy URL. The default is the environment variable `FRAGCAT_DB`, and
        then a SQLite file in the user's data directory.

    Returns
    -------
    Catalog
        The open catalog. Use it in a `with` block, or call its `close` method.
    """
    from fragcat._catalog import Catalog

    return Catalog(db)


def create_app(
    db: str | os.PathLike[str] | None = None, public_url: str | None = None
) -> WSGIApplication:
    """Make the pages and the API, for a WSGI server.

    Parameters
    ----------
    db : str or path, optional
        A file path or a SQLAlchemy URL. The default is the environment variable `FRAGCAT_DB`, and
        then a SQLite file in the user's data directory.
    public_url : str, optional
        The address at which people reach the server, as for `fragcat serve`.

    Returns
    -------
    WSGIApplication
        The application to give to the server.
    """
    from fragcat_catalog.opening import open_database
    from fragcat_webui import app

    return app.create_app(open_database(db), public_url)


def __getattr__(name: str) -> "type[Catalog]":
    # Every command imports this package, and none of them needs what `Catalog` loads.
    if name != "Catalog":
        raise AttributeError(f"module 'fragcat' has no attribute {name!r}")
    from fragcat._catalog import Catalog

    return Catalog
