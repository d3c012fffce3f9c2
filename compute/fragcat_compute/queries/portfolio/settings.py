"""What is settled before an inventory's rows are read: its columns, its hazard and its rules."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from fragcat_catalog.errors import InputError, blaming, first_few, listed
from fragcat_catalog.formats.chunks import LargeTable
from fragcat_catalog.formats.headings import Heading
from fragcat_catalog.reading import Reader
from fragcat_catalog.text import _, bracketed, field_name, term
from fragcat_catalog.units import parse_unit
from fragcat_compute.queries.class_rules.classifier import Classifier
from fragcat_compute.queries.class_rules.request import shipped_rule
from fragcat_compute.queries.classes.code_levels import RULE_FOR_UBC_ZONES
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.earthquakes.buildings import METRE
from fragcat_compute.queries.portfolio.hazards import FLOOD_DEPTH, Hazards
from fragcat_compute.queries.portfolio.layout import ATTRIBUTES, FLOOR, Layout
from fragcat_compute.queries.portfolio.loss_types import ROLE_OF, VALUES
from fragcat_compute.queries.portfolio.remembering import RememberingContext
from fragcat_compute.queries.portfolio.request import PortfolioInput
from fragcat_compute.queries.portfolio.sources import hazards_of
from fragcat_compute.queries.portfolio.tables import Inputs, open_inventory

GROUP = "group"
_OF_THE_HAZARD = ("site", "place", "site_class")


@dataclass(frozen=True)
class Settings:
    context: Context
    request: PortfolioInput
    table: LargeTable
    layout: Layout
    hazards: Hazards
    about_job: str | None = None
    """For an OpenQuake job, whose records are not the catalog's."""

    @classmethod
    def of(cls, reader: Reader, request: PortfolioInput, inputs: Inputs) -> "Settings":
        context = RememberingContext(reader, request)
        inventory = open_inventory(inputs.inventory, request)
        context.warnings[:0] = inventory.table.warnings
        layout = Layout.of(context, inventory, request)
        hazards = hazards_of(context, inventory.table, layout, request, inputs)
        settings = cls(
            context, request, inventory.table, _fitted(context, layout, hazards, request), hazards
        )
        settings._warn_about_columns()
        return settings

    @property
    def columns(self) -> dict[str, str | None]:
        """Each heading as it is written, and what it is read as."""
        layout = self.layout
        roles = {
            n: r for r, names in layout.roles.items() if r not in _OF_THE_HAZARD for n in names
        }
        meanings = dict.fromkeys(layout.by[1:], GROUP) | roles | self.hazards.read_as
        by_heading = {layout.written[name]: meaning for name, meaning in meanings.items()}
        return {heading: by_heading.get(heading) for heading in self.table.headings}

    @property
    def units(self) -> dict[str, str]:
        stated = {
            role: a.unit for role, a in self.layout.amounts.items() if a.unit and role != "number"
        }
        return {r: u for r, u in stated.items() if r in VALUES} | {
            name: stated[role]
            for name, role in ROLE_OF.items()
            if role in stated and role in VALUES
        }

    @property
    def notes(self) -> Iterator[str]:
        layout = self.layout
        if self.about_job:
            yield self.about_job
        if layout.source:
            yield _("The headings are those of {source}.", source=layout.source.name)
        if "number" not in layout.roles:
            yield _("No column gives a number of buildings, so each row counts as one.")
        for role, amount in layout.amounts.items():
            if role != "area" and (amount.times or amount.scale != 1 or amount.columns[1:]):
                words = [" + ".join(layout.written[name] for name in amount.columns)]
                words += [layout.written[name] for name in amount.times]
                words += [f"{amount.scale:,.10g}"] * (abs(amount.scale - 1) > 1e-12)
                what = bracketed(field_name(role), amount.unit)
                yield _("For each row, {what} = {product}.", what=what, product=" × ".join(words))
        if "area" in layout.amounts and "value" not in layout.amounts:
            yield _("No column gives a value. For losses in money, set {--value-per-m2}.")
        if layout.time_of_day:
            time = term("time_of_day", layout.time_of_day)
            yield _("The occupants are those of the time of day: {time}.", time=time)
        if "med_yr_blt" in layout.roles.get("year_built", ()):
            yield _("Each year is the median of its census tract, and not the building's own.")
        if FLOOR in layout.roles:
            yield _(
                "Flood depth is taken above the first floor, whose height is {column}, in {unit}. "
                "An asset with no water on the ground is undamaged.",
                column=layout.written[layout.columns[FLOOR]],
                unit=layout.units[FLOOR],
            )
        yield from self.hazards.notes

    def _warn_about_columns(self) -> None:
        layout, request, warn = self.layout, self.request, self.context.warn
        refused = {Heading.parse(text.rpartition("=")[0]).name for text in request.column}
        unread = [
            h for h, as_ in self.columns.items() if not as_ and Heading.parse(h).name not in refused
        ]
        is_per_building = request.value_per == "building" or any(
            "building" in (layout.units.get(role) or "") for role in VALUES
        )
        if "number" not in layout.roles and (is_per_building or (unread and not layout.source)):
            said = _("No column gives a number of buildings, so each row counts as one.")
            left = _(
                'These columns were left out: {names}. Name a count with {--column}, as in "ITS '
                'HEADING=number".',
                names=first_few(unread),
            )
            warn(said + " " + left if unread else said)
        elif unread and layout.amounts.keys().isdisjoint(VALUES) and not layout.source:
            warn(
                _(
                    "No column gives a value, so there is no loss in money. These columns were "
                    'left out: {names}. Name a value with {--column}, as in "ITS HEADING=value".',
                    names=first_few(unread),
                )
            )
        for role in ("class", "number", *VALUES):
            rivals = [n for n, own in layout.rivals.items() if own == role and n not in layout.by]
            if rivals and role in layout.roles:
                warn(
                    _(
                        "{role} was read from {column}, and not from {others}.",
                        role=field_name(role),
                        column=layout.written[layout.columns[role]],
                        others=listed([layout.written[name] for name in rivals]),
                    )
                )


