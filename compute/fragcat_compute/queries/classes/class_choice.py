"""Which building class a code or a description means. It never guesses between several."""

import math
import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import ConfigDict, Field

from fragcat_catalog.errors import (
    AmbiguousError,
    Candidate,
    InputError,
    NotFoundError,
    listed,
    quoted,
)
from fragcat_catalog.fields import Frozen, Keyword, Name, StoreyCount
from fragcat_catalog.ids import id_key
from fragcat_catalog.inputs import Asked
from fragcat_catalog.records import BuildingClass
from fragcat_catalog.records.names import record_name
from fragcat_catalog.revision import Revision
from fragcat_catalog.search.indexing import search_terms
from fragcat_catalog.search.words import words
from fragcat_catalog.suggestions import near_matches
from fragcat_catalog.text import _, field_name, joined, ngettext, term, terms
from fragcat_catalog.vocabulary import CodeLevel, Material, System
from fragcat_compute.queries.context import Context

Class = Revision[BuildingClass]

_MOST_TIMES_THE_TYPICAL_STOREYS = 3


class ClassInput(Frozen):
    model_config = ConfigDict(validate_by_name=True)

    building_class: Annotated[Name | None, Asked(_("Building class"), blank=_("any"))] = Field(
        default=None, alias="class"
    )
    """A class code such as C1L, the id of a class record, or words such as 'concrete shear
    wall'."""
    scheme: Annotated[Keyword | None, Asked(_("Scheme"), blank=_("any"))] = None
    """The scheme that the code belongs to, such as hazus or nema."""
    material: Annotated[Material | None, Asked(_("Material"), blank=_("any"))] = None
    """The main material of the structure, such as concrete, masonry, steel or wood."""
    system: Annotated[System | None, Asked(_("System"), blank=_("any"))] = None
    """The structural system, such as moment frame, shear wall or infilled frame."""
    storeys: Annotated[StoreyCount | None, Asked(_("Storeys"))] = None
    """The number of storeys."""
    code_level: Annotated[
        CodeLevel | None,
        Asked(
            _("Code level"), _("How well it was designed for earthquakes"), blank=_("not stated")
        ),
    ] = None
    """The level of seismic design, which is high, moderate, low or pre (before any seismic
    code)."""


@dataclass(frozen=True)
class ClassChoice:
    revision: Class
    code_level: str | None
    why: list[str]


def choose_class(context: Context, request: ClassInput) -> ClassChoice:
    found, why = find_class(context, request)
    return ClassChoice(found, checked_code_level(found, request.code_level), [why])


def find_class(context: Context, request: ClassInput) -> tuple[Class, str]:
    """The one class that the request means, and why."""
    text = request.building_class
    fitting, named_by = _fitting(context, request)
    if named_by:
        # A code means nothing without its scheme, so no other input may settle that.
        found = _the_one(fitting, _("The code {code} is in several schemes.", code=text))
        _require_fit(found, request)
        asset = found.content.asset
        names = {"code": asset.code, "scheme": asset.scheme}
        why = (
            _("{code} is a class of the {scheme} scheme.", **names)
            if named_by == "id" or request.scheme
            else _(
                "{code} is a class of the {scheme} scheme, the only scheme with that code.", **names
            )
        )
    else:
        found, why = _described_class(context, request, fitting)
    context.use(found.pinned, BuildingClass, "class")
    if _is_too_low(found, request.storeys):
        context.warn(
            _(
                "{id} stands for low buildings, although its source sets no limit to the storeys. "
                "Its curves may not hold for {count} storeys.",
                id=found.id,
                count=request.storeys,
            )
        )
    return found, why


def _described_class(
    context: Context, request: ClassInput, fitting: list[Class]
) -> tuple[Class, str]:
    fitting = _at_level(fitting, request.code_level)
    fitting = _high_enough(context, fitting, request.storeys)
    others = _second_choices(context, request, fitting)
    values = {"count": len(fitting), "description": _description(request)}
    also = [
        ngettext(
            "{count} class of the {scheme} scheme fits too.",
            "{count} classes of the {scheme} scheme fit too.",
            count,
            scheme=scheme,
        )
        for scheme, count in Counter(one.content.asset.scheme for one in others).items()
    ]
    several = joined(" ", [_("{count} classes fit {description}.", **values), *also])
    found = _the_one(fitting, several)
    if not others:
        return found, _("{id} is the only class that fits {description}.", id=found.id, **values)
    first = _("{id} is the first choice for {description}.", id=found.id, **values)
    return found, joined(" ", [first, *also, _("Set {--scheme} to choose among those.")])


def _at_level(classes: list[Class], level: str | None) -> list[Class]:
    return [c for c in classes if level in c.content.code_levels] or classes


