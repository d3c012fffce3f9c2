// Draws the server's points as one self-contained SVG, legend included.
import { _ } from "./phrases.js";

const DASHES = [null, "7 3", "2 3", "9 3 2 3", "12 4", "4 4"];
const COLOURS = 8;
const BAND_OPACITY = 0.2;
const MANY_DOTS = 60;
const LEGEND_ROW = 18;
const SMALLEST_LOG_SHARE = 1e-6;
const WIDEST_LOG_RANGE = 1e-10;
const MARGIN = { top: 28, left: 56, right: 16, bottom: 42 };

const readout = (value) => String(Number(value.toPrecision(4)));
const span = (lower, upper) =>
  upper === undefined ? readout(lower) : _("{lower} to {upper}", { lower: readout(lower), upper: readout(upper) });
const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 4 });
const tick = (value) =>
  value !== 0 && (Math.abs(value) < 1e-3 || Math.abs(value) >= 1e15)
    ? Number(value.toPrecision(3)).toExponential()
    : Math.abs(value) >= 1e3 ? compact.format(value) : readout(value);

export function drawPlot(chart, width, styled) {
  const colour = (name) => getComputedStyle(styled).getPropertyValue(`--${name}`).trim();
  const highest = d3.max(chart.series, (one) => d3.max(one.points, ([, y]) => y));
  const floor = chart.y_is_share ? SMALLEST_LOG_SHARE : highest * WIDEST_LOG_RANGE;
  const series = chart.series.map((one) => ({
    ...one,
    stroke: colour(`series-${one.colour % COLOURS}`),
    strokeDasharray: DASHES[one.dash % DASHES.length],
    points: one.points
      .filter(([x, y, top = y]) => (!chart.log_x || x > 0) && (!chart.log_y || top > floor))
      .map(([x, y, top]) => [x, chart.log_y ? Math.max(y, floor) : y, top]),
  }));
  const legend = legendLayout(series, width);
  const height = Math.min(400, Math.max(260, width * 0.6));
  const points = series.flatMap(({ name, points }) => points.map(([x, y, top]) => ({ name, x, y, top })));
  const shareDomain = chart.log_y ? [SMALLEST_LOG_SHARE, 1] : [0, 1];
  const [xScale, yScale] = [scale(chart.log_x, points.map((p) => p.x), width / 85), scale(chart.log_y, points.map((p) => p.y), 6)];

  const svg = Plot.plot({
    width,
    height: height + legend.height,
    marginTop: MARGIN.top,
    marginLeft: MARGIN.left,
    marginRight: MARGIN.right,
    marginBottom: MARGIN.bottom + legend.height,
    ariaLabel: _("{title}: {y} against {x}", { title: chart.title, y: chart.y_label, x: chart.x_label }),
    x: { ...xScale, label: chart.x_label, labelAnchor: "center", labelOffset: 36 },
    y: { ...yScale, label: chart.y_label, ...(chart.y_is_share && { domain: shareDomain }) },
    marks: [
      Plot.frame({ stroke: colour("line") }),
      Plot.ruleX(chart.rules.filter((x) => !chart.log_x || x > 0), { stroke: colour("muted"), strokeWidth: 1.5 }),
      ...series.map(markOf),
      Plot.tip(points, Plot.pointer({
        x: "x",
        y: "y",
        fill: colour("paper"),
        title: (p) => `${p.name}\n${chart.x_label}: ${readout(p.x)}\n${chart.y_label}: ${span(p.y, p.top)}`,
      })),
    ],
  });

  // Plot's own style sheet is inline, which the content security policy forbids.
  svg.querySelector("style")?.remove();
  const root = d3.select(svg).attr("role", "img").attr("font-size", 12).attr("color", colour("ink"));
  root.insert("rect", ":first-child").attr("width", "100%").attr("height", "100%").attr("fill", colour("paper"));
  root.selectAll("[aria-label]").attr("aria-hidden", true);
  drawLegend(root, legend.entries, height + 12);
  return svg;
}

function markOf({ points, mark, stroke, strokeDasharray }) {
  const r = points.length > MANY_DOTS ? 2.5 : 4;
  if (mark === "band") return Plot.areaY(points, { x: "0", y1: "1", y2: "2", fill: stroke, fillOpacity: BAND_OPACITY });
  if (mark === "dots") return Plot.dot(points, { fill: stroke, r });
  if (mark === "rings") return Plot.dot(points, { stroke, r });
  return Plot.line(points, { stroke, strokeDasharray, strokeWidth: 2 });
}

function scale(isLog, values, count) {
  const shared = { grid: true, labelArrow: false, tickFormat: tick };
  if (!isLog) return { ...shared, ticks: count, nice: true, zero: true };
  const [low, high] = d3.extent(values);
  const decades = d3.range(Math.floor(Math.log10(low)), Math.ceil(Math.log10(high)) + 1);
  const within = (steps) => decades.flatMap((power) => steps.map((step) => Number(`${step}e${power}`))).filter((v) => v >= low && v <= high);
  const fine = within([1, 2, 5]);
  const ticks = fine.length <= count + 2 ? fine : within([1]).filter((_, i, all) => i % Math.ceil(all.length / (count + 2)) === 0);
  return { ...shared, type: "log", ticks: ticks.length > 1 ? ticks : [low, high].filter(Number.isFinite) };
}

function legendLayout(series, width) {
  const ruler = Object.assign(document.createElement("canvas").getContext("2d"), { font: "12px system-ui, sans-serif" });
  let [x, y] = [4, 0];
  const entries = (series.length > 1 ? series.filter((one) => one.in_legend) : []).map((one) => {
    const size = 46 + ruler.measureText(one.name).width;
    if (x > 4 && x + size > width) [x, y] = [4, y + LEGEND_ROW];
    x += size;
    return { ...one, x: x - size, y };
  });
  return { entries, height: entries.length ? y + LEGEND_ROW + 4 : 0 };
}

function drawLegend(root, entries, top) {
  for (const { name, mark, stroke, strokeDasharray, x, y } of entries) {
    const entry = root.append("g").attr("transform", `translate(${x},${top + y})`);
    if (mark === "dots") entry.append("circle").attr("cx", 13).attr("r", 4).attr("fill", stroke);
    else if (mark === "rings") entry.append("circle").attr("cx", 13).attr("r", 4).attr("fill", "none").attr("stroke", stroke).attr("stroke-width", 1.5);
    else if (mark === "band") entry.append("rect").attr("y", -5).attr("width", 26).attr("height", 10).attr("fill", stroke).attr("fill-opacity", BAND_OPACITY);
    else entry.append("line").attr("x2", 26).attr("stroke", stroke).attr("stroke-width", 2).attr("stroke-dasharray", strokeDasharray);
    entry.append("text").attr("x", 31).attr("dy", "0.35em").attr("text-anchor", "start").text(name);
  }
}
