// Progress and cancelling of the fit or the upload that is under way.
(() => {
  const byId = (id) => document.getElementById(id);
  const POLL_MS = 400;
  let job = null;
  let uploading = false;
  let stopUpload = null;

  function showProgress(text, share) {
    byId("progress").hidden = text === null;
    byId("progress-text").textContent = text;
    if (share) byId("progress-bar").value = share;
    else byId("progress-bar").removeAttribute("value");
  }

  function cancelJob() {
    if (job) fetch(`jobs/${job}`, { method: "DELETE" }).catch(() => {});
  }

  async function poll(polled) {
    if (job !== polled) return;
    let text = "Fitting…";
    let done = null;
    try {
      ({ done } = await (await fetch(`jobs/${polled}`)).json());
    } catch {
      text = "The server does not answer, so this result is out of date.";
    }
    if (job !== polled) return;
    if (!uploading) showProgress(done ? "Choosing by BIC…" : text, done);
    setTimeout(poll, POLL_MS, polled);
  }

  document.addEventListener("click", (event) => {
    if (event.target.id === "cancel") (stopUpload ?? cancelJob)();
  });

  window.activity = {
    startJob() {
      cancelJob();
      const bytes = crypto.getRandomValues(new Uint8Array(16));
      job = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
      document.body.classList.add("fitting");
      setTimeout(poll, POLL_MS, job);
      return job;
    },
    // False for the answer to a request that a newer one has replaced.
    endJob(answered) {
      if (answered !== job) return false;
      job = null;
      document.body.classList.remove("fitting");
      if (!uploading) showProgress(null);
      return true;
    },
    uploading(text, share, stop) {
      [uploading, stopUpload] = [true, stop];
      byId("cancel").hidden = !stop;
      showProgress(text, share);
    },
    uploadEnded() {
      [uploading, stopUpload] = [false, null];
      byId("cancel").hidden = false;
      showProgress(null);
    },
  };
})();
