"""From an inventory's classes to curves and losses, by the rules of the single lookups."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from fragcat_catalog.errors import AmbiguousError, InputError, NotFoundError, listed, quoted
from fragcat_catalog.ids import Reference, id_key
from fragcat_catalog.reading import Reader
from fragcat_catalog.records import BuildingClass, ClassMapping, Consequence, Fragility, Record
from fragcat_catalog.records.building_class import STRUCTURAL
from fragcat_catalog.revision import Revision
from fragcat_catalog.suggestions import near_matches
from fragcat_catalog.text import _
from fragcat_catalog.validating import validated
from fragcat_compute.queries.basics.curves import NamedCurves, curves_of
from fragcat_compute.queries.classes.class_choice import ClassInput, choose_class
from fragcat_compute.queries.classes.class_losses import LossInput, parts_of_class_curve
from fragcat_compute.queries.classes.curve_choice import ClassCurve, Need, choose_curves
from fragcat_compute.queries.classes.loss_parts import Part, curve_parts
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.portfolio.layout import Key
from fragcat_compute.queries.portfolio.request import PortfolioInput


@dataclass(frozen=True)
class Term:
    """One curve of the mixture that an asset stands for. Most assets have just one."""

    pinned: str
    model: NamedCurves
    weight: float
    parts: list[Part]


class RememberingReader(Reader):
    """Thousands of classes share a few hundred records, so each is read once."""

    def __init__(self, reader: Reader) -> None:
        super().__init__(reader.connection, reader.visible, reader.release)
        self.get = cache(super().get)  # type: ignore[method-assign]
        self.all_of_kind = cache(super().all_of_kind)  # type: ignore[method-assign]


class Matcher:
    def __init__(self, context: Context, request: PortfolioInput, *, has_occupants: bool) -> None:
        self.context, self.request, self.has_occupants = context, request, has_occupants
        self.covers: dict[str, None] = {}
        self.mapping = None
        if request.mapping:
            self.mapping = context.use(request.mapping, ClassMapping, "mapping")
        self._entries = self.mapping.content.by_code() if self.mapping else {}

    def terms(self, key: Key, need: Need) -> list[Term]:
        if not key.name:
            raise InputError(_("The class is empty."))
        if self.mapping is None:
            return self._terms_of(key, key.name, need)
        if (entries := self._entries.get(id_key(key.name))) is None:
            codes = [entries[0].code for entries in self._entries.values()]
            raise NotFoundError(
                _("The mapping {id} has no entry for this class.", id=self.mapping.id),
                None,
                near_matches(key.name, codes),
            )
        terms = [
            replace(term, weight=term.weight * entry.weight)
            for entry in entries
            for term in self._terms_of(
                key._replace(code_level=entry.code_level or key.code_level), entry.record, need
            )
        ]
        if len({tuple(name.casefold() for name in term.model.names) for term in terms}) > 1:
            raise InputError(_("It is mapped to curves with different states."))
        return terms

    def _terms_of(self, key: Key, name: str, need: Need) -> list[Term]:
        found = self._record(name, key.scheme or self.request.scheme)
        if found is None or isinstance(found.content, BuildingClass):
            return self._class_terms(key, found.pinned if found else name, name, need)
        curve = self.context.use(self._reference(name), ClassCurve, "class")
        if not need.fits(curve.content.measure):
            raise InputError(
                _(
                    "{id} is on {measure}, but there is only {subject}. Measures do not convert.",
                    id=curve.id,
                    measure=curve.content.measure,
                    subject=need.subject,
                )
            )
        losses = self._losses(key, name, curve)
        parts, covers = curve_parts(self.context, curve, losses.occupancy, losses.consequence)
        self.covers |= dict.fromkeys(
            filter(None, [covers if isinstance(curve.content, Fragility) else ""])
        )
        return [Term(curve.pinned, curves_of(curve.id, curve.content), 1.0, parts)]

    def _reference(self, name: str) -> str:
        return f"{self.request.collection}.{name}" if self.request.collection else name

    def _record(self, name: str, scheme: str | None) -> Revision[Record] | None:
        """None stands for a class code. A class is never guessed from words, as a lookup may."""
        classes = [one.content.asset for one in self.context.reader.all_of_kind("building class")]
        codes = {asset.code for asset in classes if scheme in (None, asset.scheme)}
        if not self.request.collection and id_key(name) in map(id_key, codes):
            return None
        try:
            return self.context.peek(self._reference(name))
        except NotFoundError as error:
            if self.request.collection or "." in name or "@" in name:
                raise
            near = near_matches(name, list(codes)) + error.suggestions
            fault = (
                _(
                    "No record has that id, and no class in the {scheme} scheme has that code.",
                    scheme=scheme,
                )
                if scheme
                else _("No record has that id, and no class has that code.")
            )
            raise NotFoundError(fault, None, near) from None

    def _class_terms(self, key: Key, text: str, name: str, need: Need) -> list[Term]:
        scheme = None if "@" in text else key.scheme or self.request.scheme
        asked = {"class": text, "scheme": scheme, "code_level": key.code_level or None}
        try:
            choice = choose_class(self.context, validated(ClassInput, asked))
        except AmbiguousError as error:
            if error.field != "code_level" or key.code_level or not self.request.code_level:
                raise
            asked["code_level"] = self.request.code_level
            choice = choose_class(self.context, validated(ClassInput, asked))
        curves, __ = choose_curves(self.context, choice, STRUCTURAL, need)
        terms = []
        for curve, weight in curves:
            losses = self._losses(key, name, curve)
            parts, covers = parts_of_class_curve(
                self.context, losses, choice, curve, STRUCTURAL, alone=len(curves) == 1
            )
            self.covers |= dict.fromkeys(covers)
            terms.append(Term(curve.pinned, curves_of(curve.id, curve.content), weight, parts))
        if len({tuple(term.model.names) for term in terms}) > 1:
            raise InputError(_("The curves of this mixture have different states."))
        return terms

    def _losses(self, key: Key, name: str, curve: Revision[Any]) -> LossInput:
        """A vulnerability curve has its own losses, whatever the asset's occupancy."""
        if not isinstance(curve.content, Fragility):
            return LossInput()
        occupancy = key.occupancy or self.request.occupancy
        consequence = None if occupancy else self._consequence(key.name, name)
        stated = {"occupancy": occupancy, "consequence": consequence}
        return validated(LossInput, stated | {"occupants": 1 if self.has_occupants else None})

    def _consequence(self, *names: str) -> str | None:
        """A collection has one per class, under the id that OpenQuake's or pelicun's file gave."""
        start = self.request.consequence
        if start is None:
            return None
        endings = [
            f".{Reference.parse(name).id}{end}"
            for name in names
            for end in ("", ".losses", "-Cost")
        ]
        for ending in ["", *endings]:
            with suppress(InputError):
                if isinstance(self.context.peek(start + ending).content, Consequence):
                    return start + ending
        tried = listed([quoted(start + ending) for ending in ("", endings[0])], "or")
        raise InputError(_("There is no consequence record {tried}.", tried=tried))
