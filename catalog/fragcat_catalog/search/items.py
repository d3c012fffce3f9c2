"""The rows of a search's result."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, cast

from sqlalchemy import Row, case, select

from fragcat_catalog.database.bulk import among, in_parts
from fragcat_catalog.database.tables import limit_states, records, revisions
from fragcat_catalog.ids import id_key
from fragcat_catalog.measures import MeasureName
from fragcat_catalog.reading import EVERY_REVISION, Reader
from fragcat_catalog.records import BuildingClass, Fragility, Vulnerability, record_from_json
from fragcat_catalog.records.base import Storeys
from fragcat_catalog.records.building_class import STRUCTURAL
from fragcat_catalog.records.names import shown_name
from fragcat_catalog.search.by_keys import rows_by_keys
from fragcat_catalog.search.indexing import CURVE_KINDS, limit_state_rows
from fragcat_catalog.search.outlines import outlines
from fragcat_catalog.search.request import ListedState, SearchItem
from fragcat_catalog.text import OwnName

_COPIED = [name for name in SearchItem.model_fields if name in revisions.c]
_DRAWN_BYTES = 10_000
_PARAMETERS = ("state", "form", "median", "beta")
_ROWS = select(
    *revisions.c[tuple(_COPIED)],
    records.c.id,
    *revisions.c["pk", "number", "period", "storeys_lowest", "storeys_highest"],
).select_from(EVERY_REVISION)
_is_drawn = revisions.c.kind.in_([*CURVE_KINDS, "building class"])
_ROWS_WITH_CONTENT = _ROWS.add_columns(case((_is_drawn, revisions.c.content)).label("content"))


def plain_items(
    reader: Reader, pks: Sequence[int], variants: Mapping[int, int]
) -> list[SearchItem]:
    """From the indexed columns alone, which is quick for any number."""
    rows, states = _rows(reader, _ROWS, pks), defaultdict(list)
    query = select(*limit_states.c[("revision_pk", *_PARAMETERS)]).order_by(
        *limit_states.primary_key
    )
    for part in in_parts(row.pk for row in rows if row.kind in CURVE_KINDS):
        wanted = among(reader.connection, limit_states.c.revision_pk, part)
        for pk, state, form, median, beta in reader.connection.execute(query.where(wanted)):
            states[pk].append({"state": state, "form": form, "median": median, "beta": beta})
    return [_item(row, limit_states=states[row.pk], variants=variants.get(row.pk)) for row in rows]


def drawn_items(
    reader: Reader, pks: Sequence[int], variants: Mapping[int, int]
) -> list[SearchItem]:
    """With the points of each curve, and with the curves of each class."""
    # Different searches list the same records. Those that are not known yet are read together.
    known = {pk: reader.remembered(("drawn", pk), list[SearchItem], _DRAWN_BYTES) for pk in pks}
    rows = _rows(reader, _ROWS_WITH_CONTENT, [pk for pk in pks if not known[pk]])
    links = {row.pk: _links(row.content) for row in rows if row.kind == "building class"}
    curves = _curves_of_classes(reader, links)
    for row in rows:
        known[row.pk][:] = [_item(row, limit_states=_states(row), curves=curves.get(row.pk))]
    return [
        item.model_copy(update={"variants": variants[pk]}) if pk in variants else item
        for pk, (item,) in known.items()
    ]


def _rows(reader: Reader, query: Any, pks: Sequence[int]) -> list[Row[Any]]:
    rows = {row.pk: row for row in rows_by_keys(reader.connection, query, pks)}
    return [rows[pk] for pk in pks]


def _item(row: Row[Any], **more: Any) -> SearchItem:
    values = dict(zip(_COPIED, row, strict=False))
    record_id, __, number, period, lowest, highest, *__ = row[len(_COPIED) :]
    values["measure"] = values["measure"] and str(MeasureName(values["measure"], period))
    values["korean_name"] = values["korean_name"] or _shipped_korean(values["name"])
    storeys = lowest and str(Storeys(lowest=lowest, highest=highest))
    return SearchItem(id=record_id, revision=number, storeys=storeys, **values | more)


def _shipped_korean(name: str) -> str | None:
    return cast(OwnName, shown_name(name)).by_language["ko"]


def _states(row: Row[Any]) -> list[ListedState]:
    return _drawn_states(row.content) if row.kind in CURVE_KINDS else []


@lru_cache(maxsize=1024)
def _drawn_states(content: str) -> list[ListedState]:
    record = record_from_json(content)
    assert isinstance(record, Fragility | Vulnerability)
    return [
        ListedState(**{name: state[name] for name in _PARAMETERS}, points=points or None)
        for state, points in zip(limit_state_rows(record), outlines(record), strict=True)
    ]


@lru_cache(maxsize=1024)
def _links(content: str) -> list[tuple[str, str | None]]:
    """A class's structural curves, with their code levels. One of a mixture would mislead."""
    record = record_from_json(content)
    assert isinstance(record, BuildingClass)
    return [
        (id_key(link.record), link.code_level)
        for link in record.served_by
        if link.role == STRUCTURAL and link.weight is None
    ]


def _curves_of_classes(
    reader: Reader, links: Mapping[int, list[tuple[str, str | None]]]
) -> dict[int, list[SearchItem]]:
    """Those on PGA, or else on the measure of the class's first curve."""
    if not links:
        return {}
    query = select(records.c.id_key, *revisions.c["pk", "kind", "measure", "period"])
    query = query.select_from(reader.visible)
    found = {
        key: (pk, (measure, period))
        for part in in_parts({key for own in links.values() for key, __ in own})
        for key, pk, kind, measure, period in reader.connection.execute(
            query.where(among(reader.connection, records.c.id_key, part))
        ).all()
        if kind in CURVE_KINDS
    }
    chosen = {}
    for class_pk, own in links.items():
        curves = [(*found[key], level) for key, level in own if key in found]
        shown = min((on for __, on, __ in curves), key=lambda on: on[0] != "PGA", default=None)
        chosen[class_pk] = [(pk, level) for pk, on, level in curves if on == shown]
    pks = list({pk for own in chosen.values() for pk, __ in own})
    rows = dict(zip(pks, _rows(reader, _ROWS_WITH_CONTENT, pks), strict=True))
    return {
        class_pk: [
            _item(rows[pk], limit_states=_states(rows[pk]), code_level=level or rows[pk].code_level)
            for pk, level in own
        ]
        for class_pk, own in chosen.items()
    }
