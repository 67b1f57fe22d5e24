// The map's panes, one or two side by side. Each is a stack of sheets over Plotly's ground.
// Without a graphics card a frame of that ground takes a tenth of a second, so nothing that a
// refit changes is drawn by it.
const dash = (window.dash_clientside ??= {});
const byId = (id) => document.getElementById(id);
const { latitude, northing, offset, worldPixels } = dash.mercator;
const GAP_PIXELS = 4;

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
    return worldPixels(this.view.zoom);
  }

  project(place) {
    const { x, y } = offset(place, this.view);
    return { x: this.width / 2 + x, y: this.height / 2 + y };
  }

  unproject({ x, y }) {
    const { view, world } = this;
    const north = northing(view.center.lat) - (y - this.height / 2) / world;
    return {
      lon: view.center.lon + (360 * (x - this.width / 2)) / world,
      lat: latitude(north),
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
  dash.plainDom.update(byId("map-legend"), scene.legend);
  drawn = { ...detail, panes };
  document.dispatchEvent(new CustomEvent("map-drawn", { detail: drawn }));
});

dash.panes = { drawn: () => drawn };
