"""An imported record laid over the one that has its id."""

from typing import Any

from fragcat_catalog.curation.incoming import Incoming
from fragcat_catalog.errors import InputError, blaming
from fragcat_catalog.records import Record, parse_record
from fragcat_catalog.records.purpose import loss_type_of
from fragcat_catalog.text import _, term
from fragcat_catalog.vocabulary import loss_type_named

# How a record was made says nothing about numbers that a file has since replaced.
_ABOUT_THE_NUMBERS = ("derivation", "uncertainty")
_NOT_NUMBERS = {"name", "description", "aliases", "asset", "provenance", "extras"}
_NOT_NUMBERS |= {"hazard", "loss_type"}


def has_same_numbers(existing: Record, one: Incoming) -> bool:
    old, new = (r.model_dump(mode="json", exclude_defaults=True) for r in (existing, one.record))
    for state in (*old.get("limit_states", ()), *new.get("limit_states", ())):
        state.pop("description", None)
    return all(old.get(name) == new.get(name) for name in {*(one.stated or new)} - _NOT_NUMBERS)


def merged_into(existing: Record, one: Incoming) -> Record:
    if existing.kind != one.record.kind:
        raise InputError(
            _(
                "{id} is a {kind} record already. Set {--collection} to another name.",
                id=one.id,
                kind=term("kind", existing.kind),
            ),
            "collection",
        )
    if one.stated is None:
        return one.record
    base = existing.model_dump(mode="json", exclude_defaults=True)
    fresh = one.record.model_dump(mode="json", exclude_defaults=True)
    merged = dict(base)
    for name, value in one.stated.items():
        merged[name] = _merged_field(name, base.get(name), value)
    if "model" in one.stated and not one.is_exported:
        merged["model"] = _with_other_loss_types(base["model"], merged["model"])
    if "loss_type" not in base and loss_type_of(existing) == fresh.get("loss_type"):
        merged.pop("loss_type", None)  # The record says so already, in another way.
    merged = {name: value for name, value in merged.items() if name not in _ABOUT_THE_NUMBERS}
    with blaming("file", f"{one.id}: "):
        kept_limits = base.keys() & {"valid_range", "no_damage_limit"} - one.stated.keys()
        if kept_limits and base["measure"] != fresh["measure"]:
            raise InputError(
                _(
                    "the file changes its measure or unit, but not its valid range or no-damage "
                    "limit, which would then be wrong. Edit the record, or set {--collection} to "
                    "another name."
                )
            )
        record = parse_record(merged)
        now = record.model_dump(mode="json", exclude_defaults=True)
        if any(base.get(name) != now.get(name) for name in one.stated.keys() - _NOT_NUMBERS):
            return record
        return parse_record(base | merged)


def _with_other_loss_types(old: dict[str, Any], new: dict[str, Any]) -> dict[str, Any]:
    """A file of consequences for contents leaves the record's row for the structure."""
    given = {loss_type_named(row["name"]): row for row in new.get("rows", ())}
    stored = {loss_type_named(row["name"]): row for row in old.get("rows", ())}
    is_one_each = None not in given | stored and len(given) == len(new.get("rows", ())) > 0
    if not is_one_each or stored.keys() <= given.keys() or {*old["states"]} != {*new["states"]}:
        return new
    order = [old["states"].index(state) for state in new["states"]]
    kept = {
        name: {
            key: cells if key == "name" else [cells[at] for at in order]
            for key, cells in row.items()
        }
        for name, row in stored.items()
    }
    return new | {"rows": list((kept | given).values())}


def _merged_field(name: str, old: Any, new: Any) -> Any:
    """What a file has no place for stays as it was."""
    if name == "limit_states":
        texts = {state["name"]: state.get("description") for state in old}
        return [{"description": texts.get(state["name"])} | state for state in new]
    is_same_formula = name == "curve" and old["form"] == new["form"] != "tabulated"
    is_partial = is_same_formula or name in ("asset", "provenance", "extras")
    return (old or {}) | new if is_partial else new
