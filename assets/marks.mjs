// Names, kept sites, the chosen place and the scale bar, over the map.
const SVG = "http://www.w3.org/2000/svg";
const EQUATOR_METRES = 40_075_017;
const LONGEST_BAR = 110;
const LINE_HEIGHT = 14;
// In pixels: the room around a town's name, and the gauges' spacing from which they are named.
const TOWN_ROOM = 40;
const NAMING_SPACING = 64;
const MOST_SITE_NAMES = 100;
const ruler = document.createElement("canvas").getContext("2d");

let drawn = null; // What assets/panes.mjs last drew.
let chosen = {}; // {place, from, leanedOn}
let towns = [];
let townsBox = null;
let lastSubject = null;

function shape(kind, className, attributes, text = "") {
  const element = document.createElementNS(SVG, kind);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.setAttribute("class", className);
  element.textContent = text;
  return element;
}

const disc = (className, { x, y }, r) => shape("circle", className, { cx: x, cy: y, r });

// Writes each name beside its point, unless the room is taken by an earlier one.
function namer(width, height) {
  const taken = [
    { left: width - 86, right: width, top: 0, bottom: height }, // Buttons and legend.
    { left: 0, right: 290, top: 0, bottom: 42 }, // Switches, on a narrow map.
    { left: 0, right: 170, top: height - 64, bottom: height }, // A pane's title.
    { left: 0, right: width, top: height - 32, bottom: height }, // Scale bar and credits.
  ];
  const overlaps = (box, room) => (other) =>
    box.left - room < other.right &&
    other.left < box.right + room &&
    box.top - room < other.bottom &&
    other.top < box.bottom + room;
  return (className, { x, y, name }, gap, room = 2) => {
    const length = 1.08 * ruler.measureText(name).width;
    const [top, bottom] = [y - LINE_HEIGHT / 2, y + LINE_HEIGHT / 2];
    const sides = [
      { left: x - gap, right: x + gap + length, top, bottom, x: x + gap, anchor: "start" },
      { left: x - gap - length, right: x + gap, top, bottom, x: x - gap, anchor: "end" },
    ];
    const free = sides.find(
      (box) =>
        box.left > 0 &&
        box.top > 0 &&
        !taken.some((other) => overlaps(box, other.room ? room : 0)(other)),
    );
    if (!free) return [];
    taken.push({ ...free, room });
    return [shape("text", className, { x: free.x, y: y + 4, "text-anchor": free.anchor }, name)];
  };
}

function scaleBar({ view, world, height }) {
  const perPixel = (EQUATOR_METRES * Math.cos((view.center.lat * Math.PI) / 180)) / world;
  const power = 10 ** Math.floor(Math.log10(LONGEST_BAR * perPixel));
  const metres = power * [5, 2, 1].find((step) => step * power <= LONGEST_BAR * perPixel);
  const words = metres < 1000 ? `${metres} m` : `${(metres / 1000).toLocaleString("en")} km`;
  return [
    shape("path", "scale-bar", { d: `M12 ${height - 17}v5h${metres / perPixel}v-5` }),
    shape("text", "scale", { x: 17, y: height - 17 }, words),
  ];
}

function leaning(from, gauges) {
  return gauges.flatMap((gauge) => {
    const strength = { "stroke-width": 0.8 + 7 * gauge.weight };
    const ends = { x1: from.x, y1: from.y, x2: gauge.x, y2: gauge.y };
    return [
      shape("line", "leaning", { ...ends, ...strength }),
      disc("leaned-on", gauge, drawn.markerSize / 2 + 2),
    ];
  });
}

function pin({ x, y }) {
  const d = `M${x} ${y}c-3-7-8-10-8-16a8 8 0 1 1 16 0c0 6-5 9-8 16z`;
  return [shape("path", "pin", { d }), disc("pin-eye", { x, y: y - 16 }, 3)];
}

function drawOn(pane) {
  const { width, height } = pane;
  const placed = (point) => ({ ...point, ...pane.project(point) });
  const inView = (points) =>
    points.map(placed).filter(({ x, y }) => x > 0 && x < width && y > 0 && y < height);
  const name = namer(width, height);
  const withNames = drawn.choices?.atlas;

  const sites = inView(window.project.current().sites ?? []);
  const siteNames = sites.slice(0, MOST_SITE_NAMES).flatMap((site) => name("site-name", site, 9));
  const diamonds = sites.map(({ x, y }) => `M${x} ${y - 6}l6 6-6 6-6-6z`).join("");
  const gauges = withNames && drawn.spacing > NAMING_SPACING ? inView(drawn.gauges()) : [];
  const gaugeNames = gauges.flatMap((gauge) => name("gauge-name", gauge, drawn.markerSize / 2 + 4));
  const townNames = inView(withNames ? towns : []).flatMap((town) => {
    const label = name("town-name", town, 5, TOWN_ROOM);
    const d = `M${town.x - 1.5} ${town.y - 1.5}h3v3h-3z`;
    return label.length ? [shape("path", "town", { d }), ...label] : [];
  });
  pane.marks.replaceChildren(
    ...(chosen.from ? leaning(placed(chosen.from), chosen.leanedOn.map(placed)) : []),
    ...townNames,
    ...gaugeNames,
    shape("path", "sites", { d: diamonds }),
    ...siteNames,
    ...(chosen.place ? pin(placed(chosen.place)) : []),
    ...scaleBar(pane),
  );
}

const draw = () => drawn?.panes.forEach(drawOn);

async function findTowns() {
  const box = drawn.panes[0].bounds();
  if (String(box) === townsBox) return;
  townsBox = String(box);
  const answer = await window.server.ask("POST", "towns", { box });
  if (String(box) !== townsBox) return;
  if (answer.error) townsBox = lastSubject = null;
  else towns = answer.towns;
  draw();
}

document.addEventListener("map-drawn", ({ detail }) => {
  drawn = detail;
  const { view, width, height, panes, markerSize, fit, choices } = drawn;
  // A refit moves no name.
  const subject = [view, width, height, panes.length, markerSize, fit?.dataset, choices?.atlas];
  if (JSON.stringify(subject) === lastSubject) return;
  lastSubject = JSON.stringify(subject);
  ruler.font = `11px ${getComputedStyle(document.body).fontFamily}`;
  draw();
  if (choices?.atlas) findTowns();
});
document.addEventListener("pane-moved", ({ detail: pane }) => drawOn(pane));
document.addEventListener("place-marked", ({ detail }) => {
  chosen = detail;
  draw();
});
document.addEventListener("sites", draw);
