// The buttons that lead to and from the grid of layouts/pointer.py.
document.addEventListener("click", ({ target }) => {
  const name = target.closest("[data-read-differently]")?.dataset.readDifferently;
  if (name !== undefined) {
    // The time makes a second click on the same table count.
    dash_clientside.set_props("read-differently", { data: { name, at: Date.now() } });
  }
  if (target.closest("#read-pointed")) window.activity.working("Reading the files…");
});
