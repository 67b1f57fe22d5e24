// The open project. Each change is saved at once, under a new revision. If another tab has saved
// meanwhile, the server makes a copy, and this tab goes on with that.
(() => {
  const dash = (window.dash_clientside ??= {});
  const SAVE_AFTER_MS = 500; // After the map has been drawn, as a rule.
  const RETRY_MS = 3000;
  const SESSION_KEY = `tailfuse ${window.server.address("")}`;
  // What was chosen or typed about one network's stations and values.
  const BLANKS = {
    ...{ station: null, picked: [], "table-filter": "", "rare-here": "", "rare-everywhere": "" },
    ...{ "exclude-station": null, "exclude-date": "" },
  };
  const byId = (id) => document.getElementById(id);
  const inOrder = (_, value) =>
    value?.constructor === Object ? Object.fromEntries(Object.entries(value).sort()) : value;
  const same = (a, b) => JSON.stringify(a, inOrder) === JSON.stringify(b, inOrder);
  const ask = (id) =>
    window.server.ask("GET", `projects/open?project=${encodeURIComponent(id ?? "")}`);

  // {id, project, known: the revisions that this tab wrote or read, unsaved}
  let open = null;
  let keptDays = null;
  const timers = new WeakMap();
  const firstAnswer = ask(new URLSearchParams(location.search).get("project"));

  // The tab's own copy outlasts a reload, even one while the server is away.
  function remember() {
    const stored = open.known.length > 0;
    const query = stored ? `?project=${open.id}` : "";
    if (query !== location.search) history.replaceState(null, "", location.pathname + query);
    const name = stored ? open.project.name : "";
    document.title = stored ? `${name} · TailFuse` : "TailFuse";
    Object.assign(byId("open-project"), { textContent: name, title: name });
    try {
      sessionStorage.setItem(SESSION_KEY, JSON.stringify(open));
    } catch {
      // The server's copy is the one that counts.
    }
  }

  function recall(id) {
    try {
      const own = JSON.parse(sessionStorage.getItem(SESSION_KEY));
      return own?.known.length && own.id === id ? own : null;
    } catch {
      return null;
    }
  }

  function showStatus(problem) {
    const kept = keptDays === null ? "" : `, kept ${keptDays} days`;
    const saved = open.unsaved ? "Saving…" : open.known.length ? `Saved${kept}` : "";
    byId("save-status").textContent = problem
      ? "Not saved"
      : saved || "Return levels for gauge networks";
    byId("unsaved").hidden = !problem;
    byId("unsaved-text").textContent = problem
      ? `Your last changes are not saved yet. ${problem}`
      : "";
  }

  const listAgain = () =>
    dash.set_props("projects-changed", { data: { open: open.id, at: Date.now() } });

  function saveSoon(entry, delay = SAVE_AFTER_MS) {
    if (!timers.has(entry)) timers.set(entry, setTimeout(save, delay, entry));
  }

  async function save(entry, leaving = false) {
    if (entry.deleted) return;
    clearTimeout(timers.get(entry));
    // An unanswered save keeps its revision, so that the server knows it if it did arrive.
    entry.sending ??= window.server.token();
    entry.known = [...new Set([...entry.known, entry.sending])].slice(-4);
    const project = structuredClone(entry.project);
    if (entry === open) remember();
    const sent = { project, revision: entry.sending, known: entry.known };
    const answer = await window.server.ask("PUT", `projects/${entry.id}`, sent, {
      keepalive: leaving,
    });
    timers.delete(entry);
    if (!answer.error) {
      [entry.unsaved, entry.sending] = [!same(project, entry.project), null];
      if (answer.id !== entry.id) continueInCopy(entry, answer);
    }
    if (entry.unsaved) saveSoon(entry, answer.error ? RETRY_MS : 0);
    if (entry !== open) return;
    remember();
    showStatus(answer.error);
    if (!answer.error && byId("projects-part")?.offsetParent) listAgain();
  }

  function continueInCopy(entry, { id, name }) {
    [entry.id, entry.project.name] = [id, name];
    if (entry !== open) return;
    dash.set_props("project-name", { value: name });
    listAgain();
    window.notice.tell(
      `Another tab has changed this project, so this one goes on with a copy: ${name}.`,
    );
  }

  function showSites() {
    dash.set_props("sites", { data: open.project.sites });
    document.dispatchEvent(new CustomEvent("sites"));
  }

  function change(part) {
    if (!open || same({ ...open.project, ...part }, open.project)) return;
    Object.assign(open.project, part);
    open.unsaved = true;
    if (part.sites) showSites();
    window.notice.review();
    remember();
    if (byId("unsaved").hidden) showStatus();
    saveSoon(open);
  }

  function show(entry) {
    // A new page has nothing to clear, and each change would set off callbacks before the map.
    const used = Boolean(open);
    open = entry;
    entry.project.sites ??= [];
    window.notice.review();
    const { name, current, report_stations, validation } = entry.project;
    const cleared = used ? BLANKS : {};
    const values = { ...cleared, "project-name": name, "report-stations": report_stations };
    for (const [id, value] of Object.entries(values)) dash.set_props(id, { value });
    if (used || validation) dash.set_props("validation-job", { data: validation });
    if (used || entry.project.scenarios.length) window.scenarios.show();
    if (used || entry.project.sites.length) showSites();
    window.controls.apply(current);
    remember();
    showStatus();
    listAgain();
    if (entry.unsaved) saveSoon(entry, 0);
  }

  const stored = ({ id, revision, project }) => ({
    id,
    project,
    known: [revision],
    unsaved: false,
  });

  // What suited one network says nothing about the next. An untouched demo is not worth saving.
  function start(name, given) {
    const current = { ...window.controls.defaults(), ...given };
    const project = { name, current, scenarios: [], report_stations: [], validation: null };
    show({ id: window.server.token(), project, known: [], unsaved: current.dataset !== "demo" });
  }

  const startDemo = () => start("Synthetic demo", { dataset: "demo" });

  async function remove(id, name) {
    const what =
      id === "all" ? "all your projects and data" : `“${name}”, with its data and scenarios`;
    if (!confirm(`Delete ${what}? This cannot be undone.`)) return;
    const own = id === "all" || id === open.id;
    open.deleted = own;
    const { error } = await window.server.ask("DELETE", `projects/${id}`);
    if (error) {
      open.deleted = false;
      return window.notice.fail(error);
    }
    if (own) startDemo();
    window.notice.tell("Deleted.");
    listAgain();
  }

  document.addEventListener("click", async ({ target }) => {
    if (target.closest("#load-demo")) {
      window.notice.tell("");
      startDemo();
    }
    const { openProject, deleteProject } = target.closest("button")?.dataset ?? {};
    if (deleteProject) remove(deleteProject, target.closest("tr")?.firstChild.textContent);
    if (!openProject) return;
    const { saved, problem, error } = await ask(openProject);
    window.notice.fail(saved ? "" : (problem ?? error));
    if (saved) show(stored(saved));
  });

  window.addEventListener("beforeunload", (event) => {
    if (!open?.unsaved) return;
    // A browser sends up to 64 kB for a page that is closing. Otherwise it asks the user to stay.
    const canFinish = byId("unsaved").hidden && new Blob([JSON.stringify(open)]).size < 60_000;
    if (canFinish) save(open, true);
    else event.preventDefault();
  });

  window.project = {
    change,
    // Undo is offered until this project is left, or `part` of it is no longer as it was made.
    offerUndo(text, part, made, undo) {
      const entry = open;
      window.notice.tell(text, {
        undo,
        holds: () => open === entry && same(part(open.project), made),
      });
    },
    same,
    start,
    current: () => open.project,
    showSaved: (saved) => show(stored(saved)),
    async openFirst() {
      const wanted = new URLSearchParams(location.search).get("project");
      const { saved, problem, error, ...server } = await firstAnswer;
      keptDays = server.keptDays ?? null;
      const own = recall(wanted);
      if (own && (own.unsaved || error)) show(own);
      else if (own && saved && !own.known.includes(saved.revision)) show({ ...own, unsaved: true });
      else if (saved) show(stored(saved));
      else {
        startDemo();
        if (problem ?? error) window.notice.fail(`${problem ?? error} This is the demo.`);
      }
    },
  };

  dash.project = {
    follow(name, stations, job) {
      const changed = dash.callback_context.triggered.map(({ prop_id }) => prop_id.split(".")[0]);
      if (changed.includes("project-name") && name.trim()) change({ name: name.trim() });
      if (changed.includes("report-stations")) change({ report_stations: stations });
      if (changed.includes("validation-job") && job?.job) change({ validation: job });
    },
  };
})();
