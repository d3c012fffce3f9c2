"""A record's parameters."""

from functools import singledispatch
from typing import Any

from catalog.measures import Measure
from catalog.records import (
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
from catalog.records.consequence import ByState, LinearLoss, TabulatedLoss, UnitCosts
from catalog.records.curves import CurveRecord, Tabulated
from catalog.records.hazard import Frechet, HazardPoint, HazardTable
from webui.display.numbers import MISSING, as_entered, number, return_period
from webui.display.report import Cell, RecordLink, Table, stated

_CURVE_COLUMNS = {
    "median": "Median ({unit})",
    "log_mean": "Mean of ln({unit})",
    "beta": "β",
    "mean": "Mean ({unit})",
    "std": "Standard deviation ({unit})",
    "scale": "Scale ({unit})",
    "shape": "Shape",
}


def record_facts(record: Record) -> list[tuple[str, Cell]]:
    asset, measure = record.asset, getattr(record, "measure", None)
    valid, limit = getattr(record, "valid_range", None), getattr(record, "no_damage_limit", None)
    unit = measure.unit if measure else ""
    ratios = getattr(record, "consequence", None)
    place = getattr(record, "location", None)
    return stated(
        ("Kind", record.kind),
        ("Hazard", record.hazard),
        ("Intensity", measure and measure.axis_label),
        ("Valid range", valid and f"{valid} {unit}{', clamped' if valid.clamp else ''}"),
        ("No damage up to", None if limit is None else f"{as_entered(limit)} {unit}"),
        ("Damage ratios", ratios and RecordLink(ratios)),
        ("Longitude, latitude", place and f"{place.longitude}, {place.latitude}"),
        ("Scheme", asset.scheme),
        ("Class", asset.code),
        ("Code level", asset.code_level),
        ("Material", asset.material),
        ("System", asset.system),
        ("Storeys", asset.storeys),
        ("Occupancy", asset.occupancy),
        ("Component", asset.component),
        ("Also called", ", ".join(record.aliases)),
        *((f"{name} in its file", value) for name, value in getattr(record, "extras", {}).items()),
    )


def source_facts(record: Record) -> list[tuple[str, Cell]]:
    provenance, derivation = record.provenance, record.derivation
    return stated(
        ("Source", provenance.citation or provenance.source),
        ("Where", provenance.table),
        ("Approach", provenance.approach),
        ("Method", derivation and derivation.method),
        *(("Made from", RecordLink(used)) for used in (derivation.records if derivation else ())),
        ("Licence", provenance.licence),
    )


def _values(caption: str, *values: tuple[str, object]) -> Table:
    written = [(name, as_entered(v) if isinstance(v, float) else v) for name, v in values]
    return Table(caption, ["Parameter", "Value"], stated(*written))


def _curve_parameters(caption: str, heading: str, curves: dict[str, Any], unit: str) -> list[Table]:
    formulas = {name: curve for name, curve in curves.items() if not isinstance(curve, Tabulated)}
    used = [
        p for p in _CURVE_COLUMNS if p == "median" or any(hasattr(c, p) for c in formulas.values())
    ]

    def cell(curve: Any, parameter: str) -> str:
        value = getattr(curve, parameter, None)
        if value is None:
            return MISSING
        return as_entered(value) if parameter in type(curve).model_fields else number(value)

    rows = [
        [name, curve.form.removesuffix("-log-mean"), *(cell(curve, p) for p in used)]
        for name, curve in formulas.items()
    ]
    columns = [heading, "Form", *(_CURVE_COLUMNS[p].format(unit=unit) for p in used)]
    return [Table(caption, columns, rows, text_columns=2)] if rows else []


def _points(caption: str, record: CurveRecord, curve: Tabulated, **columns: Any) -> Table:
    return Table(
        f"{caption} ({curve.interpolation} interpolation)",
        [record.measure.axis_label, *columns],
        [[*map(as_entered, row)] for row in zip(curve.intensities, *columns.values(), strict=True)],
        text_columns=0,
    )


def _exceedances(caption: str, record: Fragility, curves: dict[str, Tabulated]) -> Table:
    """One table for all the states. A cell is empty where its state has no point."""
    points = [dict(zip(c.intensities, c.values, strict=True)) for c in curves.values()]
    rows = [
        [as_entered(x), *(as_entered(own[x]) if x in own else "" for own in points)]
        for x in sorted({x for own in points for x in own})
    ]
    return Table(caption, [record.measure.axis_label, *curves], rows, text_columns=0)


@singledispatch
def parameter_tables(record: Record) -> list[Table]:
    raise TypeError(f"No tables are declared for {type(record).__name__}.")


@parameter_tables.register
def _fragility(record: Fragility) -> list[Table]:
    curves = {state.name: state.curve for state in record.limit_states}
    tables = _curve_parameters("Limit states", "Limit state", curves, record.measure.unit)
    tabulated = {name: curve for name, curve in curves.items() if isinstance(curve, Tabulated)}
    for interpolation in dict.fromkeys(curve.interpolation for curve in tabulated.values()):
        own = {n: c for n, c in tabulated.items() if c.interpolation == interpolation}
        tables.append(_exceedances(f"Exceedance ({interpolation} interpolation)", record, own))
    splits = [
        [state.name, ", ".join(map(as_entered, state.weights))]
        for state in record.limit_states
        if state.weights
    ]
    meanings = [[s.name, s.description] for s in record.limit_states if s.description]
    tables += [
        Table("Split states", ["State", "Weights"], splits),
        Table("What each state means", ["State", "Damage"], meanings, 2),
    ]
    return [table for table in tables if table.rows]


@parameter_tables.register
def _vulnerability(record: Vulnerability) -> list[Table]:
    curve = record.curve
    tables = _curve_parameters("Parameters", "Curve", {"mean damage": curve}, record.measure.unit)
    if isinstance(curve, Tabulated):
        columns = {"Mean damage ratio": curve.values}
        if record.spread:
            columns[f"CoV ({record.spread.distribution})"] = record.spread.covs
        columns |= {f"P({as_entered(o.damage_ratio)})": o.probabilities for o in record.outcomes}
        tables.append(_points("Points", record, curve, **columns))
    if record.observations:
        rows = [[as_entered(o.intensity), as_entered(o.damage_ratio)] for o in record.observations]
        tables.append(Table("Observations", [record.measure.axis_label, "Damage ratio"], rows, 0))
    return tables


@parameter_tables.register
def _demand_model(record: DemandModel) -> list[Table]:
    site = record.site_coefficients
    return [
        _values(
            f"Median {record.demand} ({record.demand.unit}) = a × intensity^b",
            ("a", record.a),
            ("b", record.b),
            ("β", record.beta),
            ("Period (s)", record.measure.period),
            ("Retrofit level", record.retrofit and record.retrofit.level),
            ("Site k0 in the source", site and site.k0),
            ("Site k in the source", site and site.k),
        )
    ]


def _hazard_points(caption: str, points: tuple[HazardPoint, ...], measure: Measure) -> list[Table]:
    def given(point: HazardPoint) -> str:
        if point.probability is not None:
            return f"{as_entered(100 * point.probability)} % in {as_entered(point.years)} years"
        if point.return_period is not None:
            return f"every {as_entered(point.return_period)} years"
        return f"{as_entered(point.annual_rate)} a year"

    rows = [
        [
            given(p),
            as_entered(p.intensity),
            MISSING if p.probability == 1 else return_period(p.rate),
        ]
        for p in points
    ]
    columns = ["Exceeded", f"{measure} ({measure.unit})", "Return period (years)"]
    return [Table(caption, columns, rows)] if rows else []


@parameter_tables.register
def _hazard(record: Hazard) -> list[Table]:
    curve, unit = record.curve, record.measure.unit
    if isinstance(curve, HazardTable):
        return _hazard_points("Levels", curve.points, record.measure)
    lowest = (f"Lowest intensity ({unit})", curve.lowest_intensity)
    if isinstance(curve, Frechet):
        formula = _values(
            "Fréchet: annual rate = (intensity / u)^−α",
            ("Shape α", curve.shape),
            (f"Scale u ({unit})", curve.scale),
            lowest,
        )
    else:
        by_period = " × period^n" if record.holds_at_any_period else ""
        formula = _values(
            f"Annual rate = k0{by_period} × intensity^−k",
            ("k0", curve.k0),
            ("k", curve.k),
            ("n", curve.period_exponent),
            ("Valid periods (s)", curve.valid_periods),
            lowest,
        )
    return [formula, *_hazard_points("Fitted to", curve.fitted_to, record.measure)]


@parameter_tables.register
def _capacity(record: Capacity) -> list[Table]:
    points = {"yield": record.yield_point, "ultimate": record.ultimate_point}
    kappas = dict(record.kappa) if record.kappa else {}
    return [
        Table(
            "Capacity curve",
            ["Point", f"SD ({record.displacement_unit})", f"SA ({record.acceleration_unit})"],
            [
                [n, as_entered(p.displacement), as_entered(p.acceleration)]
                for n, p in points.items()
            ],
        ),
        _values(
            "Ductility and damping",
            ("Ductility", record.ductility),
            ("Elastic damping (%)", record.elastic_damping_pct),
            *((f"κ, {duration} shaking", kappa) for duration, kappa in kappas.items()),
        ),
    ]


def _unit_costs(caption: str, model: UnitCosts) -> Table:
    rows = [
        [
            cost.state + ", long lead time" * bool(cost.long_lead_time),
            cost.family or "certain",
            "; ".join(map(as_entered, cost.values)) or MISSING,
            "; ".join(map(as_entered, cost.quantities)) or "any",
            MISSING if cost.dispersion is None else as_entered(cost.dispersion),
        ]
        for cost in model.costs
    ]
    columns = ["State", "Distribution", "Per unit", "At the quantity", "CoV or β"]
    return Table(caption, columns, rows, 2)


@parameter_tables.register
def _consequence(record: Consequence) -> list[Table]:
    model, quantity = record.model, f"{record.quantity.capitalize()} ({record.unit})"
    if isinstance(model, ByState):
        rows = [[row.name, *map(as_entered, row.values)] for row in model.rows]
        rows += [[f"{r.name}, std", *map(as_entered, r.stds)] for r in model.rows if r.stds]
        return [Table(quantity, ["Part", *model.states], rows)]
    if isinstance(model, UnitCosts):
        return [_unit_costs(quantity, model)]
    if isinstance(model, TabulatedLoss):
        rows = [[*map(as_entered, row)] for row in zip(model.demands, model.losses, strict=True)]
        return [Table("Points", [model.demand.axis_label, quantity], rows, 0)]
    cap = (f"Level beyond a {model.demand} of", model.demand_cap)
    if isinstance(model, LinearLoss):
        return [_values(f"{quantity} = c × {model.demand}", ("c", model.slope), cap)]
    formula = f"{quantity} = c × exp(n × {model.demand})"
    return [_values(formula, ("c", model.coefficient), ("n", model.exponent), cap)]


@parameter_tables.register
def _building_class(record: BuildingClass) -> list[Table]:
    links: list[list[Cell]] = [
        [
            RecordLink(link.record),
            link.role + (f", weight {as_entered(link.weight)}" if link.weight else ""),
            link.code_level or "any",
        ]
        for link in record.served_by
    ]
    properties = _values(
        "Properties",
        ("Typical storeys", record.typical_storeys),
        ("Roof height", record.roof_height),
        ("Period (s)", record.period_s),
        ("Share of complete damage that is collapse", record.collapse_given_complete),
        ("Floor mass (kg/m²)", record.floor_mass_kg_m2),
        ("Period coefficient", record.period_coefficient),
        ("Response modification", record.response_modification),
        ("Material's share of the stock (%)", record.material_stock_pct),
    )
    served = Table("Records that serve it", ["Record", "Role", "Code level"], links, 3)
    return [table for table in (properties, served) if table.rows]


@parameter_tables.register
def _mapping(record: ClassMapping) -> list[Table]:
    rows = [[e.code, e.record, e.code_level or "", as_entered(e.weight)] for e in record.entries]
    return [Table("Classes", ["In the inventory", "Record", "Code level", "Weight"], rows, 3)]
