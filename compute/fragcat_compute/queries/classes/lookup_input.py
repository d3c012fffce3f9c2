"""What a lookup by building class takes."""

from typing import Annotated, Self

from pydantic import model_validator

from fragcat_catalog.errors import InputError
from fragcat_catalog.fields import Keyword
from fragcat_catalog.inputs import Asked
from fragcat_catalog.records.building_class import STRUCTURAL
from fragcat_catalog.text import _, input_name
from fragcat_compute.queries.classes.building_choice import BuildingInput
from fragcat_compute.queries.classes.class_losses import ACCELERATION, DRIFT, LossInput
from fragcat_compute.queries.classes.conversion import ConversionInput
from fragcat_compute.queries.declaration import QueryInput
from fragcat_compute.queries.inputs import InG, TypedQuantity
from fragcat_compute.queries.risks.risk import ReturnPeriods
from fragcat_compute.queries.risks.risk_integral import RiskSettings


class LookupInput(ConversionInput, LossInput, RiskSettings, BuildingInput, QueryInput):
    at: Annotated[TypedQuantity | None, Asked(_("Intensity"), dimension="")] = None
    """One intensity with its measure, such as 'PGA=0.3 g', in place of a hazard."""
    sa_short: Annotated[InG | None, Asked(_("Short-period SA (g)"))] = None
    """One earthquake's spectral acceleration at short periods (Ss), in g unless you give a unit.
    The Hazus method uses it in place of a hazard."""
    sa_1s: Annotated[InG | None, Asked(_("SA at 1 s (g)"))] = None
    """The same earthquake's spectral acceleration at 1 s (S1), in g unless you give a unit."""
    component: Annotated[
        Keyword,
        Asked(
            _("Component"),
            choices={
                STRUCTURAL: _("Structure"),
                DRIFT: _("Drift-sensitive parts"),
                ACCELERATION: _("Acceleration-sensitive parts"),
            },
        ),
    ] = STRUCTURAL
    """The part of the building, which is structural, nonstructural-drift or nonstructural-
    acceleration."""
    return_periods: ReturnPeriods = (475, 2475)
    """The return periods, in years, at which to give the damage and the losses at a site."""

    @model_validator(mode="after")
    def _asks_one_thing(self) -> Self:
        if (self.sa_short is None) != (self.sa_1s is None):
            missing = "sa_1s" if self.sa_1s is None else "sa_short"
            raise InputError(_("Give both {--sa-short} and {--sa-1s}."), missing)
        if [self.at is not None, self.sa_short is not None, self.has_hazard].count(True) != 1:
            raise InputError(
                _(
                    "Give one of: a place, an intensity such as 'PGA=0.3 g', a site, or hazard "
                    "points."
                ),
                "at",
            )
        for field in ("min_intensity", "max_intensity"):
            if not self.has_hazard and getattr(self, field) is not None:
                raise InputError(
                    _(
                        "{input} goes with a hazard, not with one intensity.",
                        input=input_name(field),
                    ),
                    field,
                )
        if self.period and not self.conversion:
            raise InputError(
                _(
                    "A period is only used by a conversion. Set {--conversion}, or leave "
                    "{--period} out."
                ),
                "conversion",
            )
        if self.conversion and self.sa_short is not None:
            raise InputError(
                _("The Hazus method needs no conversion. Leave {--conversion} out."), "conversion"
            )
        if self.rule != "exact" and self.wants_losses:
            raise InputError(_("Losses use the exact integral only. Leave {--rule} out."), "rule")
        return self

    @property
    def wants_losses(self) -> bool:
        return any([self.occupancy, self.value, self.contents_value, self.occupants])
