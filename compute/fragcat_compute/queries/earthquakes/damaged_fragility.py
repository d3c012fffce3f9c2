"""The fragility of a building that earlier events have already damaged."""

from typing import Any

import numpy as np

from fragcat_catalog.records import Fragility, Record, parse_record
from fragcat_catalog.revision import Revision
from fragcat_catalog.rounding import rounded
from fragcat_compute.arrays import Floats
from fragcat_compute.earthquakes.degradation import combined_exceedance
from fragcat_compute.queries.basics.curves import curves_of
from fragcat_compute.queries.basics.sampling import intensity_grid


def damaged_fragility(
    origin: Revision[Fragility], so_far: Floats, residual: float, derivation: dict[str, Any]
) -> Record:
    """`so_far` is the exceedance of each state now, and `residual` is in the record's unit."""
    model = curves_of(origin.id, origin.content)
    grid = intensity_grid([model], model.measure.scale, up_to=0.9999)
    x = np.unique([rounded(value, 6) for value in grid])
    next_event = model.curves.exceedance(x + residual)
    values = np.round(
        combined_exceedance(np.stack(np.broadcast_arrays(so_far, next_event), axis=-1)), 10
    )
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
