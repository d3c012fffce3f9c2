"""One earthquake's performance points, by ATC-40 or by the Hazus method."""

from collections.abc import Sequence
from typing import Annotated, Literal

import numpy as np

from fragcat_catalog.errors import InputError
from fragcat_catalog.inputs import Asked
from fragcat_catalog.records import Capacity
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.earthquakes.buildings import DampingInput, capacity_curves, damping_of
from fragcat_compute.queries.earthquakes.hazus_response import hazus_building, hazus_response
from fragcat_compute.queries.earthquakes.response import Response, responses
from fragcat_compute.queries.earthquakes.shaking import Setting, Shaking, spectrum_of

_HAZUS_PERIODS_S = np.array([0.3, 1.0])


class MethodInput(Setting, Shaking, DampingInput):
    method: Annotated[
        Literal["atc-40", "hazus"],
        Asked(_("Method"), choices={"atc-40": "ATC-40", "hazus": "Hazus"}),
    ] = "atc-40"
    """The method that finds the performance point. ATC-40 has a bilinear capacity curve. Hazus has
    an elliptical one, and its own damping."""


def hazus_shaking(context: Context, request: MethodInput) -> tuple[float, float, str]:
    """Ss, S1 and a description. Of any other spectrum, Hazus reads SA(0.3) and SA(1.0)."""
    spectrum, shaking = spectrum_of(context, request, request)
    if request.sa_short is not None and request.sa_1s is not None:
        return request.sa_short, request.sa_1s, shaking
    if spectrum.shortest_period > 0.3 or spectrum.longest_period < 1:
        raise InputError(_("The Hazus method needs the spectrum at 0.3 s and at 1 s."), "spectrum")
    sa_short, sa_1s = spectrum.at(_HAZUS_PERIODS_S).tolist()
    return sa_short, sa_1s, shaking


def responses_by_method(
    context: Context, request: MethodInput, capacities: Sequence[Revision[Capacity]]
) -> tuple[list[Response], str]:
    """Each building's response, and a description of the shaking."""
    if request.method == "hazus":
        sa_short, sa_1s, shaking = hazus_shaking(context, request)
        return [
            hazus_response(
                context, one.id, hazus_building(context, one, request)[0], sa_short, sa_1s
            )
            for one in capacities
        ], shaking
    spectrum, shaking = spectrum_of(context, request, request)
    names, curves = [one.id for one in capacities], capacity_curves([c.content for c in capacities])
    return responses(context, names, curves, spectrum, damping_of(request, capacities)), shaking
