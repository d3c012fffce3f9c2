"""The frame solver against OpenSeesPy, which is an oracle and never a dependency.

Run it from the checkout, in an environment of its own with openseespy, numpy and scipy:

    PYTHONPATH=. python benchmarks/derive_opensees.py [--write]

`--write` renews the reference values that the tests read.
"""

import json
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import openseespy.opensees as ops
from scipy.constants import g as GRAVITY

from fragcat_compute.arrays import Floats
from fragcat_compute.dynamics.frame import Braces, Frame, assemble
from fragcat_compute.dynamics.ground import Motion
from fragcat_compute.dynamics.structure import BoucWenParameters, Structure, oscillator
from fragcat_compute.dynamics.time_history import run_histories

REFERENCE = Path(__file__).parents[1] / "tests" / "validation" / "opensees.json"
TIMES = np.arange(1, 81) / 10
STEP = 0.0002
RIGID_AREA = 1e15

# Everything that a test needs to repeat each case, in SI units.
SINES = [[2.0, 0.9], [2.5, 1.7], [2.0, 3.1], [1.5, 5.3]]
FRAME: dict[str, Any] = {
    "heights": [4.0, 3.5, 3.0],
    "bays": [6.0, 4.5],
    "masses": [55e3, 50e3, 40e3],
    "column_rigidity": [[6e7, 7e7, 5e7], [4e7, 5e7, 4e7], [3e7, 3e7, 2.5e7]],
    "column_strength": [[3e5, 3.5e5, 2.8e5], [2.2e5, 2.6e5, 2e5], [1.5e5, 1.6e5, 1.2e5]],
    "beam_rigidity": [[7e7, 6e7], [6e7, 5e7], [4e7, 3e7]],
    "beam_strength": [[2.5e5, 2.2e5], [2e5, 1.8e5], [1.2e5, 1e5]],
}
FRAME_LAW = BoucWenParameters(0.05, 0.01, 0.005, 2)
BRACES = Braces((0, 1), (1,), 1e-3, 200e9, 250e6, 0.02)
OSCILLATOR = {"period": 0.6, "damping_ratio": 0.05, "yield_displacement": 0.015}
OSCILLATOR_LAWS = [
    BoucWenParameters(0.05, 0, 0, 1),
    BoucWenParameters(0.05, 0, 0, 2),
    BoucWenParameters(0.1, 0.02, 0.01, 2),
]


def motion() -> Motion:
    """Sines of given amplitude (m/s²) and frequency (Hz), under a half sine of 8 s."""
    times = np.arange(801) / 100
    waves = sum(size * np.sin(2 * np.pi * hertz * times) for size, hertz in SINES)
    return Motion(0.01, waves * np.sin(np.pi * times / 8))


def bouc_wen(tag: int, stiffness: float, yielding: float, law: BoucWenParameters) -> None:
    shape, unit = 0.5 / yielding**law.sharpness, stiffness * yielding**2
    decays = (0.0, law.strength_decay / unit, law.stiffness_decay / unit)
    ops.uniaxialMaterial(
        "BoucWen", tag, law.post_yield_ratio, stiffness, law.sharpness, shape, shape, 1.0, *decays
    )


def history(nodes: list[int], damping_ratio: float) -> Floats:
    """The nodes' displacements at `TIMES`, by Newmark's average acceleration."""
    ops.eigen("-fullGenLapack", len(nodes))
    ops.modalDamping(damping_ratio)
    ops.timeSeries("Path", 1, "-dt", 0.01, "-values", *motion().acceleration.tolist())
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.constraints("Transformation")
    ops.system("FullGeneral")
    ops.test("NormDispIncr", 1e-9, 100)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    found = []
    for _ in TIMES:
        if ops.analyze(round(0.1 / STEP), STEP):
            raise RuntimeError("OpenSees did not converge.")
        found.append([ops.nodeDisp(node, 1) for node in nodes])
    return np.array(found)


def oscillator_history(law: BoucWenParameters) -> Floats:
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(1, 0.0)
    ops.node(2, 0.0, "-mass", 1.0)
    ops.fix(1, 1)
    bouc_wen(1, (2 * np.pi / OSCILLATOR["period"]) ** 2, OSCILLATOR["yield_displacement"], law)
    ops.element("zeroLength", 1, 1, 2, "-mat", 1, "-dir", 1)
    return history([2], OSCILLATOR["damping_ratio"])


