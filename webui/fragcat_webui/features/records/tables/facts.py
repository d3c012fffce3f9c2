"""What a record describes, and where it comes from."""

from fragcat_catalog.records import Record
from fragcat_catalog.records.purpose import loss_types_of
from fragcat_catalog.text import _, joined, pgettext, term, terms
from fragcat_webui.display.numbers import as_entered
from fragcat_webui.display.report import Cell, RecordLink, stated
from fragcat_webui.display.words import axis_label


def _valid_range(record: Record, unit: str) -> str | None:
    if (valid := getattr(record, "valid_range", None)) is None:
        return None
    ends = joined(" ", [str(valid), unit])
    return joined(", ", [ends, _("clamped") if valid.clamp else None])


def record_facts(record: Record) -> list[tuple[str, Cell]]:
    asset, measure = record.asset, getattr(record, "measure", None)
    unit, limit = measure.unit if measure else "", getattr(record, "no_damage_limit", None)
    ratios = getattr(record, "consequence", None)
    place = getattr(record, "location", None)
    extras = getattr(record, "extras", {})
    return stated(
        (_("Kind"), term("kind", record.kind)),
        (pgettext("type", "Hazard"), term("hazard", record.hazard)),
        (_("Loss type"), joined(", ", terms("loss_type", loss_types_of(record)))),
        (_("Intensity"), measure and axis_label(measure)),
        (_("Valid range"), _valid_range(record, unit)),
        (_("No damage up to"), None if limit is None else f"{as_entered(limit)} {unit}"),
        (_("Damage ratios"), ratios and RecordLink(ratios)),
        (_("Longitude, latitude"), place and f"{place.longitude}, {place.latitude}"),
        (_("Scheme"), asset.scheme),
        (_("Class"), asset.code),
        (_("Code level"), term("code_level", asset.code_level)),
        (_("Material"), term("material", asset.material)),
        (_("System"), term("system", asset.system)),
        (_("Storeys"), asset.storeys and str(asset.storeys)),
        (_("Occupancy"), asset.occupancy),
        (_("Component"), term("role", asset.component)),
        (_("Also called"), ", ".join(record.aliases)),
        *((_("{name} in its file", name=name), value) for name, value in extras.items()),
    )


def source_facts(record: Record) -> list[tuple[str, Cell]]:
    provenance, derivation = record.provenance, record.derivation
    used = derivation.records if derivation else ()
    return stated(
        (_("Source"), provenance.citation or provenance.source),
        (_("Where"), provenance.table),
        (_("Approach"), term("approach", provenance.approach)),
        (_("Method"), derivation and derivation.method),
        *((_("Made from"), RecordLink(one)) for one in used),
        (_("Licence"), provenance.licence),
    )
