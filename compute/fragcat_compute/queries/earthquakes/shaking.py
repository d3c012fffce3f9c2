"""An earthquake's spectrum: from magnitude and distance, from two design values, or as typed."""

from typing import Annotated, Any

import numpy as np
from pydantic import Field

from fragcat_catalog.errors import InputError, blaming, listed, quoted
from fragcat_catalog.fields import NOT_BOOLEAN, Frozen, require_rising
from fragcat_catalog.inputs import Asked
from fragcat_catalog.text import _, coded, field_name, input_name
from fragcat_compute.earthquakes import as08
from fragcat_compute.earthquakes.spectra import Spectrum, design_spectrum, tabulated_spectrum
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.inputs import InG, in_unit, or_text

Kilometres = Annotated[float, Field(ge=0, le=2000), in_unit("km")]


class SpectrumPoint(Frozen):
    period: Annotated[float, Field(ge=0, le=100), in_unit("s"), Asked(_("Period (s)"))]
    sa: Annotated[InG, Field(gt=0), Asked("SA (g)")]


def _point_from_text(value: str) -> dict[str, Any]:
    period, found, sa = value.partition("=")
    if not found:
        raise InputError(
            _(
                "{value} is not a point of a spectrum. Write it as in '0.3=0.8 g'.",
                value=quoted(value),
            )
        )
    return {"period": period, "sa": sa}


class Shaking(Frozen):
    """One earthquake."""

    magnitude: Annotated[
        Annotated[float, Field(ge=3, le=10), NOT_BOOLEAN] | None, Asked(_("Magnitude"))
    ] = None
    """The moment magnitude, for the model of Abrahamson & Silva (2008)."""
    distance: Annotated[Kilometres | None, Asked(_("Distance (km)"))] = None
    """The closest distance to the rupture, in km."""
    sa_short: Annotated[InG | None, Asked(_("Short-period SA (g)"))] = None
    """A design spectrum's acceleration on its plateau at short periods, in g."""
    sa_1s: Annotated[InG | None, Asked(_("SA at 1 s (g)"))] = None
    """A design spectrum's acceleration at 1 s, in g."""
    spectrum: Annotated[
        tuple[
            Annotated[
                SpectrumPoint,
                or_text(SpectrumPoint, _point_from_text),
            ],
            ...,
        ],
        Field(max_length=2000),
        Asked(_("Spectrum")),
    ] = ()
    """A spectrum for 5 % damping. Each point has a period in seconds and an acceleration, as in
    '0.3=0.8 g'."""


class Setting(Frozen):
    """The site and the fault, for an earthquake given by magnitude and distance."""

    vs30: Annotated[float, Field(ge=50, le=4000), in_unit("m/s"), Asked("Vs30 (m/s)")] = 760
    """The mean shear-wave velocity in the top 30 m of the ground, in m/s."""
    vs30_measured: Annotated[bool, Asked(_("Vs30 was measured"))] = False
    """Whether Vs30 was measured. It changes only the scatter."""
    z1: Annotated[
        Annotated[float, Field(ge=0, le=20_000), in_unit("m")] | None,
        Asked(_("Depth to 1,000 m/s (m)")),
    ] = None
    """The depth, in m, at which the shear-wave velocity reaches 1,000 m/s. The default is the usual
    depth for the site's Vs30."""
    rake: Annotated[
        float, Field(ge=-180, le=180), NOT_BOOLEAN, Asked(_("Rake (°)"), _("0 is strike-slip."))
    ] = 0
    """The direction of slip, in degrees. It is 0 for a strike-slip fault, 90 for a reverse fault
    and -90 for a normal fault."""
    dip: Annotated[float, Field(gt=0, le=90), NOT_BOOLEAN, Asked(_("Dip (°)"))] = 90
    """The dip of the fault, in degrees. A dip below 90 needs rx, and a site on the hanging wall
    also needs rjb and width."""
    ztor: Annotated[Kilometres, Asked(_("Depth to the rupture (km)"))] = 0
    """The depth to the top of the rupture, in km."""
    rx: Annotated[
        Annotated[float, Field(ge=-2000, le=2000), in_unit("km")] | None, Asked("Rx (km)")
    ] = None
    """The horizontal distance from the rupture's top edge, in km. It is positive on the hanging
    wall."""
    rjb: Annotated[Kilometres | None, Asked("Rjb (km)")] = None
    """The distance to the rupture's projection on the surface, in km."""
    width: Annotated[Annotated[Kilometres, Field(gt=0)] | None, Asked(_("Rupture width (km)"))] = (
        None
    )
    """The width of the rupture down its dip, in km."""
    epsilon: Annotated[
        float, Field(ge=-4, le=4), NOT_BOOLEAN, Asked(_("Standard deviations above the median"))
    ] = 0
    """The number of standard deviations by which the spectrum lies above the median."""


