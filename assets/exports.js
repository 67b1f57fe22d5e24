// Downloads: files that the server makes, and pictures of the charts on the screen.
(() => {
  const dash = (window.dash_clientside ??= {});
  let shown = {};
  const savedJobs = new Set();

  function nameOf(response) {
    const header = response.headers.get("Content-Disposition");
    const encoded = header.match(/filename\*=UTF-8''([^;]+)/);
    return encoded ? decodeURIComponent(encoded[1]) : header.match(/filename="?([^";]+)/)[1];
  }

  async function download(button) {
    const wanted = JSON.parse(button.dataset.export);
    if (!window.fitting.isUpToDate() && wanted.ending !== ".tailfuse") {
      return window.notice.fail(
        "These settings have no result yet, so there is nothing to export.",
      );
    }
    window.notice.tell("");
    const [project, fit] = [window.project.current(), window.fitting.lastGood()?.fit ?? null];
    if (["grid", "picture"].includes(wanted.atlas)) {
      const asked = { ...wanted, cell: shown.cell, project: structuredClone(project), fit };
      return dash.set_props("grid-request", { data: { wanted: asked, at: Date.now() } });
    }
    button.disabled = true;
    window.activity.working("Writing the file…");
    const answer = await window.server.ask("POST", "export", { ...shown, ...wanted, project, fit });
    await save(answer);
    window.activity.workEnded();
    button.disabled = false;
  }

  async function save({ file, error }) {
    const content = await file?.blob().catch(() => null);
    if (!content) return window.notice.fail(error ?? window.server.NO_ANSWER);
    const href = URL.createObjectURL(content);
    Object.assign(document.createElement("a"), { href, download: nameOf(file) }).click();
    setTimeout(URL.revokeObjectURL, 60_000, href);
  }

  // False for a job whose file has been saved: two polls may both find it done.
  async function saveMade(route, job) {
    if (savedJobs.has(job)) return false;
    savedJobs.add(job);
    await save(await window.server.ask("POST", `${route}/${job}`));
    return true;
  }

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("[data-export]");
    if (button) download(button);
    const format = target.dataset.picture;
    if (!format) return;
    const plot = target.closest(".picture").querySelector(".js-plotly-plot");
    const size = {
      width: plot.clientWidth,
      height: plot.clientHeight,
      scale: format === "png" ? 3 : 1,
    };
    window.Plotly.downloadImage(plot, {
      format,
      filename: `tailfuse_${target.dataset.name}`,
      ...size,
    });
  });

  dash.exports = {
    saveMade,
    saveGrid(ready) {
      if (ready) saveMade("grid", ready.job);
    },
    follow(figure, station, cell) {
      shown = { figure, station: station ?? null, cell: Number.parseFloat(cell) };
    },
  };
})();
