// Undo and Redo for the settings and the edits by hand, and the way back to the automatic settings.
const MOST_STEPS = 100;
// A drag is one step, and so are moves of one slider by key that follow each other so closely.
const SAME_STEP_MS = 400;
// How to fit. What describes the data or the question is not among them.
const TUNED = [
  ...["events_per_year", "quantile", "exceedances", "threshold", "min_exceedances", "min_years"],
  ...["graph", "cutoff", "chi_level", "neighbours", "distance", "delta", "links"],
  ...["penalty", "weights", "a", "reweight", "solver", "interval"],
];
const byId = (id) => document.getElementById(id);

let project = null;
let states = [];
let at = -1;
let changedAt = 0;
let lastDrag = null;

function showButtons() {
  byId("undo").disabled = at < 1;
  byId("redo").disabled = at === states.length - 1;
}

// Other data start a new history, since the earlier ones may be cleared away.
function record(state) {
  const open = window.project.current();
  if (open !== project || state.dataset !== states[at]?.dataset) [project, states, at] = [open, [], -1];
  if (window.project.same(state, states[at])) return;
  const drag = dash_clientside.sliders.drag();
  const isSoon = Date.now() - changedAt < SAME_STEP_MS;
  const goesOn = at > 0 && drag && (drag === lastDrag || (drag.name === lastDrag?.name && isSoon));
  states = [...states.slice(0, goesOn ? at : at + 1), state].slice(-MOST_STEPS);
  lastDrag = drag;
  [at, changedAt] = [states.length - 1, Date.now()];
  showButtons();
}

function step(by) {
  if (!states[at + by]) return;
  [at, changedAt] = [at + by, 0];
  window.controls.apply(states[at]);
  showButtons();
}

function reset() {
  const { current } = window.project.current();
  const kept = Object.entries(current.settings).filter(([name]) => !TUNED.includes(name));
  window.controls.apply({ ...current, settings: Object.fromEntries(kept) });
}

document.addEventListener("state-read", ({ detail }) => record(detail));

document.addEventListener("click", ({ target }) => {
  if (target.id === "undo") step(-1);
  if (target.id === "redo") step(1);
  if (target.id === "reset") reset();
});

// While text is being typed, the keys are the box's own.
document.addEventListener("keydown", (event) => {
  const { ctrlKey, metaKey, shiftKey, altKey, target } = event;
  const by = { z: shiftKey ? 1 : -1, y: 1 }[event.key?.toLowerCase()];
  if (!by || altKey || !(ctrlKey || metaKey) || target.closest("dialog, [role=dialog]")) return;
  const takesText = target.matches("textarea, input:not([readonly], [type=checkbox], [type=radio])");
  if (takesText && window.controls.holdsSetting(target) !== true) return;
  event.preventDefault();
  step(by);
});