def _is_too_low(candidate: Class, storeys: int | None) -> bool:
    """Hazus gives any height to types of one or two storeys, such as tilt-up walls."""
    band, typical = candidate.content.asset.storeys, candidate.content.typical_storeys
    is_open = band is not None and (band.lowest, band.highest) == (1, None)
    return is_open and (storeys or 0) > _MOST_TIMES_THE_TYPICAL_STOREYS * (typical or math.inf)


def _high_enough(context: Context, classes: list[Class], storeys: int | None) -> list[Class]:
    kept = [c for c in classes if not _is_too_low(c, storeys) or id_key(c.id) in context.pins]
    return classes if len(kept) in (0, len(classes)) or context.follows("any-height") else kept


def _second_choices(context: Context, request: ClassInput, chosen: list[Class]) -> list[Class]:
    """Those that fit too, but gave way."""
    if request.scheme or any(one.content.second_choice for one in chosen):
        return []
    return [
        one
        for one in known_classes(context)
        if one.content.second_choice
        and _misfit(one, request) is None
        and (request.building_class is None or _has_words(one, request.building_class))
    ]


def first_choices(classes: list[Class]) -> list[Class]:
    return [one for one in classes if not one.content.second_choice] or classes


def code_as_stored(text: str) -> str:
    """ESRM20 writes the GEM string CR/LFM+CDL+LFC:10.0/H:2 as CR_LFM-CDL-10_H2."""
    if "/" not in text:
        return text
    text = re.sub(r"LFC:([0-9]+)(\.0+)?", r"\1", text, flags=re.IGNORECASE)
    text = re.sub(r"/H(EX)?:", "/H", text, flags=re.IGNORECASE)
    return text.replace("/", "_").replace("+", "-")


def fitting_classes(context: Context, request: ClassInput) -> list[Class]:
    """Every class that the request could mean, at any code level."""
    classes, named_by = _fitting(context, request)
    fitting = [one for one in classes if _misfit(one, request) is None]
    if not fitting:
        _require_fit(classes[0], request)
    return fitting if named_by else _high_enough(context, fitting, request.storeys)


def _fitting(context: Context, request: ClassInput) -> tuple[list[Class], str | None]:
    """The classes, and whether an id or a code named them."""
    text = request.building_class
    if not (text or request.material or request.system or request.storeys):
        raise InputError(
            _("Name a building class, or describe one by material, system and storeys."), "class"
        )
    known = known_classes(context)
    # So that a request which had one answer keeps it when a large collection is added.
    first = [c for c in known if not c.content.second_choice or id_key(c.id) in context.pins]
    if not (text and "@" not in text and _by_id(context, text, known)):
        with suppress(NotFoundError):
            return _fitting_among(context, request, first)
    return _fitting_among(context, request, known)


def _fitting_among(
    context: Context, request: ClassInput, known: list[Class]
) -> tuple[list[Class], str | None]:
    text = request.building_class
    if request.scheme:
        _require_known(request.scheme, [c.content.asset.scheme for c in known], "scheme")
    by_id = _by_id(context, text, known) if text else []
    in_scheme = [c for c in known if request.scheme in (None, c.content.asset.scheme)]
    codes = {id_key(text), id_key(code_as_stored(text))} if text else set()
    by_code = [c for c in in_scheme if id_key(c.content.asset.code or "") in codes]
    classes = by_id or by_code or _by_description(request, in_scheme, known)
    return _prefer_pinned(context, classes), "id" if by_id else "code" if by_code else None


def linked(context: Context, choice: ClassChoice, role: str, kind: Any) -> Revision[Any] | None:
    links = [
        link
        for link in choice.revision.content.served_by
        if link.role == role and link.code_level in (None, choice.code_level)
    ]
    if len(links) > 1:
        raise InputError(
            _(
                "{id} has several {role} records, and only one can be used.",
                id=choice.revision.id,
                role=term("role", role),
            ),
            "class",
        )
    return context.use(links[0].record, kind, "class") if links else None


def known_classes(context: Context) -> list[Class]:
    def find() -> list[Class]:
        classes = [*context.reader.all_of_kind("building class"), *context.pinned(BuildingClass)]
        return list({id_key(c.id): c for c in classes}.values())

    return context.once("classes", find)


def _by_id(context: Context, text: str, known: list[Class]) -> list[Class]:
    if "@" in text:
        return [context.use(text, BuildingClass, "class")]
    key = id_key(text)
    # A flood curve has the id that its class would have.
    return [c for c in known if id_key(c.id) == key] or [
        c for c in known if id_key(c.id) == f"{key}.class"
    ]


def _prefer_pinned(context: Context, classes: list[Class]) -> list[Class]:
    """So that a saved request keeps its answer when a class that also fits is added."""
    return [c for c in classes if id_key(c.id) in context.pins] or classes


def _the_one(classes: list[Class], problem: str) -> Class:
    if len(classes) == 1:
        return classes[0]
    candidates = [
        Candidate(id=c.id, name=record_name(c.content), inputs={"class": c.id, "scheme": None})
        for c in classes
    ]
    raise AmbiguousError(
        joined(" ", [problem, _("Choose one of them, or narrow it down by {--scheme}.")]),
        "class",
        candidates,
    )


