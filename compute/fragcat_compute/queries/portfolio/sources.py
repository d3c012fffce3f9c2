"""Which hazard a request and its files give."""

from contextlib import suppress

from fragcat_catalog.errors import InputError, blaming, listed
from fragcat_catalog.formats.chunks import LargeTable
from fragcat_catalog.formats.table_reader import ReadingOptions
from fragcat_catalog.text import _, input_name
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.portfolio.hazards import Hazards
from fragcat_compute.queries.portfolio.intensities import OwnIntensities, SameIntensity
from fragcat_compute.queries.portfolio.layout import Layout
from fragcat_compute.queries.portfolio.request import PortfolioInput
from fragcat_compute.queries.portfolio.scenario import measure_columns
from fragcat_compute.queries.portfolio.tables import Given, Inputs

# Each input that only some hazards use, and the inputs that give those hazards.
_GOES_WITH = {
    "sites": ("fields",),
    "events": ("fields",),
    "max_distance": ("hazard", "fields"),
    "band": ("raster",),
    "site_class": ("by_place", "site"),
    "rule": ("hazard",),
    "steps_per_interval": ("rule",),
}


def _require_consistent(request: PortfolioInput, inputs: Inputs) -> None:
    given = {*request.model_dump(exclude_defaults=True), *(n for n, v in vars(inputs).items() if v)}
    hazards = ("at", "site", "by_place", "hazard", "fields", "shakemap", "raster")
    if len(named := [input_name(name) for name in hazards if name in given]) > 1:
        raise InputError(_("Give only one of {inputs}.", inputs=listed(named)), "at")
    for name, partners in _GOES_WITH.items():
        if name in given and given.isdisjoint(partners):
            raise InputError(
                _(
                    "{input} can be used only together with {partners}.",
                    input=input_name(name),
                    partners=listed([*map(input_name, partners)], "or"),
                ),
                name,
            )


def hazards_of(
    context: Context, table: LargeTable, layout: Layout, request: PortfolioInput, inputs: Inputs
) -> Hazards:
    """Each kind is loaded only when it is used, since together they are slow to load."""
    _require_consistent(request, inputs)
    is_table = len(inputs.hazard) == 1 and _holds_intensities(inputs.hazard[0], request)
    if given := inputs.hazard[0] if is_table else inputs.fields:
        from fragcat_compute.queries.portfolio.field_files import read_fields
        from fragcat_compute.queries.portfolio.fields import Fields

        file = read_fields(context, given, inputs.sites, request)
        return Fields(context, file, given.name, layout, request)
    if inputs.hazard:
        from fragcat_compute.queries.portfolio.annual import HazardFiles

        return HazardFiles(context, inputs.hazard, layout, request)
    if given := inputs.shakemap or inputs.raster:
        return _of_map(context, given, "shakemap" if inputs.shakemap else "raster", layout, request)
    if request.by_place:
        from fragcat_compute.queries.portfolio.by_place import ByPlace

        return ByPlace(context, table, layout, request)
    if request.at:
        return SameIntensity(context, request)
    if not request.site and (columns := measure_columns(table.units, request)):
        return OwnIntensities(context, table, columns, request)
    if request.site or layout.columns.get("site") == "site":
        from fragcat_compute.queries.portfolio.catalog_sites import CatalogSites

        return CatalogSites(context, request)
    raise InputError(
        _(
            "The inventory has no column intensity, none for a measure such as PGA (g), and no "
            "column site. Add one, or give {--at}, {--site}, {--by-place}, {--shakemap}, "
            "{--raster}, {--hazard} or {--fields}."
        ),
        "at",
    )


def _holds_intensities(given: Given, request: PortfolioInput) -> bool:
    """A table of lon, lat and intensities is one event, under whichever input it is given."""
    with suppress(InputError):
        units = given.open(ReadingOptions(encoding=request.encoding)).units
        is_curves = any(
            name.startswith(("poe", "probability", "annual_rate", "return_period"))
            for name in units
        )
        has_place = not {"lon", "longitude"}.isdisjoint(units)
        return has_place and not is_curves and bool(measure_columns(units, request))
    return False


def _of_map(
    context: Context, given: Given, field: str, layout: Layout, request: PortfolioInput
) -> Hazards:
    from fragcat_catalog.formats.gis.raster import open_raster
    from fragcat_catalog.formats.gis.shakemap import read_shakemap
    from fragcat_compute.queries.portfolio.maps import MapScenario

    with blaming(field):
        path = given.file
    grid = read_shakemap(path) if field == "shakemap" else open_raster(path, request.band)
    return MapScenario(context, grid, given.name, field, layout, request)
