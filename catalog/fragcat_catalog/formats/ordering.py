"""Other programs let a severer state have a lower median. Such a record is kept, and flagged."""

from fragcat_catalog.curation.incoming import Incoming
from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.source import Fields, Source
from fragcat_catalog.text import _, joined

_CAVEAT = _(
    "In its source, a severer state has a lower median. The milder states are raised to it."
)


def fragility_in_any_order(
    source: Source, own_id: str, stated: Fields, defaults: Fields
) -> Incoming:
    stated = {"kind": "fragility", "medians_out_of_order": False, **stated}
    try:
        return source.incoming(own_id, stated, defaults)
    except InputError:
        provenance = defaults.get("provenance", {})
        provenance = provenance | {"caveats": [*provenance.get("caveats", ()), _CAVEAT]}
        flagged = stated | {"medians_out_of_order": True}
        found = source.incoming(own_id, flagged, defaults | {"provenance": provenance})
    source.warn(joined(": ", [found.id, _CAVEAT]))
    return found
