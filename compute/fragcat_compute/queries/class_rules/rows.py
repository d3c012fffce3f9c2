"""The row of a class rule that a building gets its classes from."""

from collections import defaultdict

from fragcat_catalog.errors import InputError, listed
from fragcat_catalog.records import ClassRule
from fragcat_catalog.records.class_rule import ClassRuleRow, code_key
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _, joined, term
from fragcat_compute.queries.class_rules.attributes import occupancy_of
from fragcat_compute.queries.class_rules.building import Attributes
from fragcat_compute.queries.class_rules.class_names import ClassNames


class RuleRows:
    def __init__(self, rule: Revision[ClassRule], names: ClassNames) -> None:
        self.id, self._rule, self._names = rule.id, rule.content, names
        self._materials = {one.name: one.material for one in self._rule.structures}
        self._within = {one.name: one.within or "" for one in self._rule.regions}
        self._numbers: dict[tuple[str, str], list[int]] = defaultdict(list)
        for number, row in enumerate(self._rule.rows):
            key = code_key(row.structure or ""), code_key(row.occupancy or "")
            self._numbers[key].append(number)

    def shares(self, building: Attributes) -> dict[str, float]:
        """The weights of the last row that fits, which sum to 1.

        A row for some structure, use or floor area is a special case, and is passed over where that
        is not known. A row for some region, height or age is never passed over in that way.
        """
        structures = {"", code_key(building.structure)}
        uses = {"", *map(code_key, (building.occupancy, occupancy_of(building.occupancy)))}
        numbers = [
            n for one in structures for use in uses for n in self._numbers.get((one, use), ())
        ]
        for number in sorted(numbers, reverse=True):
            row = self._rule.rows[number]
            if self._contradicts(row, building) or not (shares := self._kept(row, building)):
                continue
            self._require_known(row, building)
            return {name: share / sum(shares.values()) for name, share in shares.items()}
        raise InputError(self._no_row(building))

    def _contradicts(self, row: ClassRuleRow, building: Attributes) -> bool:
        def is_outside(value: int, lowest: int | None, highest: int | None) -> bool:
            return bool(value) and not (lowest or value) <= value <= (highest or value)

        if row.region and building.region:
            own = map(code_key, (building.region, self._within[building.region]))
            if code_key(row.region) not in own:
                return True
        return (
            is_outside(building.storeys, row.min_storeys, row.max_storeys)
            or is_outside(building.year, row.from_year, row.to_year)
            or building.floor_area_m2 < (row.min_floor_area_m2 or 0)
        )

    def _kept(self, row: ClassRuleRow, building: Attributes) -> dict[str, float]:
        material = None if row.structure else self._materials.get(building.structure)
        if material is None:
            return row.classes

        def could_be(name: str) -> bool:
            classes, __ = self._names.meant_by(name, self._rule.scheme)
            return not classes or any(one.content.asset.material == material for one in classes)

        return {name: share for name, share in row.classes.items() if could_be(name)}

    def _require_known(self, row: ClassRuleRow, building: Attributes) -> None:
        if row.region and not building.region:
            problem = _("The rule {id} needs the state or region. Set {--region}.", id=self.id)
        elif (row.min_storeys or row.max_storeys) and not building.storeys:
            problem = _("The rule {id} needs the number of storeys.", id=self.id)
        elif (row.from_year or row.to_year) and not building.year:
            problem = _("The rule {id} needs the year built.", id=self.id)
        else:
            return
        raise InputError(problem)

    def _no_row(self, building: Attributes) -> str:
        facts = [term("structure", building.structure), building.occupancy]
        if not any(facts):
            return _("The rule {id} needs the structure or the use.", id=self.id)
        lacks_structure = not building.structure and any(row.structure for row in self._rule.rows)
        return joined(
            " ",
            [
                _(
                    "No row of {id} fits this building ({facts}).",
                    id=self.id,
                    facts=listed([fact for fact in facts if fact]),
                ),
                _("Its structure is not known.") if lacks_structure else None,
                _("Give its class, or add a row to the rule."),
            ],
        )
