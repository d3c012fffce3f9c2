// The land that maps are drawn on. It ships with fragcat, so it needs no network.
import { loadLibrary } from "./vendor.js";

const USA = "840";
const WIDEST_FOR_COUNTIES = 12;

export const nameOf = (one) => (document.documentElement.lang === "ko" && one.korean_name) || one.name;
export const fetched = async (url) => (await fetch(url)).json();

async function atlas(path) {
  const [topology] = await Promise.all([
    fetched(new URL(`../vendor/${path}`, import.meta.url)),
    loadLibrary("d3/d3.min.js"),
    loadLibrary("topojson-client/topojson-client.min.js"),
  ]);
  return (name) => topojson.feature(topology, topology.objects[name]).features;
}

export const loadCountries = async () => (await atlas("world-atlas/countries-50m.json"))("countries");

// Countries, with finer areas in place of those that have them near these bounds.
export async function loadLand([west, south, east, north], districts) {
  const [countries, ...finer] = await Promise.all([loadCountries(), ...districts.map(({ url }) => fetched(url))]);
  const replaced = districts.flatMap(({ country }) => country);
  let coarse = countries.filter(({ properties }) => !replaced.includes(properties.name));
  let areas = finer.flatMap((map) => map.areas).map(asFeature);

  const usa = countries.find(({ id }) => id === USA);
  const span = Math.max(east - west, north - south);
  const middle = [(west + east) / 2, (south + north) / 2];
  const reach = ((span + 1) * Math.PI) / 180;
  if (span < 150 && (d3.geoContains(usa, middle) || usa.geometry.coordinates.flat(2).some((at) => d3.geoDistance(at, middle) < reach))) {
    const parts = await atlas("us-atlas/counties-10m.json");
    areas = areas.concat(parts(span < WIDEST_FOR_COUNTIES ? "counties" : "states"));
    coarse = coarse.filter((one) => one !== usa);
  }
  return { countries, coarse, areas };
}

function asFeature({ name, korean_name, rings }) {
  // D3 takes a ring that runs the other way for all the rest of the world.
  const small = (ring) => (d3.geoArea({ type: "Polygon", coordinates: [ring] }) > 2 * Math.PI ? ring.toReversed() : ring);
  return {
    type: "Feature",
    properties: { name: name.split(", ")[0], korean_name: korean_name.split(" ").at(-1) },
    geometry: { type: "MultiPolygon", coordinates: rings.map((ring) => [small(ring)]) },
  };
}
