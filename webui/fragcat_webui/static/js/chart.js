// A chart's controls: the axis switches, resizing and the SVG download.
import { prepareMap } from "./cells.js";
import { _ } from "./phrases.js";
import { drawPlot } from "./plot.js";
import { loadLibrary } from "./vendor.js";

const PRINT_WIDTH = 720;

export async function addChart(figure) {
  const chart = JSON.parse(figure.dataset.chart);
  figure.classList.toggle("cell-map", Boolean(chart.is_map));
  await loadLibrary("d3/d3.min.js");
  if (!chart.is_map) await loadLibrary("plot/plot.umd.min.js");
  const render = chart.is_map ? await prepareMap(chart) : drawPlot;
  const holder = figure.querySelector(".plot");
  let width = holder.clientWidth;
  const draw = () => width > 0 && holder.replaceChildren(render(chart, width, figure));

  const tools = figure.querySelector(".chart-tools");
  tools.prepend(svgButton(chart, () => render(chart, PRINT_WIDTH, figure)));
  if (chart.is_map) tools.prepend(shadingChoice(chart, draw));
  else tools.prepend(logSwitch(_("Log x"), chart, "log_x", draw), logSwitch(_("Log y"), chart, "log_y", draw));
  draw();
  new ResizeObserver(() => {
    if (holder.clientWidth === width) return;
    width = holder.clientWidth;
    requestAnimationFrame(draw);
  }).observe(holder);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", draw);
}

function logSwitch(text, chart, key, draw) {
  const box = Object.assign(document.createElement("input"), { type: "checkbox", checked: chart[key] });
  box.addEventListener("change", () => {
    chart[key] = box.checked;
    draw();
  });
  const label = Object.assign(document.createElement("label"), { className: "pick" });
  label.append(box, text);
  return label;
}

function shadingChoice(chart, draw) {
  const select = document.createElement("select");
  select.append(...chart.series.map(({ name }) => new Option(name)));
  select.addEventListener("change", () => {
    chart.shown = select.selectedIndex;
    draw();
  });
  const label = Object.assign(document.createElement("label"), { className: "pick" });
  label.append(_("Shade by"), select);
  return label;
}

function svgButton(chart, drawForPrint) {
  const button = Object.assign(document.createElement("button"), { type: "button", className: "link", textContent: "SVG" });
  button.setAttribute("aria-label", _("SVG of {title}", { title: chart.title }));
  button.addEventListener("click", () => {
    const svg = new XMLSerializer().serializeToString(drawForPrint());
    const href = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
    Object.assign(document.createElement("a"), { href, download: `fragcat-${chart.key}.svg` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 10_000);
  });
  return button;
}
