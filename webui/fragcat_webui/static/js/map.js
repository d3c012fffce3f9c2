// A hazard map to click on.
import { fetched, loadCountries, nameOf } from "./outlines.js";

const STEPS_G = [0.05, 0.1, 0.15, 0.2, 0.3];
const MARGIN = 14;
const DEEPEST_ZOOM = 64;
const CELL_DEGREES = 0.056;
const shadeOf = (pga) => `shade-${STEPS_G.filter((step) => pga >= step).length}`;

export async function addMap(figure) {
  const buttons = [...figure.querySelectorAll("[data-url]")];
  if (!buttons.length) return;
  const countries = { type: "FeatureCollection", features: await loadCountries() };
  const isPressed = (button) => button.getAttribute("aria-pressed") === "true";

  async function show(chosen) {
    buttons.forEach((button) => button.setAttribute("aria-pressed", button === chosen));
    const features = await fetched(chosen.dataset.url);
    if (isPressed(chosen)) draw(figure, countries, features);
  }
  figure.hidden = false;
  drawLegend(figure.querySelector(".legend"));
  buttons.forEach((button) => button.addEventListener("click", () => show(button)));
  await show(buttons.find(isPressed) ?? buttons[0]);
}

function draw(figure, countries, { areas, cells, sites }) {
  const width = figure.clientWidth;
  const height = Math.min(460, Math.max(300, width));
  const coordinates = [...areas.flatMap((area) => area.rings.flat()), ...cells, ...sites.map((site) => site.at)];
  const projection = d3
    .geoMercator()
    .fitExtent([[MARGIN, MARGIN], [width - MARGIN, height - MARGIN]], { type: "MultiPoint", coordinates })
    .clipExtent([[-1, -1], [width + 1, height + 1]]);
  const svg = d3.select(figure).select("svg").attr("viewBox", [0, 0, width, height]);
  svg.selectAll("*").remove();
  const layer = svg.append("g");
  const outline = (rings) => rings.map((ring) => `M${ring.map(projection).join("L")}Z`).join("");
  const cellOutline = ([longitude, latitude]) => {
    const [x, y] = projection([longitude, latitude]);
    const half = (y - projection([longitude, latitude + CELL_DEGREES])[1]) / 2;
    return `M${x - half},${y - half}h${2 * half}v${2 * half}h${-2 * half}Z`;
  };

  const land = d3.geoPath(projection)(countries);
  layer.append("path").attr("class", "land").attr("d", land);
  for (const area of areas) {
    layer.append("path").attr("class", `area ${shadeOf(area.pga_g)}`).attr("d", outline(area.rings)).append("title").text(nameOf(area));
  }
  for (const [shade, own] of d3.group(cells, (cell) => shadeOf(cell[2]))) {
    layer.append("path").attr("class", shade).attr("d", own.map(cellOutline).join(""));
  }
  if (cells.length) layer.append("path").attr("class", "coast").attr("d", land);
  const addDot = ([longitude, latitude], classes) => {
    const [x, y] = projection([longitude, latitude]);
    return layer.append("circle").attr("class", classes).attr("cx", x).attr("cy", y);
  };
  for (const site of sites) addDot(site.at, `city ${shadeOf(site.pga_g)}`).datum(site).append("title").text(nameOf(site));
  const { latitude, longitude } = figure.dataset;
  if (latitude) addDot([Number(longitude), Number(latitude)], "chosen");

  const zoom = d3
    .zoom()
    .scaleExtent([1, DEEPEST_ZOOM])
    .extent([[0, 0], [width, height]])
    .translateExtent([[0, 0], [width, height]])
    // Until the map is zoomed in, a wheel or one finger scrolls the page.
    .filter((event) => (event.type === "wheel" ? event.ctrlKey : event.touches?.length > 1 || d3.zoomTransform(svg.node()).k > 1))
    .on("zoom", ({ transform }) => layer.attr("transform", transform).selectAll("circle").attr("r", 7 / transform.k));
  svg.call(zoom).call(zoom.transform, d3.zoomIdentity);
  d3.select(figure).selectAll("[data-zoom]").on("click", ({ target }) => {
    const chosen = layer.select(".chosen").node();
    const around = chosen && d3.zoomTransform(svg.node()).apply([chosen.cx.baseVal.value, chosen.cy.baseVal.value]);
    const isInView = around && around[0] > 0 && around[0] < width && around[1] > 0 && around[1] < height;
    svg.call(zoom.scaleBy, Number(target.dataset.zoom), isInView ? around : undefined);
  });
  svg.on("click", (event) => {
    const [east, north] = d3.select(event.target).datum()?.at ?? projection.invert(d3.pointer(event, layer.node()));
    location.assign(`${location.pathname}?place=${north.toFixed(3)},${east.toFixed(3)}#result`);
  });
}

function drawLegend(holder) {
  [0, ...STEPS_G].forEach((lower, at) => {
    const entry = d3.select(holder).append("span");
    entry.append("svg").attr("viewBox", "0 0 1 1").attr("aria-hidden", true)
      .append("rect").attr("class", `shade-${at}`).attr("width", 1).attr("height", 1);
    entry.append("span").text(at < STEPS_G.length ? `${lower}–${STEPS_G[at]}` : `≥ ${lower}`);
  });
}
