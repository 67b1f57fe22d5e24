// The map. Its view lives here, so that it outlasts refits and is one for maps side by side.
(() => {
  const dash = (window.dash_clientside ??= {});
  const byId = (id) => document.getElementById(id);
  const MARGIN_PIXELS = 40;
  const LEGEND_PIXELS = 80;
  const USUAL_REACH_PIXELS = 20;

  // Loaded now, and not when Dash first meets a chart.
  const plotly = new Promise((onload) => {
    const src = window.server.address(window.server.fact("plotly-script"));
    document.head.append(Object.assign(document.createElement("script"), { src, onload }));
  });

  const modules = new Promise((ran) => document.addEventListener("DOMContentLoaded", ran));

  let choices = null; // Null while the tab is closed.
  let layer = null;
  let fit = null;
  let figure = null;
  let parts = {}; // The figure's long lists, by digest.
  let colours = null;
  let shownKey = null;
  let view = null;
  let movedByUser = false;
  let framed = null;
  let drawing = Promise.resolve();
  let drawWaits = false;
  let drawnSize = null;
  let figureOf = {}; // The fit and the choices that the figure shows.
  let pinned = null; // The chosen place.
  let keptInView = null; // A place or {station}, from its choice until the user moves the map.

  // `box` is in Web Mercator, with the world 1 wide.
  function viewOf([west, south, east, north], panes) {
    const frame = document.querySelector(".map-frame");
    const across =
      Math.max(frame.clientWidth / panes - MARGIN_PIXELS - LEGEND_PIXELS, 50) / (east - west);
    const switches = byId("map-switches").getBoundingClientRect().bottom;
    const covered = Math.max(switches - frame.getBoundingClientRect().top - 12, 0);
    const down = Math.max(frame.clientHeight - MARGIN_PIXELS - covered, 50) / (north - south);
    const { latitude, worldPixels, zoomFor } = dash.mercator;
    const zoom = Math.min(zoomFor(Math.min(across, down)), 9);
    const lat = latitude((south + north + covered / worldPixels(zoom)) / 2);
    const lon = 180 * (west + east + LEGEND_PIXELS / worldPixels(zoom));
    return { center: { lon, lat }, zoom };
  }

  // Only a change of width frames the stations anew: notices come and go all the time.
  function frame(box, panes) {
    const width = document.querySelector(".map-frame").clientWidth / panes;
    if (String(box) !== framed?.box) movedByUser = false;
    if (framed && String(box) !== framed.box) keptInView = null;
    if (movedByUser || (width === framed?.width && String(box) === framed.box)) return;
    [view, framed] = [viewOf(box, panes), { box: String(box), width }];
  }

  function move(to) {
    [view, movedByUser, keptInView] = [to, true, null];
    draw();
  }

  const nearLon = (lon, other) => lon + 360 * Math.round((other - lon) / 360);
  const centreOn = ({ lon, lat }) => ({
    lon: nearLon(lon, view.center.lon),
    lat: dash.mercator.onMap(lat),
  });

  function isInView(place) {
    const { clientWidth, clientHeight } = byId("map");
    const { x, y } = dash.mercator.offset(place, view);
    return 2 * Math.abs(x) < clientWidth / figure.panes.length && 2 * Math.abs(y) < clientHeight;
  }

  function reveal() {
    const { station } = keptInView ?? {};
    const spot = station ? gaugesOf(figure).find((each) => each.station === station) : keptInView;
    if (!spot || isInView(spot)) return;
    [view, movedByUser] = [{ ...view, center: centreOn(spot) }, true];
  }

  function gaugesOf({ gauges: { ids, names, lon, lat } }) {
    return ids.map((station, at) => ({
      ...{ station, at, name: names[at] || station },
      ...{ lon: lon[at], lat: lat[at] },
    }));
  }

  async function paint() {
    await Promise.all([plotly, modules]);
    drawWaits = false;
    const { clientWidth: width, clientHeight: height } = byId("map");
    if (!drawnSize) new ResizeObserver(() => sizeOfMap() !== drawnSize && draw()).observe(byId("map"));
    drawnSize = sizeOfMap();
    if (!figure || !width) return;
    const { box, surface: hasSurface } = figure;
    frame(box, figure.panes.length);
    reveal();
    const spacing = figure.spacing * dash.mercator.worldPixels(view.zoom);
    const within = (value, least, most) => Math.min(Math.max(value, least), most);
    const size = hasSurface ? within(0.42 * spacing, 3.5, 11) : within(spacing, 4.5, 14);
    // With the atlas, a click between the gauges is not meant for the nearest.
    const reach = figureOf.choices?.atlas
      ? within(0.25 * spacing, size / 2 + 1, 12)
      : USUAL_REACH_PIXELS;
    const [scene, sizes] = [figure, { width, height, markerSize: size, spacing, reach }];
    let listed = null;
    const gauges = () => (listed ??= figureOf.fit ? gaugesOf(scene) : []);
    const detail = { ...figureOf, ...sizes, scene, view, hasSurface, gauges };
    document.dispatchEvent(new CustomEvent("map-drawing", { detail }));
  }

  // One drawing at a time, and of those that wait only the last.
  function draw() {
    if (!drawWaits) drawing = drawing.then(paint).catch(reportError);
    drawWaits = true;
    return drawing;
  }

  function assembled(piece, known, used) {
    if (Array.isArray(piece)) return piece.map((each) => assembled(each, known, used));
    if (piece?.constructor !== Object) return piece;
    if (piece.part) return (used[piece.part] = known[piece.part]);
    return Object.fromEntries(
      Object.entries(piece).map(([key, value]) => [key, assembled(value, known, used)]),
    );
  }

  const keyOf = (...things) => JSON.stringify(things);
  const sizeOfMap = () => keyOf(byId("map").clientWidth, byId("map").clientHeight);

  function wanted() {
    return (
      choices && { choices, parts, request: { ...choices, colours, have: Object.keys(parts) } }
    );
  }

  async function accept(asked, reply) {
    shownKey = keyOf(fit, choices);
    if (byId("map-caption").title !== reply.caption)
      byId("map-caption").textContent = byId("map-caption").title = reply.caption;
    byId("no-map").hidden = Boolean(reply.scene);
    if (reply.scene) {
      const known = { ...asked.parts, ...reply.parts };
      [parts, colours, figureOf] = [{}, reply.colours ?? colours, { fit, choices }];
      figure = assembled(reply.scene, known, parts);
      await draw();
    }
    window.fitting.update("side-by-side", { disabled: !reply.paired });
  }

  // Setting up the first map takes about as long as a fit, so the two go on side by side.
  async function prepare(state) {
    if (figure || !choices) return;
    const ground = await window.server.ask("POST", "ground", { state, map: choices });
    if (figure || !ground.scene) return;
    figure = ground.scene;
    draw();
  }

  async function catchUp() {
    const [asked, key] = [wanted(), keyOf(fit, choices)];
    if (!asked || !fit || key === shownKey) return;
    const { map, error } = await window.server.ask("POST", "map", {
      state: fit,
      map: asked.request,
    });
    if (key !== keyOf(fit, choices)) return;
    if (error) window.notice.fail(`The map is out of date. ${error}`);
    else accept(asked, map);
  }

  document.addEventListener("click", ({ target }) => {
    const step = { "zoom-in": 1, "zoom-out": -1 }[target.id];
    if (step && view) {
      const center = step > 0 && pinned && isInView(pinned) ? centreOn(pinned) : view.center;
      move({ center, zoom: Math.min(Math.max(view.zoom + step, 0), 16) });
    }
    if (target.id !== "fit-view") return;
    [framed, keptInView] = [null, null];
    draw();
  });

  window.networkMap = {
    wanted,
    prepare,
    layer: () => layer,
    move,
    plotly,
    keepInView(place) {
      if (place || keptInView === pinned) keptInView = place;
      pinned = place;
      if (place && view && !isInView(place)) draw();
    },
    async show(newFit, asked, reply) {
      fit = newFit;
      if (asked && keyOf(asked.choices) === keyOf(choices)) await accept(asked, reply);
      else catchUp();
    },
  };

  dash.map = {
    choose(tab, chosenLayer, basemap, station, links, side_by_side, atlas) {
      layer = chosenLayer;
      if (station && station !== choices?.station && choices) keptInView = { station };
      choices =
        tab === "map"
          ? { layer, basemap, station: station ?? null, links, side_by_side, atlas }
          : null;
      catchUp();
    },
  };
})();
