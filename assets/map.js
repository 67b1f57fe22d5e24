// The map's view lives here, so that it outlasts refits and is one for maps side by side.
(() => {
  const dash = (window.dash_clientside ??= {});
  const WORLD_PIXELS = 512; // At zoom 0.
  const MARGIN_PIXELS = 40;
  const LEGEND_PIXELS = 80;
  let view = null;
  let movedByUser = false;
  let drawnBox = null;
  let framed = null;
  let revision = 0;

  // `box` is in Web Mercator, with the world 1 wide.
  function viewOf([west, south, east, north], panes) {
    const frame = document.querySelector(".map-frame");
    const legend = panes > 1 ? LEGEND_PIXELS / 2 : LEGEND_PIXELS;
    const across = Math.max(frame.clientWidth / panes - MARGIN_PIXELS - legend, 50) / (east - west);
    const down = Math.max(frame.clientHeight - MARGIN_PIXELS, 50) / (north - south);
    const lat = (Math.atan(Math.sinh(Math.PI * (south + north))) * 180) / Math.PI;
    const zoom = Math.min(Math.log2(Math.min(across, down) / WORLD_PIXELS), 9);
    const lon = 180 * (west + east + legend / (WORLD_PIXELS * 2 ** zoom));
    return { center: { lon, lat }, zoom };
  }

  // False if nothing needs drawing.
  function updateView(changed, relayout, box, panes) {
    if (String(box) !== drawnBox || changed.has("fit-view")) [movedByUser, framed] = [false, null];
    drawnBox = String(box);
    // Only a change of width frames the stations anew: notes come and go with every refit.
    const width = document.querySelector(".map-frame").clientWidth / panes.length;
    const dragged = changed.has("map") && panes.find((pane) => relayout?.[`${pane}.center`]);
    const step = changed.has("zoom-in") - changed.has("zoom-out");
    const before = JSON.stringify(view);
    if (dragged) view = { center: relayout[`${dragged}.center`], zoom: relayout[`${dragged}.zoom`] };
    else if (step) view = { ...view, zoom: Math.min(Math.max(view.zoom + step, 0), 16) };
    else if (!movedByUser && width && width !== framed) {
      [view, framed] = [viewOf(box, panes.length), width];
    }
    movedByUser ||= Boolean(dragged || step);
    const moved = JSON.stringify(view) !== before;
    if (moved) revision += 1;
    return moved || changed.has("map-figure");
  }

  window.addEventListener("resize", () => {
    if (view) dash.set_props("map", { relayoutData: { width: window.innerWidth } });
  });

  dash.map = {
    draw(figure, relayout) {
      if (!figure) return dash.no_update;
      const changed = new Set(dash.callback_context.triggered.map((t) => t.prop_id.split(".")[0]));
      const { box, spacing } = figure.layout.meta;
      const panes = ["map", "map2"].filter((pane) => figure.layout[pane]);
      if (!updateView(changed, relayout, box, panes) || !view) return dash.no_update;

      const layout = { ...structuredClone(figure.layout), uirevision: revision };
      for (const pane of panes) Object.assign(layout[pane], structuredClone(view));
      const size = Math.min(Math.max(spacing * WORLD_PIXELS * 2 ** view.zoom, 4.5), 14);
      const data = figure.data.map((trace) =>
        trace.marker ? { ...trace, marker: { ...trace.marker, size: Math.max(size + trace.meta.grow, 2.5) } } : trace,
      );
      return { data, layout };
    },
  };
})();
