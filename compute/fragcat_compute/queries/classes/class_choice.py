"""Which building class a code or a description means. It never guesses between several."""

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
from fragcat_compute.queries.classes.class_traits import (
    code_as_stored,
    high_enough,
    is_too_low,
    own_level,
)
from fragcat_compute.queries.context import Context

Class = Revision[BuildingClass]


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
    if is_too_low(found, request.storeys):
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
    fitting = high_enough(context, fitting, request.storeys)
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


def _second_choices(context: Context, request: ClassInput, chosen: list[Class]) -> list[Class]:
    """Those that fit too, but gave way."""
    if request.scheme or any(one.content.second_choice for one in chosen):
        return []
    return [
        one
        for one in _by_choice(context)[1].values()
        if (not request.storeys or request.storeys in (one.content.asset.storeys or ()))
        and (request.building_class is None or _has_words(context, one, request.building_class))
        and _misfit(one, request) is None
    ]


def fitting_classes(context: Context, request: ClassInput) -> list[Class]:
    """Every class that the request could mean, at any code level."""
    classes, named_by = _fitting(context, request)
    fitting = [one for one in classes if _misfit(one, request) is None]
    if not fitting:
        _require_fit(classes[0], request)
    return fitting if named_by else high_enough(context, fitting, request.storeys)


def _fitting(context: Context, request: ClassInput) -> tuple[list[Class], str | None]:
    """The classes, and whether an id or a code named them."""
    text = request.building_class
    if not (text or request.material or request.system or request.storeys):
        raise InputError(
            _("Name a building class, or describe one by material, system and storeys."), "class"
        )
    # So that a request which had one answer keeps it when a large collection is added.
    first, second = _by_choice(context)
    key = id_key(text or "")
    if key not in second and f"{key}.class" not in second:
        with suppress(NotFoundError):
            return _fitting_among(context, request, list(first.values()))
    return _fitting_among(context, request, known_classes(context))


def _by_choice(context: Context) -> tuple[dict[str, Class], dict[str, Class]]:
    """The first and the second choices, by id. A pinned class is a first choice."""

    def split() -> tuple[dict[str, Class], dict[str, Class]]:
        known = {id_key(one.id): one for one in known_classes(context)}
        second = {
            k: c for k, c in known.items() if c.content.second_choice and k not in context.pins
        }
        return {k: c for k, c in known.items() if k not in second}, second

    key = ("classes by choice", *context.pins.values())
    return context.once(key, lambda: context.reader.remembered(key, split, lambda __: 1 << 18))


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
    classes = by_id or by_code or _by_description(context, request, in_scheme, known)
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


def _by_description(
    context: Context, request: ClassInput, in_scheme: list[Class], known: list[Class]
) -> list[Class]:
    text = request.building_class
    fitting = [c for c in in_scheme if text is None or _has_words(context, c, text)]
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


def _has_words(context: Context, candidate: Class, text: str) -> bool:
    def spaced_terms() -> str:
        return "".join(f" {one}" for one in search_terms(candidate.id, candidate.content))

    own, wanted = context.once(("terms", candidate.pk), spaced_terms), words(text)
    return bool(wanted) and all(f" {word}" in own for word in wanted)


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
