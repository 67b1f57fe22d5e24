// What the user changes by hand, from any button that offers it, and undoing that.
(() => {
  const dash = (window.dash_clientside ??= {});
  const BLANK = { other: "", dates: [], why: "" };
  let edits = [];
  let linkingFrom = null;
  const store = (data) => dash.set_props("edits", { data });
  const ends = ({ station, other }) => JSON.stringify([station, other].sort());
  const matching = (edit) => (each) => each.kind === edit.kind && ends(each) === ends(edit);
  const without = (unwanted) => edits.filter((each) => !unwanted(each));

  // A new edit takes the place of those that it contradicts.
  function add(given) {
    const edit = { ...BLANK, ...given };
    const touches = (link, station) => link.station === station || link.other === station;
    const contradicted = {
      cut: matching({ ...edit, kind: "add" }),
      add: (each) =>
        matching({ ...edit, kind: "cut" })(each) ||
        (each.kind === "alone" && touches(edit, each.station)),
      alone: (each) => each.kind === "add" && touches(each, edit.station),
    }[edit.kind];
    const repeated = (each) => matching(edit)(each) && String(each.dates) === String(edit.dates);
    const [before, after] = [
      edits,
      [...without((each) => repeated(each) || contradicted?.(each)), edit],
    ];
    store(after);
    if (!contradicted || !before.some(contradicted)) return;
    const text = "This takes back your earlier edits of links that it contradicts.";
    window.project.offerUndo(
      text,
      ({ current }) => current.edits,
      after,
      () => store(before),
    );
  }

  function startLinking(station) {
    linkingFrom = station;
    document.body.classList.toggle("linking", Boolean(station));
    window.notice.tell(station ? "Click the other station, or find it by name. Esc cancels." : "");
  }

  document.addEventListener("click", ({ target }) => {
    const { edit, unedit, undo, linkFrom } = target.dataset;
    if (edit) add(JSON.parse(edit));
    if (unedit) store(without(matching(JSON.parse(unedit))));
    if (undo) store(edits.filter((_, position) => position !== Number(undo)));
    if (linkFrom) startLinking(linkFrom);
    if (linkingFrom && target.id === "dismiss") startLinking(null);
  });
  document.addEventListener("keydown", ({ key }) => {
    if (key === "Escape" && linkingFrom) startLinking(null);
  });

  dash.edits = {
    follow(current, clicks, chosen, station, date) {
      edits = current;
      const source = dash.callback_context.triggered_id;
      if (source === "exclude" && date?.trim()) {
        add({ kind: "values", station: station ?? "*", dates: [date.trim()] });
      } else if (source === "exclude" && station) add({ kind: "station", station });
      if (source === "station" && linkingFrom && chosen !== linkingFrom) {
        const from = linkingFrom;
        startLinking(null);
        if (chosen) {
          add({ kind: "add", station: from, other: chosen });
          // Dash would not pass on a change of the very input that it is handling.
          setTimeout(dash.set_props, 0, "station", { value: from });
        }
      }
    },
  };
})();
