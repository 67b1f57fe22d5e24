// The cut-off and λ: keeps each one's slider, number box and Auto switch in step.
(() => {
  const dash = (window.dash_clientside ??= {});
  const penaltyAt = (position) => Number((10 ** position).toPrecision(2));
  (window.dashMantineFunctions ??= {}).penaltyAt = penaltyAt;

  const LONGEST_LAG_MS = 500;
  let lowestPower = -2;

  // `slider` and `box` are the values last put on screen. Dash reports those back as changes,
  // and only a value that differs from them comes from the user.
  const tuners = {
    cutoff: { slider: 0.5, box: "", toBox: (at) => at, toSlider: (value) => value },
    penalty: {
      slider: -1,
      box: "",
      toBox: penaltyAt,
      toSlider: (value) => Math.min(Math.max(Math.log10(Math.max(value, 0)), lowestPower), 1),
    },
  };
  let unsettled = {}; // Values that a slider has given, and its box and switch do not show yet.

  // The number box gives text for "0.50" and for an empty box.
  const number = (value) => (value === "" || value == null ? "" : Number(value));

  function moved(name, slider, typed) {
    const [tuner, keep, box] = [tuners[name], dash.no_update, number(typed)];
    if (slider !== tuner.slider) {
      slid(name, slider);
      return [keep, keep, keep];
    }
    if (box === tuner.box) return [keep, keep, keep];
    if (box === "") return [keep, tuner.box, true];
    Object.assign(tuner, { box, slider: tuner.toSlider(box) });
    return [tuner.slider, keep, false];
  }

  // The fit is asked for at once. Box and switch follow after the map, which they would hold up.
  function slid(name, slider) {
    const tuner = Object.assign(tuners[name], { slider });
    Object.assign(unsettled, {
      [`${name}.value`]: tuner.toBox(slider),
      [`${name}-auto.checked`]: false,
    });
    Promise.race([
      window.controls.submit(),
      new Promise((done) => setTimeout(done, LONGEST_LAG_MS)),
    ]).then(settle);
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
    const tuner = tuners[name];
    Object.assign(tuner, { box: value, slider: tuner.toSlider(value) });
    dash.set_props(name, { value });
    dash.set_props(`${name}-slider`, { value: tuner.slider });
  }

  function showChoice(name, value) {
    const box = document.getElementById(name);
    const beingTyped = box === document.activeElement && number(box.value) !== tuners[name].box;
    if (!beingTyped && value !== tuners[name].box) showValue(name, value);
  }

  function showChoices({ fit: { settings, chosen }, cutoffRange, lowestPower: lowest }) {
    const { update } = window.fitting;
    const marked = (values, label) =>
      values.map((value) => ({ value, label: String(label(value)) }));
    const disabled = cutoffRange === null;
    const [min, max] = cutoffRange ?? [0, 1];
    for (const id of ["cutoff", "cutoff-auto"]) update(id, { disabled });
    update("cutoff-slider", { disabled, min, max, marks: marked([min, max], Number) });
    if (settings.cutoff === "auto" && disabled) {
      tuners.cutoff.box = "";
      dash.set_props("cutoff", { value: "" });
    } else if (settings.cutoff === "auto") showChoice("cutoff", chosen.cutoff);
    lowestPower = lowest;
    const powers = Array.from({ length: 2 - lowest }, (_, step) => lowest + step);
    update("penalty-slider", { min: lowest, marks: marked(powers, penaltyAt) });
    if (settings.penalty === "auto") showChoice("penalty", chosen.penalty);
  }

  window.tuners = {
    names: Object.keys(tuners),
    number,
    settle,
    showValue,
    showChoices,
    unsettled: () => unsettled,
  };
  dash.tuners = {
    cutoffMoved: (slider, box) => moved("cutoff", slider, box),
    penaltyMoved: (slider, box) => moved("penalty", slider, box),
  };
})();
