// The map's panes, one or two side by side. Each is a stack of sheets over Plotly's ground.
// Without a graphics card a frame of that ground takes a tenth of a second, so nothing that a
// refit changes is drawn by it.
const dash = (window.dash_clientside ??= {});
const byId = (id) => document.getElementById(id);
const WORLD_PIXELS = 512; // At zoom 0.
const GAP_PIXELS = 4;
const RADIANS = Math.PI / 180;

const made = (kind, className) => Object.assign(document.createElement(kind), { className });

class Pane {
  element = made("div", "pane");
  surface = made("canvas", "surface");
  gauges = made("canvas", "gauges");
  marks = document.createElementNS("http://www.w3.org/2000/svg", "svg");
  title = made("b", "pane-title");

  constructor() {
    this.marks.setAttribute("class", "marks");
    this.element.append(this.surface, this.gauges, this.marks, this.title);
  }

  place(left, width, height) {
    Object.assign(this, { left, width, height });
    Object.assign(this.element.style, { left: `${left}px`, width: `${width}px` });
  }

  get world() {
    return WORLD_PIXELS * 2 ** this.view.zoom;
  }

  // Web Mercator, with the world 1 high. The map ends before the poles.
  northing(lat) {
    return Math.asinh(Math.tan(Math.min(Math.max(lat, -85), 85) * RADIANS)) / (2 * Math.PI);
  }

  // Of the world's copies, in the one that is in view.
  project({ lon, lat }) {
    const { view, world } = this;
    const laps = (lon - view.center.lon) / 360;
    return {
      x: this.width / 2 + world * (laps - Math.round(laps)),
      y: this.height / 2 - world * (this.northing(lat) - this.northing(view.center.lat)),
    };
  }

  unproject({ x, y }) {
    const { view, world } = this;
    const north = this.northing(view.center.lat) - (y - this.height / 2) / world;
    return {
      lon: view.center.lon + (360 * (x - this.width / 2)) / world,
      lat: Math.atan(Math.sinh(2 * Math.PI * north)) / RADIANS,
    };
  }

  // West, south, east and north.
  bounds() {
    const corners = [this.unproject({ x: 0, y: this.height }), this.unproject({ x: this.width, y: 0 })];
    return corners.flatMap(({ lon, lat }) => [lon, lat]);
  }

  nearest(places, to, reach) {
    let found = null;
    for (const place of places) {
      const { x, y } = this.project(place);
      const pixels = Math.hypot(x - to.x, y - to.y);
      if (pixels <= reach) [found, reach] = [place, pixels];
    }
    return found;
  }

  // A pen for the sheet, now empty, that counts in the page's pixels.
  cleared(sheet) {
    const dots = (pixels) => Math.round(pixels * devicePixelRatio);
    const [width, height] = [dots(this.width), dots(this.height)];
    Object.assign(sheet, { width, height });
    const pen = sheet.getContext("2d");
    pen.scale(width / this.width, height / this.height);
    return pen;
  }
}

const both = [new Pane(), new Pane()];
let drawn = null;

document.addEventListener("map-drawing", ({ detail }) => {
  const { scene, view, width, height } = detail;
  const panes = both.slice(0, scene.panes.length);
  const each = Math.floor((width - GAP_PIXELS * (panes.length - 1)) / panes.length);
  panes.forEach((pane, at) => {
    pane.place(at * (width - each), each, height);
    // A refit must not undo a drag of the map that is still going on.
    if (view !== drawn?.view || !pane.element.isConnected) pane.view = view;
    const { title = "" } = scene.panes[at];
    if (pane.title.textContent !== title) pane.title.textContent = title;
  });
  if (panes.length !== drawn?.panes.length) {
    byId("map-panes").replaceChildren(...panes.map(({ element }) => element));
  }
  if (JSON.stringify(scene.legend) !== JSON.stringify(drawn?.scene.legend)) {
    dash.plainDom.fill(byId("map-legend"), scene.legend);
  }
  drawn = { ...detail, panes };
  document.dispatchEvent(new CustomEvent("map-drawn", { detail: drawn }));
});

dash.panes = { drawn: () => drawn };
