// The sidebar: reads a state from the controls, and sets them to one.
(() => {
  const dash = (window.dash_clientside ??= {});
  const GRAPH_HELP = {
    partners: "Also links each station to its two strongest partners, so that few are stranded.",
    chi: "The paper's graph: only the pairs above the cut-off.",
    nearest: "Links each station to its nearest, on the globe.",
    distance: "Links all stations this close; empty gives four times as many links as stations.",
    homogeneity: "Links stations with like shapes; both empty gives three times as many links as stations.",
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
    auto: "Takes more peaks until their misfit is down to 0.3 of its start, or else is least.",
    "events-per-year": "Gives every station this many events a year; tied values leave some short.",
    quantile: "Fits the days above this quantile of each station's record.",
    exceedances: "Fits each station's largest days; ties and declustering leave fewer events.",
    threshold: "Fits the days above this one value at every station.",
  };
  const NUMBERS = ["decluster", "min-exceedances", "chi-level", "return-period"];
  const OF_PEAKS = ["decluster", "min-exceedances"];
  const SELECTS = ["graph", "weights", "solver", "interval"];
  // A state names them only while they are off, as a stored one does.
  const ATLAS_SWITCHES = ["use-boundary", "use-covariate"];
  const TEXTS = ["sliding-factors", "read-every", "ratios"];
  const TYPED_INTO = ".mantine-NumberInput-input, .mantine-TextInput-input";
  const LONGEST_TAKING_MS = 3000;
  const shareOf = (perCent) => Number((perCent / 100).toPrecision(14));
  const perCentOf = (share) => Number((100 * share).toPrecision(14));
  const settingOf = (id) => id.replaceAll("-", "_");
  let defaults = null; // The state in which the page loads.
  let latest = null; // The controls' values.
  let lastRequest = null;
  let taking = null; // Of a typed value that Dash has yet to report: {promise, taken}.

  function submit() {
    const state = readState({ ...latest, ...window.tuners.unsettled() });
    document.body.dataset.model = latest["model.value"];
    document.body.dataset.trend = latest["trend.value"];
    if (!state.dataset || JSON.stringify(state) === lastRequest) return;
    lastRequest = JSON.stringify(state);
    const shown = window.fitting.submit(state);
    document.dispatchEvent(new CustomEvent("state-read", { detail: state }));
    window.project.change({ current: state });
    return shown;
  }

  // A state is what gfl_core/workspace/documents.py says. This reads one from the controls.
  function readState(inputs) {
    const value = (id) => window.tuners.number(inputs[`${id}.value`]);
    const tuned = (id) => (inputs[`${id}-auto.checked`] ? "auto" : value(id));
    const [rule, graph, weights] = ["threshold-rule", "graph", "weights"].map(
      (id) => inputs[`${id}.value`],
    );
    const threshold =
      rule === "auto" ? { events_per_year: "auto" } : { [settingOf(rule)]: value(rule) };
    const years = [value("first-year") || 0, value("last-year") || 9999];
    const filled = optionalBoxes(graph, weights).filter((id) => value(id) !== "");
    const chosen = (id) => ![null, "", "usual"].includes(inputs[`${id}.value`]);
    const ofMaxima = inputs["model.value"] === "maxima";
    const ofModel = {
      ...(ofMaxima && { model: "maxima" }),
      ...(ofMaxima && chosen("year-start") && { year_start: value("year-start") }),
      ...((ofMaxima || document.body.dataset.kind === "maxima") &&
        chosen("min-years") && { min_years: value("min-years") }),
      ...(chosen("fitted-duration") && { duration: inputs["fitted-duration.value"] }),
      ...(chosen("complete-share") && { complete_share: shareOf(value("complete-share")) }),
      ...Object.fromEntries(
        TEXTS.filter(chosen).map((id) => [settingOf(id), inputs[`${id}.value`]]),
      ),
    };
    const form = inputs["trend.value"];
    const asOf = form === "covariate" ? "as-of-value" : "as-of-year";
    const warmer = chosen("warming") && value("warming") !== 0;
    const ofClimate = {
      ...(chosen(asOf) && { as_of: value(asOf) }),
      ...(warmer && { warming: value("warming") }),
      ...(warmer && chosen("warming-rate") && { warming_rate: inputs["warming-rate.value"] }),
      ...(warmer && chosen("design-life") && { design_life: value("design-life") }),
    };
    const trend = form === "covariate" ? inputs["yearly-covariate.data"] : form !== "year" && form;
    const numbers = NUMBERS.filter((id) => !ofMaxima || !OF_PEAKS.includes(id));
    const off = ATLAS_SWITCHES.filter((id) => !inputs[`${id}.checked`]);
    return {
      ...Object.fromEntries(off.map((id) => [settingOf(id), false])),
      ...(chosen("duration") && { duration: inputs["duration.value"] }),
      ...(trend && { trend }),
      dataset: inputs["dataset.data"],
      unit: inputs["unit.value"],
      use_edges: inputs["use-edges.checked"],
      months: [value("first-month"), value("last-month")],
      edits: inputs["edits.data"],
      chosen: {},
      settings: {
        ...(!ofMaxima && threshold),
        ...ofModel,
        ...ofClimate,
        ...Object.fromEntries([...numbers, ...filled].map((id) => [settingOf(id), value(id)])),
        ...Object.fromEntries(SELECTS.map((id) => [id, inputs[`${id}.value`]])),
        years: String(years) === "0,9999" ? null : years,
        cutoff: tuned("cutoff"),
        penalty: tuned("penalty"),
        reweight: inputs["reweight.checked"],
        confidence: shareOf(value("confidence")),
      },
    };
  }

  // And this sets the controls to one.
  function apply(state) {
    dash.sliders.drop();
    const { events_per_year, ...usual } = defaults.settings;
    const settings = { ...usual, ...state.settings };
    const given = (id) => ![undefined, null, "auto"].includes(settings[settingOf(id)]);
    const rule = Object.keys(RULE_HELP).find(given) ?? "auto";
    const [first, last] = settings.years ?? [0, 9999];
    const boxes = [
      ...NUMBERS,
      ...SELECTS,
      ...Object.values(BOXES).flat(),
      ...(given(rule) ? [rule] : []),
    ];
    const covariate = state.trend?.years ? state.trend : null;
    const values = {
      trend: covariate ? "covariate" : (state.trend ?? "year"),
      "as-of-year": (covariate ? null : settings.as_of) ?? "",
      "as-of-value": (covariate && settings.as_of) ?? "",
      warming: settings.warming ?? "",
      "warming-rate": String(settings.warming_rate ?? ""),
      "design-life": settings.design_life ?? "",
      ...Object.fromEntries(boxes.map((id) => [id, settings[settingOf(id)] ?? ""])),
      "threshold-rule": rule,
      model: settings.model ?? "peaks",
      "year-start": String(settings.year_start ?? "usual"),
      "min-years": settings.min_years ?? "",
      duration: state.duration ?? "usual",
      "fitted-duration": settings.duration ?? "usual",
      "complete-share": settings.complete_share ? perCentOf(settings.complete_share) : "",
      ...Object.fromEntries(TEXTS.map((id) => [id, String(settings[settingOf(id)] ?? "")])),
      "first-month": String(state.months[0]),
      "last-month": String(state.months[1]),
      "first-year": first || "",
      "last-year": last === 9999 ? "" : last,
      unit: state.unit,
      confidence: perCentOf(settings.confidence),
    };
    // Only a table of maxima has the one without the other, and its fit has yet to say so.
    if (settings.min_years && !settings.model) document.body.dataset.kind = "maxima";
    const update = (id, prop, value) => {
      if (JSON.stringify(latest[`${id}.${prop}`]) !== JSON.stringify(value))
        dash.set_props(id, { [prop]: value });
    };
    update("yearly-covariate", "data", covariate);
    for (const [id, value] of Object.entries(values)) update(id, "value", value);
    for (const name of window.tuners.names) {
      update(`${name}-auto`, "checked", !given(name));
      if (given(name)) window.tuners.showValue(name, settings[name]);
    }
    update("reweight", "checked", settings.reweight);
    update("use-edges", "checked", state.use_edges);
    for (const id of ATLAS_SWITCHES) update(id, "checked", state[settingOf(id)] ?? true);
    update("edits", "data", state.edits);
    update("dataset", "data", state.dataset);
  }

  // Whether a box shows what was last read from it; undefined if it is for no setting.
  function holdsSetting(box) {
    const value = latest?.[`${box.id}.value`];
    if (value === undefined || !box.matches(TYPED_INTO)) return undefined;
    const isNumber = box.matches(".mantine-NumberInput-input");
    const plain = (each) => (isNumber ? window.tuners.number(each) : (each ?? ""));
    return plain(value) === plain(box.value);
  }

  document.addEventListener("focusout", ({ target }) => {
    if (holdsSetting(target) !== false || taking) return;
    const own = (taking = {});
    own.promise = new Promise((taken) => setTimeout((own.taken = taken), LONGEST_TAKING_MS));
    own.promise.then(() => (taking = null));
  });

  window.controls = {
    holdsSetting,
    typedValueTaken: () => taking?.promise,
    apply,
    submit,
    assume: (values) => Object.assign(latest, values),
    defaults: () => structuredClone(defaults),
  };

  document.addEventListener("click", ({ target }) => {
    if (target.id !== "apply-window") return;
    dash.set_props("decluster", { value: Number(target.dataset.days) });
  });

  // A number box would drop the "e" of 1e-3, and take the rest.
  document.addEventListener("beforeinput", (event) => {
    if (!event.target.matches(".mantine-NumberInput-input") || !/e/i.test(event.data ?? "")) return;
    event.preventDefault();
    window.notice.fail("A number box takes no exponent. Write the number out, such as 0.001.");
  });

  dash.controls = {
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
      if (window.tuners.names.includes(control))
        dash.set_props(`${control}-auto`, { checked: false });
      if (control in RULE_HELP) dash.set_props("threshold-rule", { value: control });
    },

    request() {
      latest = { ...dash.callback_context.inputs };
      taking?.taken();
      if (defaults) return void submit();
      defaults = readState(latest);
      window.project.openFirst();
    },

    stillValidated(fit, validated) {
      // The return period, the interval and a warming change no held-out score.
      const ofWarming = { warming: 0, warming_rate: 0, design_life: 0 };
      const unscored = { return_period: 0, interval: 0, confidence: 0, ...ofWarming };
      const scored = (state) => ({
        ...state,
        duration: null,
        trend: ("as_of" in state.settings && state.trend) || null,
        settings: { ...state.settings, ...unscored },
      });
      return !validated || !fit || window.project.same(scored(fit), scored(validated));
    },

    chooseStation(rows) {
      if (dash.callback_context.triggered_id === "close-panel") return null;
      return rows?.[0]?.station ?? dash.no_update;
    },
  };
})();
