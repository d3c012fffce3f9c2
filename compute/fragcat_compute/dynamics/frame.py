"""A planar frame with a hinge at both ends of every member (Lee 1994, equations 6 to 16).

Bases are fixed, members keep their length, and each floor's mass moves sideways as one. A hinge
has the stiffness 6EI/L and the member keeps the rest of its flexibility. So the elastic frame is
exact, and in double curvature a hinge's rotation is its member's chord rotation.
"""

from dataclasses import dataclass, replace

import numpy as np

from fragcat_compute.arrays import Floats
from fragcat_compute.dynamics.structure import BoucWenParameters, Springs, Structure
from fragcat_compute.earthquakes.capacity_spectrum import GRAVITY

_END_MOMENTS = np.array([[4.0, 2.0], [2.0, 4.0]])


@dataclass(frozen=True)
class Frame:
    """Storeys run from the ground up. Members have a row per storey, from left to right."""

    heights: Floats
    """The height of each storey, in m."""
    bays: Floats
    """The width of each bay, in m."""
    masses: Floats
    """The mass of each floor, in kg."""
    column_rigidity: Floats
    """The flexural rigidity EI of each column, in N m²."""
    column_strength: Floats
    """The yield moment of each column, in N m."""
    beam_rigidity: Floats
    """The flexural rigidity EI of each beam, in N m²."""
    beam_strength: Floats
    """The yield moment of each beam, in N m."""
    law: BoucWenParameters
    """The hysteresis of every hinge."""
    damping_ratio: float
    """Of every elastic mode, as a fraction of critical damping."""
    p_delta: bool
    """Whether the weight above each storey lowers its stiffness."""


@dataclass(frozen=True)
class Braces:
    """One diagonal in each of these bays and storeys, which count from 0. None buckles."""

    storeys: tuple[int, ...]
    bays: tuple[int, ...]
    area: float
    """The cross-section of one brace, in m²."""
    modulus: float
    """Young's modulus, in Pa."""
    yield_strength: float
    """The yield stress, in Pa."""
    post_yield_ratio: float
    """The stiffness after yield over that before it."""


def hinge_places(storeys: int, bays: int) -> list[tuple[int, str, int, str]]:
    """Return where each hinge of a frame is, in the order that the solvers use.

    Parameters
    ----------
    storeys, bays
        The numbers of storeys and of bays.

    Returns
    -------
    places
        Each hinge's storey, kind of member, member and end. The numbers count from 1.
    """
    kinds = [("column", bays + 1, ("bottom", "top")), ("beam", bays, ("left", "right"))]
    return [
        (storey + 1, kind, member + 1, end)
        for storey in range(storeys)
        for kind, count, ends in kinds
        for member in range(count)
        for end in ends
    ]


def _end_rotations(frame: Frame, drift: Floats) -> tuple[Floats, Floats]:
    """Each member end's rotation from its chord, by floor displacement and by joint rotation."""
    storeys, lines = frame.column_rigidity.shape
    places = hinge_places(storeys, lines - 1)
    by_floor, by_joint = np.zeros((len(places), storeys)), np.zeros((len(places), storeys * lines))
    for row, (storey, kind, member, end) in enumerate(places):
        if kind == "column":
            by_floor[row] = drift[storey - 1]
        floor, line = storey - (end == "bottom"), member + (end == "right")
        if floor:
            by_joint[row, (floor - 1) * lines + line - 1] = 1
    return by_floor, by_joint


def _unbraced(frame: Frame) -> Structure:
    storeys = len(frame.heights)
    drift = (np.eye(storeys) - np.eye(storeys, k=-1)) / frame.heights[:, None]
    per_length = np.hstack(
        [frame.column_rigidity / frame.heights[:, None], frame.beam_rigidity / frame.bays]
    ).ravel()
    strength = np.hstack([frame.column_strength, frame.beam_strength]).ravel()
    springs = Springs.with_law(np.repeat(6 * per_length, 2), np.repeat(strength, 2), frame.law)

    by_floor, by_joint = _end_rotations(frame, drift)
    moments = np.kron(np.diag(per_length), _END_MOMENTS)
    # The joints have no mass, so each turns until its moments balance (equation 14).
    turning = moments @ by_joint
    moments -= turning @ np.linalg.solve(by_joint.T @ turning, turning.T)
    stiffness = by_floor.T @ moments @ by_floor
    if frame.p_delta:
        weight_above = GRAVITY * np.cumsum(frame.masses[::-1])[::-1]
        stiffness -= drift.T * weight_above * frame.heights @ drift
    rotations = moments / springs.stiffness[:, None]
    return Structure(
        mass=frame.masses,
        stiffness=stiffness,
        damping_ratio=frame.damping_ratio,
        drift=drift,
        springs=springs,
        by_displacement=rotations @ by_floor,
        by_slip=(np.eye(len(rotations)) - rotations) * (1 - springs.post_yield_ratio),
        sharpness=frame.law.sharpness,
    )


def assemble(frame: Frame, braces: Braces | None = None) -> Structure:
    """Return a frame as masses and springs, for the solvers.

    The joints have no mass, so their rotations are removed by static condensation. A brace is a
    spring with the stiffness E A / L along its diagonal.

    Parameters
    ----------
    frame
        The frame, in SI units.
    braces
        Its braces, in SI units, or None.

    Returns
    -------
    structure
        With a mass per floor, and a spring for each hinge and then for each brace.

    References
    ----------
    Lee (1994), "A Study on the Risk Analysis of the RC Structure Subjected to Seismic Loading",
    equations 6 to 16.
    """
    unbraced = _unbraced(frame)
    if braces is None:
        return unbraced
    storey, bay = (grid.ravel() for grid in np.meshgrid(braces.storeys, braces.bays))
    height, width = frame.heights[storey], frame.bays[bay]
    length = np.hypot(height, width)
    elongation = (height * width / length)[:, None] * unbraced.drift[storey]
    stiffness = braces.modulus * braces.area / length
    strength = np.full(len(length), braces.yield_strength * braces.area)
    return replace(
        unbraced,
        stiffness=unbraced.stiffness + elongation.T * stiffness @ elongation,
        springs=unbraced.springs
        + Springs.with_law(stiffness, strength, BoucWenParameters(braces.post_yield_ratio)),
        by_displacement=np.vstack([unbraced.by_displacement, elongation]),
        by_slip=np.pad(unbraced.by_slip, (0, len(length))),
    )
