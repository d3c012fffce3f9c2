"""The tables of a hazard map, and of a rule for code levels."""

from collections.abc import Sequence

from fragcat_catalog.records import CodeRule, HazardMap
from fragcat_catalog.records.hazard_map import CurveModel, GridModel, ZoneModel
from fragcat_catalog.text import _, term
from fragcat_webui.display.numbers import as_entered
from fragcat_webui.display.report import Cell, RecordLink, Table, stated
from fragcat_webui.display.words import region_name

CODE_RULE_COLUMNS = {
    "code_level": _("Code level"),
    "from_year": _("From the year"),
    "zone": _("UBC zone"),
    "material": _("Material"),
    "min_storeys": _("Storeys, at least"),
    "min_floor_area_m2": _("Floor area, at least (m²)"),
    "occupancy": _("Occupancy"),
}
SOIL_FACTOR_COLUMNS = {
    "site_class": _("Site class"),
    "factor": _("Factor"),
    "rock_g": _("Motion on rock (g)"),
    "value": _("Value"),
}


def _rows_table(caption: str, columns: dict[str, str], rows: Sequence[object]) -> Table:
    """A column that no row fills is left out."""

    def cell(name: str, value: str | float | None) -> Cell:
        return term(name, value) if isinstance(value, str) else as_entered(value)

    used = {
        heading: [cell(name, getattr(row, name)) for row in rows]
        for name, heading in columns.items()
        if any(getattr(row, name) is not None for row in rows)
    }
    return Table.of_columns(caption, used)


def code_rule_tables(record: CodeRule) -> list[Table]:
    return [_rows_table(_("The last row that fits counts"), CODE_RULE_COLUMNS, record.rows)]


def hazard_map_tables(record: HazardMap) -> list[Table]:
    model = record.model
    facts = stated(
        (_("Country"), region_name(record.country)),
        (_("Named places"), len(record.places)),
        (_("Nodes"), f"{len(model.nodes):,}" if isinstance(model, GridModel) else None),
        (_("Hazard curves"), 3 * len(model.sites) if isinstance(model, CurveModel) else None),
        (_("Reach (km)"), as_entered(record.reach_km)),
        (_("Default site class"), record.default_site_class),
        (_("Code rule"), record.code_rule and RecordLink(record.code_rule)),
    )
    tables = [Table(_("Properties"), [_("Parameter"), _("Value")], facts)]
    if isinstance(model, ZoneModel):
        zones: dict[str, Sequence[Cell]] = {
            _("Return period (years)"): [*map(as_entered, model.return_periods)],
            **{zone.name: [*map(as_entered, zone.pga_g)] for zone in model.zones},
        }
        tables.append(Table.of_columns(_("PGA on rock in each zone (g)"), zones))
    soils = [[one.name, term("ground", one.ground)] for one in record.site_classes]
    tables.append(Table(_("Site classes"), [_("Site class"), _("Ground")], soils, 2))
    if not isinstance(model, GridModel):
        return [*tables, _rows_table(_("Soil factors"), SOIL_FACTOR_COLUMNS, model.soil_factors)]
    formulas = [
        [
            soil.site_class,
            f"{soil.intercept:g} − {soil.slope:g} F0 ag, [{soil.lowest:g}, {soil.highest:g}]",
            f"{soil.cc_factor:g} Tc*^{soil.cc_exponent:g}",
        ]
        for soil in model.soils
    ]
    return [*tables, Table(_("Soil factors"), [_("Site class"), "Sₛ", "Cc"], formulas, 3)]
