"""The error of the numerical modules, which know nothing of the catalog."""


class CalculationError(ValueError):
    """The inputs have no meaningful answer. The message says why."""

    def __init__(self, template: str, /, **values: float | str) -> None:
        """Keep the wording apart from its values, so that a page can translate it.

        Parameters
        ----------
        template
            Whole English sentences, with a `str.format` placeholder for each value.
        **values
            Numbers, or names that the user gave. Never English words, which would stay English.
        """
        # Unpickling calls the class with the template alone, and then restores the attributes.
        super().__init__(template)
        self.template, self.values = template, values

    def __str__(self) -> str:
        return self.template.format(**self.values)
