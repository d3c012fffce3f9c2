"""A record's parameters."""

from functools import singledispatch
from typing import Any

from fragcat_catalog.measures import Measure
from fragcat_catalog.records import (
    BuildingClass,
    Capacity,
    ClassMapping,
    Consequence,
    DemandModel,
    Fragility,
    Hazard,
    Record,
    Vulnerability,
)
from fragcat_catalog.records.consequence import ByState, LinearLoss, TabulatedLoss, UnitCosts
from fragcat_catalog.records.curves import Tabulated
from fragcat_catalog.records.hazard import Frechet, HazardPoint, HazardTable
from fragcat_catalog.text import _, bracketed, joined, term
from fragcat_webui.display.numbers import MISSING, as_entered, return_period
from fragcat_webui.display.report import Cell, RecordLink, Table, stated
from fragcat_webui.display.words import (
    axis_label,
    measure_name,
    short_label,
    state_name,
    state_names,
)
from fragcat_webui.features.records.tables.class_rules import class_rule_tables
from fragcat_webui.features.records.tables.curves import (
    exceedance_table,
    formula_tables,
    interpolated,
    points_table,
)
from fragcat_webui.features.records.tables.places import code_rule_tables, hazard_map_tables


def _values(caption: str, *values: tuple[str, object]) -> Table:
    written = [(name, as_entered(v) if isinstance(v, float) else v) for name, v in values]
    return Table(caption, [_("Parameter"), _("Value")], stated(*written))


@singledispatch
def parameter_tables(record: Record) -> list[Table]:
    raise TypeError(f"No tables are declared for {type(record).__name__}.")


parameter_tables.register(hazard_map_tables)
parameter_tables.register(code_rule_tables)
parameter_tables.register(class_rule_tables)


@parameter_tables.register
def _fragility(record: Fragility) -> list[Table]:
    curves = {state.name: state.curve for state in record.limit_states}
    tables = formula_tables(_("Limit states"), _("Limit state"), curves, record.measure.unit)
    tabulated = {name: curve for name, curve in curves.items() if isinstance(curve, Tabulated)}
    for interpolation in dict.fromkeys(curve.interpolation for curve in tabulated.values()):
        own = {n: c for n, c in tabulated.items() if c.interpolation == interpolation}
        tables.append(exceedance_table(interpolated(_("Exceedance"), interpolation), record, own))
    splits = [
        [state_name(state.name), ", ".join(map(as_entered, state.weights))]
        for state in record.limit_states
        if state.weights
    ]
    meanings = [[state_name(s.name), s.description] for s in record.limit_states if s.description]
    tables += [
        Table(_("Split states"), [_("State"), _("Weights")], splits),
        Table(_("What each state means"), [_("State"), _("Damage")], meanings, 2),
    ]
    return [table for table in tables if table.rows]


@parameter_tables.register
def _vulnerability(record: Vulnerability) -> list[Table]:
    curve = record.curve
    tables = formula_tables(
        _("Parameters"), _("Curve"), {"mean damage": curve}, record.measure.unit
    )
    if isinstance(curve, Tabulated):
        columns: dict[str, Any] = {_("Mean damage ratio"): curve.values}
        if record.spread:
            columns[bracketed(_("CoV"), term("form", record.spread.distribution))] = (
                record.spread.covs
            )
        columns |= {f"P({as_entered(o.damage_ratio)})": o.probabilities for o in record.outcomes}
        tables.append(points_table(_("Points"), record, curve, columns))
    if record.observations:
        rows = [[as_entered(o.intensity), as_entered(o.damage_ratio)] for o in record.observations]
        tables.append(
            Table(_("Observations"), [axis_label(record.measure), _("Damage ratio")], rows, 0)
        )
    return tables


@parameter_tables.register
def _demand_model(record: DemandModel) -> list[Table]:
    site = record.site_coefficients
    return [
        _values(
            _(
                "Median {demand} ({unit}) = a × intensity^b",
                demand=measure_name(record.demand),
                unit=record.demand.unit,
            ),
            ("a", record.a),
            ("b", record.b),
            ("β", record.beta),
            (_("Period (s)"), record.measure.period),
            (_("Retrofit level"), record.retrofit and record.retrofit.level),
            (_("Site k0 in the source"), site and site.k0),
            (_("Site k in the source"), site and site.k),
        )
    ]


def _hazard_points(caption: str, points: tuple[HazardPoint, ...], measure: Measure) -> list[Table]:
    def given(point: HazardPoint) -> str:
        if point.probability is not None:
            share, span = as_entered(100 * point.probability), as_entered(point.years)
            return _("{share} % in {years} years", share=share, years=span)
        if point.return_period is not None:
            return _("every {return_period} years", return_period=as_entered(point.return_period))
        return _("{amount} a year", amount=as_entered(point.annual_rate))

    rows = [
        [
            given(p),
            as_entered(p.intensity),
            MISSING if p.probability == 1 else return_period(p.rate),
        ]
        for p in points
    ]
    columns = [_("Exceeded"), short_label(measure), _("Return period (years)")]
    return [Table(caption, columns, rows)] if rows else []


