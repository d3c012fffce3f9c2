"""NRML 0.4 and 0.5: fragility, vulnerability and consequence models, and hazard curves."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache, partial

from fragcat_catalog.curation.incoming import Incoming, Skipped
from fragcat_catalog.errors import InputError, listed
from fragcat_catalog.fields import MAX_TEXT_LENGTH, require_one_each
from fragcat_catalog.formats.documents import Element
from fragcat_catalog.formats.faults import BadCurveError, ModelFaults, judging_a_curve
from fragcat_catalog.formats.openquake.measures import read_imt
from fragcat_catalog.formats.ordering import fragility_in_any_order
from fragcat_catalog.formats.sites import hazard_of, site_record
from fragcat_catalog.formats.source import (
    Fields,
    Reading,
    Source,
    as_name,
    number_in,
    numbers_in,
    stated_only,
    without_noise,
)
from fragcat_catalog.records.vulnerability import Outcome, mean_of_outcomes
from fragcat_catalog.text import _
from fragcat_catalog.validating import validated
from fragcat_catalog.vocabulary import loss_type_named

Parts = Iterator[tuple[Element, str, Callable[[], Incoming | Skipped]]]

_SPREADS = {"LN": "lognormal", "BT": "beta"}


def read_nrml(source: Source, root: Element) -> Reading:
    models = root.all(*_MODELS)
    if root.tag != "nrml" or not models:
        found = root.children[0].tag if root.tag == "nrml" and root.children else root.tag
        remedy = " " + _("Give an exposure model to fragcat portfolio instead.")
        raise InputError(
            _(
                "This XML holds <{found}>, but only NRML's {models} hold records.",
                found=found,
                models=listed(list(_MODELS)),
            )
            + (remedy if found == "exposureModel" else ""),
            "file",
        )
    faults, count = ModelFaults(), 0
    for model in models:
        with faults.checking(model.line, None):
            for element, own_id, read in _MODELS[model.tag](source, model):
                count += 1
                with faults.checking(element.line, None):
                    yield faults.read(element.line, source.id_of(own_id), read)
    faults.raise_faults()
    if not count:
        raise InputError(_("The <{tag}> is empty.", tag=models[0].tag), "file")


def _values(element: Element) -> list[float]:
    return numbers_in(element.text.split(), _each_value_of(element.tag))


@cache
def _each_value_of(tag: str) -> str:
    return _("Each value of <{tag}>", tag=tag)


def _attribute(element: Element, name: str) -> float | None:
    text = element.get(name)
    return None if text is None else number_in(text, name)


def _states(model: Element) -> list[str]:
    return model.one("limitStates").text.replace(",", " ").split()


def _by_state(name: str, parts: list[Element], states: list[str]) -> list[Element]:
    """In the order of the model's states."""
    if sorted(named := [part.need("ls") for part in parts]) != sorted(states):
        raise InputError(
            _(
                "{name} has the states {named}, not the model's {states}.",
                name=name,
                named=listed(named),
                states=listed(states),
            )
        )
    return sorted(parts, key=lambda part: states.index(part.need("ls")))


def _about(source: Source, model: Element, own_id: str, measure: Fields | None) -> Fields:
    """What a new record says of itself."""
    description = " ".join(element.text for element in model.all("description"))
    kept = {name: model.get(name) for name in ("assetCategory", "lossCategory")}
    return stated_only(
        {
            "name": as_name(own_id),
            "description": description[:MAX_TEXT_LENGTH],
            "hazard": measure and hazard_of(measure),
            "loss_type": loss_type_named(kept["lossCategory"] or ""),
            "provenance": {"source": as_name(f"OpenQuake model {source.collection}")},
            "extras": stated_only({"id": own_id, **kept}),
        }
    )


def _with_own_ids(functions: list[tuple[Element, str, str]]) -> Iterator[tuple[Element, str, str]]:
    """A model may give a taxonomy one function per measure. Their ids then end in the measure."""
    uses = Counter(name for _element, name, _kind in functions)
    for element, name, imt in functions:
        yield element, name, f"{name}.{imt}" if uses[name] > 1 else name


