"""A site's hazard curve from a file of many, as a record."""

from collections.abc import Sequence

from fragcat_catalog.curation.incoming import Incoming, Skipped
from fragcat_catalog.formats.source import Fields, Source, as_name
from fragcat_catalog.measures import MeasureName, peril_of_measure
from fragcat_catalog.text import _


def site_record(
    source: Source,
    site: str | None,
    place: tuple[float, float] | None,
    measure: Fields,
    levels: Sequence[float],
    values: Sequence[float],
    years: float | None,
    origin: str,
) -> Incoming | Skipped:
    """`values` are probabilities in `years`, or with no years annual rates."""
    named = MeasureName(measure["name"], measure.get("period"))
    site = site or "_".join(f"{degrees:.10g}" for degrees in place or ())
    own_id = f"{site}.{named}" if site else str(named)
    if years and sum(value != 1 for value in values) < 2 <= len(values):
        return Skipped(source.id_of(own_id), _("Its probability is 1 at all levels but the last."))
    points = [
        {"intensity": level} | ({"probability": v, "years": years} if years else {"annual_rate": v})
        for level, v in zip(levels, values, strict=True)
    ]
    stated = {
        "kind": "hazard",
        "measure": measure,
        "curve": {"form": "tabulated", "points": points},
        "location": place and {"longitude": place[0], "latitude": place[1]},
    }
    defaults = {
        "name": as_name(f"{source.collection}: {named} at {site.replace('_', ', ')}"),
        "hazard": hazard_of(measure),
        "provenance": {"source": as_name(origin)},
    }
    return source.incoming(own_id, stated, defaults)


def hazard_of(measure: Fields) -> str | None:
    return peril_of_measure(measure["name"])
