"""The fields of a consequence record."""

from typing import get_args

from fragcat_catalog.records.consequence import QuantityName
from fragcat_catalog.text import _
from fragcat_webui.features.editor.kinds.curves import LOSS_TYPE
from fragcat_webui.features.editor.kinds.parts import from_a_file, measure_group, numbers
from fragcat_webui.features.editor.tables import (
    ParallelLists,
    RowsWithLists,
    ValuesByState,
)
from fragcat_webui.forms import options
from fragcat_webui.forms.fields import Either, Field, Group, Select


def _loss_function(form: str, label: str, **parameters: str) -> Group:
    fields = numbers(f"{form}|model.", **parameters, demand_cap=_("Level beyond the demand"))
    return Group(form, label, [measure_group(f"{form}|model.demand", _("Demand")), *fields])


_BY_STATE = ValuesByState(
    "model.rows",
    _("Values"),
    {"state": _("State"), "value": _("Value"), "std": _("Std"), "part": _("Part")},
    hint=_("The part is only needed when there are several, such as components or severities."),
)
_UNIT_COSTS = RowsWithLists(
    "model.costs",
    _("Costs"),
    {
        "state": _("State"),
        "family": _("Distribution"),
        "values": _("Per unit"),
        "quantities": _("At the quantity"),
        "dispersion": _("CoV or β"),
        "long_lead_time": _("Long lead time"),
    },
    lists=["values", "quantities"],
    choices={
        "long_lead_time": options.fixed(**{"": _("not stated"), "True": _("yes"), "False": _("no")})
    },
    hint=_("When the cost falls with the quantity, give several of each, with semicolons."),
)
_LOSS_POINTS = ParallelLists(
    "model.losses", _("Points"), {"model.demands": _("Demand"), "model.losses": _("Loss")}
)
CONSEQUENCE = [
    Select(
        "quantity",
        _("Quantity"),
        options.named("quantity", *get_args(QuantityName)),
    ),
    Field(
        "unit",
        _("Unit"),
        hint=_("ratio, %, or such as USD/m2"),
        suggestions=options.plain("ratio", "%"),
    ),
    LOSS_TYPE,
    Either(
        "model.form",
        _("Model"),
        [
            Group("by state", _("By damage state"), [_BY_STATE]),
            _loss_function("linear", _("Linear in demand"), slope=_("Slope")),
            _loss_function(
                "exponential",
                _("Exponential in demand"),
                coefficient=_("Coefficient"),
                exponent=_("Exponent"),
            ),
            Group(
                "tabulated",
                _("A table against demand"),
                [measure_group("table|model.demand", _("Demand")), _LOSS_POINTS],
            ),
            Group("unit costs", _("Uncertain costs per unit"), [_UNIT_COSTS]),
        ],
        is_input=True,
    ),
    from_a_file(),
]
