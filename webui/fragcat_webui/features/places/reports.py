"""A place's hazard, and a building's risk there, in plain words first."""

from collections.abc import Callable, Sequence
from operator import attrgetter

from fragcat_catalog.text import _, bracketed, joined, term
from fragcat_compute.queries.classes.outlook import Outlook
from fragcat_compute.queries.places.building import Alternative, BuildingResult, Span
from fragcat_compute.queries.places.place import PlaceResult
from fragcat_webui.display.intervals import from_to
from fragcat_webui.display.numbers import amount, number, percent, rough_percent
from fragcat_webui.display.ranges import BESIDE_THE_FIGURES, ends_of, range_note, ranged, why_wide
from fragcat_webui.display.report import (
    Cell,
    FullAnswer,
    Picture,
    PictureRow,
    Report,
    Table,
    stated,
)
from fragcat_webui.display.words import place_facts, place_name, soil_name, years
from fragcat_webui.features.risks.reports import risk_in_words

_SCHEMES = {"hazus": "Hazus", "nema": "NEMA"}
_FIGURES = ("heavy_damage_probability", "annual_loss_ratio", "annual_loss")
_UNKNOWNS = {
    "soil": _("The site class, from a soil survey"),
    "building class": _("The structural system, from the drawings"),
    "code level": _("The code level, from the year and the design"),
}


def place_report(result: PlaceResult) -> Report:
    values = {
        "PGA (g)": result.pga_g,
        _("Ss, the plateau (g)"): result.sa_short_g,
        _("S1, at 1 s (g)"): result.sa_1s_g,
    }
    columns: dict[str, Sequence[Cell]] = {
        _("Return period (years)"): [number(period, 6) for period in result.return_periods],
        **{name: [f"{value:#.3g}" for value in own] for name, own in values.items() if own},
    }
    periods = result.return_periods
    at = min(range(len(periods)), key=lambda position: abs(periods[position] - 475))
    lead = result.pga_g and _(
        "On average once in {period} years, the ground's acceleration exceeds {pga} g.",
        period=number(periods[at], 6),
        pga=number(result.pga_g[at], 2),
    )
    return Report(
        _("Earthquake hazard at {site}", site=place_name(result.place)),
        lead=[lead] if lead else [],
        facts=place_facts(result.place),
        tables=[Table.of_columns(_("The spectrum at each return period"), columns)],
    )


def _ends(result: BuildingResult, name: str) -> tuple[float, float]:
    """Over the alternatives, and over the range of each."""
    ends = getattr(result.range, name)
    return (ends.low, ends.high) if ends else (0, 0)


def soil_in_words(chance: Span | None) -> list[str]:
    if chance is None:
        return []
    ends = from_to((chance.low, chance.high), rough_percent)
    return [_("The soil is not known: over all soils, that chance is {chance}.", chance=ends)]


def _label(one: Alternative, result: BuildingResult) -> str:
    with_level = len({other.code_level for other in result.alternatives}) > 1
    scheme = _SCHEMES.get(one.scheme or "", one.scheme)
    name = bracketed(term("system", one.system) or one.name, joined(" ", [scheme, one.code]))
    return joined(", ", [name, term("code_level", one.code_level) if with_level else None])


def _side_by_side(
    caption: str, result: BuildingResult, figure: Callable[[Outlook], float | None], note: str = ""
) -> list[Table]:
    of_classes = {record for one in result.alternatives for record in one.records}
    of_the_site = [record for record in result.records if record not in of_classes]

    def cell(one: Alternative, outlook: Outlook) -> Cell:
        inputs: dict[str, object] = {"class": one.building_class, "code_level": one.code_level}
        pins = {"pin": [*of_the_site, *one.records]}
        soil = {"site_class": outlook.site_class} if result.site_classes else {}
        return ranged(
            outlook,
            figure,
            lambda share: rough_percent(share).removesuffix(" %"),
            lambda text, __: FullAnswer(text, {**inputs, **soil, **pins}),
        )

    soils = [soil.site_class for soil in result.site_classes] or [_("Result")]
    rows = [
        [_label(one, result), *(cell(one, outlook) for outlook in one.by_site_class)]
        for one in result.alternatives
        if figure(one.outlook) is not None
    ]
    return (
        [Table(bracketed(caption, "%"), [_("Class"), *soils], rows, footnote=note)] if rows else []
    )


