// The atlas under the gauges. It is asked for once they are drawn, one request at a time, and
// only the answer for what the map now shows is laid down.
const byId = (id) => document.getElementById(id);
const OPACITY = { current: 0.85, stale: 0.3, gone: 0 };
const TILE_OPACITY = { alone: 0.75, overSurface: 0.4 };
const FIRST_LAYER_ABOVE = "lakes-fill";

let maps = [];
let wanted = null; // The request for what the map shows, or null if that has no surface.
let held = null; // The last answer, with its `request`.
let mask = null;
let isAsking = false;
const laid = new WeakMap(); // What each of MapLibre's sources holds.

const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);
const subjectOf = ({ state: { dataset, duration, settings }, ...layer }) => [
  ...[dataset, duration, settings.duration, settings.return_period],
  layer,
];

// After a slider the last surface stays, pale. One of another quantity would mislead.
function standing() {
  if (!wanted || !held?.pictures || !same(subjectOf(wanted), subjectOf(held.request))) {
    return "gone";
  }
  return same(wanted, held.request) ? "current" : "stale";
}

function corners([west, south, east, north]) {
  // MapLibre wants the middle within ±180°.
  const lap = west + east > 360 ? 360 : 0;
  const [left, right] = [west - lap, east - lap];
  return [
    [left, north],
    [right, north],
    [right, south],
    [left, south],
  ];
}

// A change of basemap takes the sources away.
function lay(map, url) {
  const image = { url, coordinates: corners(held.box) };
  if (!map.getSource("surface")) {
    map.addSource("surface", { type: "image", ...image });
    map.addSource("mask", { type: "geojson", data: mask.shapes, tolerance: 0, buffer: 8 });
    const surface = { "raster-fade-duration": 0 };
    const cover = { "fill-color": ["get", "colour"], "fill-antialias": false };
    for (const [id, type, paint] of [
      ["surface", "raster", surface],
      ["mask", "fill", cover],
    ]) {
      map.addLayer({ id, type, source: id, paint }, FIRST_LAYER_ABOVE);
    }
  } else {
    const before = laid.get(map.getSource("surface"));
    if (before.url !== url || before.mask !== mask) map.getSource("surface").updateImage(image);
    if (before.mask !== mask) map.getSource("mask").setData(mask.shapes);
  }
  laid.set(map.getSource("surface"), { url, mask });
}

function showStanding() {
  const now = standing();
  maps.forEach((map, pane) => {
    if (!map.getLayer("surface")) return;
    const opacity = held?.pictures?.[pane] ? OPACITY[now] : 0;
    map.setPaintProperty("surface", "raster-opacity", opacity);
    for (const id of ["surface", "mask"]) {
      map.setLayoutProperty(id, "visibility", opacity ? "visible" : "none");
    }
    if (!map.getLayer("tiles")) return;
    map.setPaintProperty(
      "tiles",
      "raster-opacity",
      TILE_OPACITY[opacity ? "overSurface" : "alone"],
    );
  });
  byId("map").dataset.surface = now;
}

function showNotes(notes) {
  const item = ({ text, level }) =>
    Object.assign(document.createElement("li"), { textContent: text, className: level });
  byId("atlas-notes").hidden = !notes.length;
  byId("atlas-notes-count").textContent =
    `${notes.length} atlas note${notes.length > 1 ? "s" : ""}`;
  byId("atlas-notes-list").replaceChildren(...notes.map(item));
}

function show() {
  const isAnswered = wanted && same(wanted, held?.request);
  if (standing() === "current") {
    maps.forEach((map, pane) => held.pictures[pane] && lay(map, held.pictures[pane]));
  }
  showStanding();
  byId("surface-problem").textContent = isAnswered && held.error ? `No surface. ${held.error}` : "";
  if (isAnswered || standing() === "gone") showNotes((isAnswered && held.notes) || []);
}

async function catchUp() {
  if (isAsking || !wanted || same(wanted, held?.request)) return;
  const request = wanted;
  isAsking = true;
  const answer = await window.server.ask("POST", "surface", { ...request, mask: mask?.name });
  isAsking = false;
  if (!same(request, wanted)) return catchUp();
  if (answer.mask) mask = { name: answer.maskName, shapes: answer.mask };
  held = { ...answer, request };
  show();
}

// In the same frame as the new gauges, so that the old surface never passes for theirs.
document.addEventListener("map-drawing", ({ detail: { fit, choices, hasSurface } }) => {
  const { layer, side_by_side } = choices ?? {};
  wanted = hasSurface ? { state: fit, layer, side_by_side } : null;
  if (held?.lost) held = null;
  showStanding();
  maps = []; // Plotly may now replace them, or their style.
});

document.addEventListener("map-drawn", ({ detail }) => {
  maps = detail.maps;
  show();
  catchUp();
});
