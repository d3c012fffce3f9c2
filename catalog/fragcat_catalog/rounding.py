"""Rounding to significant digits."""


def rounded(value: float, digits: int = 7) -> float:
    return float(f"{value:.{digits}g}")
