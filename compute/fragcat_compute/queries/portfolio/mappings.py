"""The mapping records that a request names."""

from collections.abc import Iterator
from contextlib import suppress

from fragcat_catalog.errors import NotFoundError
from fragcat_catalog.records import ClassMapping
from fragcat_catalog.revision import Revision
from fragcat_catalog.vocabulary import loss_type_named, peril_named
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.portfolio.loss_types import OUTPUTS
from fragcat_compute.queries.portfolio.request import PortfolioInput


def mappings_of(
    context: Context, request: PortfolioInput
) -> Iterator[tuple[str | None, Revision[ClassMapping]]]:
    """The mapping, or else those that its file had for each loss type. The one for all is last."""
    if not (name := request.mapping):
        return
    found: dict[str | None, str] = {}
    with suppress(NotFoundError):
        found[None] = context.peek(name).pinned
    for one in context.reader.ids_beginning(f"{name}.", "mapping", 100) if not found else ():
        words = [w for w in one[len(name) + 1 :].split(".") if w not in ("all", "*")]
        kinds = [loss_type_named(word) for word in words if peril_named(word) != "earthquake"]
        if len(kinds) < 2 and None not in kinds:
            found.setdefault(next(iter(kinds), None), one)
    for kind in (*OUTPUTS, None) if found else (None,):
        if kind in found or not found:
            yield kind, context.use(found.get(kind, name), ClassMapping, "mapping")
