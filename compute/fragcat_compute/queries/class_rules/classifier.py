"""From columns of attributes to weighted classes, with their code levels and occupancy."""

from collections.abc import Mapping
from typing import Any, Self

import numpy as np

from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.arrow_arrays import from_texts
from fragcat_catalog.records import BuildingClass, ClassRule, CodeRule
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _, coded
from fragcat_compute.arrays import Floats
from fragcat_compute.damage.curve_bank import Indices
from fragcat_compute.queries.class_rules.attributes import occupancy_of
from fragcat_compute.queries.class_rules.building import Attributes, Outcome, Share
from fragcat_compute.queries.class_rules.class_names import ClassNames
from fragcat_compute.queries.class_rules.columns import Column, distinct_rows
from fragcat_compute.queries.class_rules.levels import lender_of, level_of
from fragcat_compute.queries.class_rules.reading import AttributeReader, Unreadable
from fragcat_compute.queries.class_rules.request import ClassRuleInput
from fragcat_compute.queries.class_rules.rows import RuleRows
from fragcat_compute.queries.classes.class_choice import known_classes
from fragcat_compute.queries.classes.code_levels import RULE_FOR_UBC_ZONES
from fragcat_compute.queries.context import Context


class Classifier:
    """It holds all that it needs of the catalog, so another process can use it."""

    def __init__(
        self,
        names: ClassNames,
        request: ClassRuleInput,
        rule: Revision[ClassRule] | None,
        code_rule: Revision[CodeRule] | None,
        by_spectrum: bool,
    ) -> None:
        self._by_spectrum = by_spectrum
        self.rule, self.code_rule, self._names = rule, code_rule, names
        self._rows = RuleRows(rule, names) if rule else None
        self._reader = AttributeReader(names, request, rule, code_rule)
        level_rows = code_rule.content.rows if code_rule else ()
        self._level_uses = {row.occupancy.casefold() for row in level_rows if row.occupancy}
        self._outcomes: dict[tuple[Any, ...], Outcome] = {}
        self._levels: dict[tuple[Any, ...], tuple[Share, list[str]]] = {}

    @classmethod
    def of(
        cls,
        context: Context,
        request: ClassRuleInput,
        default_rule: str | None = None,
        *,
        by_spectrum: bool = True,
    ) -> Self:
        """With a spectrum, a class with no capacity curve borrows its counterpart's."""
        classes, rule, level_rule = list(known_classes(context)), None, request.code_rule
        if reference := request.class_rule or default_rule:
            rule = context.use(reference, ClassRule, "class_rule")
            said = _(
                "The rule {id} assumes each building's classes from its attributes. They are not "
                "surveyed.",
                id=rule.id,
            )
            context.warn(coded("assumed-classes", said))
            level_rule = level_rule or rule.content.code_rule
            pinned: list[Revision[Any]] = [
                context.peek(name) for name in rule.content.class_names if "@" in name
            ]
            classes[:0] = [one for one in pinned if isinstance(one.content, BuildingClass)]
        level_rule = level_rule or (RULE_FOR_UBC_ZONES if request.ubc_zone else None)
        code_rule = context.use(level_rule, CodeRule, "code_rule") if level_rule else None
        return cls(ClassNames(classes), request, rule, code_rule, by_spectrum)

    def classify(
        self, columns: Mapping[str, Column], floor_area_m2: Floats | None = None
    ) -> tuple[Indices, list[Outcome]]:
        """Each row's position among the distinct outcomes, and those outcomes.

        The columns hold text as the file has it, under the names of `reading.COLUMNS`.
        """
        which, combinations = distinct_rows(self._reader.read(columns, floor_area_m2))
        numbers: dict[Outcome, int] = {}
        found = [numbers.setdefault(self._outcome(one), len(numbers)) for one in combinations]
        return np.array(found, dtype=np.intp)[which], list(numbers)

    def outcome(self, floor_area_m2: float | None = None, **cells: str) -> Outcome:
        """That of one building."""
        columns = {name: from_texts([text]) for name, text in cells.items()}
        return self.classify(columns, np.array([floor_area_m2 or np.nan]))[1][0]

    def _outcome(self, values: tuple[Any, ...]) -> Outcome:
        if (found := self._outcomes.get(values)) is None:
            found = self._outcomes[values] = self._despite_faults(Attributes(*values))
        return found

    def _despite_faults(self, building: Attributes) -> Outcome:
        """A cell that cannot be read is a problem only if the answer depends on it."""
        if building.building_class:
            building = building._replace(structure="", region="")
        cells = zip(building._fields, building, strict=True)
        faults = {name: cell.problem for name, cell in cells if isinstance(cell, Unreadable)}
        if problem := faults.get("structure") or faults.get("occupancy"):
            return Outcome(problem=problem)
        if faults:
            building = building._replace(
                **{name: building._field_defaults[name] for name in faults}
            )
        try:
            found = self._classified(building)
        except InputError as error:
            found = Outcome(problem=str(error))
        is_affected = faults and (found.problem or found.notes)
        return Outcome(problem=next(iter(faults.values()))) if is_affected else found

    def _classified(self, building: Attributes) -> Outcome:
        scheme: str | None = building.scheme
        if building.building_class:
            weights = {building.building_class: 1.0}
        elif self.rule and self._rows:
            scheme = self.rule.content.scheme
            weights = self._rows.shares(building)
        else:
            raise InputError(_("The class is empty."))
        # What the level does not depend on is left out, so that far more buildings are alike.
        occupancy = occupancy_of(building.occupancy)
        level_use = occupancy if occupancy.casefold() in self._level_uses else ""
        for_level = building._replace(structure="", region="", occupancy=level_use)
        shares, notes = [], []
        for name, weight in weights.items():
            if (key := (name, scheme, for_level)) not in self._levels:
                self._levels[key] = self._with_level(*key)
            share, own_notes = self._levels[key]
            shares.append(Share(share.record, share.code_level, weight, share.lender))
            notes += own_notes
        return Outcome(tuple(shares), occupancy, "", tuple(dict.fromkeys(notes)))

    def _with_level(
        self, name: str, scheme: str | None, building: Attributes
    ) -> tuple[Share, list[str]]:
        found = self._names.class_of(name, scheme, building.storeys)
        if found is None:
            return Share(name, building.code_level), []
        lender = lender_of(found, building.storeys, self._names) if self._by_spectrum else None
        level, notes = level_of(found, lender or found, building, self.code_rule)
        band = found.content.asset.storeys
        if building.storeys and band and building.storeys not in band:
            notes.append(
                _(
                    "{id} is for {storeys} storeys, but is used at another height.",
                    id=found.id,
                    storeys=band,
                )
            )
        record = found.pinned if "@" in name else found.id
        return Share(record, level, 1, lender.id if lender else ""), notes
