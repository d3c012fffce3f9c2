"""Performance points as results, with each outcome stated."""

from collections.abc import Sequence
from dataclasses import astuple
from typing import Literal

import numpy as np

from fragcat_catalog.errors import InputError
from fragcat_catalog.fields import Frozen
from fragcat_catalog.text import _
from fragcat_compute.earthquakes.capacity_spectrum import (
    CapacityCurves,
    Damping,
    performance_points,
)
from fragcat_compute.earthquakes.spectra import Spectrum
from fragcat_compute.queries.context import Context

Outcome = Literal[
    "elastic", "yielded", "beyond the ultimate point", "no performance point", "already lost"
]


class Response(Frozen):
    outcome: Outcome
    sd_cm: float | None = None
    """The spectral displacement. Absent when there is no performance point."""
    sd_at_least_cm: float | None = None
    """When there is none: the displacement at which the spectrum ends."""
    sa_g: float | None = None
    period_s: float | None = None
    """The secant period."""
    damping_pct: float | None = None
    capacity_cm_g: list[float] | None = None
    """The curve that was used: the yield point's SD and SA, then the ultimate point's."""


def responses(
    context: Context,
    names: Sequence[str],
    curves: CapacityCurves,
    spectrum: Spectrum,
    damping: Damping,
) -> list[Response]:
    for name, period in zip(names, curves.elastic_period, strict=True):
        if period < spectrum.shortest_period:
            raise InputError(
                _(
                    "The spectrum starts above the period of {name} ({period:.3g} s). Extend it to "
                    "shorter periods.",
                    name=name,
                    period=period,
                ),
                "spectrum",
            )
    points = performance_points(curves, spectrum, damping)
    corners = np.array(astuple(curves)).T * [100, 1, 100, 1]
    found = []
    for at, name in enumerate(names):
        sd_cm, (yield_cm, __, ultimate_cm, __) = 100 * points.sd[at], corners[at]
        if not points.found[at] or curves.elastic_period[at] > spectrum.longest_period:
            context.warn(
                _(
                    "{name} has no performance point: the demand is above its capacity up to the "
                    "spectrum's longest period ({longest_period:g} s).",
                    name=name,
                    longest_period=spectrum.longest_period,
                )
            )
            bound = sd_cm if curves.elastic_period[at] <= spectrum.longest_period else 0.0
            found.append(
                Response(
                    outcome="no performance point",
                    sd_at_least_cm=bound,
                    capacity_cm_g=corners[at].tolist(),
                )
            )
            continue
        found.append(
            Response(
                outcome=outcome_of(context, name, sd_cm, yield_cm, ultimate_cm),
                sd_cm=sd_cm,
                sa_g=points.sa[at],
                period_s=points.period[at],
                damping_pct=points.damping_pct[at],
                capacity_cm_g=corners[at].tolist(),
            )
        )
    return found


def outcome_of(
    context: Context, name: str, sd_cm: float, yield_cm: float, ultimate_cm: float
) -> Outcome:
    if sd_cm <= ultimate_cm:
        return "elastic" if sd_cm <= yield_cm else "yielded"
    context.warn(
        _(
            "The performance point of {name} is beyond its ultimate displacement "
            "({ultimate_cm:.3g} cm), where the capacity is taken as flat.",
            name=name,
            ultimate_cm=ultimate_cm,
        )
    )
    return "beyond the ultimate point"
