// The report's card: what it covers, the cover that the project keeps, and saving the file.
const dash = (window.dash_clientside ??= {});
const byId = (id) => document.getElementById(id);
const valueOf = (id) => window.dash_component_api.getLayout(id).props.value;
const wrapped = (lon) => lon - 360 * Math.round(lon / 360);
const LONGEST_NAME = 120;

let page = {}; // What assets/fitting.js last said: {fit, tab, station, stationTitle}.
let place = null;
let offeredFor = null; // What was open when the default was last chosen.
let filledFrom = null; // The project whose cover the fields show.
let askedIn = null; // The project whose report is under way.
const overlong = new Map(); // By field, why its text is not kept.

function offerChoices() {
  if (page.tab !== "export") return;
  const project = window.project.current();
  const { sites, report_stations: gauges } = project;
  const open = place ? place.name || "The open place" : page.station && page.stationTitle;
  const choices = [
    open && { value: "open", label: open },
    sites.length && { value: "sites", label: `The kept sites (${sites.length})` },
    { value: "network", label: "The network" },
    { value: "gauges", label: "Gauges that I choose" },
  ].filter(Boolean);
  window.fitting.update("report-covers", { data: choices });
  const now = JSON.stringify([place, page.station, sites.length > 0]);
  if (now !== offeredFor || project !== filledFrom) {
    const value = !open && gauges.length ? "gauges" : choices[0].value;
    dash.set_props("report-covers", { value });
  }
  offeredFor = now;
  if (project !== filledFrom) fillCover(project);
}

function fillCover(project) {
  filledFrom = project;
  overlong.clear();
  const { children } = window.dash_component_api.getLayout("cover-fields").props;
  for (const name of children.map(({ props }) => props["data-cover"]).filter(Boolean)) {
    dash.set_props(`cover-${name}`, { value: project.cover?.[name] ?? "" });
  }
  showProblem();
  showLogo();
}

function changeCover(part) {
  const fields = Object.entries({ ...window.project.current().cover, ...part });
  const used = fields.filter(([, text]) => text);
  window.project.change({ cover: used.length ? Object.fromEntries(used) : null });
}

function showProblem(text = [...overlong.values()].join(" ")) {
  window.fitting.update("cover-problem", { children: text, hidden: !text });
}

function showLogo() {
  const logo = window.project.current().cover?.logo;
  const props = { src: `data:image/png;base64,${logo}`, alt: "The logo" };
  const children = logo ? { namespace: "dash_html_components", type: "Img", props } : null;
  window.fitting.update("logo-preview", { children });
  window.fitting.update("remove-logo", { hidden: !logo });
}

function setLogo(logo) {
  changeCover({ logo });
  showProblem();
  showLogo();
}

async function uploadLogo(file) {
  const project = window.project.current();
  const { logo, error } = await dash.singleFile.send(file, "logo");
  if (error) showProblem(`${error} The cover is unchanged.`);
  else if (project === window.project.current()) setLogo(logo);
}

function removeLogo() {
  const { logo } = window.project.current().cover;
  setLogo("");
  const kept = (project) => project.cover?.logo ?? "";
  window.project.offerUndo("Removed the logo.", kept, "", () => setLogo(logo));
}

function ask(ending) {
  if (overlong.size) {
    byId("cover").open = true;
    return window.notice.fail("Some text on the cover is too long. Shorten it first.");
  }
  if (!window.fitting.isUpToDate()) {
    return window.notice.fail("These settings have no result yet, so there is nothing to report.");
  }
  window.notice.tell("");
  askedIn = window.project.current();
  const name = [...(place?.name || "Point 1")].slice(0, LONGEST_NAME).join("");
  const inInches = !byId("report-unit-box").hidden && valueOf("report-unit") === "in";
  const wanted = {
    project: structuredClone(askedIn),
    fit: window.fitting.lastGood().fit,
    ending,
    covers: valueOf("report-covers"),
    place: place && { name, lon: wrapped(place.lon), lat: place.lat },
    station: page.station ?? null,
    unit: inInches ? "in" : null,
    paper: valueOf("report-paper"),
  };
  dash.set_props("report-request", { data: { wanted, at: Date.now() } });
}

async function save({ job, state, tested }) {
  if (!(await dash.exports.saveMade("report", job))) return;
  // The test serves the Validation tab and the next report too, unless another is under way.
  if (tested && askedIn === window.project.current() && !byId("validate")?.disabled) {
    dash.set_props("validation-job", { data: { job, state } });
  }
}

document.addEventListener("fit-shown", ({ detail }) => {
  page = detail;
  offerChoices();
});
document.addEventListener("place-marked", ({ detail }) => {
  place = detail.place;
  offerChoices();
});

document.addEventListener("input", ({ target }) => {
  const { cover: name, most } = target.closest("[data-cover]")?.dataset ?? {};
  if (!name) return;
  const length = [...target.value].length;
  if (length > Number(most)) {
    const room = `There are ${length} characters in the ${name}, and room for ${most}.`;
    overlong.set(name, `${room} Shorten the text, so that it can be saved.`);
  } else {
    overlong.delete(name);
    changeCover({ [name]: target.value });
  }
  showProblem();
});

document.addEventListener("click", ({ target }) => {
  if (target.closest("#report-pdf")) ask(".pdf");
  if (target.closest("#report-html")) ask(".html");
  if (target.closest("#choose-logo")) dash.singleFile.choose(uploadLogo);
  if (target.dataset.removeLogo) removeLogo();
});

dash.report = {
  follow(covers, ready) {
    if (ready) save(ready);
    return covers !== "gauges";
  },
};