def _fitted(context: Context, layout: Layout, hazards: Hazards, request: PortfolioInput) -> Layout:
    """With the rules for its classes, and without the roles that this run has no use for."""
    is_flood = [measure.name == FLOOD_DEPTH for measure in hazards.measures]
    classifier = _classifier(context, layout, hazards, request, bool(is_flood) and all(is_flood))
    unused = {FLOOR} if (is_flood and not any(is_flood)) or hazards.is_annual else set()
    unused -= set(hazards.keyed)
    if classifier is None:
        unused |= set(ATTRIBUTES)
    elif classifier.rule is None:
        unused |= {"structure", "region"}
    roles = {role: names for role, names in layout.roles.items() if role not in unused}
    if FLOOR in roles:
        heading = layout.written[roles[FLOOR][0]]
        with blaming("file", _("Column {column}", column=heading) + ": "):
            if not (unit := layout.units[FLOOR]):
                raise InputError(_("Put its unit in its heading, as in {name} (m).", name=heading))
            parse_unit(unit).factor_to(METRE)
    return replace(layout, roles=roles, classifier=classifier, keyed=hazards.keyed)


def _classifier(
    context: Context, layout: Layout, hazards: Hazards, request: PortfolioInput, is_flood: bool
) -> Classifier | None:
    roles, source = layout.roles, layout.source
    names_curves = request.mapping or request.collection
    if names_curves and request.class_rule:
        raise InputError(
            _("A class rule names its own classes. Leave {--mapping} and {--collection} out."),
            "class_rule",
        )
    if names_curves:
        if "class" not in roles:
            raise InputError(
                _('Name the column to look up with {--column}, as in "ITS HEADING=class".'), "file"
            )
        return None
    rule = None
    if source and "class" not in roles:
        rule = shipped_rule(source.country, flood=is_flood, by_spectrum=hazards.has_spectrum)
    if not (rule or request.class_rule or {"storeys", "year_built"} & roles.keys()):
        return None
    has_own = request.code_rule or request.ubc_zone or rule or request.class_rule
    defaults = {
        "scheme": request.scheme or (source and source.scheme),
        "code_rule": request.code_rule if has_own else hazards.code_rule,
    }
    if source and source.country == "usa" and "class" in roles and not request.code_level:
        defaults["code_rule"] = defaults["code_rule"] or RULE_FOR_UBC_ZONES
    asked = request.model_copy(update=defaults)
    return Classifier.of(context, asked, rule, by_spectrum=hazards.has_spectrum)
