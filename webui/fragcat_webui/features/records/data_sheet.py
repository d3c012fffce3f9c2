"""A building class's data sheet: its curves and its capacity at each code level."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

from fragcat_catalog.reading import Reader
from fragcat_catalog.records import BuildingClass, Capacity, Fragility, Record, Vulnerability
from fragcat_catalog.records.building_class import STRUCTURAL, ServingRecord
from fragcat_catalog.records.names import record_name
from fragcat_catalog.revision import Revision
from fragcat_catalog.search.indexing import limit_state_rows
from fragcat_catalog.text import _, joined, pgettext, term
from fragcat_compute.queries.basics import sampling
from fragcat_compute.queries.basics.curves import curves_of
from fragcat_webui.display.chart import Chart, Series
from fragcat_webui.display.numbers import MISSING, as_entered, number
from fragcat_webui.display.report import Table
from fragcat_webui.display.words import axis_label, measure_name
from fragcat_webui.features.records.charts import curves_chart, record_chart
from fragcat_webui.features.records.listing import median_label, padded
from fragcat_webui.features.records.tables import parameter_tables

_PARTS = {
    STRUCTURAL: pgettext("label", "Structure"),
    "nonstructural-drift": _("Drift-sensitive parts"),
    "nonstructural-acceleration": _("Acceleration-sensitive parts"),
}
_MOST_CHARTS = 8


@dataclass(frozen=True)
class Member:
    """A record that serves the class."""

    link: ServingRecord
    revision: Revision[Any]

    @property
    def level(self) -> str | None:
        level: str | None = self.link.code_level or self.revision.content.asset.code_level
        return level

    @property
    def label(self) -> str:
        weight = self.link.weight
        if weight is None:
            return level_name(self.level) if self.level else record_name(self.revision.content)
        parts = [self.level and level_name(self.level), self.revision.id]
        return joined(", ", [*parts, _("weight {weight}", weight=as_entered(weight))])


@dataclass(frozen=True)
class Section:
    """The records that differ only in their code level, as one table."""

    key: str
    title: str
    members: list[Member]
    headings: list[tuple[str, list[str]]]
    """Each group of columns, with their headings."""
    rows: list[list[str]]
    """One for each member."""

    @property
    def is_capacity(self) -> bool:
        return isinstance(self.members[0].revision.content, Capacity)

    @cached_property
    def cells(self) -> list[tuple[str, ...]]:
        """The rows, with the same decimal places down each column."""
        return list(zip(*map(padded, zip(*self.rows, strict=True)), strict=True))

    @property
    def short_title(self) -> str:
        first = self.members[0]
        if self.is_capacity:
            return _("Capacity curve")
        return joined(": ", [_part(first.link.role), measure_name(first.revision.content.measure)])

    @property
    def revisions(self) -> list[Revision[Any]]:
        return list({member.revision.pinned: member.revision for member in self.members}.values())

    @property
    def citation(self) -> str:
        return citation_of(self.revisions)

    @property
    def caveats(self) -> list[str]:
        return list(dict.fromkeys(c for r in self.revisions for c in r.content.provenance.caveats))

    @property
    def severest_state(self) -> str | None:
        """If they all end in the same one."""
        last = {limit_state_rows(one.content)[-1]["state"] for one in self.revisions}
        return last.pop() if len(last) == 1 else None

    @property
    def own_tables(self) -> list[Table]:
        """A lone record needs no rows of code levels, and shows what its own page does."""
        return parameter_tables(self.members[0].revision.content) if len(self.members) == 1 else []


@dataclass(frozen=True)
class DataSheet:
    sections: list[Section]
    others: list[Member]
    """Those that are no curve, such as casualty rates."""
    missing: list[str]
    """Links that lead to no published record."""


@lru_cache(maxsize=32)
def level_name(level: str) -> str:
    if level == "pre":
        return pgettext("label", "pre-code")
    return pgettext("label", "{level} code", level=term("code_level", level))


def data_sheet(reader: Reader, record: BuildingClass) -> DataSheet:
    found = reader.each_of([link.record for link in record.served_by])
    groups: dict[str, list[Member]] = defaultdict(list)
    others: list[Member] = []
    for link in record.served_by:
        if revision := found.get(link.record):
            title = _title(link.role, revision.content)
            (groups[title] if title else others).append(Member(link, revision))
    # Most engineers think in PGA, and of the structure first.
    in_order = sorted(groups.items(), key=lambda pair: _place(pair[1][0]))
    sections = [_section(f"set-{at}", *pair) for at, pair in enumerate(in_order, 1)]
    return DataSheet(
        sections, others, [s.record for s in record.served_by if s.record not in found]
    )


def _title(role: str, record: Record) -> str | None:
    if isinstance(record, Capacity):
        units = f"{record.displacement_unit}, {record.acceleration_unit}"
        return _("Capacity curve ({units})", units=units)
    if isinstance(record, Fragility | Vulnerability):
        part = _part(role)
        what = part if isinstance(record, Fragility) else _("{part}, mean damage ratio", part=part)
        return joined(": ", [what, axis_label(record.measure)])
    return None


def _part(role: str) -> str:
    return _PARTS.get(role) or term("role", role)


def _place(member: Member) -> tuple[bool, bool, bool]:
    record = member.revision.content
    is_capacity = isinstance(record, Capacity)
    is_part = member.link.role != STRUCTURAL and not is_capacity
    return is_part, is_capacity, is_capacity or record.measure.name != "PGA"


def _section(key: str, title: str, members: list[Member]) -> Section:
    records = [member.revision.content for member in members]
    if isinstance(records[0], Capacity):
        columns = [f"SD ({records[0].displacement_unit})", f"SA ({records[0].acceleration_unit})"]
        points = [(record.yield_point, record.ultimate_point) for record in records]
        rows = [
            [as_entered(v) for p in own for v in (p.displacement, p.acceleration)] for own in points
        ]
        return Section(key, title, members, [(_("yield"), columns), (_("ultimate"), columns)], rows)
    states = [{row["state"]: row for row in limit_state_rows(record)} for record in records]
    names = list(dict.fromkeys(name for own in states for name in own))
    rows = [[cell for name in names for cell in _cells(own.get(name))] for own in states]
    return Section(
        key, title, members, [(median_label(n), [_("Median"), "β"]) for n in names], rows
    )


def _cells(state: Mapping[str, Any] | None) -> list[str]:
    if state is None:
        return [MISSING, MISSING]
    if state["form"] == "lognormal":
        return [as_entered(state["median"]), as_entered(state["beta"])]
    return [
        number(state["median"]),
        number(state["beta"]) if state["beta"] else term("form", state["form"]),
    ]


def charts_of(section: Section) -> list[Chart]:
    """A chart for each code level, all on one scale. Capacity curves share one chart."""
    members = [m for m in section.members if not getattr(m.revision.content, "incomplete", False)]
    if section.is_capacity:
        return [_capacity_chart(section.key, members)]
    members = members[:_MOST_CHARTS]
    models = [curves_of(member.revision.id, member.revision.content) for member in members]
    if not models:
        return []
    x = sampling.intensity_grid(models, models[0].measure.scale, up_to=0.9)
    return [
        replace(curves_chart(model, over=x), key=f"{section.key}-{at}", title=member.label)
        for at, (member, model) in enumerate(zip(members, models, strict=True), 1)
    ]


def _capacity_chart(key: str, members: Sequence[Member]) -> Chart:
    chart = record_chart(members[0].revision.content, "")
    assert chart is not None
    series = [Series(m.label, *sampling.capacity_points(m.revision.content)) for m in members]
    return replace(chart, key=key, title=_("Capacity curve"), series=series)


def citation_of(revisions: Sequence[Revision[Any]]) -> str:
    """One text for several records. Those from one table of one source share its reference."""
    by_reference = defaultdict(list)
    for revision in revisions:
        by_reference[revision.reference].append(revision)
    return " ".join(
        f"{reference} fragcat records "
        f"{', '.join(f'{one.pinned} (content hash {one.content_hash[:12]})' for one in own)}."
        if len(own) > 1
        else own[0].citation
        for reference, own in by_reference.items()
    )
