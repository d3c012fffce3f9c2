"""What is known of a building, and what the rules make of it."""

from typing import NamedTuple

from fragcat_catalog.text import _, bracketed, joined, term


class Attributes(NamedTuple):
    """Empty text and zero stand for what is not known.

    A number is the lowest that no rule tells from the building's own, so that a million buildings
    come to a few thousand of these.
    """

    building_class: str = ""
    scheme: str = ""
    structure: str = ""
    occupancy: str = ""
    region: str = ""
    ubc_zone: str = ""
    code_level: str = ""
    storeys: int = 0
    year: int = 0
    floor_area_m2: float = 0


class Share(NamedTuple):
    record: str
    """The id of a class or a curve, or else the inventory's own word for it."""
    code_level: str = ""
    weight: float = 1
    lender: str = ""
    """The class whose capacity curve it borrows. The code level is then that curve's."""


class Outcome(NamedTuple):
    classes: tuple[Share, ...] = ()
    occupancy: str = ""
    problem: str = ""
    """Why there are no classes."""
    notes: tuple[str, ...] = ()

    def __str__(self) -> str:
        def label(share: Share) -> str:
            name = bracketed(share.record, term("code_level", share.code_level))
            if share.weight == 1:
                return name
            return _("{share:.3g} % {name}", share=100 * share.weight, name=name)

        return self.problem or joined(" + ", map(label, self.classes))