def spectrum_of(context: Context, event: Shaking, setting: Setting) -> tuple[Spectrum, str]:
    """The spectrum, and a description that states every assumption."""
    ways = {
        "magnitude": (event.magnitude, event.distance),
        "sa_short": (event.sa_short, event.sa_1s),
        "spectrum": (event.spectrum or None,),
    }
    used = [name for name, values in ways.items() if any(value is not None for value in values)]
    if len(used) != 1 or None in ways[used[0]]:
        raise InputError(
            _(
                "Give one of: {--magnitude} and {--distance}; {--sa-short} and {--sa-1s}; or "
                "{--spectrum}."
            ),
            used[0] if used else "magnitude",
        )
    if event.magnitude is not None and event.distance is not None:
        return _from_scenario(context, event.magnitude, event.distance, setting)
    if event.sa_short is not None and event.sa_1s is not None:
        text = _(
            "a design spectrum with {short:.4g} g at short periods and {long:.4g} g at 1 s",
            short=event.sa_short,
            long=event.sa_1s,
        )
        return design_spectrum(event.sa_short, event.sa_1s), text
    periods, accelerations = np.array(
        sorted((point.period, point.sa) for point in event.spectrum)
    ).T
    with blaming("spectrum"):
        if len(periods) < 2:
            raise InputError(_("A spectrum needs at least two points."))
        require_rising(periods.tolist(), "periods")
    text = _("a typed spectrum from {first:g} to {last:g} s", first=periods[0], last=periods[-1])
    return tabulated_spectrum(periods, accelerations), text


def _from_scenario(
    context: Context, magnitude: float, distance: float, setting: Setting
) -> tuple[Spectrum, str]:
    needed = (
        [] if setting.dip == 90 else ["rx", "rjb", "width"] if (setting.rx or 0) > 0 else ["rx"]
    )
    if missing := [name for name in needed if getattr(setting, name) is None]:
        raise InputError(
            _("A dipping fault also needs {missing}.", missing=listed([*map(input_name, missing)])),
            missing[0],
        )
    if distance < max(setting.ztor, setting.rjb or 0):
        raise InputError(
            _("The distance to the rupture cannot be less than {--ztor} or {--rjb}."), "distance"
        )
    stated = {name: getattr(setting, name) for name in Setting.model_fields if name != "epsilon"}
    scenario = as08.Scenario(
        magnitude, distance, **{k: v for k, v in stated.items() if v is not None}
    )
    for name, (low, high, unit) in as08.VALID_RANGES.items():
        if not low <= getattr(scenario, name) <= high:
            context.warn(
                coded(
                    "outside-valid-range",
                    _(
                        "A {name} of {value:g}{unit} is outside the valid range of the "
                        "ground-motion model ({low:g} to {high:g}{unit}).",
                        name=field_name(name),
                        value=getattr(scenario, name),
                        unit=unit,
                        low=low,
                        high=high,
                    ),
                )
            )
    median, sigma = as08.spectrum(scenario)
    level = f"{setting.epsilon:+g} σ" if setting.epsilon else field_name("median")
    text = _(
        "M {magnitude:g} at {distance:g} km ({level}; Vs30 {vs30:g} m/s, rake {rake:g}°, dip "
        "{dip:g}°, Ztor {ztor:g} km)",
        magnitude=magnitude,
        distance=distance,
        level=level,
        **stated,
    )
    return tabulated_spectrum(as08.periods(), median * np.exp(setting.epsilon * sigma)), text
