import { _ } from "./phrases.js";
import { loadLibrary } from "./vendor.js";

export async function makeSearchable(select) {
  await loadLibrary("tom-select/tom-select.base.min.js");
  const kinds = select.dataset.searchable.split(",").filter(Boolean);
  const picker = new TomSelect(select, {
    allowEmptyOption: true,
    maxOptions: 200,
    placeholder: _("Type to search"),
    refreshThrottle: 0,
    searchField: ["text", "value", "keywords"],
    render: {
      no_results: () => `<div class="no-results">${_("Nothing fits")}</div>`,
      // Library records share names, so each shows its id too.
      option: (item, escape) =>
        `<div>${escape(item.text)}${kinds.length ? `<div class="id hint">${escape(item.value)}</div>` : ""}</div>`,
    },
    shouldLoad: (text) => kinds.length > 0 && text.length > 1,
    async load(text, done) {
      const found = await searchCatalog(kinds, text).catch(() => []);
      for (const option of found) {
        // The server also matches aliases, so keep the typed words on whatever it found.
        const known = picker.options[option.value];
        if (known) known.keywords = `${known.keywords ?? ""} ${text}`;
      }
      picker.lastQuery = null;
      done(found);
    },
  });
  // The picker has taken over the list's label, so it takes its notes too.
  select.hidden = true;
  for (const name of ["aria-describedby", "aria-invalid"]) {
    if (select.hasAttribute(name)) picker.control_input.setAttribute(name, select.getAttribute(name));
  }
}

async function searchCatalog(kinds, text) {
  const pages = kinds.map(async (kind) => {
    const query = new URLSearchParams({ text, limit: 50, ...(kind && { kind }) });
    return (await (await fetch(`${document.body.dataset.recordsApi}?${query}`)).json()).items ?? [];
  });
  const items = (await Promise.all(pages)).flat();
  const nameOf = (item) => (document.documentElement.lang === "ko" && item.korean_name) || item.name;
  return items.map((item) => ({ value: item.id, text: nameOf(item), optgroup: item.kind, keywords: text }));
}

// A list of suggestions holds only the first records, so what is typed is searched for too.
function suggestRecords({ target }) {
  if (!target.name?.endsWith("_record") || !target.list || target.value.length < 2) return;
  const text = target.value;
  searchCatalog([""], text).then((found) => {
    if (target.value !== text) return;
    target.list.replaceChildren(...found.map((item) => new Option(`${item.text} (${text})`, item.value)));
  }, () => {});
}

export function linkFields(form) {
  form.addEventListener("input", suggestRecords);
  const { class: buildingClass, code_level: codeLevel } = form.elements;
  if (buildingClass && codeLevel) {
    form.addEventListener("change", ({ target }) => offerLevelsOf(form, buildingClass, codeLevel, target));
  }
  for (const measure of form.querySelectorAll("select[name$='measure'], select[name$='.name']")) {
    const units = measure.closest(".fields, form").querySelector("[data-units]");
    if (units) measure.addEventListener("change", () => fitUnit(measure, units));
  }
}

function offerLevelsOf(form, buildingClass, codeLevel, changed) {
  const byClass = (form.elements.by?.value ?? "class") === "class";
  const { levels: own, borrows } = buildingClass.selectedOptions[0]?.dataset ?? {};
  const levels = byClass ? own : undefined;
  // A class that borrows a capacity curve may take a level, but not the one left from another class.
  if (borrows) {
    for (const option of codeLevel.options) option.disabled = false;
    if (changed === buildingClass) codeLevel.value = "";
    return;
  }
  for (const option of codeLevel.options) {
    option.disabled = levels !== undefined && option.value !== "" && !levels.split(",").includes(option.value);
  }
  if (codeLevel.selectedOptions[0].disabled) codeLevel.value = "";
}

function fitUnit(measure, units) {
  const dimension = measure.selectedOptions[0].dataset.dimension;
  const fitting = [...units.options].filter((option) => option.dataset.dimension === dimension);
  if (!dimension || !fitting.length || fitting.some((option) => option.selected)) return;
  fitting[0].selected = true;
}

export function suggestPlaces(box) {
  box.addEventListener("input", async () => {
    const text = box.value.trim();
    const names = await fetch(`${box.dataset.places}?${new URLSearchParams({ text })}`).then((found) => found.json(), () => []);
    if (box.value.trim() !== text) return;
    // A browser hides a suggestion that does not hold the typed text.
    const label = (name) => (name.toLowerCase().includes(text.toLowerCase()) ? "" : text);
    box.list.replaceChildren(...names.map((name) => new Option(label(name), name)));
  });
}
