"""The fragility of a building that earlier events have already damaged."""

from typing import Any

import numpy as np

from fragcat_catalog.records import Fragility, Record, parse_record
from fragcat_catalog.revision import Revision
from fragcat_catalog.rounding import rounded
from fragcat_compute.arrays import Floats
from fragcat_compute.damage.states import without_crossings
from fragcat_compute.earthquakes.degradation import combined_exceedance, further_exceedance
from fragcat_compute.queries.basics.curves import NamedCurves, curves_of
from fragcat_compute.queries.basics.sampling import intensity_grid


def at_rest(model: NamedCurves, residual: float) -> Floats:
    """The exceedance with no event. A flood depth of zero is an event, so there it is none."""
    found = model.curves.exceedance(np.array([residual]))
    return np.zeros_like(found) if model.measure.signed else found


def damaged_fragility(
    origin: Revision[Fragility],
    so_far: Floats,
    residual: float,
    derivation: dict[str, Any],
    *,
    by_paper: bool,
) -> Record:
    """`so_far` is the exceedance of each state now, and `residual` is in the record's unit."""
    model = curves_of(origin.id, origin.content)
    grid = intensity_grid([model], model.measure.scale, up_to=0.9999)
    x = np.unique([rounded(value, 6) for value in grid])
    next_event = model.curves.exceedance(x + residual)
    if not by_paper:
        next_event = further_exceedance(next_event, at_rest(model, residual))
    both = np.stack(np.broadcast_arrays(so_far, next_event), axis=-1)
    values = np.round(without_crossings(combined_exceedance(both)), 10)
    caveats = [
        "The curves include the damage already done, so they do not start at zero. Use them for "
        "one further event, not for annual risk."
    ]
    if residual:
        caveats.append(
            "The intensity is the weakened building's own response. Its residual displacement "
            f"({residual:.3g} {model.measure.unit}) is built in."
        )
    states = [
        {
            "name": name,
            "curve": {"form": "tabulated", "intensities": x.tolist(), "values": row.tolist()},
        }
        for name, row in zip(model.names, values, strict=True)
    ]
    return parse_record(
        {
            **origin.content.model_dump(include={"kind", "hazard", "asset", "measure"}),
            "name": f"{origin.content.name[:250]}, already damaged",
            "limit_states": states,
            "provenance": {
                "source": f"Derived from {origin.id}",
                "approach": "analytical",
                "caveats": caveats,
            },
            "derivation": derivation,
        }
    )