def _fragility_model(source: Source, model: Element) -> Parts:
    states = _states(model)
    functions = [
        (
            element,
            element.get("id") or "".join(child.text for child in element.all("taxonomy")),
            "".join(child.get("imt", "IMT") or "" for child in element.all("imls", "IML")),
        )
        for element in model.all("fragilityFunction", "ffs")
    ]
    for element, name, own_id in _with_own_ids(functions):
        yield element, own_id, partial(_fragility, source, model, element, states, name, own_id)


def _fragility(
    source: Source, model: Element, function: Element, states: list[str], name: str, own_id: str
) -> Incoming | Skipped:
    levels = function.one("imls", "IML")
    measure = read_imt(source, levels.need("imt", "IMT"), levels.get("imlUnit"))
    curves = _by_state(name, function.all("params", "ffc", "poes", "ffd"), states)
    stated: Fields = {"measure": measure, "valid_range": None}
    form = function.get("format") or model.need("format")
    if form == "continuous":
        shape = function.get("shape", "type") or "logncdf"
        if shape not in ("logncdf", "lognormal"):
            return Skipped(
                source.id_of(own_id), _("Its shape {shape} is not lognormal.", shape=shape)
            )
        shapes = [_lognormal(c if c.tag == "params" else c.one("params")) for c in curves]
        ends = {"lower": _attribute(levels, "minIML"), "upper": _attribute(levels, "maxIML")}
        if ends := {end: value for end, value in ends.items() if value}:
            stated["valid_range"] = ends | {"clamp": True}
    elif form == "discrete":
        table = {"form": "tabulated", "intensities": _values(levels)}
        shapes = [
            table | {"values": _values(c if c.tag == "poes" else c.one("poEs"))} for c in curves
        ]
        for own in shapes:
            require_one_each(own["values"], "values", len(own["intensities"]), "intensities")
    else:
        raise InputError(
            _("The format of {name} is {form}, not continuous or discrete.", name=name, form=form)
        )
    limit = _attribute(levels, "noDamageLimit") or _attribute(function, "noDamageLimit")
    stated["no_damage_limit"] = limit or None
    stated["limit_states"] = [
        {"name": state, "curve": shape} for state, shape in zip(states, shapes, strict=True)
    ]
    with judging_a_curve():
        return fragility_in_any_order(source, own_id, stated, _about(source, model, name, measure))


def _lognormal(params: Element) -> Fields:
    """NRML gives the mean and the standard deviation of the capacity itself, not of its log."""
    mean, std = (number_in(params.need(name), name) for name in ("mean", "stddev"))
    if not (0 < mean < 1e100 and 0 < std < 1e100 * mean):
        raise BadCurveError(
            _("The mean and stddev must be positive, not {mean:g} and {std:g}.", mean=mean, std=std)
        )
    variance = math.log1p((std / mean) ** 2)
    median = mean * math.exp(-variance / 2)
    return {
        "form": "lognormal",
        "median": without_noise(median),
        "beta": without_noise(math.sqrt(variance)),
    }


def _vulnerability_model(source: Source, model: Element) -> Parts:
    owners, functions = {}, []
    for group in [model, *model.all("discreteVulnerabilitySet")]:
        for element in group.all("vulnerabilityFunction", "discreteVulnerability"):
            owners[id(element)] = group
            levels = [*element.all("imls"), *group.all("IML")]
            imt = "".join(child.get("imt", "IMT") or "" for child in levels)
            functions.append((element, element.get("id", "vulnerabilityFunctionID") or "", imt))
    for element, name, own_id in _with_own_ids(functions):
        yield (
            element,
            own_id,
            partial(_vulnerability, source, owners[id(element)], element, name, own_id),
        )


