"""IN-CORE fragility sets, with expressions or with the older curve classes."""

import math
import re
from dataclasses import dataclass, field
from typing import Annotated, Any

from pydantic import AliasChoices, BeforeValidator, Field

from fragcat_catalog.curation.incoming import Incoming, Skipped
from fragcat_catalog.errors import InputError, blaming, listed, quoted
from fragcat_catalog.fields import MAX_TEXT_LENGTH
from fragcat_catalog.formats.documents import Loose
from fragcat_catalog.formats.faults import MAX_LISTED_FAULTS, faulty_file
from fragcat_catalog.formats.incore import expressions, older_curves
from fragcat_catalog.formats.incore.demands import read_demand
from fragcat_catalog.formats.incore.expressions import NotReducibleError, Shape, Value
from fragcat_catalog.formats.incore.pieces import Rule, reduce_rules, shared_limits
from fragcat_catalog.formats.ordering import fragility_in_any_order
from fragcat_catalog.formats.source import Fields, Reading, Source, as_name, number_in, stated_only
from fragcat_catalog.measures import Measure
from fragcat_catalog.text import _
from fragcat_catalog.validating import validated

Words = Annotated[list[str], BeforeValidator(lambda v: [v] if isinstance(v, str) else v or [])]


class _Parameter(Loose, coerce_numbers_to_str=True):
    name: str
    full_name: str | None = Field(None, alias="fullName")
    description: str | None = None
    expression: str | None = None


class _Rule(Loose, coerce_numbers_to_str=True):
    condition: Words = Field(default_factory=list)
    expression: str


class _Curve(Loose):
    description: str | None = None
    returns: dict[str, Any] | None = Field(None, alias="returnType")
    rules: list[_Rule]


class _Set(Loose, str_strip_whitespace=True):
    id: str | None = None
    legacy_id: str | None = Field(None, alias="legacyId")
    description: str | None = None
    authors: Words = Field(default_factory=list)
    paper: dict[str, Any] | None = Field(None, alias="paperReference")
    hazard: str | None = Field(None, alias="hazardType")
    inventory: str | None = Field(None, alias="inventoryType")
    result: str | None = Field(None, alias="resultType")
    demands: Words = Field(validation_alias=AliasChoices("demandTypes", "demandType"))
    units: Words = Field(validation_alias=AliasChoices("demandUnits", "demandUnit"))
    curves: list[dict[str, Any]] = Field(alias="fragilityCurves", min_length=1, max_length=100)
    parameters: Annotated[list[_Parameter], Field(max_length=200)] | None = Field(
        None, validation_alias=AliasChoices("curveParameters", "fragilityCurveParameters")
    )


def is_incore(document: Any) -> bool:
    first = document[0] if isinstance(document, list) and document else document
    marks = ("fragilityCurves", "mappings", "repairCurves", "restorationCurves")
    return isinstance(first, dict) and any(mark in first for mark in marks)


def read_sets(source: Source, document: Any) -> Reading:
    sets = document if isinstance(document, list) else [document]
    if "mappings" in sets[0]:
        raise InputError(
            _(
                "This is an IN-CORE mapping set. It holds rules that choose fragility sets by "
                "their ids in an IN-CORE service, and no curves. Import the fragility sets "
                "themselves."
            ),
            "file",
        )
    if "fragilityCurves" not in sets[0]:
        raise InputError(_("These IN-CORE curves give recovery over time, not fragility."), "file")
    given, faults = _given_values(source), []
    for position, data in enumerate(sets, 1):
        try:
            one = validated(_Set, data)
            own_id = one.id or one.legacy_id or (f"set-{position}" if sets[1:] else "set")
            yield _record_or_reason(source, own_id, one, given)
        except InputError as error:
            faults.append(_("Set {number}: {fault}", number=position, fault=error))
            if len(faults) > MAX_LISTED_FAULTS:
                break
    if faults:
        raise faulty_file(faults)


def _given_values(source: Source) -> dict[str, float | None]:
    given: dict[str, float | None] = {}
    for text in source.options.parameter:
        name, has_value, value = (part.strip() for part in text.partition("="))
        if not has_value and name != "defaults":
            raise InputError(
                _("{text} must be NAME=VALUE, or defaults.", text=quoted(text)), "parameter"
            )
        with blaming("parameter"):
            given[name.lower()] = number_in(value, name) if has_value else None
    return given


@dataclass
class _Scope:
    """What the names in a set's expressions stand for."""

    demand: str
    parameters: dict[str, _Parameter]
    given: dict[str, float | None]
    values: dict[str, Value | None] = field(default_factory=dict)
    fixed: dict[str, float] = field(default_factory=dict)
    """The properties of the structure that the curves turned out to depend on."""

    def __call__(self, name: str) -> Value:
        if name not in self.values:
            self.values[name] = None
            self.values[name] = self._value(name)
        if (value := self.values[name]) is None:
            raise NotReducibleError(_("The parameter {name} is defined by itself.", name=name))
        return value

    def _value(self, name: str) -> Value:
        parameter = self.parameters.get(name, _Parameter(name=name))
        is_demand = self.demand.lower() in (name.lower(), (parameter.full_name or "").lower())
        if is_demand or (name == older_curves.DEMAND and name not in self.parameters):
            return expressions.DEMAND
        if (value := self.given.get(name.lower())) is not None:
            self.fixed[name] = value
            return value
        if parameter.expression is None:
            raise NotReducibleError(
                _("It needs a value for {name}. Set {--parameter} to {name}=VALUE.", name=name)
            )
        tree = expressions.parse(parameter.expression)
        found = expressions.reduce(tree, self)
        is_a_property = not expressions.names_in(tree) & self.parameters.keys()
        # An inventory can override any parameter but the period.
        is_constant = name == "period" or "constant" in (parameter.description or "").lower()
        if is_a_property and not is_constant and not isinstance(found, Shape):
            self.fixed[name] = found
        return found


