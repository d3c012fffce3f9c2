"""Each revision's content, and everything that is worked out from it."""

from array import array
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

from sqlalchemy import Connection, RowMapping, select

from fragcat_catalog.database.bulk import in_parts
from fragcat_catalog.database.tables import (
    batch_members,
    batches,
    limit_states,
    links,
    records,
    revision_figures,
    revisions,
    search_bitmaps,
    search_order,
)
from fragcat_catalog.errors import listed
from fragcat_catalog.integrity.references import References
from fragcat_catalog.integrity.report import Findings
from fragcat_catalog.prepared import figures_digest
from fragcat_catalog.progress import report_progress
from fragcat_catalog.reading import EVERY_REVISION
from fragcat_catalog.records import Record, content_hash, record_from_json
from fragcat_catalog.search.bitmaps import Bits, bits_of
from fragcat_catalog.search.indexing import Indexed
from fragcat_catalog.writing import IS_STAGED, standing_term


def check_contents(connection: Connection, found: Findings) -> None:
    index, references = _ExpectedIndex(), References(connection)
    targets = defaultdict(set)
    for target, pk in connection.execute(select(*links.c["target_key", "revision_pk"])):
        targets[pk].add(target)
    for row, states in _revisions(connection):
        found.revisions += 1
        pinned = _pinned(row)
        if (record := _verified(row, found)) is None:
            index.pass_over(row)
            continue
        indexed = Indexed.of(row["id"], record)
        if wrong := [name for name, value in indexed.columns.items() if row[name] != value]:
            found.add("derived", pinned, f"Its indexed {listed(wrong)} and its content differ.")
        if states != indexed.limit_states:
            found.add("derived", pinned, "Its indexed limit states and its content differ.")
        if targets.get(row["pk"], set()) != indexed.links:
            found.add("derived", pinned, "Its indexed links and its content differ.")
        if row["digest"] != figures_digest(row["content"]):
            found.add("derived", pinned, "The digest of its figures and its content differ.")
        terms = list(indexed.terms)
        if row["number"] == row["published_number"]:
            terms.append(standing_term(row["retired_reason"]))
            if row["retired_reason"] is None:
                references.check(pinned, record, found)
        index.add(row, terms)
    index.compare(connection, found)
    _check_search_order(connection, found)


def _pinned(row: RowMapping) -> str:
    return f"{row['id']}@{row['number']}"


def _revisions(connection: Connection) -> Iterator[tuple[RowMapping, list[dict[str, Any]]]]:
    """Each with its rows of limit states, and only a few in memory at a time."""
    pks = connection.scalars(select(revisions.c.pk).order_by(revisions.c.pk)).all()
    query = select(revisions, *records.c["id", "published_number", "retired_reason"])
    query = query.add_columns(revision_figures.c.digest)
    query = query.select_from(EVERY_REVISION.outerjoin(revision_figures))
    done = 0
    for part in in_parts(pks, 500):
        report_progress("Checking the revisions", done, len(pks))
        states = _limit_states(connection, part[0], part[-1])
        wanted = query.where(revisions.c.pk.between(part[0], part[-1]))
        for row in connection.execute(wanted.order_by(revisions.c.pk)).mappings().all():
            yield row, states[row["pk"]]
        done += len(part)


def _limit_states(
    connection: Connection, first: int, last: int
) -> Mapping[int, list[dict[str, Any]]]:
    rows, names = defaultdict(list), limit_states.c.keys()
    query = limit_states.select().where(limit_states.c.revision_pk.between(first, last))
    for values in connection.execute(query.order_by(*limit_states.primary_key)):
        row = dict(zip(names, values, strict=True))
        rows[row.pop("revision_pk")].append(row)
    return rows


def _verified(row: RowMapping, found: Findings) -> Record | None:
    if content_hash(str(row["content"])) != row["content_hash"]:
        found.add("hash", _pinned(row), "Its content does not give its content hash.")
        return None
    try:
        return record_from_json(row["content"])
    except (ValueError, RecursionError) as error:
        found.add("content", _pinned(row), f"It is not a valid record. {error}")
        return None


class _ExpectedIndex:
    def __init__(self) -> None:
        self._members: dict[str, array[int]] = defaultdict(lambda: array("i"))
        self._passed_over: list[int] = []

    def add(self, row: RowMapping, terms: Sequence[str]) -> None:
        pk = row["pk"]
        for term in terms:
            self._members[term].append(pk)

    def pass_over(self, row: RowMapping) -> None:
        """Its content is at fault, so nothing can be said about its terms."""
        self._passed_over.append(row["pk"])

    def compare(self, connection: Connection, found: Findings) -> None:
        report_progress("Checking the search index", 0, 0)
        known = ~bits_of(self._passed_over)
        for term, stored in self._stored(connection):
            expected = bits_of(self._members.pop(term, ()))
            if stored is None:
                found.add("search", term, "The term's bitmap cannot be read.")
            elif wrong := (stored ^ expected) & known:
                missing = (wrong & expected).bit_count()
                detail = (
                    f"A search for this term would miss {missing:,} revisions, and wrongly find "
                    f"{wrong.bit_count() - missing:,}."
                )
                found.add("search", term, detail)

    def _stored(self, connection: Connection) -> Iterator[tuple[str, Bits | None]]:
        query = search_bitmaps.select().order_by(search_bitmaps.c.term)
        with connection.execute(query.execution_options(yield_per=2000)) as rows:
            for term, blocks in groupby(rows, lambda row: row.term):
                bits = 0
                try:
                    for block in blocks:
                        bits |= int(block.bits, 16) << block.lowest
                    yield term, bits
                except (ValueError, TypeError):
                    yield term, None
        yield from ((term, 0) for term in sorted(self._members))


def _check_search_order(connection: Connection, found: Findings) -> None:
    expected = select(records.c.id_key, revisions.c.pk).select_from(EVERY_REVISION)
    staged = select(batch_members.c.revision_pk).join(batches).where(IS_STAGED)
    is_staged = staged.where(batch_members.c.revision_pk == search_order.c.revision_pk).exists()
    stored = select(*search_order.c["id_key", "revision_pk"]).where(~is_staged)
    for key in connection.scalars(expected.except_(stored)):
        found.add("search", key, "A revision of it is missing from the order of search results.")
    for key in connection.scalars(stored.except_(expected)):
        found.add("search", key, "The order of search results lists another's revision under it.")
