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
    auto: "Takes the events a year at which the QQ risk settles.",
    "events-per-year": "Gives every station this many events a year.",
    quantile: "Fits the days above this quantile of each station's record.",
    exceedances: "Fits this many of each station's largest days.",
    threshold: "Fits the days above this one value at every station.",
  };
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

  function showChoice(name, value) {
    const tuner = tuners[name];
    const box = document.getElementById(name);
    if (box === document.activeElement && number(box.value) !== tuner.box) return; // Being typed in.
    Object.assign(tuner, { box: value, slider: tuner.toSlider(value) });
    dash.set_props(name, { value });
    dash.set_props(`${name}-slider`, { value: tuner.slider });
  }

  function buildRequest(inputs) {
    const value = (id) => number(inputs[`${id}.value`]);
    const tuned = (id) => (inputs[`${id}-auto.checked`] ? "auto" : value(id));
    const [rule, graph, weights] = ["threshold-rule", "graph", "weights"].map(
      (id) => inputs[`${id}.value`],
    );
    const threshold =
      rule === "auto" ? { events_per_year: "auto" } : { [rule.replaceAll("-", "_")]: value(rule) };
    const exclusions = inputs["exclusions.data"];
    const years = [value("first-year") || 0, value("last-year") || 9999];
    const filled = optionalBoxes(graph, weights).filter((id) => value(id) !== "");
    return {
      dataset: inputs["dataset.data"],
      unit: inputs["unit.value"],
      use_edges: inputs["use-edges.checked"],
      months: [value("first-month"), value("last-month")],
      settings: {
        ...threshold,
        ...Object.fromEntries(filled.map((id) => [id, value(id)])),
        years: String(years) === "0,9999" ? null : years,
        leave_out: exclusions.filter(({ dates }) => !dates.length).map(({ station }) => station),
        leave_out_values: exclusions.flatMap(({ station, dates }) => dates.map((d) => [station, d])),
        decluster: value("decluster"),
        min_exceedances: value("min-exceedances"),
        cutoff: tuned("cutoff"),
        graph,
        chi_level: value("chi-level"),
        weights,
        reweight: inputs["reweight.checked"],
        solver: inputs["solver.value"],
        penalty: tuned("penalty"),
        interval: inputs["interval.value"],
        return_period: value("return-period"),
        confidence: value("confidence") / 100,
      },
    };
  }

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
      const request = buildRequest(dash.callback_context.inputs);
      const fingerprint = JSON.stringify([request, retries]);
      if (fingerprint === lastRequest) return dash.no_update;
      lastRequest = fingerprint;
      return { ...request, job: window.activity.startJob() };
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
      const scored = (key, value) =>
        ["return_period", "interval", "confidence"].includes(key) ? undefined : value;
      return !validated || JSON.stringify(fit, scored) === JSON.stringify(validated, scored);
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
