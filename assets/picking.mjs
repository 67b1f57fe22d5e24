// What a click on the map means: a kept site, a gauge, or open ground.
const SITE_REACH = 9;
let drawn = null;
const listening = new WeakSet();

function nearest(map, points, click, reach) {
  let found = null;
  for (const point of points) {
    const pixels = window.networkMap.project(map, point).dist(click);
    if (pixels <= reach) [found, reach] = [point, pixels];
  }
  return found;
}

function pick({ target: map, point, lngLat }) {
  const isLinking = document.body.classList.contains("linking");
  const choose = (detail) => document.dispatchEvent(new CustomEvent("choose", { detail }));
  const sites = isLinking ? [] : (window.project.current().sites ?? []);
  const site = nearest(map, sites, point, SITE_REACH);
  if (site) return choose(site);
  const gauge = nearest(map, drawn.gauges(), point, drawn.reach);
  if (gauge) return choose(gauge);
  if (isLinking || !drawn.choices?.atlas) return;
  // No more digits than a click can mean.
  const digits = map.getZoom() < 6 ? 2 : map.getZoom() < 10 ? 3 : 4;
  const [lon, lat] = lngLat
    .wrap()
    .toArray()
    .map((degrees) => Number(degrees.toFixed(digits)));
  choose({ lon, lat, name: "" });
}

document.addEventListener("map-drawn", ({ detail }) => {
  drawn = detail;
  for (const map of drawn.maps.filter((each) => !listening.has(each))) {
    listening.add(map);
    map.on("click", pick);
  }
});
