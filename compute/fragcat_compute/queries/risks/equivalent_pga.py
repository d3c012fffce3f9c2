"""The caveat that goes with Hazus's building curves on PGA."""

from typing import Any

from fragcat_catalog.records import Fragility
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _, coded, joined
from fragcat_compute.queries.context import Context

_REMEDY = _(
    "The Hazus method is better: give a place or a spectrum, with the class or its curve on SD."
)


def warn_if_equivalent_pga(context: Context, curve: Revision[Any], remedy: str = _REMEDY) -> None:
    record = curve.content
    is_hazus = isinstance(record, Fragility) and record.asset.scheme == "hazus"
    if is_hazus and record.measure.name == "PGA":
        caveat = _(
            "Hazus's equivalent-PGA curves assume that SA(1.0) is 1.5 times PGA, as in a large "
            "earthquake on soil. On rock or in smaller earthquakes they overstate the damage, "
            "often several times, and on very soft soil they can understate it."
        )
        context.warn(coded("equivalent-pga", joined(" ", [caveat, remedy])))
