"""What a request says about the rules, and about buildings whose own cells are empty."""

from typing import Annotated, Literal

from fragcat_catalog.fields import Frozen, Keyword, Name
from fragcat_catalog.ids import RecordReference
from fragcat_catalog.inputs import Asked
from fragcat_catalog.text import _
from fragcat_catalog.vocabulary import CodeLevel


class ClassRuleInput(Frozen):
    class_rule: Annotated[
        RecordReference | None,
        Asked(_("Class rule"), kinds=("class rule",), blank=_("the inventory's own, if any")),
    ] = None
    """The id of the rule that gives classes from the structure, use, storeys and year."""
    code_rule: Annotated[
        RecordReference | None,
        Asked(_("Code rule"), kinds=("code rule",), blank=_("the class rule's own")),
    ] = None
    """The id of the rule that turns the year into a code level. The default is the class rule's."""
    region: Annotated[Name | None, Asked(_("State or region"), _("Such as Texas or TX"))] = None
    """The region that a class rule asks for, such as a US state, where the inventory gives none."""
    ubc_zone: Annotated[
        Name | None, Asked(_("UBC zone"), _("With a year in the USA"), blank=_("not known"))
    ] = None
    """The seismic zone of the Uniform Building Code, which is 1, 2A, 2B, 3 or 4. It is used with a
    year in the USA."""
    scheme: Keyword | None = None
    """The scheme of the class codes, where the inventory gives none."""
    code_level: CodeLevel | None = None
    """The seismic code level of the classes that need one, where the inventory gives none."""
    occupancy: Name | None = None
    """The occupancy whose repair costs to use, where the inventory gives none."""


def shipped_rule(
    country: Literal["korea", "usa"], *, flood: bool = False, by_spectrum: bool = True
) -> str:
    """NEMA's classes have no curves on PGA, so without a spectrum Korea gets those of Hazus."""
    if flood:
        return f"{country}.flood-classes"
    return "korea.hazus-classes" if country == "korea" and not by_spectrum else f"{country}.classes"
