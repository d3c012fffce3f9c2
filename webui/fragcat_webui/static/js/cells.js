// Draws the server's shaded cells on a map, as one self-contained SVG with its legend.
import { loadLand, nameOf } from "./outlines.js";
import { _ } from "./phrases.js";

const KM_PER_DEGREE = 111.2;
const MARGIN = { left: 50, bottom: 20 };
const ROW = 18;
const SMALLEST_CELL = 5;
const LEAST_SPAN = 0.004;
const SPAN_OF_ONE_CELL = 0.3;
const LOCATOR_SPAN = 20;
const MOST_OUTLINES_ON_TOP = 40;
const ROUGH_BELOW_KM = 150;
const LEAST_NAMED_AREA = 3000;
const MOST_NAMES = 12;

const ruler = Object.assign(document.createElement("canvas").getContext("2d"), { font: "12px system-ui, sans-serif" });
const widthOf = (text) => ruler.measureText(text).width;
const degrees = (value, sides) => `${Number(Math.abs(value).toFixed(4))}°${value % 180 ? sides[Number(value > 0)] : ""}`;
const longitude = (value) => degrees(((value + 540) % 360) - 180, "WE");
const latitude = (value) => degrees(value, "SN");
const add = (parent, tag, attributes = {}) => Object.entries(attributes).reduce((node, pair) => node.attr(...pair), parent.append(tag));

// Gives a function like `drawPlot`, once the outlines are here.
export async function prepareMap({ cells, districts }) {
  const bounds = [d3.min, d3.min, d3.max, d3.max].map((extreme, side) => extreme(cells, (cell) => cell[side]));
  const land = await loadLand(bounds, districts);
  return (chart, width, styled) => drawMap(chart, bounds, land, width, styled);
}

function drawMap(chart, bounds, land, width, styled) {
  const colour = (name) => getComputedStyle(styled).getPropertyValue(`--${name}`).trim();
  const shading = chart.series[chart.shown ?? 0];
  const view = viewOf(bounds, width - MARGIN.left - 1, chart.cells.length === 1 ? SPAN_OF_ONE_CELL : LEAST_SPAN);
  const root = d3.create("svg").attr("role", "img").attr("font-size", 12).attr("font-family", "system-ui, sans-serif").attr("fill", colour("ink"));
  root.attr("aria-label", _("Map of {what}, from {corner} to {opposite}. The CSV file lists its cells.", {
    what: shading.name,
    corner: `${latitude(bounds[1])} ${longitude(bounds[0])}`,
    opposite: `${latitude(bounds[3])} ${longitude(bounds[2])}`,
  }));
  add(root, "rect", { width: "100%", height: "100%", fill: colour("paper") });

  const frame = add(root, "g", { transform: `translate(${MARGIN.left},1)` });
  const map = add(frame, "svg", { width: view.width, height: view.height });
  const outlines = drawLand(map, view, [...land.coarse, ...land.areas], colour);
  drawAxes(frame, view, colour);
  const boxes = drawCells(map, view, chart.cells, shading, colour);
  if (outlines.length <= MOST_OUTLINES_ON_TOP) add(map, "path", { d: outlines.join(""), fill: "none", stroke: colour("muted"), "stroke-width": 0.6, "pointer-events": "none" });
  const taken = [drawScale(map, view, colour)];
  if (view.y.domain()[1] - view.y.domain()[0] < LOCATOR_SPAN / 4) taken.push(drawLocator(map, view, land.countries, boxes, colour));
  drawNames(map, view, land, chart.towns, taken, colour);
  add(frame, "rect", { width: view.width, height: view.height, fill: "none", stroke: colour("edge") });

  const [, south, , north] = chart.cells[0];
  const notes = chart.cells.length > 1 ? [_("Each cell is about {size} across.", { size: distance((north - south) * KM_PER_DEGREE) })] : [];
  if (view.height * view.kmPerPixel < ROUGH_BELOW_KM) notes.push(_("Outlines may be a few km off."));
  const height = drawLegend(root, shading, notes, width, view.height + MARGIN.bottom + ROW, colour);
  return root.attr("width", width).attr("height", height).attr("viewBox", [0, 0, width, height]).node();
}

