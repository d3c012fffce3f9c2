// Adds charts, searchable lists and small conveniences to pages that already work without them.
import { addChart } from "./chart.js";
import { linkFields, makeSearchable, suggestPlaces } from "./fields.js";
import { followJob } from "./job.js";
import { addMap } from "./map.js";
import { _ } from "./phrases.js";
import { livePreview } from "./preview.js";
import { editableRows } from "./rows.js";

document.querySelectorAll("table[data-rows]").forEach(editableRows);
document.querySelectorAll("form[data-preview]").forEach(livePreview);
document.querySelectorAll("[data-chart]").forEach(addChart);
document.querySelectorAll("select[data-searchable]").forEach(makeSearchable);
document.querySelectorAll("[data-map]").forEach(addMap);
document.querySelectorAll("[data-places]").forEach(suggestPlaces);
document.querySelectorAll("form").forEach(linkFields);
document.querySelectorAll("[data-job]").forEach(followJob);

for (const button of document.querySelectorAll("[data-copy]")) {
  const text = button.previousElementSibling;
  button.hidden = false;
  button.setAttribute("aria-live", "polite");
  button.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(text.textContent);
      button.textContent = _("Copied");
    } catch {
      text.hidden = false;
      getSelection().selectAllChildren(text);
      button.textContent = _("Selected: press Ctrl+C");
    }
  });
}

if (matchMedia("(max-width: 52rem)").matches) {
  document.querySelectorAll("[data-fold-when-narrow]").forEach((details) => (details.open = false));
}