def _record_or_reason(
    source: Source, own_id: str, one: _Set, given: dict[str, float | None]
) -> Incoming | Skipped:
    try:
        return _record(source, own_id, one, given)
    except NotReducibleError as reason:
        return Skipped(source.id_of(own_id), str(reason))
    except InputError:
        raise
    except (ArithmeticError, ValueError, RecursionError):
        return Skipped(source.id_of(own_id), _("An expression cannot be worked out as a number."))


def _record(source: Source, own_id: str, one: _Set, given: dict[str, float | None]) -> Incoming:
    if not one.demands:
        raise NotReducibleError(_("It names no demand."))
    if len(one.demands) != 1 or len(one.units) != 1:
        raise NotReducibleError(
            _(
                "It depends on {demands} at once, and a record has one measure.",
                demands=listed(one.demands),
            )
        )
    scope = _Scope(one.demands[0], {p.name: p for p in one.parameters or ()}, given)
    measure = read_demand(one.demands[0], one.units[0], lambda: _period(one, scope))
    curves = [_curve(one, data) for data in one.curves]
    signed = Measure(**measure).signed
    states = [reduce_rules(_rules(curve), scope, signed=signed) for curve in curves]
    unchosen = {name: v for name, v in scope.fixed.items() if given.get(name.lower()) is None}
    if unchosen and "defaults" not in given:
        name, default = next(iter(unchosen.items()))
        raise NotReducibleError(
            _(
                "It is a different curve for each {properties}. To import it for one structure, "
                "set {--parameter} to {name}={default:g} or another value, or to the word "
                "defaults.",
                properties=listed(list(unchosen)),
                name=name,
                default=default,
            )
        )
    stated = {
        "measure": measure,
        "limit_states": [
            {"name": name, "curve": state.curve}
            for name, state in zip(_state_names(curves), states, strict=True)
        ],
        "extras": stated_only(
            {"id": own_id, "inventoryType": one.inventory, "legacyId": one.legacy_id}
        ),
        **shared_limits(states),
    }
    defaults = _about(one, own_id)
    if scope.fixed:
        settings = [f"{name}={value:g}" for name, value in scope.fixed.items()]
        own_id = ".".join([own_id, *settings])[:200]
        defaults["name"] = as_name(f"{defaults['name']} ({', '.join(settings)})")
        defaults["provenance"]["caveats"] = [f"It holds only for {listed(settings)}."]
    return fragility_in_any_order(source, own_id, stated, defaults)


def _period(one: _Set, scope: _Scope) -> float:
    """A demand of plain Sa is taken at the structure's own period."""
    if "period" in scope.parameters or "period" in scope.given:
        period = scope("period")
    else:
        period = older_curves.period(one.curves[0])
    if isinstance(period, Shape) or not 0 < period < math.inf:
        raise NotReducibleError(_("Its Sa has no period. Set {--parameter} to period=SECONDS."))
    return period


def _curve(one: _Set, data: dict[str, Any]) -> _Curve:
    if not isinstance(data.get("rules"), list):
        data = data | {"rules": older_curves.rules(data), "returnType": None}
    curve = validated(_Curve, data)
    result = str((curve.returns or {}).get("type") or one.result or "limit state")
    if not re.search(r"limit state|probability|damage|fail", result, re.IGNORECASE):
        raise NotReducibleError(_("It gives a {result}, and not a probability.", result=result))
    return curve


def _rules(curve: _Curve) -> list[Rule]:
    for rule in curve.rules:
        if re.search(
            r"exp\(.*/\s*\(\s*1(\.0*)?\s*\+|^1(\.0*)?\s*/\s*\(1.*exp\(", rule.expression[:4000]
        ):
            raise NotReducibleError(older_curves.LOGISTIC)
    return [
        ([expressions.parse(text) for text in rule.condition], expressions.parse(rule.expression))
        for rule in curve.rules
    ]


def _state_names(curves: list[_Curve]) -> list[str]:
    names = [str((c.returns or {}).get("description") or c.description or "") for c in curves]
    keys = {name.casefold() for name in names} - {"", "na", "none"}
    return names if len(keys) == len(names) else [f"LS_{at}" for at in range(len(names))]


def _about(one: _Set, own_id: str) -> Fields:
    paper = [str(value) for value in (one.paper or {}).values() if value]
    authors = ", ".join(one.authors)
    provenance = {
        "source": as_name(f"IN-CORE: {authors}" if authors else "IN-CORE"),
        "citation": ". ".join(filter(None, [authors, *paper]))[:MAX_TEXT_LENGTH],
    }
    return stated_only(
        {
            "name": as_name(one.description or "") or as_name(own_id),
            "hazard": one.hazard,
            "provenance": stated_only(provenance),
        }
    )
