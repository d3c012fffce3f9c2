"""What a lookup by building class takes."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from fragcat_catalog.errors import InputError
from fragcat_catalog.fields import Keyword
from fragcat_catalog.inputs import Asked
from fragcat_catalog.records.building_class import STRUCTURAL
from fragcat_catalog.text import _
from fragcat_compute.queries.classes.building_choice import BuildingInput
from fragcat_compute.queries.classes.class_losses import ACCELERATION, DRIFT, LossInput
from fragcat_compute.queries.classes.conversion import ConversionInput
from fragcat_compute.queries.declaration import QueryInput
from fragcat_compute.queries.inputs import InG, TypedQuantity, Years
from fragcat_compute.queries.risks.risk_integral import RiskSettings


class LookupInput(ConversionInput, LossInput, RiskSettings, BuildingInput, QueryInput):
    at: Annotated[TypedQuantity | None, Asked(_("Intensity"), dimension="")] = None
    """In place of a hazard: an intensity with its measure, such as 'PGA=0.3 g'."""
    sa_short: Annotated[InG | None, Asked(_("Short-period SA (g)"))] = None
    """In place of a hazard: one earthquake's plateau Ss, for the Hazus method. In g if bare."""
    sa_1s: Annotated[InG | None, Asked(_("SA at 1 s (g)"))] = None
    """With sa_short: that earthquake's spectral acceleration at 1 s. In g if bare."""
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
    """structural, nonstructural-drift or nonstructural-acceleration."""
    return_periods: Annotated[
        tuple[Years, ...],
        Field(min_length=1, max_length=20),
        Asked(_("Return periods"), _("In years: 475; 2475"), flag="return_period"),
    ] = (475, 2475)
    """At a site: the return periods, in years, at which to give the damage and the losses."""

    @model_validator(mode="after")
    def _asks_one_thing(self) -> Self:
        if (self.sa_short is None) != (self.sa_1s is None):
            missing = "sa_1s" if self.sa_1s is None else "sa_short"
            raise InputError(_("Give both the plateau and the acceleration at 1 s."), missing)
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
                    _("{field} goes with a hazard, not with one intensity.", field=field), field
                )
        if self.period and not self.conversion:
            raise InputError(_("A period is only used by a conversion. Name one."), "conversion")
        if self.conversion and self.sa_short is not None:
            raise InputError(_("The Hazus method needs no conversion. Leave it out."), "conversion")
        if self.rule != "exact" and self.wants_losses:
            raise InputError(_("Losses use the exact integral only."), "rule")
        return self

    @property
    def wants_losses(self) -> bool:
        return any([self.occupancy, self.value, self.contents_value, self.occupants])
