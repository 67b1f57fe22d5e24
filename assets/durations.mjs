// The panel's durations: depths, "How rare?" and the design storm. One block serves a place and a
// gauge. Its controls stay as they are, and the server fills in what is below them.
const dash = (window.dash_clientside ??= {});
const byId = (id) => document.getElementById(id);
const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

const choices = (labels) => Object.entries(labels).map(([value, text]) => new Option(text, value));
const block = Object.assign(document.createElement("form"), { id: "durations" });
block.innerHTML = `
  <div class="parts" role="group" aria-label="Part of the durations">
    <button type="button" data-part="level">Level</button>
    <button type="button" data-part="depths">All durations</button>
    <button type="button" data-part="rarity">How rare?</button>
    <button type="button" data-part="storm">Storm</button>
  </div>
  <div class="row">
    <input name="asked" data-for="rarity" aria-label="Depth or date" maxlength="40"
      placeholder="Depth or date" autocomplete="off">
    <select name="unit" data-for="depths" aria-label="Depth or intensity">
      <option value="mm">Depth, mm <option value="in">Depth, inches
      <option value="mm/h">Intensity, mm/h <option value="in/h">Intensity, in/h
    </select>
    <select name="depthUnit" data-for="rarity" aria-label="Unit"><option>mm <option>in</select>
    <select name="bound" data-for="depths" aria-label="What the table shows">
      <option value="return_level">Estimate <option value="lower">Lower
      <option value="upper">Upper
    </select>
    <button type="button" id="copy-depths" class="plain" data-for="depths"
      title="Copy the estimates and both bounds, for a spreadsheet">Copy</button>
    <select name="duration" data-for="rarity storm" aria-label="Duration of the rain"></select>
    <label data-for="storm">in steps of <select name="step"></select></label>
    <select name="stormUnit" data-for="storm" aria-label="Unit"><option>mm <option>in</select>
    <select name="pattern" data-for="storm" aria-label="Pattern">
      <option value="blocks">Alternating blocks <option value="euler">Euler type II
    </select>
    <label data-for="storm" id="peak-box">peak at
      <input name="peak" type="number" min="0" max="100" value="50" required> %</label>
  </div>
  <div id="durations-body" aria-live="polite"></div>`;
const fields = block.elements;
const body = block.querySelector("#durations-body");

let where = {}; // What assets/place.mjs last said: {fit, spot, opensOnDurations}.
let chosenPart = null; // Until the user has chosen, the records decide.
let chosenDuration = null; // Likewise, it is the map's.
let asked = null;
let forSpreadsheet = "";
let mapped = null; // The storm that the map was last told to show.

function part() {
  const isPlace = !where.spot?.station;
  const usual = isPlace && !where.opensOnDurations ? "level" : "depths";
  return chosenPart === "level" && !isPlace ? "depths" : (chosenPart ?? usual);
}

function request() {
  if (!where.spot || part() === "level") return null;
  const { unit, bound, asked: typed, step, pattern, peak } = fields;
  const own = {
    depths: { bound: bound.value },
    rarity: { asked: typed.value, duration: chosenDuration },
    storm: {
      ...{ duration: chosenDuration, step: step.dataset.chosen ?? null, pattern: pattern.value },
      peak: pattern.value === "blocks" ? peak.value / 100 : null,
    },
  };
  return { state: where.fit, spot: where.spot, part: part(), unit: unit.value, ...own[part()] };
}

function arrange() {
  const slot = where.spot && byId(where.spot.station ? "gauge-durations" : "place-durations");
  if (!slot) block.remove();
  else if (block.parentNode !== slot) slot.append(block);
  if (block.dataset.part !== part()) dash.plainDom.fill(body, null);
  block.dataset.part = part();
  for (const button of block.querySelectorAll("[data-part]")) {
    button.setAttribute("aria-pressed", button.dataset.part === part());
  }
  for (const control of block.querySelectorAll("[data-for]")) {
    control.hidden = !control.dataset.for.includes(part());
  }
  block.querySelector("#peak-box").hidden ||= fields.pattern.value !== "blocks";
  // A date has every duration, and the map has its own.
  fields.duration.hidden ||= part() === "rarity" && /^\s*\d{4}-/.test(fields.asked.value);
}

function offer(select, labels, value) {
  if (!labels) return;
  const values = [...select.options].map((option) => option.value);
  if (!same(values, Object.keys(labels))) select.replaceChildren(...choices(labels));
  select.value = value;
}

function showOnMap(layer) {
  if (!layer || layer.value === mapped) return void (mapped = layer?.value);
  mapped = layer.value;
  const usual = window.fitting.lastGood().layers.filter(({ value }) => !/^storm /.test(value));
  window.fitting.update("layer", { data: [...usual, layer] });
  dash.set_props("layer", { value: layer.value });
}

async function catchUp() {
  arrange();
  const wanted = request();
  if (same(wanted, asked)) return;
  asked = wanted;
  block.classList.toggle("awaiting", Boolean(wanted));
  if (!wanted) return;
  const reply = await window.server.ask("POST", "durations", wanted);
  if (asked !== wanted) return;
  if (reply.lost) asked = null;
  block.classList.remove("awaiting");
  offer(fields.duration, reply.durations, reply.duration);
  offer(fields.step, reply.steps, reply.step);
  const problem = { type: "p", props: { className: "level none", children: reply.error } };
  dash.plainDom.fill(body, reply.error ? problem : reply.body);
  forSpreadsheet = reply.text ?? "";
  if (wanted.part === "rarity") showOnMap(reply.layer);
}

// The clipboard's own interface is closed to a page that is not served over HTTPS.
function copy(text) {
  const write = (event) => {
    event.clipboardData.setData("text/plain", text);
    event.preventDefault();
  };
  document.addEventListener("copy", write, { once: true });
  return document.execCommand("copy");
}

function keepUnitsAlike({ name, value }) {
  if (name !== "unit" && !name.endsWith("Unit")) return;
  const depth = value.replace("/h", "");
  fields.depthUnit.value = fields.stormUnit.value = depth;
  if (name !== "unit") fields.unit.value = fields.unit.value.replace(/^\w+/, depth);
}

block.addEventListener("change", ({ target }) => {
  keepUnitsAlike(target);
  if (target.name === "peak") target.value = Math.min(Math.max(target.value || 50, 0), 100);
  if (target.name === "duration") chosenDuration = target.value;
  if (target.name === "step") target.dataset.chosen = target.value;
  catchUp();
});

block.addEventListener("submit", (event) => event.preventDefault());

block.addEventListener("click", (event) => {
  const { target } = event;
  // No button of this form sends it.
  if (target.matches("button")) event.preventDefault();
  if (target.matches("button[data-part]")) {
    chosenPart = target.dataset.part;
    catchUp();
  }
  if (target.dataset.showDuration) {
    const { usualDuration } = window.fitting.lastGood().records;
    const wanted = target.dataset.showDuration;
    dash.set_props("duration", { value: wanted === usualDuration ? "usual" : wanted });
  }
  if (target.id === "copy-depths" && forSpreadsheet && !block.matches(".awaiting")) {
    target.textContent = copy(forSpreadsheet) ? "Copied" : "Not copied";
    setTimeout(() => (target.textContent = "Copy"), 1500);
  }
});

document.addEventListener("durations-wanted", ({ detail }) => {
  if (detail.fit?.dataset !== where.fit?.dataset) {
    [chosenPart, chosenDuration, fields.asked.value] = [null, null, ""];
  }
  where = detail;
  catchUp();
});