// The smallest window around the bounds in which, at its middle, a kilometre is as long east as north.
function viewOf([west, south, east, north], width, leastSpan, height) {
  const middle = [(west + east) / 2, (south + north) / 2];
  const narrowing = Math.max(Math.cos((middle[1] * Math.PI) / 180), 0.1);
  const [across, up] = [(east - west) * narrowing, north - south].map((span) => Math.max(span, leastSpan));
  height ??= Math.round(Math.min(Math.max((width * up) / across, 280), 480, width * 1.3));
  const pixels = Math.min(width / across, height / up) / 1.15;
  const around = (centre, span) => [centre - span / 2, centre + span / 2];
  const projection = () => d3
    .geoProjection((x, y) => [x * narrowing, y])
    .rotate([-middle[0], 0])
    .center([0, middle[1]])
    .scale((pixels * 180) / Math.PI)
    .translate([width / 2, height / 2]);
  return {
    width,
    height,
    middle,
    projection: projection(),
    wholePath: d3.geoPath(projection()).digits(1),
    path: d3.geoPath(projection().clipExtent([[0, 0], [width, height]])),
    kmPerPixel: KM_PER_DEGREE / pixels,
    x: d3.scaleLinear(around(middle[0], width / pixels / narrowing), [0, width]),
    y: d3.scaleLinear(around(middle[1], height / pixels), [height, 0]),
  };
}

// Whole outlines, which the SVG cuts off. D3 can turn one inside out if it cuts where a ring crosses itself.
function drawLand(map, { width, height, wholePath }, features, colour) {
  const isInView = ([[left, top], [right, bottom]]) => right > 0 && left < width && bottom > 0 && top < height;
  const outlines = features.filter((one) => isInView(wholePath.bounds(one))).map(wholePath);
  add(map, "rect", { width, height, fill: colour("tint") });
  const group = add(map, "g", { class: "outlines", fill: colour("paper"), "fill-rule": "evenodd", stroke: colour("edge"), "stroke-width": 0.6, "stroke-linejoin": "round" });
  for (const d of outlines) add(group, "path", { d });
  return outlines;
}

function drawAxes(frame, { width, height, x, y }, colour) {
  const label = (at, text, anchor) => add(frame, "text", { ...at, "text-anchor": anchor, "font-size": 10, fill: colour("muted") }).text(text);
  const line = (d) => add(frame, "path", { d, stroke: colour("edge"), "stroke-opacity": 0.25 });
  for (const value of x.ticks(width / 120).filter((value) => x(value) < width - 25)) {
    line(`M${x(value)},0V${height}`);
    label({ x: x(value), y: height + 14 }, longitude(value), "middle");
  }
  for (const value of y.ticks(4).filter((value) => Math.abs(value) <= 90 && y(value) > 6)) {
    line(`M0,${y(value)}H${width}`);
    label({ x: -3, y: y(value) + 3 }, latitude(value), "end");
  }
}

function drawCells(map, { x, y }, cells, shading, colour) {
  const group = add(map, "g", { class: "map-cells", stroke: colour("edge"), "stroke-width": 0.5 });
  const least = cells.length === 1 ? 3 * SMALLEST_CELL : SMALLEST_CELL;
  const fills = new Map([...new Set(shading.shades)].map((shade) => [shade, colour(`shade-${shade}`)]));
  return cells.map(([west, south, east, north, assets], at) => {
    const [width, height] = [x(east) - x(west), y(south) - y(north)].map((size) => Math.max(size, least));
    const box = { x: x((west + east) / 2) - width / 2, y: y((south + north) / 2) - height / 2, width, height };
    add(group, "rect", { ...box, fill: fills.get(shading.shades[at]) })
      .append("title")
      .text(`${shading.name}: ${shading.texts[at]}\n${_("Assets: {count}", { count: assets.toLocaleString("en") })}`);
    return box;
  });
}

const overlap = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
const haloed = (colour) => ({ stroke: colour("paper"), "stroke-width": 2.5, "stroke-linejoin": "round", "paint-order": "stroke", "pointer-events": "none" });

function distance(km) {
  const rounded = Number(km.toPrecision(2));
  return rounded < 1 ? `${Math.round(rounded * 1000)} m` : `${rounded.toLocaleString("en")} km`;
}

