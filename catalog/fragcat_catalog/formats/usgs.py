"""USGS hazard curves, in annual rates: the JSON of its web services, and nshmp-haz's CSV."""

import re
from collections.abc import Collection, Iterator
from typing import Any

from pydantic import AliasChoices, Field

from fragcat_catalog.errors import InputError, blaming, quoted
from fragcat_catalog.fields import require_one_each
from fragcat_catalog.formats.documents import Loose
from fragcat_catalog.formats.headings import HeadingRow
from fragcat_catalog.formats.numbers import is_number, read_number
from fragcat_catalog.formats.sites import site_record
from fragcat_catalog.formats.source import Fields, Reading, Source, given_measure, measure_of
from fragcat_catalog.formats.table_reader import table_under
from fragcat_catalog.measures import MeasureName
from fragcat_catalog.text import _
from fragcat_catalog.validating import validated

_UNITS = {"PGA": "g", "SA": "g", "PGV": "cm/s"}
Numbers = list[float] | None


class _Values(Loose):
    xs: Numbers = Field(None, validation_alias=AliasChoices("xs", "xvals", "xvalues"))
    ys: Numbers = Field(None, validation_alias=AliasChoices("ys", "yvals", "yvalues"))


class _Place(Loose):
    longitude: float | None = None
    latitude: float | None = None


class _Metadata(_Values, _Place):
    imt: Any = None
    edition: Any = Field(None, validation_alias=AliasChoices("edition", "model"))
    site: Any = Field(None, validation_alias=AliasChoices("vs30", "siteClass"))


class _Curve(_Values, _Place):
    component: str = "Total"
    values: _Values | None = None


class _CurveSet(Loose):
    metadata: _Metadata = Field(default_factory=_Metadata)
    imt: Any = None
    data: list[_Curve] | _Curve


def is_response(document: Any) -> bool:
    return isinstance(document, dict) and "status" in document and "response" in document


def read_response(source: Source, document: dict[str, Any]) -> Reading:
    if document["status"] != "success":
        raise InputError(
            _(
                "This USGS response has the status {status}, not 'success'.",
                status=quoted(document["status"]),
            ),
            "file",
        )
    response, count = document["response"], 0
    with blaming("file", _("In the USGS response, ")):
        request = validated(_Metadata, document.get("request") or {})
        sets = response.get("hazardCurves") if isinstance(response, dict) else response
        for one in (validated(_CurveSet, part) for part in _flattened(sets)):
            for record in _records(source, one, request):
                count += 1
                yield record
    if not count:
        raise InputError(_("This USGS response holds no total hazard curve."), "file")


def _flattened(sets: Any) -> Iterator[Any]:
    for part in sets if isinstance(sets, list) else ():
        yield from part if isinstance(part, list) else [part]


def _records(source: Source, one: _CurveSet, request: _Metadata) -> Reading:
    about = one.metadata
    measure = _measure(_value(one.imt or about.imt))
    site, edition = _value(about.site or request.site), about.edition or request.edition
    origin = _value(edition, "display") or "USGS hazard service"
    for curve in one.data if isinstance(one.data, list) else [one.data]:
        if curve.component.lower() != "total":
            continue
        own = curve.values or curve
        levels, rates = own.xs or about.xs or [], own.ys or []
        require_one_each(rates, "rates", len(levels), "levels")
        places = [(p.longitude, p.latitude) for p in (curve, about, request)]
        place = next(((x, y) for x, y in places if x is not None and y is not None), None)
        name = "_".join([*(f"{degrees:.10g}" for degrees in place or ()), *filter(None, [site])])
        yield site_record(source, name, place, measure, levels, rates, None, origin)


def _value(parameter: Any, key: str = "value") -> str:
    value = parameter.get(key) if isinstance(parameter, dict) else parameter
    return "" if value is None else f"{value:g}" if isinstance(value, float) else str(value)


def _measure(imt: str) -> Fields:
    """SA0P2 is SA(0.2)."""
    named = MeasureName.parse(re.sub(r"^SA(\d+)P(\d+)$", r"SA(\1.\2)", imt) or "none")
    if named.name not in _UNITS:
        raise InputError(_("the measure {name} is not PGA, PGV or SA.", name=quoted(imt)))
    return measure_of(named, _UNITS[named.name])


def is_table(names: Collection[str]) -> bool:
    return {"lon", "lat"} <= set(names) and sum(map(is_number, names)) > 1


def read_curves(source: Source, heading: HeadingRow) -> Reading:
    """The levels are the headings. Only the file's folder names the measure."""
    columns = [one.name for one in heading.headings if is_number(one.written)]
    table = table_under(heading, [*columns, "lon", "lat"], source.options)
    levels = [read_number(table.written[name], table.decimal) for name in columns]
    named = MeasureName.parse(source.options.measure or "none")
    measure = given_measure(source.options, _UNITS.get(named.name))
    years = source.options.years
    if not years:
        source.warn(
            _("The values were read as annual rates. If they are probabilities, set {--years}.")
        )
    for row in table.rows:
        if (values := table.numbers(row, ["lon", "lat", *columns])) is not None:
            with table.checking(row.line, None):
                place, origin = (values[0], values[1]), f"USGS hazard {source.collection}"
                yield site_record(
                    source, row.text("name"), place, measure, levels, values[2:], years, origin
                )
    table.raise_faults()
