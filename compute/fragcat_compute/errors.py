"""The errors and cautions of the numerical modules, which know nothing of the catalog."""


class Remark(Exception):
    """Words for the user. Alone it is a caution, which a result carries and nothing raises."""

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


class CalculationError(Remark, ValueError):
    """The inputs have no meaningful answer. The message says why."""
