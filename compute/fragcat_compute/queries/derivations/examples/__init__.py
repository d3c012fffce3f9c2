"""The worked examples. Their values are made up, since the papers' own are not available."""

from pathlib import Path

from fragcat_catalog.errors import NotFoundError, listed, quoted
from fragcat_catalog.text import _

# Each chain's example, and a shipped site on its measure.
SITES = {
    "random-vibration": "korea-harbour.pga",
    "time-history": "memphis.sa",
    "site-response": "korea-harbour.pga",
}


def example_text(name: str) -> str:
    if name not in SITES:
        raise NotFoundError(
            _(
                "There is no example {name}. Use {sites}.",
                name=quoted(name),
                sites=listed(list(SITES), "or"),
            )
        )
    return (Path(__file__).parent / f"{name}.toml").read_text(encoding="utf-8")


# The API's examples, which are small enough to answer at once.
_SECTION = {"width": "400 mm", "depth": "400 mm", "steel_ratio": "1 %"}
SMALL_FRAME = {
    "name": "Portal frame",
    "illustrative": True,
    "frame": {
        "bays": ["6 m"],
        "storeys": [{"height": "4 m", "mass": "60 t", "columns": _SECTION, "beams": _SECTION}],
    },
    "ground": {"strong_phase": "5 s", "decay": "2 s"},
    "random_vibration": {"pga": ["0.3 g", "0.5 g", "0.8 g"]},
    "cases": {"count": 10, "pga": ["0.05 g", "0.6 g"]},
}
SMALL_SITE = {
    "name": "Block on clay",
    "illustrative": True,
    "ground": {"strong_phase": "5 s", "decay": "2 s"},
    "cases": {"count": 30, "pga": ["0.1 g", "0.4 g"]},
    "soil": {
        "layers": [
            {
                "thickness": "12 m",
                "velocity": "300 m/s",
                "density": "1.9 t/m3",
                "plasticity_index": 30,
            }
        ],
        "rock": {"velocity": "1000 m/s"},
    },
    "structure": {"frequency": "1.635 Hz", "damping_ratio": "5 %"},
    "limits": [{"name": "serviceability", "displacement": "5 cm"}],
}
