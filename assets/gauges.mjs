// The gauges and their links, painted on each pane as layouts/figures/network_map.py describes them.
const SMALLEST_PIXELS = 3;
const MARGIN_PIXELS = 20;
const within = (value, least, most) => Math.min(Math.max(value, least), most);

let drawn = null;

function colourOf(value, scale) {
  if (!scale || value === null) return value ?? "transparent";
  const share = within((value - scale.low) / (scale.high - scale.low), 0, 1);
  return scale.colours[Math.round(share * (scale.colours.length - 1))];
}

function paintLines(pen, points, { at, colour, width }) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: width });
  for (let end = 0; end < at.length; end += 2) {
    const [from, to] = [points[at[end]], points[at[end + 1]]];
    pen.beginPath();
    pen.moveTo(from.x, from.y);
    pen.lineTo(to.x, to.y);
    pen.stroke();
  }
}

function paintDiscs(pen, points, fill, { at, grow, colour, rim, opacity = 1 }) {
  const radius = Math.max(drawn.markerSize + grow, SMALLEST_PIXELS) / 2;
  // Close together, the rims would hide the surface.
  const rimOpacity = drawn.hasSurface ? within(drawn.spacing / 16 - 0.1, 0.3, 0.95) : 0.85;
  const rimWidth = rim === "white" ? rimOpacity + 0.3 : 0.7;
  const disc = ({ x, y }, size, fillStyle, globalAlpha) => {
    Object.assign(pen, { fillStyle, globalAlpha });
    pen.beginPath();
    pen.arc(x, y, size, 0, 2 * Math.PI);
    pen.fill();
  };
  for (const gauge of at.filter((each) => points[each].isNear)) {
    if (rim) disc(points[gauge], radius + rimWidth, rim, rimOpacity * opacity ** 2);
    disc(points[gauge], radius, colour ?? colourOf(fill[gauge], drawn.scene.scale), opacity);
  }
}

function paint(pane) {
  const { lines, discs, fill } = drawn.scene.panes[drawn.panes.indexOf(pane)];
  const { lon, lat } = drawn.scene.gauges;
  const points = lon.map((_, gauge) => {
    const { x, y } = pane.project({ lon: lon[gauge], lat: lat[gauge] });
    return { x, y, isNear: Math.min(x, y, pane.width - x, pane.height - y) > -MARGIN_PIXELS };
  });
  const pen = pane.cleared(pane.gauges);
  for (const each of lines) paintLines(pen, points, each);
  for (const each of discs) paintDiscs(pen, points, fill, each);
}

document.addEventListener("map-drawn", ({ detail }) => {
  drawn = detail;
  drawn.panes.forEach(paint);
});
document.addEventListener("pane-moved", ({ detail: pane }) => {
  if (drawn.panes.includes(pane)) paint(pane);
});
