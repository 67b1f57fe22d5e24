// The sidebar: keeps each slider, number box and Auto switch in step, and reads and sets the state.
(() => {
  const dash = (window.dash_clientside ??= {});
  const penaltyAt = (position) => Number((10 ** position).toPrecision(2));
  (window.dashMantineFunctions ??= {}).penaltyAt = penaltyAt;

  const LONGEST_LAG_MS = 500;
  let lowestPower = -2;

  // `slider` and `box` are the values last put on screen. Dash reports those back as changes,
  // and only a value that differs from them comes from the user.
  const tuners = {
    cutoff: { slider: 0.5, box: "", toBox: (at) => at, toSlider: (value) => value },
    penalty: {
      slider: -1,
      box: "",
      toBox: penaltyAt,
      toSlider: (value) => Math.min(Math.max(Math.log10(Math.max(value, 0)), lowestPower), 1),
    },
  };
  const GRAPH_HELP = {
    partners: "Also links each station to its two strongest partners, so none is stranded.",
    chi: "The paper's graph: only the pairs above the cut-off.",
    nearest: "Links each station to its nearest, on the globe.",
    distance: "Links all stations this close; empty gives about four links each.",
    homogeneity: "Links stations with like shapes; both empty gives three links each.",
  };
  // The number boxes that each choice brings with it. All but the rules' own may stay empty.
  const BOXES = {
    nearest: ["neighbours"],
    distance: ["distance"],
    homogeneity: ["delta", "links"],
    scad: ["a"],
    mcp: ["a"],
  };
  const optionalBoxes = (...choices) => choices.flatMap((choice) => BOXES[choice] ?? []);
  const RULE_HELP = {
    auto: "Lowers it until the fit to the peaks stops improving.",
    "events-per-year": "Gives every station this many events a year.",
    quantile: "Fits the days above this quantile of each station's record.",
    exceedances: "Fits this many of each station's largest days.",
    threshold: "Fits the days above this one value at every station.",
  };
  const NUMBERS = ["decluster", "min-exceedances", "chi-level", "return-period"];
  const SELECTS = ["graph", "weights", "solver", "interval"];
  const settingOf = (id) => id.replaceAll("-", "_");
  let defaults = null; // The state in which the page loads.
  let latest = null; // The controls' values.
  let unsettled = {}; // Values that a slider has given, and its box and switch do not show yet.
  let lastRequest = null;

  // The number box gives text for "0.50" and for an empty box.
  const number = (value) => (value === "" || value == null ? "" : Number(value));

  function moved(name, slider, typed) {
    const [tuner, keep, box] = [tuners[name], dash.no_update, number(typed)];
    if (slider !== tuner.slider) {
      slid(name, slider);
      return [keep, keep, keep];
    }
    if (box === tuner.box) return [keep, keep, keep];
    if (box === "") return [keep, tuner.box, true];
    Object.assign(tuner, { box, slider: tuner.toSlider(box) });
    return [tuner.slider, keep, false];
  }

  // The fit is asked for at once. Box and switch follow after the map, which they would hold up.
  function slid(name, slider) {
    const tuner = Object.assign(tuners[name], { slider });
    Object.assign(unsettled, { [`${name}.value`]: tuner.toBox(slider), [`${name}-auto.checked`]: false });
    Promise.race([submit(), new Promise((done) => setTimeout(done, LONGEST_LAG_MS))]).then(settle);
  }

  function settle() {
    for (const [key, value] of Object.entries(unsettled)) {
      const [id, prop] = key.split(".");
      if (id in tuners) tuners[id].box = value;
      dash.set_props(id, { [prop]: value });
    }
    [latest, unsettled] = [{ ...latest, ...unsettled }, {}];
  }

  function submit() {
    const state = readState({ ...latest, ...unsettled });
    if (!state.dataset || JSON.stringify(state) === lastRequest) return;
    lastRequest = JSON.stringify(state);
    const shown = window.fitting.submit(state);
    window.project.change({ current: state });
    return shown;
  }

  function showValue(name, value) {
    const tuner = tuners[name];
    Object.assign(tuner, { box: value, slider: tuner.toSlider(value) });
    dash.set_props(name, { value });
    dash.set_props(`${name}-slider`, { value: tuner.slider });
  }

  function showChoice(name, value) {
    const box = document.getElementById(name);
    const beingTyped = box === document.activeElement && number(box.value) !== tuners[name].box;
    if (!beingTyped && value !== tuners[name].box) showValue(name, value);
  }

  // A state is what gfl_core/workspace/documents.py says. This reads one from the controls.
  function readState(inputs) {
    const value = (id) => number(inputs[`${id}.value`]);
    const tuned = (id) => (inputs[`${id}-auto.checked`] ? "auto" : value(id));
    const [rule, graph, weights] = ["threshold-rule", "graph", "weights"].map(
      (id) => inputs[`${id}.value`],
    );
    const threshold = rule === "auto" ? { events_per_year: "auto" } : { [settingOf(rule)]: value(rule) };
    const years = [value("first-year") || 0, value("last-year") || 9999];
    const filled = optionalBoxes(graph, weights).filter((id) => value(id) !== "");
    return {
      dataset: inputs["dataset.data"],
      unit: inputs["unit.value"],
      use_edges: inputs["use-edges.checked"],
      months: [value("first-month"), value("last-month")],
      edits: inputs["edits.data"],
      chosen: {},
      settings: {
        ...threshold,
        ...Object.fromEntries([...NUMBERS, ...filled].map((id) => [settingOf(id), value(id)])),
        ...Object.fromEntries(SELECTS.map((id) => [id, inputs[`${id}.value`]])),
        years: String(years) === "0,9999" ? null : years,
        cutoff: tuned("cutoff"),
        penalty: tuned("penalty"),
        reweight: inputs["reweight.checked"],
        confidence: Number((value("confidence") / 100).toPrecision(14)),
      },
    };
  }

  // And this sets the controls to one.
  function apply(state) {
    settle();
    const { events_per_year, ...usual } = defaults.settings;
    const settings = { ...usual, ...state.settings };
    const given = (id) => ![undefined, null, "auto"].includes(settings[settingOf(id)]);
    const rule = Object.keys(RULE_HELP).find(given) ?? "auto";
    const [first, last] = settings.years ?? [0, 9999];
    const boxes = [...NUMBERS, ...SELECTS, ...Object.values(BOXES).flat(), ...(given(rule) ? [rule] : [])];
    const values = {
      ...Object.fromEntries(boxes.map((id) => [id, settings[settingOf(id)] ?? ""])),
      "threshold-rule": rule,
      "first-month": String(state.months[0]),
      "last-month": String(state.months[1]),
      "first-year": first || "",
      "last-year": last === 9999 ? "" : last,
      unit: state.unit,
      confidence: Number((100 * settings.confidence).toPrecision(14)),
    };
    const update = (id, prop, value) => {
      if (JSON.stringify(latest[`${id}.${prop}`]) !== JSON.stringify(value)) dash.set_props(id, { [prop]: value });
    };
    for (const [id, value] of Object.entries(values)) update(id, "value", value);
    for (const name in tuners) {
      update(`${name}-auto`, "checked", !given(name));
      if (given(name)) showValue(name, settings[name]);
    }
    update("reweight", "checked", settings.reweight);
    update("use-edges", "checked", state.use_edges);
    update("edits", "data", state.edits);
    update("dataset", "data", state.dataset);
  }

  function showChoices({ fit: { settings, chosen }, cutoffRange, lowestPower: lowest }) {
    const { update } = window.fitting;
    const marked = (values, label) => values.map((value) => ({ value, label: String(label(value)) }));
    const disabled = cutoffRange === null;
    const [min, max] = cutoffRange ?? [0, 1];
    for (const id of ["cutoff", "cutoff-auto"]) update(id, { disabled });
    update("cutoff-slider", { disabled, min, max, marks: marked([min, max], Number) });
    if (settings.cutoff === "auto" && disabled) {
      tuners.cutoff.box = "";
      dash.set_props("cutoff", { value: "" });
    } else if (settings.cutoff === "auto") showChoice("cutoff", chosen.cutoff);
    lowestPower = lowest;
    const powers = Array.from({ length: 2 - lowest }, (_, step) => lowest + step);
    update("penalty-slider", { min: lowest, marks: marked(powers, penaltyAt) });
    if (settings.penalty === "auto") showChoice("penalty", chosen.penalty);
  }

  window.controls = { apply, showChoices, defaults: () => structuredClone(defaults) };

  document.addEventListener("click", ({ target }) => {
    if (target.id !== "apply-window") return;
    dash.set_props("decluster", { value: Number(target.dataset.days) });
  });

  dash.controls = {
    cutoffMoved: (slider, box) => moved("cutoff", slider, box),
    penaltyMoved: (slider, box) => moved("penalty", slider, box),

    showRelevant(rule, graph, weights) {
      const shown = [rule, ...optionalBoxes(graph, weights)].map((name) => `${name}-box`);
      const boxes = dash.callback_context.outputs_list.slice(0, -2);
      return [...boxes.map(({ id }) => !shown.includes(id)), RULE_HELP[rule], GRAPH_HELP[graph]];
    },

    // A point of a diagnostic chart carries the control that it sets, and the value.
    chartClicked() {
      const points = dash.callback_context.triggered[0]?.value?.points ?? [];
      const [control, value] = points.find((point) => point.customdata)?.customdata ?? [];
      if (control) dash.set_props(control, { value });
      if (control in tuners) dash.set_props(`${control}-auto`, { checked: false });
      if (control in RULE_HELP) dash.set_props("threshold-rule", { value: control });
    },

    request() {
      latest = { ...dash.callback_context.inputs };
      if (defaults) return void submit();
      defaults = readState(latest);
      window.project.openFirst();
    },

    stillValidated(fit, validated) {
      // The return period and the interval change no held-out score.
      const unscored = { return_period: 0, interval: 0, confidence: 0 };
      const scored = (state) => ({ ...state, settings: { ...state.settings, ...unscored } });
      return !validated || !fit || window.project.same(scored(fit), scored(validated));
    },

    chooseStation(rows) {
      if (dash.callback_context.triggered_id === "close-panel") return null;
      return rows?.[0]?.station ?? dash.no_update;
    },
  };
})();
