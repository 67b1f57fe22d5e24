// Progress and cancelling of the fit, upload or export that is under way.
(() => {
  const byId = (id) => document.getElementById(id);
  const POLL_MS = 600;
  let job = null;
  let working = false;
  let stopWork = null;

  function showProgress(text, share) {
    byId("progress").hidden = text === null;
    byId("progress-text").textContent = text;
    if (share) byId("progress-bar").value = share;
    else byId("progress-bar").removeAttribute("value");
  }

  function cancelJob() {
    if (job) window.server.ask("DELETE", `jobs/${job}`);
  }

  async function poll(polled) {
    if (job !== polled) return;
    const { done, compiling } = await window.server.ask("GET", `jobs/${polled}`);
    if (job !== polled) return;
    const text = done ? "Searching for the best groups…" : "Fitting…";
    const once = `Compiling the solver, only this once: part ${compiling}…`;
    if (!working) showProgress(compiling ? once : text, compiling ? 0 : done);
    setTimeout(poll, POLL_MS, polled);
  }

  document.addEventListener("callback-lost", ({ detail: { output } }) => {
    const { NO_ANSWER } = window.server;
    if (!output.includes("reading.data")) {
      const shown = window.fitting.lastGood();
      const holds = () => window.fitting.lastGood() === shown;
      return window.notice.tell(`${NO_ANSWER} This view may be out of date.`, {
        failed: true,
        holds,
      });
    }
    window.activity.workEnded();
    window.notice.fail(`The files were not read. ${NO_ANSWER} The loaded data are unchanged.`);
  });

  document.addEventListener("click", (event) => {
    if (event.target.id === "cancel") (stopWork ?? cancelJob)();
  });

  window.activity = {
    startJob() {
      cancelJob();
      job = window.server.token();
      document.body.classList.add("fitting");
      setTimeout(poll, POLL_MS, job);
      return job;
    },
    isCurrent: (asked) => asked === job,
    // False for the answer to a request that a newer one has replaced.
    endJob(answered) {
      if (answered !== job) return false;
      job = null;
      document.body.classList.remove("fitting");
      if (!working) showProgress(null);
      return true;
    },
    working(text, share, stop) {
      [working, stopWork] = [true, stop];
      byId("cancel").hidden = !stop;
      showProgress(text, share);
    },
    workEnded() {
      [working, stopWork] = [false, null];
      byId("cancel").hidden = false;
      showProgress(null);
    },
  };
})();
