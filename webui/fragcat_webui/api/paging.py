"""Paged lists."""

from collections.abc import Sequence
from typing import Generic, TypeVar

from flask import Response, jsonify
from pydantic import ConfigDict, Field

from fragcat_catalog.fields import Frozen
from fragcat_webui.urls import this_page_with

MAX_API_PAGE_SIZE = 1000

Item = TypeVar("Item", bound=Frozen)


class PageQuery(Frozen):
    limit: int = Field(default=100, ge=1, le=MAX_API_PAGE_SIZE)
    offset: int = Field(default=0, ge=0, le=1_000_000_000)


class Page(Frozen, Generic[Item]):
    # To find docstrings for each Page[Item], pydantic would search its own source, and slowly.
    model_config = ConfigDict(use_attribute_docstrings=False)

    total: int
    items: list[Item]
    next: str | None = Field(None, description="The URL of the next page, if there is one.")


def next_page(offset: int, limit: int, total: int) -> str | None:
    return this_page_with(offset=offset + limit) if offset + limit < total else None


def page_of(items: Sequence[Frozen], query: PageQuery, total: int | None = None) -> Response:
    """`items` is the whole list, or with `total`, just this page of it."""
    if total is None:
        total, items = len(items), items[query.offset : query.offset + query.limit]
    page = Page[Frozen](total=total, items=[], next=next_page(query.offset, query.limit, total))
    return jsonify(page.as_json() | {"items": [item.as_json() for item in items]})
