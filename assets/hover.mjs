// The label of the gauge under the pointer, from the pieces of layouts/figures/map_hover.py.
const byId = (id) => document.getElementById(id);
const GAP_PIXELS = 12;

let drawn = null;
let pointer = null; // In the map's pixels, while it is over the map.

function wordsOf(piece, gauge) {
  if (!piece.values) return piece;
  const value = piece.values[gauge] ?? "–";
  return value.toLocaleString("en", piece.format).replace(/^-/, "−");
}

function show() {
  const [tip, { scene, panes, width, height }] = [byId("map-tip"), drawn];
  const pane = pointer && panes.findLast(({ left }) => left <= pointer.x);
  const gauge = pane?.nearest(drawn.gauges(), { ...pointer, x: pointer.x - pane.left }, drawn.reach);
  byId("map").classList.toggle("at-gauge", Boolean(gauge));
  if (!gauge) return tip.replaceChildren();
  const { at } = gauge;
  const pieces = scene.panes[panes.indexOf(pane)].hover;
  const text =
    at in scene.leftOut
      ? `Left out (${scene.leftOut[at]})`
      : pieces.map((piece) => wordsOf(piece, at)).join("");
  const title = Object.assign(document.createElement("b"), { textContent: scene.gauges.titles[at] });
  tip.replaceChildren(title, `\n${text}`);
  const { x, y } = pane.project(gauge);
  const [right, { offsetWidth, offsetHeight }] = [pane.left + x + GAP_PIXELS, tip];
  const left = right + offsetWidth < width ? right : right - 2 * GAP_PIXELS - offsetWidth;
  const top = Math.min(y - offsetHeight / 2, height - offsetHeight);
  tip.style.translate = `${Math.max(left, 0)}px ${Math.max(top, 0)}px`;
}

function pointAt(place) {
  if (!drawn || (!place && !pointer)) return;
  pointer = place;
  show();
}

document.addEventListener("pointermove", ({ target, buttons, clientX, clientY }) => {
  const corner = !buttons && target.closest?.("#map")?.getBoundingClientRect();
  pointAt(corner ? { x: clientX - corner.left, y: clientY - corner.top } : null);
});
document.addEventListener("pane-moved", () => pointAt(null));
document.addEventListener("map-drawn", ({ detail }) => {
  drawn = detail;
  if (pointer) show();
});