class OpenSeesFrame:
    """Plain elastic members, or with `hinged` a Bouc-Wen spring at each of their ends."""

    def __init__(self, frame: Frame, braces: Braces | None, hinged: bool, area: float) -> None:
        ops.wipe()
        ops.model("basic", "-ndm", 2, "-ndf", 3)
        ops.geomTransf("Linear", 1)
        self.frame, self.hinged, self.area, self.tags = frame, hinged, area, iter(range(1000, 9999))
        ys, xs = (np.r_[0, np.cumsum(sizes)] for sizes in (frame.heights, frame.bays))
        for floor, line in np.ndindex(len(ys), len(xs)):
            ops.node(10 * floor + line + 1, xs[line], ys[floor])
            if not floor:
                ops.fix(line + 1, 1, 1, 1)
        self.floors = [10 * floor + 1 for floor in range(1, len(ys))]
        for storey, left in enumerate(self.floors):
            ops.mass(left, frame.masses[storey], 0.0, 0.0)
            for at in range(len(xs)):
                column = frame.column_rigidity[storey, at], frame.column_strength[storey, at]
                self.member(left + at - 10, left + at, *column)
            for at in range(len(xs) - 1):
                beam = frame.beam_rigidity[storey, at], frame.beam_strength[storey, at]
                self.member(left + at, left + at + 1, *beam)
            if frame.p_delta:
                tag, weight = next(self.tags), GRAVITY * frame.masses[storey:].sum()
                ops.uniaxialMaterial("Elastic", tag, -weight / frame.heights[storey])
                orient = ("-orient", 1.0, 0.0, 0.0, 0.0, 1.0, 0.0)
                ops.element("zeroLength", tag, left - 10, left, "-mat", tag, "-dir", 1, *orient)
        if braces:
            for storey, bay in ((s, b) for s in braces.storeys for b in braces.bays):
                tag, foot = next(self.tags), 10 * storey + bay + 1
                strain = braces.yield_strength / braces.modulus
                bouc_wen(tag, braces.modulus, strain, BoucWenParameters(braces.post_yield_ratio))
                ops.element("Truss", tag, foot, foot + 11, braces.area, tag)

    def member(self, start: int, end: int, rigidity: float, strength: float) -> None:
        if not self.hinged:
            ops.element("elasticBeamColumn", next(self.tags), start, end, self.area, 1, rigidity, 1)
            return
        length = float(np.hypot(*np.subtract(ops.nodeCoord(end), ops.nodeCoord(start))))
        stiffness, inner = 6 * rigidity / length, [next(self.tags), next(self.tags)]
        for joint, tag in zip((start, end), inner, strict=True):
            ops.node(tag, *ops.nodeCoord(joint))
            ops.equalDOF(joint, tag, 1, 2)
            bouc_wen(tag, stiffness, strength / stiffness, self.frame.law)
            ops.element("zeroLength", tag, joint, tag, "-mat", tag, "-dir", 6)
        # The member less its hinges: all but rigid in double curvature, and 3 EI/L in single.
        near, far = (6e4 + 3) / 2, (6e4 - 3) / 2
        tag = next(self.tags)
        ops.element("ModElasticBeam2d", tag, *inner, self.area, 1.0, rigidity, near, near, far, 1)

    def periods(self) -> Floats:
        return np.asarray(2 * np.pi / np.sqrt(ops.eigen("-fullGenLapack", len(self.floors))))


def compared(name: str, structure: Structure, theirs: Floats) -> list[list[float]]:
    ours = run_histories([structure], [motion()], keep_at=TIMES).drift[0]
    drift = theirs @ structure.drift.T
    gap = np.abs(ours - drift).max(axis=0) / np.abs(drift).max(axis=0)
    print(f"{name}: off by {100 * gap.max():.2f} % of the peak, which is {np.abs(drift).max():.4f}")
    return [[float(f"{value:.5g}") for value in row] for row in theirs.T]


def main() -> None:
    arrays: dict[str, Any] = {name: np.array(values) for name, values in FRAME.items()}
    frame = Frame(**arrays, law=FRAME_LAW, damping_ratio=0.05, p_delta=True)
    found: dict[str, Any] = {"periods": {}, "frame_displacements": {}, "oscillators": []}
    for name, own, braces in [
        ("bare", replace(frame, p_delta=False), None),
        ("p-delta", frame, None),
        ("braced", frame, BRACES),
    ]:
        ours = assemble(own, braces).periods
        theirs = OpenSeesFrame(own, braces, False, RIGID_AREA).periods()
        real = OpenSeesFrame(own, braces, False, 5e9).periods()
        found["periods"][name] = [float(f"{period:.6g}") for period in theirs]
        print(
            f"Periods, {name}: off by {100 * np.abs(ours / theirs - 1).max():.4f} %, or by "
            f"{100 * np.abs(ours / real - 1).max():.2f} % if members stretch (EA = 5 GN)"
        )
    for law in OSCILLATOR_LAWS:
        theirs = oscillator_history(law)
        kept = compared(f"Oscillator, {law}", oscillator(**OSCILLATOR, law=law), theirs)
        found["oscillators"].append({"law": vars(law), "displacement": kept[0]})
    for name, braces in (("p-delta", None), ("braced", BRACES)):
        theirs = history(OpenSeesFrame(frame, braces, True, 1e13).floors, frame.damping_ratio)
        found["frame_displacements"][name] = compared(name, assemble(frame, braces), theirs)
    if "--write" in sys.argv:
        inputs = {"sines": SINES, "frame": FRAME, "law": vars(FRAME_LAW), "braces": vars(BRACES)}
        source = f"Computed by OpenSees {ops.version()}, with benchmarks/derive_opensees.py"
        document = {"source": source, **inputs, "oscillator": OSCILLATOR, **found}
        lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in document.items()]
        REFERENCE.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    main()
