// Stations and values that the user leaves out, from any button that offers it, and undoing that.
(() => {
  const dash = (window.dash_clientside ??= {});
  let exclusions = [];
  const store = (data) => dash.set_props("exclusions", { data });

  document.addEventListener("click", ({ target }) => {
    const { exclude, undo } = target.dataset;
    if (exclude) store([...exclusions, JSON.parse(exclude)]);
    if (undo) store(exclusions.filter((_, position) => position !== Number(undo)));
  });

  dash.exclusions = {
    follow(current, clicks, station, date) {
      exclusions = current;
      const dates = date?.trim() ? [date.trim()] : [];
      if (dash.callback_context.triggered_id === "exclude" && (station || dates.length)) {
        store([...current, { station: station ?? "*", dates, why: "" }]);
      }
    },
  };
})();
