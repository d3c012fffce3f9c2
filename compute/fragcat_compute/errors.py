"""The error of the numerical modules, which know nothing of the catalog."""


class CalculationError(ValueError):
    """The inputs have no meaningful answer. The message says why."""
