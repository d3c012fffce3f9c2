"""Annual rates and losses from the catalog's hazard maps, at each asset's own place."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.chunks import LargeTable
from fragcat_catalog.ids import id_key
from fragcat_catalog.progress import report_progress
from fragcat_catalog.records import HazardMap
from fragcat_catalog.text import _
from fragcat_compute.arrays import Floats
from fragcat_compute.queries.class_rules.districts import district_place
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.places.finding import Located, find_place, hazard_maps
from fragcat_compute.queries.places.map_sites import site_on_map
from fragcat_compute.queries.places.site_choice import spectrum_site
from fragcat_compute.queries.places.spectrum_site import SpectrumSite
from fragcat_compute.queries.portfolio.assets import Assets
from fragcat_compute.queries.portfolio.catalog_sites import (
    PREPARING,
    wanted_of_a_spectrum,
)
from fragcat_compute.queries.portfolio.doubts import hazard_for, looked_up, most_doubtful
from fragcat_compute.queries.portfolio.finding import Wanted
from fragcat_compute.queries.portfolio.hazards import Hazards, Rows, Seen
from fragcat_compute.queries.portfolio.layout import Key, Layout
from fragcat_compute.queries.portfolio.models import Models
from fragcat_compute.queries.portfolio.place_matching import PlaceMatcher
from fragcat_compute.queries.portfolio.request import PortfolioInput
from fragcat_compute.queries.portfolio.site_matching import Examples
from fragcat_compute.queries.portfolio.spectrum_risk import (
    SampledSite,
    SpectrumRisk,
    warn_if_by_hazus,
)
from fragcat_compute.queries.risks.sites import SiteInput

MAX_PLACES = 5_000


class ByPlace(Hazards):
    is_annual = True

    def __init__(
        self, context: Context, table: LargeTable, layout: Layout, request: PortfolioInput
    ) -> None:
        if not {"lon", "place"} & layout.roles.keys():
            raise InputError(
                _("For {--by-place}, the inventory needs lon and lat, or a column place."),
                "by_place",
            )
        self._wanted, maps = wanted_of_a_spectrum(request.measure), hazard_maps(context)
        self.has_spectrum = self._wanted.has_spectrum
        roles = ["place"] * ("lon" not in layout.roles) + ["site_class"]
        self._read_as = {layout.columns[role]: role for role in roles if role in layout.roles}
        named, unknown = (
            _places(context, table, layout.columns["place"]) if "place" in roles else (None, [])
        )
        pinned = sum(id_key(one.id) in context.pins for one in maps)
        self._matcher = PlaceMatcher(maps, pinned, named, list(self._read_as), request.site_class)
        self._matcher.unknown, self.matchers = unknown, [self._matcher]
        self._map_ids = [one.pinned for one in maps]
        if "year_built" in layout.roles:
            rules = [maps[at].content.code_rule for at in self._first_maps(table, layout)]
            self.code_rule = next(iter(rules), None)
        # A rule of the request's own holds in every country.
        self._needs_one_rule = "year_built" in layout.roles and not (
            request.code_rule or request.code_level
        )

    def _first_maps(self, table: LargeTable, layout: Layout) -> list[int]:
        place = [layout.columns[role] for role in ("lon", "lat") if role in layout.roles]
        for block, _share in table.blocks(place, self._matcher.text):
            if len(assets := Assets(layout, block())):
                maps, __, km = self._matcher.maps_of(assets.only(np.arange(min(len(assets), 1000))))
                return [*maps[np.isfinite(km)][:1].tolist()]
        return []

    @property
    def read_as(self) -> dict[str, str]:
        return self._read_as

    def wanted(self, context: Context, key: Key) -> Wanted:
        return self._wanted

    def _site(self, context: Context, number: int) -> SpectrumSite:
        site = self._matcher.site(number)
        revision = context.use(self._map_ids[site.map], HazardMap, "by_place")
        record = revision.content
        entry = self._matcher.entry_of(record, site)
        found = site_on_map(Located(revision, entry.name, None, 0, 0, entry, 0))
        soil = record.site_classes[site.soil - 1].name if site.soil else record.default_site_class
        return replace(found, about=found.about.model_copy(update={"site_class": soil}))

    def prepare(self, context: Context, models: Models, examples: Examples) -> None:
        self._sites: dict[int, SampledSite] = {}
        furthest: dict[tuple[int, bool], tuple[float, str, str | None]] = {}
        rules = set()
        for done, (number, (km, place)) in enumerate(sorted(examples.items())):
            report_progress(PREPARING, done, len(examples))
            site, own = self._site(context, number), self._matcher.site(number)
            self._sites[number] = SampledSite.of(site.data_rates, site.spectra)
            if km >= furthest.get(key := (own.map, own.soil > 0), (0,))[0]:
                furthest[key] = km, place, site.about.site_class if own.soil else None
            rules.add(site.hazard_map and site.hazard_map.content.code_rule)
        if self._needs_one_rule and rules - {self.code_rule}:
            raise InputError(
                _(
                    "The assets are in several countries, and a year means another code level in "
                    "each. Split the inventory, or set {--code-rule}."
                ),
                "code_rule",
            )
        for __, place, soil in furthest.values():
            with suppress(InputError):  # Rounding can move a place on the edge out of reach.
                spectrum_site(context, SiteInput(place=place, site_class=soil))
        warn_if_by_hazus(context, models)

    def evaluate(self, models: Models, rows: Rows, seen: Seen) -> tuple[Floats, Floats]:
        numbers, which = np.unique(rows.sites[0][rows.positions], return_inverse=True)
        risk = SpectrumRisk([self._sites[number] for number in numbers.tolist()])
        found = risk.annual(models, rows.terms, which, numbers, seen)
        return found[: models.bank.depth], found[models.bank.depth :]

    def conclude(self, context: Context, models: Models, seen: Seen) -> None:
        """A lookup's warnings, at the site where each curve gives most cause for each."""
        seen.mostly_tail = 0
        for number, term in most_doubtful(models, seen):
            looked_up(context, term, hazard_for(term, self._site(context, number)))


def _places(
    context: Context, table: LargeTable, column: str
) -> tuple[dict[str, tuple[Located, str]], list[str]]:
    """Each cell's place and the name that finds it, and then the cells that name none."""
    cells: dict[str, None] = {}
    for block, __ in table.blocks([], [column]):
        cells |= dict.fromkeys(block().texts[column].unique().to_pylist())
        if len(cells) > MAX_PLACES:
            raise InputError(
                _(
                    "The inventory names more than {most:,} places. Give lon and lat.",
                    most=MAX_PLACES,
                ),
                "by_place",
            )
    found = {}
    for cell in filter(None, cells):
        with suppress(InputError):
            name = district_place(cell) or cell
            found[cell] = find_place(context, name), name
    return found, [cell for cell in cells if cell not in found]
