"""What each collection of records holds, its licence, and when to use it."""

import tomllib
from dataclasses import dataclass
from functools import cache

from fragcat_catalog.seeding.folder import SEED_DATA
from fragcat_catalog.text import own_name


@dataclass(frozen=True)
class Collection:
    """Each text is English, which a page shows in its own language."""

    prefix: str
    """What the ids of its records have before their first dot."""
    name: str
    holds: str
    use: str
    licence: str


@cache
def shipped_collections() -> dict[str, Collection]:
    """By prefix, from the most widely used. The SimCenter library, which users load, is one."""
    described = tomllib.loads((SEED_DATA / "collections.toml").read_text(encoding="utf-8"))
    return {
        prefix: Collection(
            prefix, **{field: own_name(text["en"], ko=text["ko"]) for field, text in texts.items()}
        )
        for prefix, texts in described.items()
    }
