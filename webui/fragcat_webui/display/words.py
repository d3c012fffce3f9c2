"""The one way that each kind of name is written."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from fragcat_catalog.measures import KNOWN_MEASURES, Measure
from fragcat_catalog.records.place import Region
from fragcat_catalog.text import _, bracketed, joined, ngettext, own_name, term
from fragcat_webui.display.report import Cell, stated

if TYPE_CHECKING:
    from fragcat_compute.queries.risks.sites import SiteDescription


def measure_name(measure: object) -> str:
    return term("measure", str(measure))


def short_label(measure: Measure) -> str:
    """Such as `SA(0.3) (g)`."""
    return bracketed(measure_name(measure), measure.unit)


def described(name: str) -> str:
    """A measure's name in full."""
    known = KNOWN_MEASURES.get(name)
    return measure_name(known.description if known else name)


def axis_label(measure: Measure) -> str:
    name = described(measure.name)
    if measure.period:
        name = _("{measure} at {period:g} s", measure=name, period=measure.period)
    return bracketed(name, measure.unit)


def intensity_text(intensity: object) -> str:
    """Such as `impact force = 4 MN`."""
    measure, _sign, value = str(intensity).rpartition(" = ")
    return joined(" = ", [measure_name(measure), value])


def state_name(name: str) -> str:
    """A demand model's states are limits, such as `drift > 1 %`."""
    measure, sign, limit = name.partition(" > ")
    return joined(sign, [measure_name(measure), limit]) if sign else term("state", name)


def state_names(names: Iterable[str] | None) -> list[str]:
    return [*map(state_name, names or ())]


def site_name(name: str | None, place: "SiteDescription | None" = None) -> str:
    """A place's name, an id, or the words that stand in for one."""
    return place_name(place) if place else term("site", name)


def place_name(place: "SiteDescription") -> str:
    return own_name(place.name, ko=place.korean_name) if place.hazard_map else site_name(place.name)


def region_name(region: Region) -> str:
    return own_name(region.name, ko=region.korean_name)


def soil_name(place: "SiteDescription") -> str:
    return bracketed(place.site_class or "", term("ground", place.ground))


def place_facts(place: "SiteDescription | None") -> list[tuple[str, Cell]]:
    if place is None:
        return []
    soil = joined(", ", [soil_name(place), _("assumed") if place.is_site_class_assumed else None])
    return stated((_("Hazard"), place.source), (_("Site class"), soil))


def years(count: float | None) -> str:
    return ngettext("{count:g} year", "{count:g} years", count or 0)


def some_of(part: int, whole: int) -> str:
    return _("{part} of {whole}", part=part, whole=whole)
