// Web Mercator, with the world 1 high and wide.
const dash = (window.dash_clientside ??= {});
const WORLD_PIXELS = 512; // At zoom 0.
const LAST_LATITUDE = 85; // The map ends before the poles.
const RADIANS = Math.PI / 180;

const onMap = (lat) => Math.min(Math.max(lat, -LAST_LATITUDE), LAST_LATITUDE);
const northing = (lat) => Math.asinh(Math.tan(onMap(lat) * RADIANS)) / (2 * Math.PI);
const worldPixels = (zoom) => WORLD_PIXELS * 2 ** zoom;

dash.mercator = {
  onMap,
  northing,
  worldPixels,
  latitude: (north) => Math.atan(Math.sinh(2 * Math.PI * north)) / RADIANS,
  zoomFor: (pixels) => Math.log2(pixels / WORLD_PIXELS),
  // Pixels right of and below the view's centre, in the copy of the world that is nearest to it.
  offset({ lon, lat }, { center, zoom }) {
    const [laps, world] = [(lon - center.lon) / 360, worldPixels(zoom)];
    return { x: world * (laps - Math.round(laps)), y: world * (northing(center.lat) - northing(lat)) };
  },
};
