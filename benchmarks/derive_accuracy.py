"""Equivalent linearisation against Monte Carlo time histories, for the three-storey example.

python -m benchmarks.derive_accuracy [HISTORIES]
"""

import sys
import tempfile
import tomllib
import warnings
from pathlib import Path

import fragcat
from fragcat_compute.queries.derivations.examples import example_text

LEVELS = [f"{pga} g" for pga in (0.1, 0.25, 0.4, 0.55, 0.7, 1, 1.5)]
# Each variant's changes to the example's hinges.
VARIANTS = {
    "The example: sharpness 1, post-yield ratio 5 %": {},
    "Sharpness 2": {"sharpness": 2},
    "Sharpness 2, post-yield ratio 2 %": {"sharpness": 2, "post_yield_ratio": 0.02},
    "Sharpness 2, post-yield ratio 15 %": {"sharpness": 2, "post_yield_ratio": 0.15},
}


def span(values: list[float]) -> str:
    return f"{min(values):.2f} to {max(values):.2f}"


def main(histories: int = 500) -> None:
    warnings.simplefilter("ignore", fragcat.FragcatWarning)
    with tempfile.TemporaryDirectory() as folder, fragcat.open(Path(folder) / "c.db") as catalog:
        for name, changes in VARIANTS.items():
            model = tomllib.loads(example_text("random-vibration"))
            model["hinges"] |= changes
            model["random_vibration"] |= {"pga": LEVELS, "simulations": histories}
            print(f"\n{name}\nPGA (g) | ductility | RMS ratio | mean peak ratio | collapsed")
            for level in catalog.query("derive-random-vibration", model=model)["levels"]:
                check = level["simulation"]
                print(
                    f"{level['pga_g']:g} | {level['mean_ductility']:.1f} | "
                    f"{span(check['rms_ratio'])} | {span(check['peak_ratio'])} | "
                    f"{check['unfinished']}"
                )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
