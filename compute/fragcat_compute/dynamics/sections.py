"""Rectangular reinforced-concrete sections in bending, with no axial load."""

import math

from fragcat_compute.errors import CalculationError

EFFECTIVE_DEPTH = 0.9


def concrete_modulus(strength: float) -> float:
    """Return Young's modulus of concrete, E = 4700 √f'c, where the formula has both in MPa.

    Parameters
    ----------
    strength
        The compressive strength f'c, in Pa.

    Returns
    -------
    modulus
        E, in Pa.
    """
    return 4700e6 * math.sqrt(strength / 1e6)


def yield_moment(
    width: float, depth: float, steel_ratio: float, concrete: float, steel: float
) -> float:
    """Return the yield moment of a section, by the rectangular stress block.

        M = ω f'c b d² (1 − ω / 1.7),   with ω = ρ f_y / f'c,   which may be 0.85 at most

    Parameters
    ----------
    width
        The width b, in m.
    depth
        The overall depth, in m. The effective depth d is 0.9 of it.
    steel_ratio
        ρ, the area of the tension steel over b d, as a fraction.
    concrete
        The concrete's compressive strength f'c, in Pa.
    steel
        The steel's yield strength f_y, in Pa.

    Returns
    -------
    moment
        M, in N m.
    """
    steel_index = steel_ratio * steel / concrete
    if steel_index > 0.85:
        raise CalculationError(
            "A section with {steel_percent:g} % of steel crushes {strength_mpa:.3g} MPa concrete "
            "before it yields. Give its yield_moment.",
            steel_percent=100 * steel_ratio,
            strength_mpa=concrete / 1e6,
        )
    return steel_index * concrete * width * (EFFECTIVE_DEPTH * depth) ** 2 * (1 - steel_index / 1.7)
