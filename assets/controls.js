// The sidebar: keeps each slider, number box and Auto switch in step, and builds the request.
(() => {
  const dash = (window.dash_clientside ??= {});
  const penaltyAt = (position) => Number((10 ** position).toPrecision(2));
  (window.dashMantineFunctions ??= {}).penaltyAt = penaltyAt;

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
  let lastRequest = null;

  // The number box gives text for "0.50" and for an empty box.
  const number = (value) => (value === "" || value == null ? "" : Number(value));

  function moved(tuner, slider, typed) {
    const keep = dash.no_update;
    const box = number(typed);
    if (box !== tuner.box) {
      if (box === "") return [keep, tuner.box, true];
      tuner.box = box;
      tuner.slider = tuner.toSlider(box);
      return [tuner.slider, keep, false];
    }
    if (slider === tuner.slider) return [keep, keep, keep];
    tuner.slider = slider;
    tuner.box = tuner.toBox(slider);
    return [keep, tuner.box, false];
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

  window.controls = { apply, defaults: () => structuredClone(defaults) };

  document.addEventListener("click", ({ target }) => {
    if (target.id !== "apply-window") return;
    dash.set_props("decluster", { value: Number(target.dataset.days) });
  });

  dash.controls = {
    cutoffMoved: (slider, box) => moved(tuners.cutoff, slider, box),
    penaltyMoved: (slider, box) => moved(tuners.penalty, slider, box),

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

    request(dataset, retries) {
      latest = dash.callback_context.inputs;
      const state = readState(latest);
      if (!defaults) {
        defaults = state;
        window.project.openFirst();
      }
      const fingerprint = JSON.stringify([state, retries]);
      if (!dataset || fingerprint === lastRequest) return dash.no_update;
      lastRequest = fingerprint;
      window.project.change({ current: state });
      return { state, job: window.activity.startJob() };
    },

    answered(answer, cutoffAuto, penaltyAuto) {
      if (!window.activity.endJob(answer.job) || answer.penalty === undefined) return;
      const disabled = answer.cutoffRange === null;
      for (const id of ["cutoff", "cutoff-auto", "cutoff-slider"]) dash.set_props(id, { disabled });
      if (disabled && cutoffAuto) {
        tuners.cutoff.box = "";
        dash.set_props("cutoff", { value: "" });
      } else if (!disabled) {
        const [min, max] = answer.cutoffRange;
        const marks = [min, max].map((value) => ({ value, label: String(value) }));
        dash.set_props("cutoff-slider", { min, max, marks });
        if (cutoffAuto) showChoice("cutoff", answer.cutoff);
      }
      lowestPower = answer.lowestPower;
      const powers = Array.from({ length: 2 - lowestPower }, (_, step) => lowestPower + step);
      const marks = powers.map((value) => ({ value, label: String(penaltyAt(value)) }));
      dash.set_props("penalty-slider", { min: lowestPower, marks });
      if (penaltyAuto) showChoice("penalty", answer.penalty);
    },

    stillValidated(fit, validated) {
      // The return period and the interval change no held-out score.
      const unscored = { return_period: 0, interval: 0, confidence: 0 };
      const scored = (state) => ({ ...state, settings: { ...state.settings, ...unscored } });
      return !validated || !fit || window.project.same(scored(fit), scored(validated));
    },

    // The click is cleared, since Dash would not report a second one on the same station.
    chooseStation(click, rows) {
      const source = dash.callback_context.triggered_id;
      if (source === "close-panel") return [null, null];
      const station = source === "map" ? click?.points[0]?.customdata : rows?.[0]?.station;
      return [station ?? dash.no_update, null];
    },
  };
})();
