"""What a building costs in a year, before or after a retrofit, by kind of loss."""

from dataclasses import dataclass
from typing import Annotated, Any, Self

import numpy as np
from pydantic import model_validator

from fragcat_catalog.errors import InputError
from fragcat_catalog.ids import RecordReference
from fragcat_catalog.inputs import Asked
from fragcat_catalog.records import BuildingClass, DemandModel
from fragcat_catalog.records.building_class import STRUCTURAL
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _, code_of, input_name
from fragcat_compute.arrays import Floats
from fragcat_compute.queries.basics.curves import CURVE_KINDS, AnyCurve, curves_of
from fragcat_compute.queries.classes.class_choice import ClassChoice
from fragcat_compute.queries.classes.class_losses import (
    FALLING_CASUALTIES,
    LossInput,
    parts_of_class_curve,
)
from fragcat_compute.queries.classes.hazus_route import classes_of_curve, site_for_curve
from fragcat_compute.queries.classes.loss_parts import (
    BUILDING,
    CASUALTIES,
    CONTENTS,
    annual_ratios,
    curve_parts,
)
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.declaration import QueryInput
from fragcat_compute.queries.inputs import Amount, AmountOrZero, DiscountRate, Occupancy, Years
from fragcat_compute.queries.retrofits.demand_losses import demand_hazard, loss_function
from fragcat_compute.queries.risks.equivalent_pga import warn_if_equivalent_pga
from fragcat_compute.queries.risks.hazard_range import Events
from fragcat_compute.queries.risks.risk_integral import RiskSettings, integrate
from fragcat_compute.queries.risks.sites import SiteInput

_DEATHS, _IN_HOSPITAL = "severity 4", ("severity 2", "severity 3")
_INJURIES_TO_A_DEATH = 20
_LOSS_INPUTS = ("occupancy", "consequence", "occupants")


class BenefitCostInput(SiteInput, QueryInput):
    before: Annotated[RecordReference, Asked(_("Curve before"), kinds=CURVE_KINDS)]
    """The id of the building's curve before the retrofit."""
    after: Annotated[RecordReference, Asked(_("Curve after"), kinds=CURVE_KINDS)]
    """The id of the building's curve after the retrofit."""
    occupancy: Annotated[
        Occupancy | None, Asked(_("Occupancy"), _("For its repair costs"), blank=_("none"))
    ] = None
    """The building's use, such as RES3. It chooses the repair costs for fragility curves."""
    consequence: Annotated[
        RecordReference | None,
        Asked(_("Damage ratios"), kinds=("consequence",), blank=_("the curve's own, if any")),
    ] = None
    """A record of damage ratios by state, to use in place of an occupancy. For demand models, give
    a loss function."""
    value: Annotated[Amount, Asked(_("Replacement value"))]
    """The building's replacement value. If the loss function is per floor area, give the floor area
    in that function's unit instead."""
    cost: Annotated[Amount, Asked(_("Cost of the retrofit"))]
    """The cost of the retrofit, in the same currency as the loss."""
    years: Annotated[Years, Asked(_("Years"))] = 50
    """The building's remaining life, in years."""
    discount_rate: Annotated[DiscountRate, Asked(_("Discount rate"), _("Such as 5 %."))] = 0.05
    """The discount rate per year, as a share or a percentage. It is compounded continuously."""
    contents_value: Annotated[Amount | None, Asked(_("Value of the contents"))] = None
    """The value of the building's contents, in the same currency. It adds the contents saved."""
    occupants: Annotated[Amount | None, Asked(_("Occupants"))] = None
    """The mean number of people inside the building. It adds the deaths and injuries avoided."""
    value_of_life: Annotated[
        AmountOrZero | None, Asked(_("Value of a life"), _("In the currency of the cost."))
    ] = None
    """What avoiding one death is worth, in the same currency. The occupants need it."""
    value_of_injury: Annotated[
        AmountOrZero | None,
        Asked(_("Value of an injury"), _("The default is a twentieth of a life.")),
    ] = None
    """What avoiding one injury that needs a hospital is worth. The default is a twentieth of the
    value of a life, as in Park & Choi (2008)."""

    @model_validator(mode="after")
    def _people_have_a_value(self) -> Self:
        if self.occupants and self.value_of_life is None:
            raise InputError(
                _("To count casualties, set {--value-of-life}, in the currency of the cost."),
                "value_of_life",
            )
        if not self.occupants and (self.value_of_life or self.value_of_injury):
            raise InputError(_("To count casualties, set {--occupants}."), "occupants")
        return self


