"""Records as one plain table, in CSV or xlsx, which imports again."""

import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any

from fragcat_catalog.errors import InputError, NoRoomError, is_out_of_room, listed
from fragcat_catalog.formats.csv_writing import FOR_EXCEL, Row, csv_bytes, number
from fragcat_catalog.formats.grids import MAX_ROWS
from fragcat_catalog.formats.output import NotHeldError, Output
from fragcat_catalog.formats.plain import layout
from fragcat_catalog.formats.source import Fields, stated_only
from fragcat_catalog.records import Record
from fragcat_catalog.records.purpose import loss_type_of, peril_of
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _, field_name, term


def write_csv(revisions: Iterable[Revision[Record]], output: Output) -> None:
    output.add_file("", ".csv", csv_bytes(_table(revisions, output), FOR_EXCEL))


def write_xlsx(revisions: Iterable[Revision[Record]], output: Output) -> None:
    output.add_file("", ".xlsx", workbook_bytes(_table(revisions, output)))


def workbook_bytes(rows: Sequence[Row]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    sheet = book.create_sheet("Records")
    sheet.freeze_panes = "B2"
    for at, column in enumerate(zip(*rows[:200], strict=True), 1):
        widest = max(len(str(cell or "")) for cell in column)
        sheet.column_dimensions[get_column_letter(at)].width = min(widest + 2, 40)

    def as_cell(value: str | float | None, *, is_heading: bool) -> Any:
        if value is None:
            return None
        # openpyxl would make a formula of text that starts with =, and cut numbers to 16 digits.
        cell = WriteOnlyCell(sheet, value if isinstance(value, str) else number(value))
        cell.data_type = "s" if isinstance(value, str) else "n"
        if is_heading:
            cell.font = Font(bold=True)
        return cell

    packed = io.BytesIO()
    try:
        for at, row in enumerate(rows):
            sheet.append([as_cell(value, is_heading=at == 0) for value in row])
        book.save(packed)
    except OSError as error:
        _drop_temporary_file(sheet)
        if is_out_of_room(error):
            raise NoRoomError(_("The disk for temporary files")) from None
        raise
    return packed.getvalue()


def _drop_temporary_file(sheet: Any) -> None:
    """On a full disk openpyxl keeps it until the process ends, and then prints a traceback."""
    for part, step in [("_rows", "close"), ("_writer", "close"), ("_writer", "cleanup")]:
        with suppress(OSError, AttributeError, ValueError):
            getattr(getattr(sheet, part), step)()


def _table(revisions: Iterable[Revision[Record]], output: Output) -> list[Row]:
    rows: list[Fields] = []

    def write(revision: Revision[Record]) -> None:
        rows.extend(_rows(revision, output))
        if len(rows) >= MAX_ROWS:
            raise InputError(
                _(
                    "The table would have more than {most:,} rows. Export fewer records, or export "
                    "them as JSON.",
                    most=MAX_ROWS,
                ),
                "format",
            )

    output.each(revisions, write)
    used = {name for row in rows for name, value in row.items() if value is not None}
    columns = [name for name in ("id", "revision", *layout.ALL_COLUMNS[1:]) if name in used]
    return [columns, *([row.get(name) for name in columns] for row in rows)]


def _rows(revision: Revision[Record], output: Output) -> list[Fields]:
    """Each field is taken out of the content as it is written. What is left over is reported."""
    record = revision.content
    content = record.model_dump(mode="json", exclude_defaults=True)
    if record.kind not in _PARTS:
        raise NotHeldError(
            _("A table cannot hold a {kind} record. JSON can.", kind=term("kind", record.kind))
        )
    each = {"id": revision.id, "revision": revision.number, "kind": content.pop("kind")}
    if measure := getattr(record, "measure", None):
        period = "" if measure.period is None else f"({number(measure.period)})"
        each |= {"measure": measure.name + period, "unit": measure.unit}
        del content["measure"]
    if content.get("extras"):  # They may be all that says what it is for, and they are not written.
        purpose = {"loss_type": loss_type_of(record)}
        if record.kind == "consequence":
            purpose["hazard"] = record.hazard or peril_of(record, revision.id)
        content |= stated_only(purpose)
    rows = [each | row for row in _PARTS[record.kind](content)]
    for name, column in layout.RECORD_COLUMNS.items():
        if not column.kinds or record.kind in column.kinds:
            value = _take(content, column.path)
            text = "\n".join(value) if isinstance(value, list) else value
            rows[0][name] = "true" if value is True else text
    if lost := [field_name(name) for name, value in content.items() if _holds_any(value)]:
        output.note(
            _("A table has no place for its {lost}. JSON holds everything.", lost=listed(lost)),
            revision.id,
        )
    return rows


def _take(content: Fields, path: str) -> Any:
    first, __, rest = path.partition(".")
    return _take(content.get(first, {}), rest) if rest else content.pop(first, None)


def _holds_any(value: Any) -> bool:
    return any(map(_holds_any, value.values())) if isinstance(value, dict) else value != []


def _curve(curve: Fields, values: str) -> list[Fields]:
    if curve["form"] != "tabulated":
        return [curve]
    form = "probit-log" if curve.get("interpolation") == "probit-log" else "tabulated"
    points = zip(curve["intensities"], curve["values"], strict=True)
    return [{"form": form, "intensity": x, values: y} for x, y in points]


def _fragility(content: Fields) -> Iterator[Fields]:
    for state in content.pop("limit_states"):
        weights = "; ".join(map(number, state.get("weights", ()))) or None
        if "description" in state:
            content["descriptions_of_states"] = True
        for row in _curve(state["curve"], "exceedance"):
            yield row | {"state": state["name"], "weights": weights}


def _vulnerability(content: Fields) -> Iterator[Fields]:
    rows = _curve(content.pop("curve"), "mean_damage_ratio")
    covs = _take(content, "spread.covs") or [None] * len(rows)
    return (row | {"cov": cov} for row, cov in zip(rows, covs, strict=True))


def _hazard(content: Fields) -> Iterator[Fields]:
    curve = content.pop("curve")
    content |= {name: curve.pop(name, []) for name in ("fitted_to", "valid_periods")}
    return iter(curve["points"] if curve["form"] == "tabulated" else [curve])


def _consequence(content: Fields) -> Iterator[Fields]:
    model, unit = content.pop("model"), content.pop("unit")
    if model["form"] != "by state":
        raise NotHeldError(_("A table holds only consequences with one value per state. JSON can."))
    for row in model["rows"]:
        stds = row.get("stds") or [None] * len(row["values"])
        for state, value, std in zip(model["states"], row["values"], stds, strict=True):
            yield {"state": state, "part": row["name"], "value": value, "std": std, "unit": unit}


def _demand_model(content: Fields) -> Iterator[Fields]:
    if "period" in content["demand"]:
        raise NotHeldError(_("A table cannot hold a demand that has a period. JSON can."))
    yield {"beta": content.pop("beta")}


_PARTS: dict[str, Callable[[Fields], Iterator[Fields]]] = {
    "fragility": _fragility,
    "vulnerability": _vulnerability,
    "hazard": _hazard,
    "consequence": _consequence,
    "demand model": _demand_model,
    "capacity": lambda _content: iter([{}]),
}