function drawScale(map, { width, height, kmPerPixel }, colour) {
  const km = d3.tickStep(0, width * kmPerPixel, 7);
  add(map, "path", { d: `M10,${height - 14}v5h${km / kmPerPixel}v-5`, fill: "none", stroke: colour("ink"), "stroke-width": 1.5 });
  add(map, "text", { x: 14, y: height - 14, "font-size": 11, ...haloed(colour) }).text(distance(km));
  return { x: 0, y: height - 28, width: km / kmPerPixel + 20, height: 28 };
}

// A small map of where a town is, in the corner that hides the fewest cells.
function drawLocator(map, { width, height, middle }, countries, cells, colour) {
  const size = Math.min(110, Math.round(width / 4.5));
  const corners = [[width - size, 0], [0, 0], [width - size, height - size]].map(([x, y]) => ({ x, y, width: size, height: size }));
  const box = d3.least(corners, (corner) => cells.filter((cell) => overlap(cell, corner)).length);
  if (cells.some((cell) => overlap(cell, box))) return { ...box, width: 0, height: 0 };
  const inset = add(map, "svg", box);
  drawLand(inset, viewOf([...middle, ...middle], size, LOCATOR_SPAN, size), countries, colour);
  add(inset, "circle", { cx: size / 2, cy: size / 2, r: 3.5, fill: colour("accent") });
  add(inset, "rect", { width: size, height: size, fill: "none", stroke: colour("edge") });
  return box;
}

// Towns in the catalog's order, and then the largest areas, as long as there is room.
function drawNames(map, { width, height, path, projection, ...view }, { coarse, areas }, towns, taken, colour) {
  const largest = (one) => (one.geometry.type === "MultiPolygon" ? d3.greatest(one.geometry.coordinates.map((coordinates) => ({ type: "Polygon", coordinates })), path.area) : one);
  const regions = d3.sort([...areas, ...coarse].map((one) => [one, path.area(one)]).filter(([, area]) => area > LEAST_NAMED_AREA), ([, area]) => -area);
  const names = [
    ...towns.map((town) => ({ text: nameOf(town), at: projection(town.at), isTown: true })),
    ...regions.map(([one]) => ({ text: nameOf(one.properties), at: path.centroid(largest(one)), one }))
      .filter(({ at: [x, y], one }) => d3.geoContains(one, [view.x.invert(x), view.y.invert(y)])),
  ];
  const group = add(map, "g", { "font-size": 11, "text-anchor": "middle", ...haloed(colour) });
  const most = taken.length + Math.min(MOST_NAMES, width / 45);
  for (const { text, at: [x, y], isTown } of names) {
    const box = { x: x - widthOf(text) / 2 - 4, y: y - 20, width: widthOf(text) + 8, height: 26 };
    const fits = box.x > 0 && box.y > 0 && box.x + box.width < width && y < height - 4;
    if (!fits || taken.length >= most || taken.some((other) => overlap(box, other))) continue;
    taken.push(box);
    if (isTown) add(group, "circle", { cx: x, cy: y, r: 2 });
    add(group, "text", { x, y: y - 5, fill: colour(isTown ? "ink" : "muted") }).text(text);
  }
}

function drawLegend(root, shading, notes, width, top, colour) {
  const group = add(root, "g", { class: "map-legend" });
  let [x, y] = [0, top];
  const place = (size) => {
    if (x > 0 && x + size > width) [x, y] = [0, y + ROW];
    x += size + 12;
    return x - size - 12;
  };
  add(group, "text", { y, "font-weight": 600 }).text(shading.name);
  y += ROW;
  const unknown = shading.shades.includes("none") ? [["none", _("not known")]] : [];
  for (const [shade, text] of [...shading.legend, ...unknown]) {
    const left = place(17 + widthOf(text));
    add(group, "rect", { x: left + 0.5, y: y - 11, width: 13, height: 13, fill: colour(`shade-${shade}`), stroke: colour("edge"), "stroke-width": 0.5 });
    add(group, "text", { x: left + 18, y }).text(text);
  }
  [x, y] = [0, y + ROW + 2];
  for (const text of notes) {
    const left = place(widthOf(text) - 8);
    add(root, "text", { x: left, y, fill: colour("muted") }).text(text);
  }
  return y + 6;
}
