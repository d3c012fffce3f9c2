"""The tables of a rule for classes."""

from collections.abc import Mapping

from fragcat_catalog.records import ClassRule
from fragcat_catalog.records.class_rule import ClassRuleRow
from fragcat_catalog.text import _, joined, pgettext, term
from fragcat_webui.display.numbers import as_entered
from fragcat_webui.display.report import RecordLink, Table, stated


def shares_text(classes: Mapping[str, float], written: str = "{} {}") -> str:
    """Such as `C2 70; C1 30`, from the largest share down."""
    in_order = sorted(classes.items(), key=lambda pair: -pair[1])
    return "; ".join(written.format(name, as_entered(share)) for name, share in in_order)


def _span(lowest: float | None, highest: float | None = None) -> str:
    if lowest and highest:
        return str(lowest) if lowest == highest else f"{lowest}–{highest}"
    return f"≥\u00a0{lowest:g}" if lowest else f"≤\u00a0{highest}" if highest else ""


def _cells(row: ClassRuleRow) -> dict[str, str]:
    return {
        pgettext("of a building", "Structure"): term("structure", row.structure),
        _("Occupancy"): row.occupancy or "",
        _("Region"): term("region", row.region),
        _("Storeys"): _span(row.min_storeys, row.max_storeys),
        _("Year built"): _span(row.from_year, row.to_year),
        _("Floor area (m²)"): _span(row.min_floor_area_m2),
        _("Classes"): shares_text(row.classes, "{}\u00a0{}\u00a0%"),
    }


def _words_table(caption: str, rows: list[dict[str, str]]) -> list[Table]:
    """A column that no row fills is left out, and so is a table with no rows."""
    used = [name for name in rows[0] if any(row[name] for row in rows)] if rows else []
    cells = [[row[name] for name in used] for row in rows]
    return [Table(caption, used, cells, len(used))] if rows else []


def class_rule_tables(record: ClassRule) -> list[Table]:
    facts = stated(
        (_("Scheme of the class codes"), record.scheme),
        (_("Code rule"), record.code_rule and RecordLink(record.code_rule)),
    )
    codes = _("In the inventory")
    structures = [
        {
            pgettext("of a building", "Structure"): term("structure", one.name),
            _("Material"): term("material", one.material),
            codes: joined(", ", one.codes),
        }
        for one in record.structures
    ]
    uses = [{_("Occupancy"): one.name, codes: joined(", ", one.codes)} for one in record.uses]
    regions = [
        {
            _("Region"): term("region", one.name),
            _("Within"): term("region", one.within),
            codes: joined(", ", one.codes),
        }
        for one in record.regions
    ]
    return [
        *([Table(_("Properties"), [_("Parameter"), _("Value")], facts)] if facts else []),
        *_words_table(_("The last row that fits counts"), [*map(_cells, record.rows)]),
        *_words_table(_("Structure codes"), structures),
        *_words_table(_("Use codes"), uses),
        *_words_table(_("Region codes"), regions),
    ]
