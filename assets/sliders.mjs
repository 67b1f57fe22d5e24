// The sliders of the cut-off and λ, which the map follows while they are held. They are the
// browser's own, since each word to Dash costs a pass over the page.
const dash = (window.dash_clientside ??= {});
const tell = (name) => document.dispatchEvent(new CustomEvent(name));
const made = (kind, more) => Object.assign(document.createElement(kind), more);
// The last fit gets so long before the box and the switch, which would hold it up.
const LONGEST_LAG_MS = 500;

const inputs = new Map();
let drag = null; // {name, input, asked, following, isHeld}

function inputOf(name) {
  if (!inputs.has(name)) {
    const frame = document.getElementById(`${name}-slider`);
    const { label, min, max, step } = frame.dataset;
    const input = made("input", { type: "range", ariaLabel: label, min, max, step });
    frame.append(input, made("span", { className: "bubble" }), made("div", { className: "scale" }));
    inputs.set(name, input);
    input.addEventListener("input", () => moved(name, input));
    for (const event of ["change", "pointerup", "pointercancel", "blur"]) {
      input.addEventListener(event, letGo);
    }
    show(name, input.value);
  }
  return inputs.get(name);
}

function show(name, position) {
  const input = inputOf(name);
  input.value = position;
  input.ariaValueText = input.nextSibling.textContent = window.tuners.valueAt(name, +input.value);
  const share = (input.value - input.min) / (input.max - input.min);
  input.parentNode.style.setProperty("--share", share);
}

function offer(name, { marks, ...range }) {
  const input = Object.assign(inputOf(name), range);
  const labels = marks.map((mark) => made("span", { textContent: window.tuners.valueAt(name, mark) }));
  input.parentNode.lastChild.replaceChildren(...labels);
}

// One fit at a time, and of the values that pass meanwhile only the last.
async function follow(own) {
  while (own === drag && own.input.value !== own.asked) {
    own.asked = own.input.value;
    await window.tuners.fitAt(own.name, Number(own.asked));
  }
  own.following = null;
  tell("slider-caught-up");
}

function moved(name, input) {
  show(name, input.value);
  if (drag && drag.name !== name) end(drag);
  drag ??= { name, input };
  drag.isHeld = true;
  document.body.classList.add("sliding");
  if (input.value !== drag.asked) drag.following ??= follow(drag);
}

function end(own) {
  if (own.input.value !== own.asked) window.tuners.fitAt(own.name, Number(own.input.value));
  drag = null;
  document.body.classList.remove("sliding");
  window.tuners.settle();
  tell("slider-let-go");
}

async function letGo({ target }) {
  const own = drag;
  if (!own?.isHeld || own.input !== target) return;
  own.isHeld = false;
  await Promise.race([own.following, new Promise((then) => setTimeout(then, LONGEST_LAG_MS))]);
  if (own === drag && !own.isHeld) end(own);
}

document.addEventListener("state-read", () => window.tuners.names.forEach(inputOf));

dash.sliders = {
  show,
  offer,
  drag: () => drag,
  isAhead: () => Boolean(drag) && drag.input.value !== drag.asked,
  drop: () => drag && end(drag),
};
