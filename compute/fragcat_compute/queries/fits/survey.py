"""Fragility curves from the damage grades of a survey, for each building class."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from fragcat_catalog.errors import InputError, blaming, first_few, listed, quoted
from fragcat_catalog.fields import Keyword, Name, clean_text, require_distinct
from fragcat_catalog.records.fragility import MAX_STATES, NO_DAMAGE
from fragcat_catalog.text import _, term, terms
from fragcat_catalog.units import normalised
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.declaration import Query
from fragcat_compute.queries.fits import examples
from fragcat_compute.queries.fits.counts import (
    OutcomesInput,
    by_grade,
    fitted_counts,
    refuse_damage_at_zero,
    rounding_caveats,
)
from fragcat_compute.queries.fits.data import Labels
from fragcat_compute.queries.fits.inputs import ONE_OR_MORE
from fragcat_compute.queries.fits.recording import Fitted, Method, fit_result, require_few
from fragcat_compute.queries.fits.results import FitResult
from fragcat_compute.queries.fits.sheet import Sheet, whole

METHOD = Method(
    "fit-survey",
    "a damage survey",
    "empirical",
    [
        _(
            "The intervals take each building as independent and its intensity as exact. With few "
            "events, or intensities from a map, the true uncertainty is larger."
        )
    ],
    group="class",
)
_WORDS = (NO_DAMAGE, "slight", "moderate", "extensive", "complete")
_NUMBERED = re.compile(r"(\D{0,12}?)(\d{1,2})")


class SurveyInput(OutcomesInput):
    grade: Name | None = None
    """The column of damage grades."""
    grades: Annotated[tuple[Name, ...], Field(max_length=MAX_STATES + 1), ONE_OR_MORE] = ()
    """Every grade from no damage upward, as in 'green,yellow,red', unless they are 0, 1, 2."""
    building_class: Name | None = Field(None, alias="class")
    """The column of building classes. Each is fitted alone. Give - for no column."""
    scheme: Keyword | None = None
    """The scheme of the class codes, so that the records can be searched by class."""


def _key(label: str) -> str:
    return whole(label).casefold()


def _evident_order(texts: Sequence[str]) -> list[str]:
    """Only an order that leaves no doubt, also about which grade is undamaged."""
    found = {_key(text): whole(text) for text in texts if text}
    if NO_DAMAGE in found and len(found) > 1 and set(found) <= set(_WORDS):
        return list(_WORDS[: max(map(_WORDS.index, found)) + 1])
    matches = [match for key in found if (match := _NUMBERED.fullmatch(key))]
    numbers = {int(match[2]): found[match[0]] for match in matches}
    is_one_series = len({match[1] for match in matches}) == 1 and len(numbers) == len(found)
    if is_one_series and set(numbers) == set(range(len(numbers))) and len(numbers) <= MAX_STATES:
        return [numbers[number] for number in sorted(numbers)]
    shown = [quoted(text) for text in sorted(found.values())]
    raise InputError(
        _(
            "The grades are {grades}. List them in order with {--grades}, starting with the one "
            "that means no damage, even if no building has it.",
            grades=first_few(shown, 25),
        ),
        "grades",
    )


def _classes(labels: Labels) -> dict[str, NDArray[np.intp]]:
    """The rows of each class. Codes that are only written differently are one class."""
    with blaming("class"):
        codes = [" ".join(normalised(clean_text(text)).split())[:200] for text in labels.texts]
    keys = [code.rstrip(".").casefold() for code in codes]
    spelling = dict(sorted(zip(keys, codes, strict=True), reverse=True))
    require_few(len(spelling), "class")
    order = sorted(spelling)
    position = labels.mapped([order.index(key) for key in keys])
    return {spelling[key]: np.flatnonzero(position == at) for at, key in enumerate(order)}


def _answer(context: Context, request: SurveyInput) -> FitResult:
    sheet = Sheet(request.data)
    level = sheet.required("intensity", request.intensity)
    grade = sheet.required("grade", request.grade)
    building = sheet.optional("class", request.building_class)
    count = sheet.optional("count", request.count)
    sheet.read([level, count], [grade, building])
    intensities, scale = request.intensities(context, sheet, level)
    counts, labels = sheet.counts(count), sheet.labels(grade)
    classes = sheet.labels(building) if building else None
    sheet.raise_faults()

    order = list(request.grades) or _evident_order(labels.texts)
    if len(request.grades) == 1:
        order = [label.strip() for label in re.split("[,;]", order[0]) if label.strip()]
    keys = [_key(label) for label in order]
    require_distinct(keys, "grades")
    grades = labels.mapped([keys.index(k) if k in keys else -1 for k in map(_key, labels.texts)])
    sheet.refuse(
        grades < 0,
        grade,
        lambda row: _(
            "{cell} is not one of the grades {grades}.",
            cell=quoted(labels.texts[labels.codes[row]]),
            grades=listed(order),
        ),
    )
    refuse_damage_at_zero(sheet, level, intensities, grades * counts > 0)
    sheet.raise_faults()
    if len(order) < 2:
        raise InputError(
            _(
                "No failures: every building has the grade {grade}. Add buildings from where the "
                "intensity was higher.",
                grade=order[0],
            ),
            "data",
        )
    names = request.state_names([f"grade {g}" if g.isdecimal() else g for g in order[1:]])
    members = _classes(classes).items() if classes else [(None, np.arange(sheet.size))]
    tables = {
        code: request.compacted([intensities[rows], grades[rows]], counts[rows])
        for code, rows in members
    }
    request.require_quick_at([table[0][0] for table in tables.values()], len(names))

    def fit(code: str | None) -> Fitted:
        (levels, found), sums, digits = tables[code]
        reached = max(int(found[sums > 0].max(initial=0)), 1)
        caveats = rounding_caveats(digits)
        if unreached := names[reached:]:
            caveats.append(
                _(
                    "No failures for {unreached}: no building was damaged so badly, so the curves "
                    "stop at {last}.",
                    unreached=listed(terms("state", unreached)),
                    last=term("state", names[reached - 1]),
                )
            )
        kept = {"intensity": levels, "grade": [order[int(g)] for g in found], "count": sums}
        return fitted_counts(
            request,
            scale,
            names[:reached],
            levels,
            by_grade(found, sums, len(names))[:, : reached + 1],
            kept=kept,
            settings={"grades": order, "states": names, "digits": digits},
            caveats=caveats,
            content={"asset": {"scheme": request.scheme, "code": code}} if request.scheme else {},
        )

    groups = {code: partial(fit, code) for code in tables}
    return fit_result(context, request, METHOD, sheet, groups, kind="fragility", scales=[scale])


QUERY = Query(
    "Fit fragility curves to the damage grades of a survey, for each building class",
    SurveyInput,
    FitResult,
    _answer,
    example={"data": examples.survey()},
)
