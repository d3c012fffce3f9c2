"""The words for what waits for a person."""

from fragcat_catalog.text import ngettext


def headline(status: str, count: int) -> str:
    if status == "sent back":
        return ngettext(
            "{count:,} change was sent back to you",
            "{count:,} changes were sent back to you",
            count,
        )
    return ngettext("{count:,} change waits for review", "{count:,} changes wait for review", count)
