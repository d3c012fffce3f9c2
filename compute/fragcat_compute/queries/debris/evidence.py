"""What is known of a class under debris flow: its own curve, and the damage that was observed."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from fragcat_catalog.fields import Fraction, Frozen
from fragcat_catalog.inputs import Asked
from fragcat_catalog.records import Vulnerability
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _, coded
from fragcat_catalog.units import parse_unit
from fragcat_compute.arrays import Floats
from fragcat_compute.queries.basics.curves import curves_of
from fragcat_compute.queries.classes.class_choice import ClassChoice
from fragcat_compute.queries.classes.curve_choice import class_curves
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.debris.debris_building import IMPACT_FORCE
from fragcat_compute.queries.inputs import in_unit

DISAGREEMENT = "debris-disagreement"


class ObservedDamage(Frozen):
    force: Annotated[float, Field(ge=0, le=1e6), in_unit("MN"), Asked(_("Observed force (MN)"))]
    damage_ratio: Annotated[Fraction, Asked(_("Damage ratio"))]


@dataclass(frozen=True)
class ClassCurve:
    revision: Revision[Vulnerability]

    @property
    def _to_mn(self) -> float:
        return self.revision.content.measure.scale.factor_to(parse_unit("MN"))

    @property
    def observations(self) -> list[ObservedDamage]:
        return [
            ObservedDamage(force=seen.intensity * self._to_mn, damage_ratio=seen.damage_ratio)
            for seen in self.revision.content.observations
        ]

    def damage(self, forces_mn: Floats) -> Floats:
        curves = curves_of(self.revision.id, self.revision.content).curves
        found: Floats = curves.exceedance(forces_mn / self._to_mn)[0]
        return found


def class_curve(context: Context, choice: ClassChoice) -> ClassCurve | None:
    own = [
        link.record
        for link, curve in class_curves(context, choice)
        if isinstance(curve.content, Vulnerability)
        and curve.content.measure.named == IMPACT_FORCE
        and not curve.retired_reason
    ]
    return ClassCurve(context.use(own[0], Vulnerability, "class")) if len(own) == 1 else None


def disagree(one: float, other: float) -> bool:
    """Two damage ratios: by a tenth of the value, or by a factor of 2 and a fiftieth of it."""
    low, high = sorted([one, other])
    return high - low > (0.02 if high > 2 * low else 0.1)


def warn_if_observed_otherwise(
    context: Context, observations: list[ObservedDamage], predicted: Floats
) -> None:
    """`predicted` is the damage of the user's building at each observed force."""
    pairs = zip(observations, predicted.tolist(), strict=True)
    if off := [(seen, ours) for seen, ours in pairs if disagree(seen.damage_ratio, ours)]:
        seen, ours = max(off, key=lambda pair: abs(pair[0].damage_ratio - pair[1]))
        context.warn(
            _(
                "At {force:.3g} MN, this building would lose {ours:.0f} % of its value, where "
                "{seen:.0f} % was observed in its class.",
                force=seen.force,
                ours=100 * ours,
                seen=100 * seen.damage_ratio,
            )
        )


def warn_if_unlike_class(context: Context, curve: ClassCurve, force_mn: float, ours: float) -> None:
    theirs = float(curve.damage(np.array([force_mn]))[0])
    if disagree(ours, theirs):
        said = _(
            "At {force:.3g} MN, this building's own stiffness gives {ours:.0f} % damage, but the "
            "curve of its class gives {theirs:.0f} %. The stiffness is that of the whole building, "
            "so it cannot show that one wall gives way. Check with the higher figure too.",
            force=force_mn,
            ours=100 * ours,
            theirs=100 * theirs,
        )
        context.warn(coded(DISAGREEMENT, said))
