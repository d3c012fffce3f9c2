"""A capacity record's response by the Hazus method, to one spectrum or to a site's."""

from fragcat_catalog.errors import InputError
from fragcat_catalog.measures import Measure
from fragcat_catalog.records import Capacity
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _, joined, message_of, term
from fragcat_compute.arrays import Floats
from fragcat_compute.earthquakes.hazus_method import HazusBuilding
from fragcat_compute.errors import CalculationError
from fragcat_compute.hazard.site_spectra import Spectra
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.earthquakes.buildings import (
    METRE,
    DampingInput,
    G,
    capacity_curves,
    elastic_damping_pct,
)
from fragcat_compute.queries.earthquakes.response import Response, outcome_of

DEFAULT_DURATION = "moderate"


def hazus_building(
    context: Context, capacity: Revision[Capacity], request: DampingInput
) -> tuple[HazusBuilding, str]:
    """The building, and a sentence that states the method's settings."""
    if capacity.content.kappa is None:
        raise InputError(
            _("The Hazus method needs a kappa, and {id} has none.", id=capacity.id), "duration"
        )
    if request.behaviour != DampingInput().behaviour:
        context.warn(_("The behaviour type was not used: it belongs to ATC-40, and not to Hazus."))
    duration = request.duration or DEFAULT_DURATION
    curve, elastic = capacity_curves([capacity.content]), elastic_damping_pct(request, capacity)
    corners = (curve.yield_sd, curve.yield_sa, curve.ultimate_sd, curve.ultimate_sa)
    dy, ay, du, au = (float(value[0]) for value in corners)
    try:
        building = HazusBuilding(dy, ay, du, au, getattr(capacity.content.kappa, duration), elastic)
    except CalculationError as error:
        raise InputError(joined(": ", [capacity.id, message_of(error)])) from None
    return building, (
        _(
            "By the Hazus method, SD is the performance point of {id}, for {duration} shaking and "
            "{elastic:g} % elastic damping.",
            id=capacity.id,
            duration=term("duration", duration),
            elastic=elastic,
        )
    )


def is_a_response(measure: Measure) -> bool:
    return measure.name == "PFA" or (measure.name == "SD" and measure.period is None)


def response_on(building: HazusBuilding, measure: Measure, sd: Floats) -> Floats:
    """The displacement in metres as SD, or the capacity's acceleration there as PFA."""
    if measure.name == "PFA":
        return building.acceleration(sd) * G.factor_to(measure.scale)
    return sd * METRE.factor_to(measure.scale)


def displacement_under(building: HazusBuilding, spectra: Spectra) -> Floats:
    return building.displacement(spectra.sa_short, spectra.sa_1s, spectra.long_period)


def hazus_response(
    context: Context, name: str, building: HazusBuilding, sa_short: float, sa_1s: float
) -> Response:
    if sa_1s > 1.5 * sa_short:
        context.warn(
            _("SA at 1 s is seldom far above the plateau. Check that they are not swapped.")
        )
    sd = building.displacement(sa_short, sa_1s)
    sd_cm, yield_cm, ultimate_cm = 100 * sd[0], 100 * building.yield_sd, 100 * building.ultimate_sd
    return Response(
        outcome=outcome_of(context, name, sd_cm, yield_cm, ultimate_cm),
        sd_cm=sd_cm,
        sa_g=building.acceleration(sd)[0],
        period_s=building.secant_period(sd)[0],
        damping_pct=building.damping_pct(sd)[0],
        capacity_cm_g=[yield_cm, building.yield_sa, ultimate_cm, building.ultimate_sa],
    )