def _picture(result: BuildingResult) -> Picture:
    rows = []
    for one in result.alternatives:
        if (chance := one.outlook.heavy_damage_probability) is not None:
            on_soils = [other.heavy_damage_probability or 0 for other in one.by_site_class]
            label, text = _label(one, result), rough_percent(chance)
            rows.append(PictureRow(label, text, chance, min(on_soils), max(on_soils)))
    key = _("Heavy damage is the state {state}, or worse.", state=term("state", "extensive"))
    if result.site_classes:
        on_soil = _(
            "A bar is for {soil}, and its line runs over all soils.", soil=soil_name(result.place)
        )
        key = joined(" ", [key, on_soil])
    return Picture(_("Chance of heavy damage in {span}", span=years(result.years)), rows, key)


def building_report(result: BuildingResult) -> Report:
    classes = {one.building_class for one in result.alternatives}
    several = _(
        "{count} classes fit what you gave, and the ranges cover them all.", count=len(classes)
    )
    levels = dict.fromkeys(one.code_level for one in result.alternatives if one.code_level)
    level = joined(", ", [term("code_level", one) for one in levels])
    unknowns = [
        [_UNKNOWNS[one.unknown], _("{factor} times", factor=number(one.factor, 2))]
        for one in result.worth_finding_out
    ]
    columns = [_("What to find out"), _("How much it changes the chance")]
    soils = [joined(": ", [s.site_class, term("ground", s.ground)]) for s in result.site_classes]
    span = years(result.years)
    each = [
        ends_of(one.outlook, attrgetter(name)) for one in result.alternatives for name in _FIGURES
    ]
    return Report(
        _("Risk in {span} at {site}", span=span, site=place_name(result.place)),
        lead=[
            *risk_in_words(
                result.years,
                *(_ends(result, name) for name in _FIGURES),
            ),
            *([several] if len(classes) > 1 else []),
            *why_wide(result.range, *each),
            *soil_in_words(result.heavy_damage_probability_on_any_soil),
        ],
        picture=_picture(result),
        facts=[
            *place_facts(result.place),
            *code_level_facts(level, result.code_level_why),
        ],
        tables=[
            *([Table(_("Worth finding out"), columns, unknowns)] if unknowns else []),
            *_side_by_side(
                _("Chance of heavy damage in {span}", span=span),
                result,
                lambda one: one.heavy_damage_probability,
                range_note(result.range),
            ),
            *_side_by_side(_("Share of value lost a year"), result, lambda o: o.annual_loss_ratio),
        ],
        notes=[
            *([_("The site classes are {soils}.", soils=joined("; ", soils))] if soils else []),
            *result.notes,
        ],
        folded=set(BESIDE_THE_FIGURES) - {"extrapolated-hazard"},
    )


def code_level_facts(level: str, why: Sequence[str] | None) -> list[tuple[str, Cell]]:
    return stated((_("Code level"), level), (_("Why"), joined(" ", why or ())))


def soil_table(outlooks: Sequence[Outlook], span: float | None) -> Table:
    columns: dict[str, list[Cell]] = {_("Site class"): [one.site_class or "" for one in outlooks]}
    for heading, name, written in [
        (_("Heavy damage in {span}", span=years(span)), "heavy_damage_probability", percent),
        (_("Share of value lost a year"), "annual_loss_ratio", percent),
        (_("Loss a year"), "annual_loss", amount),
    ]:
        if getattr(outlooks[0], name) is not None:
            columns[heading] = [ranged(one, attrgetter(name), written) for one in outlooks]
    return Table.of_columns(_("On each soil"), columns)


REPORTS = {"building": building_report, "place": place_report}
