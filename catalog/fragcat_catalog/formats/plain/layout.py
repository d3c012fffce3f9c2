"""The columns of a plain table, and the fields of a record that they hold."""

from dataclasses import dataclass

from fragcat_catalog.records.curves import PARAMETERS


@dataclass(frozen=True)
class Column:
    """A column with one value per record."""

    path: str
    is_number: bool = False
    kinds: tuple[str, ...] = ()
    """The kinds of record that have it. With none, all do."""


def _texts(prefix: str, *names: str) -> dict[str, Column]:
    return {name: Column(prefix + name) for name in names}


def _numbers(*kinds: str, **paths: str) -> dict[str, Column]:
    return {name: Column(path, True, kinds) for name, path in paths.items()}


_CURVES = ("fragility", "vulnerability")
_RANGED = (*_CURVES, "demand model")

RECORD_COLUMNS = {
    **_numbers("demand model", a="a", b="b"),
    **_numbers(
        "capacity",
        yield_displacement="yield_point.displacement",
        yield_acceleration="yield_point.acceleration",
        ultimate_displacement="ultimate_point.displacement",
        ultimate_acceleration="ultimate_point.acceleration",
        ductility="ductility",
        elastic_damping_pct="elastic_damping_pct",
        kappa_short="kappa.short",
        kappa_moderate="kappa.moderate",
        kappa_long="kappa.long",
    ),
    "displacement_unit": Column("displacement_unit", kinds=("capacity",)),
    "acceleration_unit": Column("acceleration_unit", kinds=("capacity",)),
    "demand": Column("demand.name", kinds=("demand model",)),
    "demand_unit": Column("demand.unit", kinds=("demand model",)),
    "retrofit_family": Column("retrofit.family", kinds=("demand model",)),
    **_numbers("demand model", retrofit_level="retrofit.level.value"),
    "retrofit_unit": Column("retrofit.level.unit", kinds=("demand model",)),
    "quantity": Column("quantity", kinds=("consequence",)),
    "distribution": Column("spread.distribution", kinds=("vulnerability",)),
    **_numbers(*_RANGED, valid_from="valid_range.lower", valid_to="valid_range.upper"),
    "clamp": Column("valid_range.clamp", kinds=_RANGED),
    **_numbers(*_CURVES, no_damage_limit="no_damage_limit"),
    "incomplete": Column("incomplete", kinds=(*_CURVES, "consequence")),
    "medians_out_of_order": Column("medians_out_of_order", kinds=("fragility",)),
    "damage_ratios": Column("consequence", kinds=("fragility",)),
    **_numbers("hazard", longitude="location.longitude", latitude="location.latitude"),
    **_texts("", "name", "description", "hazard"),
    "loss_type": Column("loss_type", kinds=(*_CURVES, "consequence")),
    **_texts("asset.", "scheme", "code", "material", "system", "code_level", "occupancy"),
    **_texts("asset.", "component"),
    **_numbers(storeys_from="asset.storeys.lowest", storeys_to="asset.storeys.highest"),
    **_texts("provenance.", "source", "citation", "table", "licence", "approach", "caveats"),
}
FORM_PARAMETERS = {
    **PARAMETERS,
    "lognormal-log-mean": ("log_mean", "beta"),
    "power law": ("k0", "k", "period_exponent", "lowest_intensity"),
    "frechet": ("scale", "shape", "lowest_intensity"),
}
INTERPOLATIONS = {"tabulated": "linear", "probit-log": "probit-log"}
FREQUENCIES = ("annual_rate", "return_period", "probability", "years")
ROW_NUMBERS = (
    *dict.fromkeys(name for names in FORM_PARAMETERS.values() for name in names),
    *("intensity", "exceedance", "mean_damage_ratio", "cov", "damage_std", *FREQUENCIES, "value"),
)
NUMBERS = (*ROW_NUMBERS, *(name for name, column in RECORD_COLUMNS.items() if column.is_number))
IN_THE_UNIT = (
    *("median", "mean", "std", "scale", "intensity", "lowest_intensity"),
    *("valid_from", "valid_to", "no_damage_limit"),
)
ALL_COLUMNS = (
    *("id", "kind", "state", "part", "form", *ROW_NUMBERS, "weights", "measure", "unit"),
    *RECORD_COLUMNS,
)
# Other headings that people use. One counts only when the table lacks the usual one.
SYNONYMS = {
    "id": (
        *("class", "building_class", "taxonomy", "building_type", "typology", "bldg_type"),
        *("eq_bldg_type", "specific_occup_id", "ddf_id", "curve_id"),
    ),
    "state": ("limit_state", "damage_state"),
    "beta": ("dispersion", "log_std"),
    "std": ("standard_deviation", "stddev", "stdev"),
    "cov": ("coefficient_of_variation",),
    "measure": ("intensity_measure", "imt"),
    "unit": ("units",),
    "intensity": ("iml",),
    "mean_damage_ratio": ("damage_ratio", "mean_loss_ratio", "loss_ratio"),
    "annual_rate": ("annual_frequency",),
    "licence": ("license",),
    "loss_type": ("loss_category",),
    "hazard": ("peril",),
}
