// The map on which a region is framed. The frame stays in the middle, and the map moves under it.
const dash = (window.dash_clientside ??= {});
const byId = (id) => document.getElementById(id);
const CONFIG = { displayModeBar: false, scrollZoom: true, doubleClick: false };
const { latitude, northing, offset, worldPixels, zoomFor } = dash.mercator;
const FRAME_SHARE = 0.72; // Of the map's width or height.
const SMALLEST_HALF = 16;
const MOST_TOWNS = 24;
const TOWN_ROOM = { across: 110, down: 26 };

let layout = null;
let onChange = null;
let view = null; // {center, zoom}
let half = null; // Of the frame's width and height, in pixels.
let box = null;
let dots = null;
let towns = [];
let revision = 0;
let isPainting = false; // Plotly then reports its own moves, which may be out of date.
let drawing = Promise.resolve();

const within = (value, least, most) => Math.min(Math.max(value, least), most);
const world = () => worldPixels(view.zoom);
const wrapped = (lon) => lon - 360 * Math.round(lon / 360);

function room() {
  const { clientWidth: width, clientHeight: height } = byId("region-map");
  return { width, height };
}

function boxOf({ across, down }) {
  const [wide, middle] = [Math.min((360 * across) / world(), 179.9), northing(view.center.lat)];
  const [south, north] = [-1, 1].map((sign) => latitude(middle + (sign * down) / world()));
  return [view.center.lon - wide, south, view.center.lon + wide, north];
}

function drawOverlay() {
  Object.assign(byId("region-frame").style, {
    width: `${2 * half.across}px`,
    height: `${2 * half.down}px`,
  });
  const [{ width, height }, placed] = [room(), []];
  for (const { name, lon, lat } of towns) {
    const away = offset({ lon, lat }, view);
    const [x, y] = [width / 2 + away.x, height / 2 + away.y];
    const crowds = (other) =>
      Math.abs(other.x - x) < TOWN_ROOM.across && Math.abs(other.y - y) < TOWN_ROOM.down;
    if (placed.length < MOST_TOWNS && !placed.some(crowds)) placed.push({ name, x, y });
  }
  const labels = placed.map(({ name, x, y }) => {
    const label = Object.assign(document.createElement("span"), { textContent: name });
    Object.assign(label.style, { left: `${x}px`, top: `${y}px` });
    return label;
  });
  byId("region-towns").replaceChildren(...labels);
}

async function findTowns() {
  const [asked, { width, height }] = [revision, room()];
  const seen = boxOf({ across: width / 2, down: height / 2 });
  const answer = await window.server.ask("POST", "towns", { box: seen });
  if (asked !== revision || !layout || answer.error) return;
  towns = answer.towns;
  drawOverlay();
}

async function paint() {
  if (!layout) return;
  const plot = byId("region-plot");
  const isNew = !plot.data;
  const nearView = (lon) => view.center.lon + wrapped(lon - view.center.lon);
  const trace = dots ? { ...dots, lon: dots.lon.map(nearView) } : { type: "scattermap" };
  const map = { ...layout.map, ...structuredClone(view), bearing: 0, pitch: 0 };
  const whole = { ...layout, ...room(), map, uirevision: revision };
  isPainting = true;
  const drawn = Plotly.react(plot, [trace], whole, CONFIG);
  if (isNew) {
    plot.on("plotly_relayouting", (change) => !isPainting && follow(change) && drawOverlay());
    plot.on("plotly_relayout", (change) => follow(change) && moved());
  }
  await drawn.finally(() => (isPainting = false));
}

function draw() {
  drawing = drawing.then(paint).catch(reportError);
}

function follow(change) {
  if (change["map.center"]) view = { center: change["map.center"], zoom: change["map.zoom"] };
  return Boolean(change["map.center"]);
}

function showView() {
  revision += 1;
  draw();
  drawOverlay();
  findTowns();
}

function moved() {
  // No more digits than a pixel can mean.
  const digits = view.zoom < 8 ? 2 : 3;
  const [west, south, east, north] = boxOf(half);
  box = [wrapped(west), south, wrapped(east), north].map((edge) => Number(edge.toFixed(digits)));
  showView();
  onChange(box);
}

function frame(edges) {
  box = edges;
  const [west, south, east, north] = edges;
  const { width, height } = room();
  const wide = ((east - west + 720) % 360 || 360) / 360;
  const high = northing(north) - northing(south);
  const pixels = FRAME_SHARE * Math.min(width / wide, height / high);
  const center = { lon: wrapped(west + 180 * wide), lat: latitude(northing(south) + high / 2) };
  view = { center, zoom: within(zoomFor(pixels), 0, 14) };
  half = { across: (world() * wide) / 2, down: (world() * high) / 2 };
  showView();
}

function dragCorner({ target: corner, pointerId }) {
  const { left, top, width, height } = byId("region-map").getBoundingClientRect();
  corner.setPointerCapture(pointerId);
  corner.onpointermove = ({ clientX, clientY }) => {
    half = {
      across: within(Math.abs(clientX - left - width / 2), SMALLEST_HALF, width / 2 - 8),
      down: within(Math.abs(clientY - top - height / 2), SMALLEST_HALF, height / 2 - 8),
    };
    drawOverlay();
  };
  corner.onlostpointercapture = () => {
    corner.onpointermove = null;
    moved();
  };
}

function zoom(step) {
  view = { ...view, zoom: within(view.zoom + step, 0, 14) };
  moved();
}

window.addEventListener("resize", () => layout && frame(box));

dash.regionMap = {
  // `changed` is told of each box that the user frames.
  open(figureLayout, edges, changed) {
    [layout, onChange, dots, towns] = [figureLayout, changed, null, []];
    byId("region-frame").addEventListener("pointerdown", dragCorner);
    byId("region-in").addEventListener("click", () => zoom(0.5));
    byId("region-out").addEventListener("click", () => zoom(-0.5));
    frame(edges);
  },
  frame,
  showGauges(trace) {
    dots = trace;
    draw();
  },
  close() {
    const plot = byId("region-plot");
    layout = null;
    drawing = drawing.then(() => Plotly.purge(plot));
  },
};
