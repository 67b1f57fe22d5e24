// The ground under the panes: Plotly's map, which also takes the drags, the wheel and the clicks.
const byId = (id) => document.getElementById(id);
const tell = (name, detail) => document.dispatchEvent(new CustomEvent(name, { detail }));
const CONFIG = { displayModeBar: false, showSendToCloud: false, scrollZoom: true, doubleClick: false };
const SUBPLOTS = ["map", "map2"];
const TILE_OPACITY = { alone: 0.75, underSurface: 0.4 };

const plot = Object.assign(document.createElement("div"), { id: "map-plot" });
let wanted = null;
let shown = null;
let isDrawing = false;
let revision = 0;
const listening = new WeakSet();

// Plotly does not promise this.
const mapOf = (subplot) => plot._fullLayout?.[subplot]?._subplot?.map;

const subjectOf = ({ view, width, height, panes, scene: { style }, hasSurface }) =>
  JSON.stringify([view, width, height, panes.length, style.id, style.sources.tiles && hasSurface]);

function figureOf({ view, width, height, panes, scene }) {
  const margin = { l: 0, r: 0, t: 0, b: 0 };
  const layout = { width, height, margin, hovermode: false, uirevision: (revision += 1) };
  const data = panes.map(({ left, width: own }, at) => {
    const domain = { x: [left / width, (left + own) / width], y: [0, 1] };
    layout[SUBPLOTS[at]] = structuredClone({ style: scene.style, domain, ...view });
    return { type: "scattermap", subplot: SUBPLOTS[at], lon: [], lat: [], showlegend: false };
  });
  return { data, layout, config: CONFIG };
}

function listenTo(map, pane) {
  listening.add(map);
  // The panes are flat, with north up.
  map.dragRotate.disable();
  map.touchPitch.disable();
  map.touchZoomRotate.disableRotation();
  map.keyboard.disableRotation();
  map.on("click", ({ point }) => tell("map-clicked", { pane, point }));
  map.on("move", () => follow(map, pane));
  follow(map, pane);
}

// Near the poles, or far out, the map also shifts a view that it was given.
function follow(map, pane) {
  const { lng: lon, lat } = map.getCenter();
  pane.view = { center: { lon, lat }, zoom: map.getZoom() };
  tell("pane-moved", pane);
}

function followUser(change) {
  const moved = SUBPLOTS.find((subplot) => change[`${subplot}.center`]);
  if (!moved) return;
  window.networkMap.move({ center: change[`${moved}.center`], zoom: change[`${moved}.zoom`] });
}

// While a starting server keeps the page waiting, a small hidden map starts WebGL and reads the
// outlines. If it fails, the real one will fail too, and say so.
const rehearsal = window.networkMap.plotly.then(async () => {
  if (byId("map")) return;
  const [width, height, view] = [64, 64, { center: { lon: 0, lat: 45 }, zoom: 0 }];
  const scene = { style: JSON.parse(window.server.fact("map-style")) };
  document.body.append(plot);
  const figure = figureOf({ view, width, height, panes: [{ left: 0, width }], scene });
  await Plotly.react(plot, figure).catch(() => {});
});

async function draw(drawn) {
  await rehearsal;
  const isNew = plot.parentNode !== byId("map-ground");
  if (isNew) byId("map-ground").append(plot);
  const done = Plotly.react(plot, figureOf(drawn));
  if (isNew) plot.on("plotly_relayout", followUser);
  await done;
  drawn.panes.forEach((pane, at) => {
    const map = mapOf(SUBPLOTS[at]);
    if (map && !listening.has(map)) listenTo(map, pane);
    if (!map?.getLayer("tiles")) return;
    const opacity = TILE_OPACITY[drawn.hasSurface ? "underSurface" : "alone"];
    map.setPaintProperty("tiles", "raster-opacity", opacity);
  });
}

// One drawing at a time, and of those that wait only the last.
async function catchUp() {
  if (isDrawing || subjectOf(wanted) === shown) return;
  [isDrawing, shown] = [true, subjectOf(wanted)];
  byId("map").dataset.ground = "drawing";
  await draw(wanted).catch(reportError);
  byId("map").dataset.ground = "drawn";
  isDrawing = false;
  catchUp();
}

document.addEventListener("map-drawn", ({ detail }) => {
  wanted = detail;
  catchUp();
});
