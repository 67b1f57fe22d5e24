// The search box: gauges, kept sites, towns and coordinates. It is not one of Dash's, where each
// key would cost a pass over the whole page.
const LONGEST_TEXT = 200;
const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
const choose = (detail) => document.dispatchEvent(new CustomEvent("choose", { detail }));

const box = make("input", {
  id: "search",
  placeholder: "Find a gauge, town or coordinates",
  autocomplete: "off",
  spellcheck: false,
  maxLength: LONGEST_TEXT,
  role: "combobox",
  ariaLabel: "Find a gauge, site, town or coordinates",
  ariaAutoComplete: "list",
  ariaExpanded: "false",
});
const clear = make("button", { id: "clear-search", textContent: "×", ariaLabel: "Clear" });
const list = make("ul", { id: "matches", role: "listbox", ariaLabel: "Matches", hidden: true });
const problem = make("p", { id: "no-match", role: "status" });
box.setAttribute("aria-controls", list.id);

let dataset = null;
let chosenName = "";
let matches = [];
let active = 0;
let searching = null; // The newest search, as a promise.

function highlight(position) {
  active = (position + matches.length) % matches.length;
  for (const [each, option] of [...list.children].entries()) option.ariaSelected = each === active;
  box.setAttribute("aria-activedescendant", list.children[active].id);
  list.children[active].scrollIntoView({ block: "nearest" });
}

function offer(found, message = "") {
  matches = found;
  const options = matches.map((match, position) => {
    const option = make("li", { id: `match-${position}`, role: "option" });
    option.append(make("span", { textContent: match.name }), " ");
    option.append(make("small", { textContent: match.detail }));
    option.addEventListener("click", () => take(match));
    return option;
  });
  list.replaceChildren(...options);
  list.hidden = !matches.length;
  box.ariaExpanded = !list.hidden;
  problem.textContent = message;
  if (matches.length) highlight(0);
  else box.removeAttribute("aria-activedescendant");
}

function close() {
  searching = null;
  offer([]);
}

function take(match) {
  close();
  box.value = chosenName = match.name;
  choose(match.kind === "coordinates" ? { ...match, name: "" } : match);
}

function search() {
  if (!box.value.trim() || !dataset) return close();
  const sites = (window.project.current().sites ?? []).map(({ name, lon, lat }) => ({
    name,
    lon,
    lat,
  }));
  const mine = window.server
    .ask("POST", "search", { dataset, text: box.value, sites })
    .then(({ matches: found = [], error }) => {
      if (searching !== mine) return;
      offer(found, error ?? (found.length ? "" : "No such gauge, site or town."));
    });
  searching = mine;
}

async function onKey(event) {
  if (event.isComposing) return;
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (step) {
    event.preventDefault();
    if (matches.length) highlight(active + step);
    else search();
  }
  if (event.key === "Escape") close();
  if (event.key !== "Enter") return;
  // The list may still be that of the text before the last key.
  if (!searching) search();
  const awaited = searching;
  await awaited;
  if (searching === awaited && matches.length) take(matches[active]);
}

box.addEventListener("input", search);
box.addEventListener("keydown", onKey);
box.addEventListener("focus", () => box.select());
box.addEventListener("blur", close);
// Or the box would lose the focus, and close the list, before the click.
list.addEventListener("mousedown", (event) => event.preventDefault());
clear.addEventListener("click", () => {
  box.value = "";
  choose(null);
  box.focus();
});

document.addEventListener("chosen", ({ detail: name }) => {
  // Coordinates have no name, and stay as they were offered.
  const isOwnChoice = document.activeElement === box && box.value === chosenName;
  if (name || !isOwnChoice) box.value = chosenName = name;
});
document.addEventListener("fit-shown", ({ detail: { fit } }) => {
  dataset = fit?.dataset;
  if (!box.isConnected) document.getElementById("search-box").append(box, clear, list, problem);
});
