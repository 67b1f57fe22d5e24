// The cut-off and λ: keeps each one's slider, number box and Auto switch in step.
(() => {
  const dash = (window.dash_clientside ??= {});
  const penaltyAt = (position) => Number((10 ** position).toPrecision(2));

  let lowestPower = -2;

  // `box` is the value last put on screen. Dash reports that back as a change, and only a value
  // that differs from it comes from the user.
  const tuners = {
    cutoff: { box: "", toBox: (at) => at, toSlider: (value) => value },
    penalty: {
      box: "",
      toBox: penaltyAt,
      toSlider: (value) => Math.min(Math.max(Math.log10(Math.max(value, 0)), lowestPower), 1),
    },
  };
  let unsettled = {}; // Values that a slider has given, and its box and switch do not show yet.

  // The number box gives text for "0.50" and for an empty box.
  const number = (value) => (value === "" || value == null ? "" : Number(value));

  function moved(name, typed) {
    const [tuner, keep, box] = [tuners[name], dash.no_update, number(typed)];
    if (box === tuner.box) return [keep, keep];
    if (box === "") return [tuner.box, true];
    tuner.box = box;
    placeSlider(name);
    return [keep, false];
  }

  function placeSlider(name) {
    const { box, toSlider } = tuners[name];
    if (box !== "" && dash.sliders.drag()?.name !== name) dash.sliders.show(name, toSlider(box));
  }

  // The fit is asked for at once. Box and switch follow after the map, which they would hold up.
  function fitAt(name, slider) {
    const tuner = tuners[name];
    Object.assign(unsettled, {
      [`${name}.value`]: tuner.toBox(slider),
      [`${name}-auto.checked`]: false,
    });
    return window.controls.submit();
  }

  function settle() {
    for (const [key, value] of Object.entries(unsettled)) {
      const [id, prop] = key.split(".");
      if (id in tuners) tuners[id].box = value;
      dash.set_props(id, { [prop]: value });
    }
    window.controls.assume(unsettled);
    unsettled = {};
  }

  function showValue(name, value) {
    tuners[name].box = value;
    dash.set_props(name, { value });
    placeSlider(name);
  }

  function showChoice(name, value) {
    const box = document.getElementById(name);
    const beingTyped = box === document.activeElement && number(box.value) !== tuners[name].box;
    if (!beingTyped && value !== tuners[name].box) showValue(name, value);
  }

  function showChoices({ fit: { settings, chosen }, cutoffRange, lowestPower: lowest }) {
    const { update } = window.fitting;
    const disabled = cutoffRange === null;
    const [min, max] = cutoffRange ?? [0, 1];
    for (const id of ["cutoff", "cutoff-auto"]) update(id, { disabled });
    dash.sliders.offer("cutoff", { disabled, min, max, marks: [min, max] });
    if (settings.cutoff === "auto" && disabled) {
      tuners.cutoff.box = "";
      dash.set_props("cutoff", { value: "" });
    } else if (settings.cutoff === "auto") showChoice("cutoff", chosen.cutoff);
    lowestPower = lowest;
    const powers = Array.from({ length: 2 - lowest }, (_, step) => lowest + step);
    dash.sliders.offer("penalty", { min: lowest, marks: powers });
    Object.keys(tuners).forEach(placeSlider);
    if (settings.penalty === "auto") showChoice("penalty", chosen.penalty);
  }

  window.tuners = {
    names: Object.keys(tuners),
    number,
    fitAt,
    valueAt: (name, slider) => tuners[name].toBox(slider),
    settle,
    showValue,
    showChoices,
    unsettled: () => unsettled,
  };
  dash.tuners = {
    cutoffMoved: (box) => moved("cutoff", box),
    penaltyMoved: (box) => moved("penalty", box),
  };
})();
