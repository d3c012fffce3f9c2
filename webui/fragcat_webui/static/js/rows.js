// Adding, removing and pasting the rows of an entry table.
import { _ } from "./phrases.js";

const fieldsOf = (row) => [...row.querySelectorAll("input, select")];
const plain = (text) => text.toLowerCase().replace(/[([].*|[\s_-]/g, "").replace("beta", "β");

export function editableRows(table) {
  const body = table.tBodies[0];
  const headings = [...table.tHead.rows[0].cells];
  const blank = body.rows[body.rows.length - 1].cloneNode(true);
  fieldsOf(blank).forEach((field) => field.removeAttribute("aria-invalid"));

  function changed() {
    [...body.rows].forEach((row, index) => {
      fieldsOf(row).forEach((field, column) => field.setAttribute("aria-label", _("{heading}, row {row}", { heading: headings[column].textContent, row: index + 1 })));
      row.querySelector(".insert").setAttribute("aria-label", _("Insert a row above row {row}", { row: index + 1 }));
      row.querySelector(".remove").setAttribute("aria-label", _("Remove row {row}", { row: index + 1 }));
    });
    table.dispatchEvent(new Event("input", { bubbles: true }));
  }

  function addRow(before = null) {
    return withTools(body.insertBefore(blank.cloneNode(true), before));
  }

  function withTools(row) {
    const cell = Object.assign(row.insertCell(), { className: "row-tools" });
    cell.append(
      button("+", "insert", () => fieldsOf(addRow(row))[0].focus()),
      button("×", "remove", () => {
        fieldsOf(row.nextElementSibling ?? row.previousElementSibling ?? addRow())[0].focus();
        row.remove();
      }),
    );
    return row;
  }

  function button(textContent, className, action) {
    const made = Object.assign(document.createElement("button"), { type: "button", textContent, className });
    made.addEventListener("click", () => (action(), changed()));
    return made;
  }

  table.addEventListener("paste", (event) => {
    const lines = event.clipboardData.getData("text").split(/\r\n|\r|\n/).filter((line) => line.trim());
    if (lines.length < 2 && !lines[0]?.includes("\t")) return;
    event.preventDefault();
    const rows = lines.map((line) => line.split("\t").map((cell) => cell.trim()));
    const start = event.target.closest("td");
    const named = rows[0].map((cell) => headings.findIndex((h) => [h.textContent, h.dataset.english, h.dataset.key].map(plain).includes(plain(cell))));
    // A heading row says where each column goes. Without one, they fill rightwards from here.
    const hasHeading = named.filter((column) => column >= 0).length >= Math.min(2, named.length);
    const heading = hasHeading ? rows.shift() : [];
    const lost = new Set();
    rows.forEach((cells, offset) => {
      const fields = fieldsOf(body.rows[start.parentElement.sectionRowIndex + offset] ?? addRow());
      cells.forEach((cell, position) => {
        const field = fields[hasHeading ? named[position] : start.cellIndex + position];
        if (field ? !put(field, cell) : cell) lost.add(heading[position] || _("column {column}", { column: position + 1 }));
      });
    });
    const unit = heading.map((cell) => cell.match(/[([](.+)[)\]]/)?.[1]).find((text) => text && !/^(years?|년)$/.test(text));
    const units = table.closest("form").querySelector(".branch:has(:checked) [data-units], [name='measure.unit']");
    const said = [_("Pasted {count} rows.", { count: rows.length })];
    if (unit && units && put(units, unit)) said.push(_("The unit is set to {unit}.", { unit }));
    else if (unit) said.push(_("Check the unit: the heading says {unit}.", { unit }));
    if (lost.size) said.push(_("Left out: {columns}.", { columns: [...lost].join(", ") }));
    note.textContent = said.join(" ");
    changed();
  });

  const note = Object.assign(document.createElement("span"), { className: "hint", textContent: _("You can paste rows from a spreadsheet.") });
  note.setAttribute("role", "status");
  table.parentElement.after(button(_("Add a row"), "quiet add-row", () => fieldsOf(addRow())[0].focus()), note);
  table.tHead.rows[0].insertCell();
  [...body.rows].forEach(withTools);
  changed();
}

function put(field, text) {
  const option = [...(field.options ?? [])].find((o) => [o.value, o.text, o.text.toLowerCase(), o.dataset.english].includes(text));
  if (field.options && !option) return false;
  field.value = option ? option.value : text;
  return true;
}
