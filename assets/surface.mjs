// The atlas under the gauges. It is asked for once they are drawn, one request at a time, and
// only the answer for what the map now shows is laid down.
const { northing } = window.dash_clientside.mercator;
const byId = (id) => document.getElementById(id);

let panes = [];
let wanted = null; // The request for what the map shows, or null if that has no surface.
let held = null; // The last answer, with its `request`.
let mask = null;
let isAsking = false;
const laid = new WeakMap(); // What each pane shows, and in which view.

const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);
const subjectOf = ({ state: { dataset, duration, settings }, ...layer }) => [
  ...[dataset, duration, settings.duration, settings.return_period],
  layer,
];

// After a slider the last surface stays, pale. One of another quantity would mislead.
function standing() {
  if (!wanted || !held?.pictures || !same(subjectOf(wanted), subjectOf(held.request))) {
    return "gone";
  }
  return same(wanted, held.request) ? "current" : "stale";
}

// In shares of the picture, in which a canvas's single precision is enough at any zoom.
function outlineOf(rings, [west, south, east, north]) {
  const path = new Path2D();
  const [top, bottom] = [northing(north), northing(south)];
  for (const ring of rings) {
    ring.forEach(([lon, lat], corner) => {
      const [x, y] = [(lon - west) / (east - west), (top - northing(lat)) / (top - bottom)];
      path[corner ? "lineTo" : "moveTo"](x, y);
    });
  }
  return path;
}

function lay(pane) {
  const picture = standing() === "gone" ? null : held.pictures[panes.indexOf(pane)];
  pane.surface.hidden = !picture;
  const view = JSON.stringify([pane.view, pane.width, pane.height, devicePixelRatio]);
  const before = laid.get(pane);
  if (!picture || (before?.picture === picture && before.view === view)) return;
  laid.set(pane, { picture, view });
  const [west, south, east, north] = held.box;
  const middle = pane.project({ lon: (west + east) / 2, lat: north });
  const width = (pane.world * (east - west)) / 360;
  const height = pane.world * (northing(north) - northing(south));
  const pen = pane.cleared(pane.surface);
  pen.transform(width, 0, 0, height, middle.x - width / 2, middle.y);
  pen.clip(held.outline, "evenodd");
  pen.drawImage(picture, 0, 0, 1, 1);
}

function decoded(address) {
  if (!address) return null;
  const picture = Object.assign(new Image(), { src: address });
  return new Promise((loaded) => (picture.onload = picture.onerror = () => loaded(picture)));
}

function showNotes(notes) {
  const item = ({ text, level }) =>
    Object.assign(document.createElement("li"), { textContent: text, className: level });
  byId("atlas-notes").hidden = !notes.length;
  byId("atlas-notes-count").textContent =
    `${notes.length} atlas note${notes.length > 1 ? "s" : ""}`;
  byId("atlas-notes-list").replaceChildren(...notes.map(item));
}

function show() {
  const isAnswered = wanted && same(wanted, held?.request);
  panes.forEach(lay);
  byId("map").dataset.surface = standing();
  byId("surface-due").hidden = !wanted || isAnswered;
  byId("surface-problem").textContent = isAnswered && held.error ? `No surface. ${held.error}` : "";
  if (isAnswered || standing() === "gone") showNotes((isAnswered && held.notes) || []);
}

async function catchUp() {
  if (isAsking || !wanted || same(wanted, held?.request)) return;
  const request = wanted;
  isAsking = true;
  const answer = await window.server.ask("POST", "surface", { ...request, mask: mask?.name });
  const pictures = answer.pictures && (await Promise.all(answer.pictures.map(decoded)));
  isAsking = false;
  if (answer.mask) mask = { name: answer.maskName, outline: outlineOf(answer.mask, answer.box) };
  if (!same(request, wanted)) return catchUp();
  held = { ...answer, pictures, outline: mask?.outline, request };
  show();
}

document.addEventListener("map-drawn", ({ detail }) => {
  const { layer, side_by_side } = detail.choices ?? {};
  wanted = detail.hasSurface ? { state: detail.fit, layer, side_by_side } : null;
  panes = detail.panes;
  if (held?.lost) held = null;
  show();
  // While a slider runs ahead of the gauges, they have the server to themselves.
  if (!dash_clientside.sliders.isAhead()) catchUp();
});
document.addEventListener("slider-caught-up", catchUp);
document.addEventListener("pane-moved", ({ detail: pane }) => lay(pane));
