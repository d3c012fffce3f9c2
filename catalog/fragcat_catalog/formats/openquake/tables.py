"""OpenQuake's CSV files: hazard curves at many sites, and consequences by taxonomy."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from fragcat_catalog.errors import InputError, listed
from fragcat_catalog.formats.headings import HeadingRow
from fragcat_catalog.formats.openquake.measures import read_imt
from fragcat_catalog.formats.sites import site_record
from fragcat_catalog.formats.source import Fields, Reading, Source, number_in
from fragcat_catalog.formats.table_reader import TableRow, table_under
from fragcat_catalog.measures import MeasureName
from fragcat_catalog.text import _
from fragcat_catalog.vocabulary import peril_named

SITE_COLUMNS = ("custom_site_id", "site_id", "sid")
_KEYS = ("taxonomy", "risk_id")
_CONSEQUENCE_COLUMNS = {*_KEYS, "consequence", "cname", "loss_type", "peril"}
_QUANTITIES = {"losses": "repair cost", "fatalities": "casualty rate", "injured": "casualty rate"}


@dataclass(frozen=True)
class HazardLayout:
    measure: Fields
    years: float
    levels: dict[str, float]
    """Each column of probabilities, and its intensity."""


def is_hazard(names: Collection[str]) -> bool:
    return any(re.match(r"poe_\.?\d", name) for name in names) and "intensity" not in names


def hazard_layout(
    source: Source, written: Mapping[str, str], titles: Sequence[str]
) -> HazardLayout:
    """The measure and the span of the probabilities stand in a comment above the heading."""
    comment, options = " ".join(titles), source.options
    imt = re.search(r"""\bimt=["']*([\w.()]+)""", comment, re.IGNORECASE)
    span = re.search(r"(?<!\w)investigation[_ ]?time=([\d.e+]+)", comment, re.IGNORECASE)
    if not (span or options.years):
        raise InputError(
            _(
                "The file's first line gives no investigation_time, which is the number of years "
                "that its probabilities are for. Set {--years}."
            ),
            "years",
        )
    years = number_in(span[1], "investigation_time") if span else options.years or 0
    if not years or options.years not in (None, years):
        raise InputError(
            _("The file says that its probabilities are for {years:g} years.", years=years), "years"
        )
    if not (imt or options.measure):
        raise InputError(
            _(
                "The file's first line gives no imt, which is its intensity measure. Set "
                "{--measure}."
            ),
            "measure",
        )
    named = imt[1] if imt else options.measure or ""
    if options.measure and not MeasureName.parse(named).matches(MeasureName.parse(options.measure)):
        raise InputError(
            _("The file says that its measure is {measure}.", measure=named), "measure"
        )
    levels = {
        name: number_in(text[len("poe-") :], _("The level in the heading {text}", text=text))
        for name, text in written.items()
        if name.startswith("poe_")
    }
    if len(levels) < 2:
        raise InputError(
            _(
                "These are OpenQuake hazard curves with only one level, {heading}. A hazard curve "
                "needs at least two.",
                heading=listed([written[name] for name in levels]),
            ),
            "file",
        )
    by_level = dict(sorted(levels.items(), key=lambda pair: pair[1]))
    return HazardLayout(read_imt(source, named), years, by_level)


def read_hazard(source: Source, heading: HeadingRow) -> Reading:
    numeric = [name for name in heading.names if name.startswith(("poe_", "lon", "lat"))]
    table = table_under(heading, numeric, source.options)
    layout = hazard_layout(source, table.written, table.titles)
    site_column = next((name for name in SITE_COLUMNS if name in table.units), "")
    place_columns = [name for name in ("lon", "lat") if name in table.units]
    if not site_column and len(place_columns) < 2:
        raise InputError(_("The file needs the columns lon and lat, or custom_site_id."), "file")
    for row in table.rows:
        if (values := table.numbers(row, [*layout.levels, *place_columns])) is None:
            continue
        count = len(layout.levels)
        with table.checking(row.line, None):
            yield site_record(
                source,
                row.text(site_column),
                (values[-2], values[-1]) if len(place_columns) == 2 else None,
                layout.measure,
                list(layout.levels.values()),
                values[:count],
                layout.years,
                f"OpenQuake hazard {source.collection}",
            )
    table.raise_faults()


def is_consequences(names: Collection[str]) -> bool:
    return any(key in names for key in _KEYS) and ("consequence" in names or "cname" in names)


def read_consequences(source: Source, heading: HeadingRow) -> Reading:
    """A record per taxonomy and consequence, with a row per loss type."""
    columns = [h.name for h in heading.headings if h.name not in {*_CONSEQUENCE_COLUMNS, ""}]
    table = table_under(heading, columns, source.options)
    groups: dict[tuple[str, str, str], list[TableRow]] = defaultdict(list)
    for row in table.rows:
        peril = "" if peril_named(row.text("peril")) == "earthquake" else row.text("peril")
        taxonomy = row.text("taxonomy") or row.text("risk_id")
        groups[taxonomy, row.text("consequence") or row.text("cname"), peril].append(row)
    for (taxonomy, consequence, peril), rows in groups.items():
        values = [table.numbers(row, columns) for row in rows]
        if None in values:
            continue
        parts = [
            {"name": row.text("loss_type") or "all", "values": own}
            for row, own in zip(rows, values, strict=True)
        ]
        states = [table.written[name] for name in columns]
        stated = {
            "kind": "consequence",
            "quantity": _QUANTITIES.get(consequence.lower(), "other"),
            "unit": "ratio",
            "model": {"form": "by state", "states": states, "rows": parts},
        }
        with table.checking(rows[0].line, None):
            if not taxonomy or not consequence:
                raise InputError(_("The taxonomy or the consequence is empty."))
            defaults = {
                "name": f"{taxonomy}: {consequence}",
                "hazard": peril_named(rows[0].text("peril")) or None,
                "provenance": {"source": f"OpenQuake model {source.collection}"},
                "extras": {"id": taxonomy, "consequence": consequence},
            }
            own_id = ".".join(filter(None, [taxonomy, consequence, peril]))
            yield source.incoming(own_id, stated, defaults)
    table.raise_faults()
