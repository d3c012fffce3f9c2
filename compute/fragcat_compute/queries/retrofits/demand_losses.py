"""A demand model at a site, and its loss functions."""

from dataclasses import dataclass

import numpy as np

from fragcat_catalog.errors import InputError, blaming
from fragcat_catalog.records import Consequence, DemandModel
from fragcat_catalog.records.consequence import RATIO_UNITS, ExponentialLoss, LinearLoss
from fragcat_catalog.records.curves import clamping_range
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _, coded
from fragcat_compute.arrays import Floats
from fragcat_compute.hazard import hazard_curves
from fragcat_compute.queries.basics.curves import demand_curves, loss_of, read_intensity
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.places.site_choice import read_site
from fragcat_compute.queries.risks.hazard_range import Events
from fragcat_compute.queries.risks.risk_integral import RiskSettings, integrate
from fragcat_compute.queries.risks.sites import Site, SiteInput
from fragcat_compute.risk.demand_hazard import DemandHazard, LossIntegral


@dataclass(frozen=True)
class LossFunction:
    """A loss of demand, with the demand in a demand model's unit."""

    id: str
    unit: str
    model: LinearLoss | ExponentialLoss
    to_own_unit: float
    cap: float
    size: float
    """0.01 for a share in per cent, and otherwise 1."""

    def __call__(self, demand: Floats) -> Floats:
        return self.size * loss_of(
            self.model, demand * self.to_own_unit, self.cap * self.to_own_unit
        )

    def integral(self, demands: DemandHazard, events: Events) -> LossIntegral:
        return LossIntegral.of(demands, self, self.cap, events.starts)


def loss_function(
    context: Context, reference: str, field: str, structure: DemandModel, cap: str | float | None
) -> LossFunction:
    revision = context.use(reference, Consequence, field)
    record, model = revision.content, revision.content.model
    if not isinstance(model, LinearLoss | ExponentialLoss):
        raise InputError(
            _("{id} is a table, but a function of demand is needed.", id=revision.id)
            if model.form == "tabulated"
            else _(
                "{id} goes by damage state, but a function of demand is needed.", id=revision.id
            ),
            field,
        )
    if not model.demand.named.matches(structure.demand.named):
        raise InputError(
            coded(
                "measure-mismatch",
                _(
                    "{id} is a function of {demand}, but the demand is {given}.",
                    id=revision.id,
                    demand=model.demand,
                    given=structure.demand,
                ),
            ),
            field,
        )
    with blaming(field):
        factor = structure.demand.scale.factor_to(model.demand.scale)
    limit = (
        (model.demand_cap or 0) / factor
        if cap is None
        else read_intensity(context, cap, structure.demand, "demand_cap")
    )
    if not limit:
        raise InputError(
            _("The expected loss of {id} may be infinite. Set {--demand-cap}.", id=revision.id),
            "demand_cap",
        )
    if limit < 1e-100:
        raise InputError(
            _("A demand cap of {limit:g} is too small to compute.", limit=limit), "demand_cap"
        )
    is_share = record.unit in RATIO_UNITS
    function = LossFunction(
        revision.id,
        "ratio" if is_share else record.unit,
        model,
        factor,
        limit,
        RATIO_UNITS.get(record.unit, 1.0),
    )
    most = float(function(np.array([limit]))[0])
    if not most < 1e100:
        raise InputError(
            _("At that cap, {id} is too large to compute.", id=revision.id), "demand_cap"
        )
    if is_share and most > 1.001:
        context.warn(
            _(
                "At the demand cap, {id} reaches {most:.3g}, which is more than the whole.",
                id=revision.id,
                most=most,
            )
        )
    return function


def demand_hazard(
    context: Context, revision: Revision[DemandModel], request: SiteInput, cap: float | None = None
) -> tuple[DemandHazard, Events]:
    """With no site, the record's coefficients are used. `cap` is the largest demand that counts."""
    model, listed_site = revision.content, revision.content.site_coefficients
    if listed_site and not request.has_hazard:
        site = Site(
            _("the site of {id}", id=revision.id),
            hazard_curves.power_law(listed_site.k0, listed_site.k),
            None,
            np.inf,
            None,
        )
        context.warn(
            _("No site was given, so each demand model's own site coefficients were used.")
        )
    else:
        site = read_site(context, request, model.measure, revision.id)
    if clamping_range(model.valid_range):
        context.warn(
            coded(
                "outside-valid-range",
                _(
                    "{id} is meant to be held level outside its valid range, but this calculation "
                    "extrapolates it.",
                    id=revision.id,
                ),
            )
        )
    if cap:
        # Only for its warnings, about a hazard that starts too high or ends too low.
        limits = demand_curves(revision.id, model, [cap / 20, cap / 2])
        integrate(context, limits, site, RiskSettings())
    return DemandHazard(model.a, model.b, model.beta, site.curve), Events.at(site)
