"""The building that a request means: its class, its code level and whose capacity it uses."""

from dataclasses import dataclass
from typing import Annotated

from fragcat_catalog.errors import AmbiguousError, InputError
from fragcat_catalog.inputs import Asked
from fragcat_catalog.records import BuildingClass
from fragcat_catalog.text import _, joined, term
from fragcat_compute.queries.classes.class_choice import (
    Class,
    ClassChoice,
    ClassInput,
    checked_code_level,
    find_class,
)
from fragcat_compute.queries.classes.code_levels import (
    AgeInput,
    level_by_year,
    nearest_weaker,
    rule_for,
)
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.inputs import Occupancy

COUNTERPART_LEVEL = "pre"


class BuildingInput(AgeInput, ClassInput):
    occupancy: Annotated[Occupancy | None, Asked(_("Use"), blank=_("not known"))] = None
    """The building's use, such as RES1 or COM4. It chooses the repair costs, and adds losses and
    casualties to the result."""


@dataclass(frozen=True)
class Building:
    choice: ClassChoice
    counterpart: ClassChoice | None = None
    """The class whose capacity curve it borrows."""
    level_why: tuple[str, ...] = ()

    @property
    def with_capacity(self) -> ClassChoice:
        return self.counterpart or self.choice

    @property
    def code_level(self) -> str | None:
        return self.choice.code_level or self.with_capacity.code_level


def choose_building(
    context: Context, request: BuildingInput, rule_of_place: str | None, *, by_spectrum: bool
) -> Building:
    """With a spectrum, a class with no capacity curve borrows its counterpart's."""
    found, why = find_class(context, request)
    lender = counterpart_of(context, found, request.storeys) if by_spectrum else None
    level, level_why = _code_level(context, request, rule_of_place, found, lender or found)
    if lender is None:
        return Building(
            ClassChoice(found, checked_code_level(found, level), [why]), None, level_why
        )
    own_level = checked_code_level(found, level) if found.content.code_levels else None
    return borrowing(ClassChoice(found, own_level, [why]), lender, level, level_why)


def borrowing(
    choice: ClassChoice, lender: Class, level: str | None, level_why: tuple[str, ...] = ()
) -> Building:
    if level is None and COUNTERPART_LEVEL in lender.content.code_levels:
        level = COUNTERPART_LEVEL
        level_why = (_("With no code level and no year, a borrowed capacity curve is pre-code."),)
    why = _(
        "{id} has no capacity curve, so it borrows that of {other_id}. The pairing is an "
        "assumption.",
        id=choice.revision.id,
        other_id=lender.id,
    )
    return Building(
        choice, ClassChoice(lender, checked_code_level(lender, level), [why]), level_why
    )


def has_own_capacity(building: BuildingClass) -> bool:
    return any(link.role == "capacity" for link in building.served_by)


def counterpart_of(context: Context, found: Class, storeys: int | None) -> Class | None:
    references = found.content.counterparts
    if not references or has_own_capacity(found.content):
        return None

    def has_the_storeys(reference: str) -> bool:
        band = context.consider(reference).content.asset.storeys
        return storeys is not None and band is not None and storeys in band

    return context.use(
        next(filter(has_the_storeys, references), references[0]), BuildingClass, "class"
    )


def _code_level(
    context: Context, request: BuildingInput, rule_of_place: str | None, found: Class, owner: Class
) -> tuple[str | None, tuple[str, ...]]:
    """`owner` is the class that has the levels."""
    levels = owner.content.code_levels
    if request.year_built is None:
        if request.ubc_zone or request.total_floor_area or request.code_rule:
            context.warn(
                _("The UBC zone, the floor area and the code rule count only with a year.")
            )
        return request.code_level, ()
    if request.code_level or not levels:
        context.warn(
            _("The year was not used, because a code level was given.")
            if levels
            else _("The year was not used, because the class has no code levels.")
        )
        return request.code_level, ()
    if (rule := rule_for(context, request, rule_of_place)) is None:
        raise _needs_a_level(owner, _("No rule gives the code level of a year at this site."))
    level, why = level_by_year(
        context, rule, request, found.content, request.storeys, request.occupancy
    )
    if level is None or (available := nearest_weaker(level, levels)) is None:
        raise _needs_a_level(owner, why[0])
    if available != level:
        why.append(
            _(
                "{id} has no code level {level}, so the next weaker one is used.",
                id=owner.id,
                level=term("code_level", level),
            )
        )
    return available, tuple(why)


def _needs_a_level(owner: Class, reason: str) -> InputError:
    try:
        checked_code_level(owner, None)
    except AmbiguousError as error:
        return AmbiguousError(joined(" ", [reason, str(error)]), error.field, error.candidates)
    return InputError(reason, "code_level")
