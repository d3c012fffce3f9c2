"""One record: its chart, parameters, source and citation."""

from typing import Any

from flask import Blueprint, jsonify, render_template, request, url_for
from flask.typing import ResponseReturnValue

from fragcat_catalog.ids import collection_of
from fragcat_catalog.records import (
    BuildingClass,
    Capacity,
    DemandModel,
    Fragility,
    Hazard,
    HazardMap,
    Vulnerability,
)
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _
from fragcat_compute.queries.basics import sampling
from fragcat_compute.queries.basics.curves import curves_of
from fragcat_compute.queries.places.names import named_places
from fragcat_compute.queries.places.own_sites import site_name_of, sites_with_spectra
from fragcat_webui.downloads import bibtex_download, requested_download
from fragcat_webui.errors import wants_json
from fragcat_webui.features.records import examples, relatives
from fragcat_webui.features.records.charts import record_chart
from fragcat_webui.features.records.compare import MAX_RECORDS
from fragcat_webui.features.records.comparison import COMPARABLE_KINDS
from fragcat_webui.features.records.data_sheet import charts_of, data_sheet
from fragcat_webui.features.records.tables import parameter_tables, record_facts, source_facts
from fragcat_webui.features.records.tables.parameters import class_properties
from fragcat_webui.state import reader

blueprint = Blueprint("record", __name__)


@blueprint.get("/records/<record:id>")
def record(id: str) -> ResponseReturnValue:
    revision = reader().best(id)
    if wants_json():
        return jsonify(revision.document().as_json())
    if request.args.get("download") == "bibtex":
        return bibtex_download([revision], revision.pinned)
    if isinstance(revision.content, BuildingClass):
        return _data_sheet(revision)
    chart = record_chart(revision.content, revision.id)
    if download := requested_download([chart] if chart else [], revision.pinned):
        return download
    classes = relatives.classes_served_by(reader(), revision.id)
    siblings = relatives.siblings_in(reader(), classes[0], revision) if len(classes) == 1 else None
    tables = parameter_tables(revision.content)
    return _page(
        "record.html", revision, chart=chart, tables=tables, classes=classes, siblings=siblings
    )


def _data_sheet(revision: Revision[Any]) -> ResponseReturnValue:
    sheet = data_sheet(reader(), revision.content)
    for section in sheet.sections:
        if request.args.get("download") == f"{section.key}-bibtex":
            return bibtex_download(section.revisions, f"{revision.pinned}-{section.key}")
    charts = {section.key: charts_of(section) for section in sheet.sections}
    if download := requested_download([c for own in charts.values() for c in own], revision.pinned):
        return download
    paired = relatives.paired_classes(reader(), revision)
    return _page(
        "data_sheet.html",
        revision,
        sheet=sheet,
        charts=charts,
        tables=class_properties(revision.content),
        paired=paired,
        similar=relatives.similar_classes(reader(), revision.content, set(paired)),
        most_compared=MAX_RECORDS,
    )


def _page(template: str, revision: Revision[Any], **shown: Any) -> str:
    return render_template(
        template,
        revision=revision,
        record=revision.content,
        # A collection has a page only while it has published records.
        collection=collection_of(revision.id) if revision.status == "published" else None,
        facts=record_facts(revision.content),
        source=source_facts(revision.content),
        questions=_questions(revision),
        **shown,
    )


def _questions(revision: Revision[Any]) -> dict[str, str]:
    """Links to the calculations that this record can go into, filled in as far as it allows."""
    record = revision.content
    reference = revision.id if revision.status == "published" else revision.pinned
    links: dict[str, str] = {}
    if getattr(record, "incomplete", False):
        return links
    if isinstance(record, BuildingClass):
        ask: dict[str, Any] = {"class": reference, "years": 50, "unfinished": 1}
        links[_("Look up its risk")] = url_for("calculation.lookup", **ask)
    if isinstance(record, Hazard):
        links[_("Use this site")] = url_for(
            "calculation.lookup", site=reference, years=50, unfinished=1
        )
        site = site_name_of(revision.id)
        if sites_with_spectra(reader().ids_beginning(f"{site}.", "hazard", 100)):
            links[_("Use its whole spectrum")] = url_for("calculation.place", site=site)
    if isinstance(record, HazardMap) and record.places:
        links[_("Hazard of a place")] = url_for(
            "calculation.place", place=named_places([revision])[0].name, pin=revision.pinned
        )
    if isinstance(record, Fragility | Vulnerability):
        at = f"{sampling.typical_intensity(curves_of(revision.id, record)):.3g}"
        links[_("Damage at an intensity")] = url_for(
            "calculation.damage", id=reference, at=at, at_unit=record.measure.unit
        )
        links[_("Intensity for a probability")] = url_for(
            "calculation.intensity", id=reference, probability="10 %"
        )
    if isinstance(record, Fragility | Vulnerability | DemandModel):
        links[_("Risk")] = url_for("calculation.risk", id=reference, **examples.hazard_for(record))
    if isinstance(record, Capacity):
        links[_("Response")] = url_for(
            "calculation.performance-point", id=reference, sa_short="0.5 g", sa_1s="0.2 g"
        )
    if record.kind in COMPARABLE_KINDS:
        links[_("Compare")] = url_for("compare.compare", id=reference)
    return links
