// Asks for the fit that the controls describe, and hands the answer to whatever is open.
// Only the answer to the newest request is shown. A failure leaves the last good result in place.
(() => {
  const dash = (window.dash_clientside ??= {});
  const STATION_LISTS = ["picked", "exclude-station", "report-stations"];
  const LONGEST_FRAME_MS = 150;
  const lastSet = new Map();
  const built = new Set(["map"]); // The views that have been open.
  let asked = null; // The newest state, fitted or not.
  let answer = null; // The last good answer.
  let underWay = null;
  let failed = false;
  let listed = null; // The data set whose stations the page lists.
  let titles = new Map(); // Of its stations, by id.
  let open = { tab: "map", station: null };

  // Every change costs Dash a pass over the whole page, so none is made for nothing.
  function update(id, props) {
    const text = JSON.stringify(props);
    if (lastSet.get(id) !== text) dash.set_props(id, props);
    lastSet.set(id, text);
  }

  // A closed view gets no fit, and so computes nothing.
  function feedViews() {
    const fit = answer?.fit ?? null;
    const feed = (view, data) =>
      (data || lastSet.has(`${view}-fit`)) && update(`${view}-fit`, { data });
    for (const view of ["stations", "climate", "diagnostics", "validation", "scenarios", "export"]) {
      feed(view, view === open.tab ? fit : null);
    }
    feed("data", open.tab === "data" && asked ? { asked, fit } : null);
    feed("panel", open.station && ["map", "stations"].includes(open.tab) ? fit : null);
    const detail = { ...open, fit, stationTitle: titles.get(open.station) };
    document.dispatchEvent(new CustomEvent("fit-shown", { detail }));
  }

  // Dash would show the view as the page first had it, without what was set while it was closed.
  function build(tab) {
    built.add(tab);
    const { children } = window.dash_component_api.getLayout(`${tab}-view`).props;
    dash.set_props(`${tab}-view`, { children, opened: true });
  }

  function showLayers({ layers, defaultLayer }) {
    update("layer", { data: layers });
    if (!layers.some(({ value }) => value === window.networkMap.layer())) {
      dash.set_props("layer", { value: defaultLayer });
    }
  }

  function offerControls({ kind, durations, fittedDurations, hasDurations, ownUnit, takesWarming }) {
    document.getElementById("warming-box").hidden = !takesWarming;
    document.body.dataset.kind = kind;
    document.body.dataset.durations = durations.length > 1 ? "several" : hasDurations ? "fitted" : "";
    update("duration", { data: durations });
    update("fitted-duration", { data: fittedDurations });
    document.getElementById("own-unit").textContent = ownUnit;
  }

  function showDataset({ size, stations, hasUnit, hasEdges }) {
    for (const id of STATION_LISTS) dash.set_props(id, { data: stations });
    titles = new Map(stations.map(({ value, label }) => [value, label]));
    update("dataset-effect", { children: size });
    update("unit", { disabled: hasUnit });
    update("edge-choice", { hidden: !hasEdges });
  }

  function showOutcome({ error, lost, final }) {
    failed = Boolean(error);
    update("failure-text", { children: lost ? `The fit was lost. ${error}` : (error ?? "") });
    update("failure", { hidden: !failed });
    update("retry", { hidden: Boolean(final) });
    if (!answer) document.getElementById("headline").textContent = "No result yet.";
  }

  function submit(state) {
    return (underWay = request(state));
  }

  // Until the newest request is answered, however many follow.
  async function settled() {
    for (let awaited = null; awaited !== underWay; ) await (awaited = underWay);
  }

  async function request(state) {
    asked = state;
    const job = window.activity.startJob();
    const map = window.networkMap.wanted();
    window.networkMap.prepare(state);
    const reply = await window.server.ask("POST", "fit", {
      state,
      job,
      shown: listed,
      map: map?.request ?? null,
    });
    if (!window.activity.isCurrent(job)) return;
    if (reply.records) offerControls(reply.records);
    if (!reply.error) {
      [answer, listed] = [reply, reply.fit.dataset];
      // The map first: it is what the eye is on, and the rest would hold it up.
      await window.networkMap.show(reply.fit, map, reply.map);
      if (reply.dataset && listed === reply.fit.dataset) showDataset(reply.dataset);
      if (answer !== reply) return;
      for (const [id, content] of Object.entries(reply.texts)) {
        dash.plainDom.update(document.getElementById(id), content);
      }
      // Whatever goes through Dash waits until the map is on the screen, and the slider let go.
      await new Promise((shown) => afterFrame(shown));
      if (answer !== reply) return;
      showLayers(reply);
      if (window.activity.isCurrent(job) && !dash.sliders.drag()) window.tuners.showChoices(reply);
    }
    if (window.activity.endJob(job)) showOutcome(reply);
    window.notice.review();
    if (!dash.sliders.drag()) feedViews();
  }

  // A frame is on the screen once the next begins. A hidden tab has none.
  function afterFrame(then) {
    requestAnimationFrame(() => requestAnimationFrame(() => setTimeout(then)));
    setTimeout(then, LONGEST_FRAME_MS);
  }

  document.addEventListener("slider-let-go", () => {
    if (window.fitting.isUpToDate()) window.tuners.showChoices(answer);
    feedViews();
  });

  document.addEventListener("click", ({ target }) => {
    if (target.id === "retry") submit(asked);
  });

  window.fitting = {
    submit,
    settled,
    update,
    lastGood: () => answer,
    isUpToDate: () => Boolean(answer) && !failed && !document.body.classList.contains("fitting"),
  };
  dash.fitting = {
    follow(tab, station) {
      open = { tab, station };
      if (!built.has(tab)) build(tab);
      feedViews();
    },
  };
})();
