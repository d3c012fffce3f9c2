"""A query on some revisions. Its statement is kept: building one takes longer than running it."""

import json
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from sqlalchemy import ARRAY, Connection, Integer, Select, any_, bindparam, func, select

from fragcat_catalog.database.tables import revisions


def rows_by_keys(connection: Connection, query: Select[Any], pks: Sequence[int]) -> Sequence[Any]:
    """`query` is a constant that reads the table of revisions."""
    if not pks:
        return []
    is_sqlite = connection.dialect.name == "sqlite"
    keys = json.dumps(list(pks)) if is_sqlite else list(pks)
    return connection.execute(_narrowed(query, is_sqlite), {"keys": keys}).all()


@lru_cache(maxsize=8)
def _narrowed(query: Select[Any], is_sqlite: bool) -> Select[Any]:
    if is_sqlite:
        listed = select(func.json_each(bindparam("keys")).table_valued("value"))
        return query.where(revisions.c.pk.in_(listed))
    return query.where(revisions.c.pk == any_(bindparam("keys", type_=ARRAY(Integer))))
