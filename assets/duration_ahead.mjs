// The first other duration ties them all, which takes seconds. The server begins with that while
// the user is still choosing one.
let asked = null;

document.addEventListener("focusin", ({ target }) => {
  const { fit, records } = window.fitting.lastGood() ?? {};
  const duration = records?.durations.findLast(({ value }) => value !== "usual")?.value;
  if (target.id !== "duration" || !duration || fit === asked) return;
  asked = fit;
  const state = { ...fit, duration };
  const hasSurface = dash_clientside.panes.drawn()?.hasSurface;
  if (hasSurface) window.server.ask("POST", "surface", { state, layer: "level" });
});
