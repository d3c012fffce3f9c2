"""Records as NRML 0.5. A model has one kind of function and one list of states, so it is a file."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from statistics import NormalDist
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from fragcat_catalog.formats.csv_writing import number
from fragcat_catalog.formats.openquake.measures import write_imt
from fragcat_catalog.formats.output import NotHeldError, Output, names_for_other_programs
from fragcat_catalog.measures import peril_of_measure
from fragcat_catalog.records import Consequence, Fragility, Hazard, Record, Vulnerability
from fragcat_catalog.records.consequence import RATIO_UNITS, ByState
from fragcat_catalog.records.curves import CurveRecord, Lognormal, Tabulated
from fragcat_catalog.records.hazard import HazardTable
from fragcat_catalog.records.purpose import loss_type_of, loss_types_of, peril_of, rows_for
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _, joined, term
from fragcat_catalog.vocabulary import STRUCTURE

_NAMESPACES = {
    "xmlns": "http://openquake.org/xmlns/nrml/0.5",
    "xmlns:gml": "http://www.opengis.net/gml",
}
# Outside this many betas from the median, a curve is within 2e-7 of 0 or of 1.
_FAR_SCORE = 5.1
_TABULATED = _("NRML has no such form, so it was tabulated to within 1e-6.")
_CATEGORIES = {STRUCTURE: "structural", "non-structural": "nonstructural"}

Model = tuple[str, tuple[tuple[str, str], ...], str]
"""Its tag, its attributes, and the text of its list of states or levels."""


def write_nrml(revisions: Iterable[Revision[Record]], output: Output) -> None:
    chosen = list(revisions)
    names = names_for_other_programs(chosen, _purpose)
    models: dict[tuple[Model, str], list[tuple[Element, str]]] = defaultdict(list)
    used: set[tuple[object, str]] = set()

    def write(revision: Revision[Record]) -> None:
        record: Any = revision.content
        if record.kind not in _WRITERS:
            raise NotHeldError(
                _("NRML has no model for a {kind} record.", kind=term("kind", record.kind))
            )
        if getattr(record, "incomplete", False):
            raise NotHeldError(_("It is incomplete."))
        name, purpose = re.sub(r"""[\s#'"]""", "_", names[revision.pinned]), _purpose(revision)
        if (purpose, name) in used:
            raise NotHeldError(
                _("Its id in NRML would be {name}, which another record has already.", name=name)
            )
        for part in _by_loss_type(record):
            model, function = _WRITERS[record.kind](part, revision.id, output)
            if function.tag != "hazardCurve":
                function.attrib = {"id": name, **function.attrib}
            models[model, purpose[2]].append((function, revision.pinned))
        if name != names[revision.pinned]:
            output.note(_("Spaces, quotes and # in its id became _."), revision.id)
        measure = getattr(record, "measure", None)
        if purpose[2] not in ("", measure and peril_of_measure(measure.name)):
            output.note(_("NRML has no place for its peril."), revision.id)
        used.add((purpose, name))

    output.each(chosen, write)
    for (model, peril), functions in models.items():
        category = dict(model[1]).get("lossCategory", "structural")
        words = [model[0].removesuffix("Model"), category * (category != "structural"), peril]
        label = re.sub(r"\W+", "-", " ".join(filter(None, words)))
        output.add_file(label, ".xml", _document(model, functions))
    output.note(
        _("NRML has no place for names, sources or caveats. A comment cites each revision.")
    )


def _purpose(revision: Revision[Record]) -> tuple[str, tuple[str, ...], str]:
    """OpenQuake takes a file for each kind, loss type and peril. Shaking is its usual peril."""
    record = revision.content
    peril = peril_of(record, revision.id) or "earthquake"
    return record.kind, loss_types_of(record) or (STRUCTURE,), peril * (peril != "earthquake")


def _by_loss_type(record: Record) -> list[Record]:
    loss_types = loss_types_of(record)
    if not isinstance(record, Consequence) or len(loss_types) < 2:
        return [record]
    parts = {name: rows_for(record, name) for name in loss_types}
    if len(getattr(record.model, "rows", ())) > len(parts):
        return [record]  # A loss type has several rows, or a row has none.
    return [
        record.model_copy(update={"model": record.model.model_copy(update={"rows": tuple(rows)})})
        for rows in parts.values()
    ]


def _document(model: Model, functions: Sequence[tuple[Element, str]]) -> bytes:
    tag, attributes, listing = model
    root = Element("nrml", _NAMESPACES)
    element = SubElement(root, tag, dict(attributes))
    if tag == "hazardCurves":
        SubElement(element, "IMLs").text = listing
    else:
        SubElement(element, "description").text = "Exported from fragcat"
        if listing:
            SubElement(element, "limitStates").text = listing
    for function, pinned in functions:
        element.extend([ElementTree.Comment(f" {re.sub('-(?=-)', '- ', pinned)} "), function])
    ElementTree.indent(root)
    text: bytes = ElementTree.tostring(root, "utf-8", xml_declaration=True)
    return text + b"\n"


def _model(tag: str, record: Fragility | Vulnerability | Consequence, states: str = "") -> Model:
    loss_type = loss_type_of(record)
    category = loss_type and _CATEGORIES.get(loss_type, loss_type.replace(" ", "_"))
    attributes = {
        "id": "fragcat",
        "assetCategory": record.extras.get("assetCategory", "buildings"),
        "lossCategory": category or record.extras.get("lossCategory", "structural"),
    }
    return tag, tuple(attributes.items()), states


def _listing(values: Iterable[float], factor: float = 1.0) -> str:
    return " ".join(number(value * factor) for value in values)


def _imt(record: CurveRecord | Hazard, record_id: str, output: Output) -> tuple[str, float]:
    if (found := write_imt(record.measure)) is None:
        raise NotHeldError(
            _(
                "OpenQuake has no intensity measure for {measure}.",
                measure=term("measure", record.measure.name),
            )
        )
    if found[1] != 1:
        output.note(_("Its intensities were converted to OpenQuake's unit."), record_id)
    return found


def _state_names(names: Sequence[str], record_id: str, output: Output) -> list[str]:
    safe = [re.sub(r"\W|^(?=[^A-Za-z_])", "_", name) for name in names]
    if len(set(safe)) < len(safe):
        safe = [f"LS{at + 1}" for at in range(len(safe))]
    if safe != list(names):
        output.note(
            _("Its states were renamed, since OpenQuake takes only plain words."), record_id
        )
    return safe


def _fragility(record: Fragility, record_id: str, output: Output) -> tuple[Model, Element]:
    imt, factor = _imt(record, record_id, output)
    states = _state_names([state.name for state in record.limit_states], record_id, output)
    if any(state.weights for state in record.limit_states):
        output.note(_("NRML cannot split a state, so its weights are lost."), record_id)
    if record.valid_range and not record.valid_range.clamp:
        output.note(_("NRML has no valid range that only warns, so that is lost."), record_id)
    curves = [state.curve for state in record.limit_states]
    lognormals = [curve for curve in curves if isinstance(curve, Lognormal) and curve.beta < 5]
    ends = _ends(record, lognormals) if len(lognormals) == len(curves) else None
    if ends:
        function = Element("fragilityFunction", format="continuous", shape="logncdf")
        limits = {"minIML": ends[0], "maxIML": ends[1], "noDamageLimit": record.no_damage_limit}
        SubElement(function, "imls", {"imt": imt} | _attributes(limits, factor))
        for state, curve in zip(states, lognormals, strict=True):
            mean = curve.median * math.exp(curve.beta**2 / 2)
            moments = {"mean": mean, "stddev": mean * math.sqrt(math.expm1(curve.beta**2))}
            SubElement(function, "params", {"ls": state} | _attributes(moments, factor))
    else:
        function = Element("fragilityFunction", format="discrete")
        levels, values = output.tabulate(record)
        first = {"noDamageLimit": levels[0]}
        SubElement(function, "imls", {"imt": imt} | _attributes(first, factor)).text = _listing(
            levels, factor
        )
        for state, own in zip(states, values, strict=True):
            SubElement(function, "poes", ls=state).text = _listing(own)
        if not all(isinstance(c, Tabulated) and c.interpolation == "linear" for c in curves):
            output.note(_TABULATED, record_id)
    return _model("fragilityModel", record, " ".join(states)), function


def _attributes(values: dict[str, Any], factor: float) -> dict[str, str]:
    return {name: number(value * factor) for name, value in values.items() if value}


def _ends(record: Fragility, curves: Sequence[Lognormal]) -> tuple[float, float] | None:
    """OpenQuake always clamps, so without a range of its own a record gets one that is harmless."""
    held = record.held_range
    lowest = min(curve.median * math.exp(-_FAR_SCORE * curve.beta) for curve in curves)
    if lowest < 1e-300 * max(1, *(curve.median for curve in curves)):
        return None
    highest = max(curve.median * math.exp(_FAR_SCORE * curve.beta) for curve in curves)
    lower, upper = (held and held.lower) or lowest, (held and held.upper) or highest
    limit = record.no_damage_limit
    # OpenQuake clamps before it applies the limit, so a limit outside the range would go wrong.
    at_lower = max(NormalDist().cdf(math.log(lower / c.median) / c.beta) for c in curves)
    is_ignored = limit is not None and limit < lower and at_lower > 2e-7
    return None if is_ignored or max(lower, limit or 0) >= upper else (lower, upper)


def _without_steps(levels: Sequence[float]) -> list[float]:
    """OpenQuake's levels must differ, even as 32-bit numbers, so a step becomes a steep rise."""
    found = list(levels)
    for at, (low, high) in enumerate(pairwise(levels)):
        if low == high:
            found[at : at + 2] = (low - 2e-7 * abs(low), high) if low else (0.0, 1e-12)
    return found


def _vulnerability(record: Vulnerability, record_id: str, output: Output) -> tuple[Model, Element]:
    imt, factor = _imt(record, record_id, output)
    curve, spread, outcomes = record.curve, record.spread, record.outcomes
    if isinstance(curve, Tabulated) and curve.interpolation == "linear" and not record.is_limited:
        levels, means = _without_steps(curve.intensities), list(curve.values)
    else:
        levels, (means,) = output.tabulate(record)
        lost = _("Its spread is lost.") if spread or outcomes else None
        output.note(joined(" ", [_TABULATED, lost]), record_id)
        spread, outcomes = None, ()
    name = "PM" if outcomes else "BT" if spread and spread.distribution == "beta" else "LN"
    function = Element("vulnerabilityFunction", dist=name)
    SubElement(function, "imls", imt=imt).text = _listing(levels, factor)
    for outcome in outcomes:
        row = SubElement(function, "probabilities", lr=number(outcome.damage_ratio))
        row.text = _listing(outcome.probabilities)
    if not outcomes:
        covs = spread.covs if spread else [0.0] * len(means)
        SubElement(function, "meanLRs").text = _listing(means)
        # OpenQuake refuses a CoV at a mean of zero, where it has no effect.
        SubElement(function, "covLRs").text = _listing(
            c if m else 0 for c, m in zip(covs, means, strict=True)
        )
    return _model("vulnerabilityModel", record), function


def _consequence(record: Consequence, record_id: str, output: Output) -> tuple[Model, Element]:
    model = record.model
    if not record.is_share_of_value or not isinstance(model, ByState) or len(model.rows) > 1:
        raise NotHeldError(_("NRML holds only one loss ratio per damage state."))
    row, states = model.rows[0], _state_names(model.states, record_id, output)
    function = Element("consequenceFunction", dist="LN")
    for state, mean, std in zip(states, row.values, row.stds or [0] * len(states), strict=True):
        ratios = {"mean": mean, "stddev": std}
        size = RATIO_UNITS[record.unit]
        SubElement(
            function, "params", {"ls": state} | {n: number(v * size) for n, v in ratios.items()}
        )
    return _model("consequenceModel", record, " ".join(states)), function


def _hazard(record: Hazard, record_id: str, output: Output) -> tuple[Model, Element]:
    if not isinstance(record.curve, HazardTable) or record.location is None:
        raise NotHeldError(_("NRML holds only a tabulated hazard curve that has a location."))
    imt, factor = _imt(record, record_id, output)
    points = record.curve.levels
    years = points[0].years or 1.0
    curve = Element("hazardCurve")
    position = SubElement(SubElement(curve, "gml:Point"), "gml:pos")
    position.text = _listing([record.location.longitude, record.location.latitude])
    SubElement(curve, "poEs").text = _listing(
        (p.probability or 0) if p.years == years else -math.expm1(-p.rate * years) for p in points
    )
    name, __, period = imt.rstrip(")").partition("(")
    spectral = {"saPeriod": period, "saDamping": "5.0"} if period else {}
    attributes = {"IMT": name, "investigationTime": number(years), "statistics": "mean", **spectral}
    levels = _listing((point.intensity for point in points), factor)
    return ("hazardCurves", tuple(attributes.items()), levels), curve


_WRITERS: dict[str, Any] = {
    "fragility": _fragility,
    "vulnerability": _vulnerability,
    "consequence": _consequence,
    "hazard": _hazard,
}
