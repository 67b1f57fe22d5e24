// What a click on the map means: a kept site, a gauge, or open ground.
const SITE_REACH = 9;

document.addEventListener("map-clicked", ({ detail: { pane, point } }) => {
  const drawn = dash_clientside.panes.drawn();
  const isLinking = document.body.classList.contains("linking");
  const choose = (detail) => document.dispatchEvent(new CustomEvent("choose", { detail }));
  const sites = isLinking ? [] : (window.project.current().sites ?? []);
  const site = pane.nearest(sites, point, SITE_REACH);
  if (site) return choose(site);
  const gauge = pane.nearest(drawn.gauges(), point, drawn.reach);
  if (gauge) return choose(gauge);
  if (isLinking || !drawn.choices?.atlas) return;
  // No more digits than a click can mean.
  const digits = pane.view.zoom < 6 ? 2 : pane.view.zoom < 10 ? 3 : 4;
  const rounded = (degrees) => Number(degrees.toFixed(digits));
  const { lon, lat } = pane.unproject(point);
  choose({ lon: rounded(lon - 360 * Math.round(lon / 360)), lat: rounded(lat), name: "" });
});
