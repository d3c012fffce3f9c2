"""A frame model, with one set of material values, as the solvers take it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fragcat_catalog.errors import InputError
from fragcat_catalog.text import _
from fragcat_compute.arrays import Floats
from fragcat_compute.dynamics import sections
from fragcat_compute.dynamics.frame import Braces, Frame, assemble
from fragcat_compute.dynamics.structure import Structure
from fragcat_compute.queries.derivations.frame_model import FrameModel, Member


@dataclass(frozen=True)
class MaterialValues:
    concrete_strength: float
    steel_strength: float
    damping_ratio: float


def mean_materials(model: FrameModel) -> MaterialValues:
    return MaterialValues(**{name: float(variable.mean) for name, variable in model.materials})


def _member(member: Member, values: MaterialValues, mean: MaterialValues) -> tuple[float, float]:
    """The rigidity and the yield moment."""
    concrete, steel = values.concrete_strength, values.steel_strength
    width, depth = member.width or 0, member.depth or 0
    if member.rigidity:
        rigidity = member.rigidity * math.sqrt(concrete / mean.concrete_strength)
    else:
        rigidity = sections.concrete_modulus(concrete) * member.cracked * width * depth**3 / 12
    if member.yield_moment:
        return rigidity, member.yield_moment * steel / mean.steel_strength
    return rigidity, sections.yield_moment(width, depth, member.steel_ratio or 0, concrete, steel)


def frame_of(model: FrameModel, values: MaterialValues | None = None) -> Frame:
    mean, layout = mean_materials(model), model.frame
    storeys, own = layout.each_storey, values or mean

    def table(rows: Sequence[Sequence[Member]], count: int) -> Floats:
        each = [np.resize([_member(one, own, mean) for one in row], (count, 2)) for row in rows]
        return np.moveaxis(np.array(each), 2, 0)

    column_rigidity, column_strength = table([s.columns for s in storeys], len(layout.bays) + 1)
    beam_rigidity, beam_strength = table([s.beams for s in storeys], len(layout.bays))
    return Frame(
        heights=np.array([storey.height for storey in storeys]),
        bays=np.array(layout.bays),
        masses=np.array([storey.mass for storey in storeys]),
        column_rigidity=column_rigidity,
        column_strength=column_strength,
        beam_rigidity=beam_rigidity,
        beam_strength=beam_strength,
        law=model.hinges.law,
        damping_ratio=own.damping_ratio,
        p_delta=layout.p_delta,
    )


def braces_of(model: FrameModel, area: float | None) -> Braces | None:
    if not (model.braces and area):
        return None
    given = model.braces
    storeys = given.storeys or range(1, len(model.frame.each_storey) + 1)
    return Braces(
        storeys=tuple(storey - 1 for storey in storeys),
        bays=tuple(bay - 1 for bay in given.bays),
        area=float(area),
        modulus=float(given.modulus),
        yield_strength=float(given.yield_strength),
        post_yield_ratio=given.post_yield_ratio,
    )


def mean_structure(model: FrameModel, area: float | None = None) -> Structure:
    structure = assemble(frame_of(model), braces_of(model, area))
    if not 0.02 <= (first := structure.periods[0]) <= 20:
        raise InputError(
            _(
                "The frame's first period is {first:.3g} s, which is no building's. Check the "
                "units of its masses and its members.",
                first=first,
            ),
            "model.frame",
        )
    return structure


def asset_of(model: FrameModel, *, is_braced: bool = False) -> dict[str, Any]:
    storeys = len(model.frame.each_storey)
    system = "braced frame" if is_braced else "moment frame"
    return {"system": system, "storeys": {"lowest": storeys, "highest": storeys}}