@dataclass(frozen=True)
class AnnualCosts:
    by_kind: dict[str, Floats]
    """In money, for each start of the range."""
    events: Events
    covers: list[str]


def annual_costs(context: Context, request: BenefitCostInput, side: str) -> AnnualCosts:
    revision = context.use(getattr(request, side), AnyCurve, side)
    if isinstance(revision.content, DemandModel):
        return _of_demand_model(context, request, revision)
    model = curves_of(revision.id, revision.content)
    site, route = site_for_curve(context, request, revision)
    warn_if_equivalent_pga(context, revision)
    integrate(context, model, site, RiskSettings())  # For its warnings.
    choice = route.building.choice if route else _class_of(context, request, revision)
    if choice and revision.content.asset.component in (None, STRUCTURAL):
        losses = LossInput(**{name: getattr(request, name) for name in _LOSS_INPUTS})
        parts, notes = parts_of_class_curve(
            context,
            losses,
            choice,
            revision,
            STRUCTURAL,
            alone=route is not None,
            hazus=route.model if route else None,
        )
    else:
        parts, note = curve_parts(context, revision, request.occupancy, request.consequence)
        notes = [note]
    if not any(part.group == BUILDING for part in parts):
        raise InputError(
            _("{id} has no damage ratios. Set {--occupancy} or {--consequence}.", id=revision.id),
            "occupancy",
        )
    if not (request.contents_value or request.occupants):
        notes = notes[:1]
    elif not request.occupants:
        notes = [one for one in notes if code_of(one) not in (CASUALTIES, FALLING_CASUALTIES)]
    steps = [*route.building.level_why, *route.why] if route else []
    events = Events.at(site)
    shares = annual_ratios(context, parts, events)
    return AnnualCosts(_in_money(request, revision.id, shares), events, [*steps, *notes])


def _class_of(
    context: Context, request: BenefitCostInput, curve: Revision[Any]
) -> ClassChoice | None:
    """The class that knows the building's contents and casualties, if they are to count."""
    found = classes_of_curve(context, curve) if request.contents_value or request.occupants else []
    if len({one.revision.id for one in found}) != 1:
        return None
    context.use(found[0].revision.pinned, BuildingClass, "before")
    return found[0]


def _in_money(
    request: BenefitCostInput, curve_id: str, shares: dict[str, Floats]
) -> dict[str, Floats]:
    def share(name: str, field: str) -> Floats:
        if name not in shares:
            raise InputError(
                _(
                    "{input} cannot be counted for {id}. That needs {--occupancy}, and a curve "
                    "that belongs to one class with such losses, as Hazus's curves do.",
                    input=input_name(field),
                    id=curve_id,
                ),
                field,
            )
        return shares[name]

    found = {"repairs": request.value * shares[BUILDING]}
    if request.contents_value:
        found["contents"] = request.contents_value * share(CONTENTS, "contents_value")
    if people := request.occupants:
        life, injury = request.value_of_life or 0, request.value_of_injury
        injured = sum(share(name, "occupants") for name in _IN_HOSPITAL)
        found["deaths"] = people * life * share(_DEATHS, "occupants")
        worth = life / _INJURIES_TO_A_DEATH if injury is None else injury
        found["injuries"] = np.asarray(people * worth * injured)
    return found


def _of_demand_model(
    context: Context, request: BenefitCostInput, revision: Revision[Any]
) -> AnnualCosts:
    if request.consequence is None:
        raise InputError(
            _("{id} is a demand model. Name its loss function in {--consequence}.", id=revision.id),
            "consequence",
        )
    if request.occupancy:
        context.warn(_("The occupancy was not used, since {id} is a demand model.", id=revision.id))
    loss = loss_function(context, request.consequence, "consequence", revision.content, None)
    demands, events = demand_hazard(context, revision, request, loss.cap)
    integral = loss.integral(demands, events)
    expected = np.array([integral.expected(start=at) for at in range(len(events.starts))])
    covers = _("The loss of {id}, in {unit}.", id=loss.id, unit=loss.unit)
    return AnnualCosts(_in_money(request, revision.id, {BUILDING: expected}), events, [covers])
