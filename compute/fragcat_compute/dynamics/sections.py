"""Rectangular reinforced-concrete sections in bending, with no axial load."""

import math

from fragcat_compute.errors import CalculationError

EFFECTIVE_DEPTH = 0.9


def concrete_modulus(strength: float) -> float:
    """4700 √f'c, where both are in MPa."""
    return 4700e6 * math.sqrt(strength / 1e6)


def yield_moment(
    width: float, depth: float, steel_ratio: float, concrete: float, steel: float
) -> float:
    """By the rectangular stress block. The ratio is the tension steel's area over b d."""
    index = steel_ratio * steel / concrete
    if index > 0.85:
        raise CalculationError(
            "A section with {steel_percent:g} % of steel crushes {strength_mpa:.3g} MPa concrete "
            "before it yields. Give its yield_moment.",
            steel_percent=100 * steel_ratio,
            strength_mpa=concrete / 1e6,
        )
    return index * concrete * width * (EFFECTIVE_DEPTH * depth) ** 2 * (1 - index / 1.7)
