// The map. Its view lives here, so that it outlasts refits and is one for maps side by side.
(() => {
  const dash = (window.dash_clientside ??= {});
  const byId = (id) => document.getElementById(id);
  const WORLD_PIXELS = 512; // At zoom 0.
  const MARGIN_PIXELS = 40;
  const LEGEND_PIXELS = 80;
  const LONGEST_WAIT_MS = 400;
  const USUAL_REACH_PIXELS = 20;
  const CONFIG = {
    displayModeBar: false,
    showSendToCloud: false,
    scrollZoom: true,
    doubleClick: false,
  };

  // Loaded now, and not when Dash first meets a chart.
  const plotly = new Promise((onload) => {
    const src = window.server.address(window.server.fact("plotly-script"));
    document.head.append(Object.assign(document.createElement("script"), { src, onload }));
  });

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
  let revision = 0;
  let lastFrame = null;
  let drawing = Promise.resolve();
  let drawWaits = false;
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
    const zoom = Math.min(Math.log2(Math.min(across, down) / WORLD_PIXELS), 9);
    const middle = south + north + covered / (WORLD_PIXELS * 2 ** zoom);
    const lat = (Math.atan(Math.sinh(Math.PI * middle)) * 180) / Math.PI;
    const lon = 180 * (west + east + LEGEND_PIXELS / (WORLD_PIXELS * 2 ** zoom));
    return { center: { lon, lat }, zoom };
  }

  // Only a change of width frames the stations anew: notices come and go all the time.
  function frame(box, panes) {
    const width = document.querySelector(".map-frame").clientWidth / panes;
    if (String(box) !== framed?.box) movedByUser = false;
    if (framed && String(box) !== framed.box) keptInView = null;
    if (movedByUser || (width === framed?.width && String(box) === framed.box)) return;
    [view, framed] = [viewOf(box, panes), { box: String(box), width }];
    revision += 1;
  }

  function move(to) {
    [view, movedByUser, keptInView] = [to, true, null];
    revision += 1;
    draw();
  }

  const nearLon = (lon, other) => lon + 360 * Math.round((other - lon) / 360);
  const onMap = (lat) => Math.min(Math.max(lat, -85), 85); // The map ends before the poles.
  const centreOn = ({ lon, lat }) => ({ lon: nearLon(lon, view.center.lon), lat: onMap(lat) });

  function isInView({ lon, lat }) {
    const { clientWidth, clientHeight } = byId("map");
    const north = (degrees) => Math.asinh(Math.tan((degrees * Math.PI) / 180)) / (2 * Math.PI);
    const world = WORLD_PIXELS * 2 ** view.zoom;
    const across = (world * Math.abs(nearLon(lon, view.center.lon) - view.center.lon)) / 360;
    const down = world * Math.abs(north(onMap(lat)) - north(view.center.lat));
    return 2 * across < clientWidth / (figure.layout.map2 ? 2 : 1) && 2 * down < clientHeight;
  }

  function reveal() {
    const { station } = keptInView ?? {};
    const spot = station ? gaugesOf(figure).find((each) => each.station === station) : keptInView;
    if (!spot || isInView(spot)) return;
    [view, movedByUser] = [{ ...view, center: centreOn(spot) }, true];
    revision += 1;
  }

  function gaugesOf({ data }) {
    const plain = (text) =>
      text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");
    return data
      .filter(({ ids, subplot }) => ids && subplot === "map")
      .flatMap(({ ids, lon, lat, text }) =>
        ids.map((station, each) => {
          const name = plain(text[each]).replace(` · ${station}`, "");
          return { station, name, lon: lon[each], lat: lat[each] };
        }),
      );
  }

  function listen(plot) {
    plot.on("plotly_relayout", (change) => {
      const pane = ["map", "map2"].find((name) => change[`${name}.center`]);
      if (pane) move({ center: change[`${pane}.center`], zoom: change[`${pane}.zoom`] });
    });
    new ResizeObserver(() => {
      const { width, height } = plot.layout;
      if (width !== byId("map").clientWidth || height !== byId("map").clientHeight) draw();
    }).observe(byId("map"));
  }

  // Plotly does not promise this. Without it, the map would be slower and lack its rims.
  const mapOf = (plot, pane) => plot._fullLayout?.[pane]?._subplot?.map;

  // Plotly has MapLibre draw the old markers again, and then each trace as it gets ready. Without
  // a graphics card those frames are most of the wait, so none is drawn until all are ready.
  function holdFrames(map) {
    if (!map?.loaded() || map.isMoving() || Object.hasOwn(map, "triggerRepaint")) return;
    const sources = map.getLayersOrder().flatMap((id) => map.getLayer(id).source ?? []);
    const isReady = () => sources.every((id) => !map.getSource(id) || map.isSourceLoaded(id));
    const check = () => setTimeout(() => isReady() && release());
    const timer = setTimeout(release, LONGEST_WAIT_MS);
    function release() {
      if (!Object.hasOwn(map, "triggerRepaint")) return;
      clearTimeout(timer);
      delete map.triggerRepaint;
      delete map.resize;
      map.off("sourcedata", check);
      map.triggerRepaint();
    }
    // A resize would wipe the canvas, though the size is the same.
    Object.assign(map, { triggerRepaint() {}, resize() {} });
    map.on("sourcedata", check);
  }

  // Plotly's map markers have no outline, though MapLibre's have.
  function addRims(plot, opacity) {
    for (const { uid, subplot, meta } of plot.data.filter(({ meta }) => meta?.rim)) {
      const [map, layerId] = [mapOf(plot, subplot), `plotly-trace-layer-${uid}-circle`];
      if (!map?.getLayer(layerId)) continue;
      const rim = { color: meta.rim, width: meta.rim === "white" ? opacity + 0.3 : 0.7, opacity };
      for (const [name, value] of Object.entries(rim))
        map.setPaintProperty(layerId, `circle-stroke-${name}`, value);
    }
  }

  async function paint() {
    await plotly;
    drawWaits = false;
    const { clientWidth: width, clientHeight: height } = byId("map");
    if (!figure || !width) return;
    const { box, surface: hasSurface } = figure.layout.meta;
    const panes = ["map", "map2"].filter((pane) => figure.layout[pane]);
    frame(box, panes.length);
    reveal();
    const layout = { ...structuredClone(figure.layout), width, height, uirevision: revision };
    for (const pane of panes) Object.assign(layout[pane], structuredClone(view));
    const spacing = figure.layout.meta.spacing * WORLD_PIXELS * 2 ** view.zoom;
    const within = (value, least, most) => Math.min(Math.max(value, least), most);
    const size = hasSurface ? within(0.42 * spacing, 3.5, 11) : within(spacing, 4.5, 14);
    // With the atlas, a click between the gauges is not meant for the nearest.
    const reach = figureOf.choices?.atlas
      ? within(0.25 * spacing, size / 2 + 1, 12)
      : USUAL_REACH_PIXELS;
    layout.hoverdistance = Math.max(Math.round(reach - size / 2), 1);
    const sized = ({ marker, meta }) =>
      marker && { marker: { ...marker, size: Math.max(size + meta.grow, 3) } };
    const data = figure.data.map((trace) => ({ ...trace, ...sized(trace) }));
    const [plot, isNew] = [byId("map-plot"), !byId("map-plot").data];
    const newFrame = keyOf(revision, width, height, panes, layout.map.style.id);
    if (newFrame === lastFrame) for (const pane of panes) holdFrames(mapOf(plot, pane));
    lastFrame = newFrame;
    const shown = figure;
    const detail = { ...figureOf, hasSurface, markerSize: size, spacing, reach };
    document.dispatchEvent(new CustomEvent("map-drawing", { detail }));
    const drawn = window.Plotly.react(plot, data, layout, CONFIG);
    if (isNew) listen(plot);
    await drawn;
    // Close together, the rims would hide the surface.
    addRims(plot, hasSurface ? within(spacing / 16 - 0.1, 0.3, 0.95) : 0.85);
    const maps = panes.flatMap((pane) => mapOf(plot, pane) ?? []);
    let gauges = null;
    const more = { maps, gauges: () => (gauges ??= gaugesOf(shown)) };
    document.dispatchEvent(new CustomEvent("map-drawn", { detail: { ...detail, ...more } }));
  }

  // One drawing at a time, and of those that wait only the last.
  function draw() {
    if (!drawWaits) drawing = drawing.then(paint).catch(reportError);
    drawWaits = true;
    return drawing;
  }

  function assembled(piece, known, used) {
    if (piece?.constructor !== Object) return piece;
    if (piece.part) return (used[piece.part] = known[piece.part]);
    return Object.fromEntries(
      Object.entries(piece).map(([key, value]) => [key, assembled(value, known, used)]),
    );
  }

  const keyOf = (...things) => JSON.stringify(things);

  function wanted() {
    return (
      choices && { choices, parts, request: { ...choices, colours, have: Object.keys(parts) } }
    );
  }

  async function accept(asked, reply) {
    shownKey = keyOf(fit, choices);
    byId("map-caption").textContent = reply.caption;
    byId("map-caption").title = reply.caption;
    byId("no-map").hidden = Boolean(reply.figure);
    if (reply.figure) {
      const known = { ...asked.parts, ...reply.parts };
      [parts, colours, figureOf] = [{}, reply.colours ?? colours, { fit, choices }];
      figure = {
        ...reply.figure,
        data: reply.figure.data.map((trace) => assembled(trace, known, parts)),
      };
      await Promise.race([draw(), new Promise((done) => setTimeout(done, LONGEST_WAIT_MS))]);
    }
    window.fitting.update("side-by-side", { disabled: !reply.paired });
  }

  // Setting up the first map takes about as long as a fit, so the two go on side by side.
  async function prepare(state) {
    if (figure || !choices) return;
    const ground = await window.server.ask("POST", "ground", { state, map: choices });
    if (figure || !ground.figure) return;
    figure = ground.figure;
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
    // Of the world's copies, in the one that is in view.
    project: (map, { lon, lat }) => map.project([nearLon(lon, map.getCenter().lng), onMap(lat)]),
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