def _vulnerability(
    source: Source, group: Element, function: Element, name: str, own_id: str
) -> Incoming | Skipped:
    levels = group.one("IML") if group.all("IML") else function.one("imls")
    measure = read_imt(source, levels.need("imt", "IMT"), levels.get("imlUnit"))
    intensities = _values(levels)
    distribution = function.need("dist", "probabilisticDistribution")
    stated: Fields = {"kind": "vulnerability", "measure": measure, "spread": None, "outcomes": ()}
    if distribution == "PM":
        stated["outcomes"] = [
            validated(Outcome, {"damage_ratio": row.need("lr"), "probabilities": _values(row)})
            for row in function.all("probabilities")
        ]
        for outcome in stated["outcomes"]:
            require_one_each(outcome.probabilities, "probabilities", len(intensities), "levels")
        means = mean_of_outcomes(stated["outcomes"])
    elif distribution in _SPREADS:
        means = _values(function.one("meanLRs", "lossRatio"))
        covs = _values(function.one("covLRs", "coefficientsVariation"))
        require_one_each(means, "values", len(intensities), "intensities")
        require_one_each(covs, "covs", len(intensities), "levels")
        stated["spread"] = {"distribution": _SPREADS[distribution], "covs": covs}
        if distribution == "LN" and 1 < max(means, default=0) < math.inf:
            return Skipped(
                source.id_of(own_id),
                _(
                    "Its mean loss ratio reaches {highest:g}, but a damage ratio is at most 1.",
                    highest=max(means),
                ),
            )
    else:
        raise InputError(
            _(
                "The distribution of {name} is {distribution}, not LN, BT or PM.",
                name=name,
                distribution=distribution,
            )
        )
    stated["curve"] = {"form": "tabulated", "intensities": intensities, "values": means}
    with judging_a_curve():
        return source.incoming(own_id, stated, _about(source, group, name, measure))


def _consequence_model(source: Source, model: Element) -> Parts:
    for element in model.all("consequenceFunction"):
        yield element, element.get("id") or "", partial(_consequence, source, model, element)


def _consequence(source: Source, model: Element, function: Element) -> Incoming:
    name, states = function.need("id"), _states(model)
    params = _by_state(name, function.all("params"), states)
    values = [number_in(one.need("mean"), "mean") for one in params]
    stds = [_attribute(one, "stddev") or 0.0 for one in params]
    row = {"name": model.get("lossCategory") or "all", "values": values, "stds": stds * any(stds)}
    stated = {
        "kind": "consequence",
        "quantity": "damage ratio" if max(values, default=0) <= 1 else "repair cost",
        "unit": "ratio",
        "model": {"form": "by state", "states": states, "rows": [row]},
    }
    with judging_a_curve():
        return source.incoming(name, stated, _about(source, model, name, None))


def _hazard_curves(source: Source, model: Element) -> Parts:
    imt, period = model.need("IMT"), model.get("saPeriod")
    measure = read_imt(source, f"{imt}({period})" if period and "(" not in imt else imt)
    years = number_in(model.need("investigationTime"), "investigationTime")
    if not years > 0:
        raise InputError(_("The investigationTime must be positive."))
    levels = _values(model.one("IMLs"))

    def read(curve: Element) -> Incoming | Skipped:
        place, poes = _values(curve.one("Point").one("pos")), _values(curve.one("poEs"))
        require_one_each(place[:2], "coordinates", 2, "axes")
        require_one_each(poes, "poEs", len(levels), "levels")
        origin = f"OpenQuake hazard {source.collection}"
        return site_record(source, None, (place[0], place[1]), measure, levels, poes, years, origin)

    for element in model.all("hazardCurve"):
        yield element, "", partial(read, element)


_MODELS: dict[str, Callable[[Source, Element], Parts]] = {
    "fragilityModel": _fragility_model,
    "vulnerabilityModel": _vulnerability_model,
    "consequenceModel": _consequence_model,
    "hazardCurves": _hazard_curves,
}