@parameter_tables.register
def _hazard(record: Hazard) -> list[Table]:
    curve, unit = record.curve, record.measure.unit
    if isinstance(curve, HazardTable):
        return _hazard_points(_("Hazard points"), curve.points, record.measure)
    lowest = (bracketed(_("Lowest intensity"), unit), curve.lowest_intensity)
    if isinstance(curve, Frechet):
        formula = _values(
            _("Fréchet: annual rate = (intensity / u)^−α"),
            (_("Shape α"), curve.shape),
            (bracketed(_("Scale u"), unit), curve.scale),
            lowest,
        )
    else:
        by_period = _(" × period^n") if record.holds_at_any_period else ""
        formula = _values(
            _("Annual rate = k0{by_period} × intensity^−k", by_period=by_period),
            ("k0", curve.k0),
            ("k", curve.k),
            ("n", curve.period_exponent),
            (_("Valid periods (s)"), curve.valid_periods and str(curve.valid_periods)),
            lowest,
        )
    return [formula, *_hazard_points(_("Fitted to"), curve.fitted_to, record.measure)]


@parameter_tables.register
def _capacity(record: Capacity) -> list[Table]:
    points = {_("yield"): record.yield_point, _("ultimate"): record.ultimate_point}
    kappas = dict(record.kappa) if record.kappa else {}
    return [
        Table(
            _("Capacity curve"),
            [_("Point"), f"SD ({record.displacement_unit})", f"SA ({record.acceleration_unit})"],
            [
                [n, as_entered(p.displacement), as_entered(p.acceleration)]
                for n, p in points.items()
            ],
        ),
        _values(
            _("Ductility and damping"),
            (_("Ductility"), record.ductility),
            (_("Elastic damping (%)"), record.elastic_damping_pct),
            *(
                (_("κ, {duration} shaking", duration=term("duration", duration)), kappa)
                for duration, kappa in kappas.items()
            ),
        ),
    ]


def _unit_costs(caption: str, model: UnitCosts) -> Table:
    rows = [
        [
            joined(
                ", ", [state_name(cost.state), _("long lead time") if cost.long_lead_time else None]
            ),
            term("form", cost.family) or _("certain"),
            "; ".join(map(as_entered, cost.values)) or MISSING,
            "; ".join(map(as_entered, cost.quantities)) or _("any"),
            MISSING if cost.dispersion is None else as_entered(cost.dispersion),
        ]
        for cost in model.costs
    ]
    columns = [_("State"), _("Distribution"), _("Per unit"), _("At the quantity"), _("CoV or β")]
    return Table(caption, columns, rows, 2)


def quantity_label(record: Consequence) -> str:
    return bracketed(term("quantity", record.quantity.capitalize()), record.unit)


@parameter_tables.register
def _consequence(record: Consequence) -> list[Table]:
    model, quantity = record.model, quantity_label(record)
    if isinstance(model, ByState):
        rows = [[term("part", row.name), *map(as_entered, row.values)] for row in model.rows]
        rows += [
            [_("{name}, std", name=term("part", r.name)), *map(as_entered, r.stds)]
            for r in model.rows
            if r.stds
        ]
        return [Table(quantity, [_("Part"), *state_names(model.states)], rows)]
    if isinstance(model, UnitCosts):
        return [_unit_costs(quantity, model)]
    if isinstance(model, TabulatedLoss):
        rows = [[*map(as_entered, row)] for row in zip(model.demands, model.losses, strict=True)]
        return [Table(_("Points"), [axis_label(model.demand), quantity], rows, 0)]
    demand = measure_name(model.demand)
    cap = (_("Level beyond a {demand} of", demand=demand), model.demand_cap)
    if isinstance(model, LinearLoss):
        return [_values(joined(" = c × ", [quantity, demand]), ("c", model.slope), cap)]
    formula = joined("", [quantity, " = c × exp(n × ", demand, ")"])
    return [_values(formula, ("c", model.coefficient), ("n", model.exponent), cap)]


@parameter_tables.register
def _building_class(record: BuildingClass) -> list[Table]:
    links: list[list[Cell]] = [
        [
            RecordLink(link.record),
            joined(
                ", ",
                [
                    term("role", link.role),
                    _("weight {weight}", weight=as_entered(link.weight)) if link.weight else None,
                ],
            ),
            term("code_level", link.code_level) or _("any"),
        ]
        for link in record.served_by
    ]
    served = Table(_("Records that serve it"), [_("Record"), _("Role"), _("Code level")], links, 3)
    return [*class_properties(record), *([served] if links else [])]


def class_properties(record: BuildingClass) -> list[Table]:
    properties = _values(
        _("Properties"),
        *((_("Borrows the capacity of"), RecordLink(one)) for one in record.counterparts),
        (_("Typical storeys"), record.typical_storeys),
        (_("Roof height"), record.roof_height),
        (_("Period (s)"), record.period_s),
        (_("Share of complete damage that is collapse"), record.collapse_given_complete),
        (_("Floor mass (kg/m²)"), record.floor_mass_kg_m2),
        (_("Period coefficient"), record.period_coefficient),
        (_("Response modification"), record.response_modification),
        (_("Material's share of the stock (%)"), record.material_stock_pct),
    )
    return [properties] if properties.rows else []


@parameter_tables.register
def _mapping(record: ClassMapping) -> list[Table]:
    rows = [
        [e.code, e.record, term("code_level", e.code_level), as_entered(e.weight)]
        for e in record.entries
    ]
    return [
        Table(
            _("Classes"),
            [_("In the inventory"), _("Record"), _("Code level"), _("Weight")],
            rows,
            3,
        )
    ]
