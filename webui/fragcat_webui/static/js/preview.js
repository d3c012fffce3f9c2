// Redraws the editor's preview as the form changes. The server checks and computes it.
import { addChart } from "./chart.js";
import { _ } from "./phrases.js";

const PAUSE_MS = 250;

export function livePreview(form) {
  const preview = document.getElementById(form.dataset.preview);
  let timer, pending;

  async function refresh() {
    pending?.abort();
    pending = new AbortController();
    const body = new URLSearchParams([...new FormData(form), ["step", "live"]]);
    try {
      const response = await fetch(form.action, { method: "POST", body, signal: pending.signal });
      if (!response.ok) throw new Error(response.statusText);
      preview.innerHTML = await response.text();
      preview.querySelectorAll("[data-chart]").forEach(addChart);
    } catch (error) {
      // A stale curve must not pass for the typed one.
      if (error.name !== "AbortError") preview.textContent = _("The preview is not available.");
    }
  }

  for (const type of ["input", "change"]) {
    form.addEventListener(type, () => {
      clearTimeout(timer);
      timer = setTimeout(refresh, PAUSE_MS);
    });
  }
}