def _covers(actual: str, wanted: str) -> bool:
    """So that 'bearing wall' finds 'unreinforced bearing wall'."""
    return bool(words(wanted)) and set(words(wanted)) <= set(words(actual))


def _misfit(candidate: Class, request: ClassInput) -> tuple[str, str] | None:
    """The first input that the class contradicts, and what the class has instead."""
    asset = candidate.content.asset
    for field in ("scheme", "material", "system"):
        wanted, actual = getattr(request, field), getattr(asset, field)
        if wanted and not _covers(actual or "", wanted):
            return field, term(field, actual) or _("not stated")
    if request.storeys and (asset.storeys is None or request.storeys not in asset.storeys):
        return "storeys", str(asset.storeys or _("not stated"))
    if own_level(candidate) and request.code_level not in (None, asset.code_level):
        return "code_level", term("code_level", asset.code_level)
    return None


def own_level(candidate: Class) -> str | None:
    """The level of a class that has just one, and does not link its curves by level."""
    record = candidate.content
    return None if record.code_levels or record.counterparts else record.asset.code_level


def _require_fit(found: Class, request: ClassInput) -> None:
    if misfit := _misfit(found, request):
        field, actual = misfit
        raise InputError(
            _(
                "{id} does not fit the {field} that you gave ({given}); it has: {actual}.",
                id=found.id,
                field=field_name(field),
                given=term(field, str(getattr(request, field))),
                actual=actual,
            ),
            field,
        )


def _by_description(request: ClassInput, in_scheme: list[Class], known: list[Class]) -> list[Class]:
    text = request.building_class
    fitting = [c for c in in_scheme if text is None or _has_words(c, text)]
    if text and not fitting:
        raise _unknown_class(text, request.scheme, in_scheme, known)
    for field in ("material", "system"):
        if wanted := getattr(request, field):
            _require_known(wanted, [getattr(c.content.asset, field) for c in known], field)
    fitting = [c for c in fitting if _misfit(c, request) is None]
    if not fitting:
        raise NotFoundError(
            _(
                "No class fits {description}. Leave something out.",
                description=_description(request),
            ),
            "class",
        )
    return fitting


def _has_words(candidate: Class, text: str) -> bool:
    terms = search_terms(candidate.id, candidate.content)
    wanted = words(text)
    return bool(wanted) and all(any(term.startswith(word) for term in terms) for word in wanted)


def _unknown_class(
    text: str, scheme: str | None, in_scheme: list[Class], known: list[Class]
) -> NotFoundError:
    elsewhere = [c.id for c in known if id_key(c.content.asset.code or "") == id_key(text)]
    spellings = {c.id if "." in text else c.content.asset.code or "" for c in in_scheme}
    return NotFoundError(
        _(
            "No building class of the {scheme} scheme has the code or the words {text}.",
            scheme=scheme,
            text=quoted(text),
        )
        if scheme
        else _("No building class has the code or the words {text}.", text=quoted(text)),
        "class",
        elsewhere or near_matches(text, list(spellings)),
    )


def _require_known(wanted: str, values: list[str | None], field: str) -> None:
    known = sorted({value for value in values if value})
    if not any(_covers(value, wanted) for value in known):
        raise NotFoundError(
            _(
                "No class has the {field} {wanted}. Use {known}.",
                field=field_name(field),
                wanted=quoted(wanted),
                known=listed(terms(field, known), "or"),
            ),
            field,
        )


def _description(request: ClassInput) -> str:
    parts = [
        request.building_class and quoted(request.building_class),
        request.scheme and _("the {scheme} scheme", scheme=request.scheme),
        term("material", request.material),
        term("system", request.system),
        request.storeys and ngettext("{count} storey", "{count} storeys", request.storeys),
        request.code_level
        and _("the code level {level}", level=term("code_level", request.code_level)),
    ]
    return listed([part for part in parts if part])


def checked_code_level(found: Class, wanted: str | None) -> str | None:
    levels = found.content.code_levels
    if wanted in levels or (wanted in (None, own_level(found)) and not levels):
        return wanted
    if not levels:
        raise InputError(
            _("{id} has no code levels. Leave {--code-level} out.", id=found.id), "code_level"
        )
    names = terms("code_level", levels)
    values = {"id": found.id, "levels": listed(names, "or")}
    candidates = [
        Candidate(
            id=found.id, name=_("Code level {level}", level=name), inputs={"code_level": level}
        )
        for level, name in zip(levels, names, strict=True)
    ]
    raise AmbiguousError(
        _("{id} has no code level {level}. Choose {levels}.", level=quoted(wanted), **values)
        if wanted
        else _("{id} needs a code level. Choose {levels}.", **values),
        "code_level",
        candidates,
    )
