// The switches of a boundary and a covariate, and whether the covariate helps. That takes a whole
// atlas, so it is asked for once the fit is on the screen, and one question at a time.
const byId = (id) => document.getElementById(id);

let dataset = "demo"; // Whose files the switches name. The demo has none.
let hasCovariate = false;
let fit = null;
let judged = null; // The fit that the verdict is about.
let isAsking = false;

async function showSwitches(asked) {
  [dataset, hasCovariate] = [asked, false];
  const files = await window.server.ask("GET", `atlas-files/${asked}`);
  if (dataset !== asked) return;
  if (files.error) dataset = null;
  for (const kind of ["boundary", "covariate"]) {
    byId(`${kind}-choice`).hidden = !files[kind];
    Object.assign(byId(`${kind}-name`), { textContent: files[kind], title: files[kind] });
  }
  hasCovariate = Boolean(files.covariate);
  byId("covariate-verdict").textContent = "";
  showVerdict();
}

async function showVerdict() {
  if (!hasCovariate || isAsking || window.project.same(fit, judged)) return;
  const [asked, verdict] = [fit, byId("covariate-verdict")];
  verdict.classList.add("stale");
  verdict.textContent ||= "Testing whether it helps…";
  isAsking = true;
  const answer = await window.server.ask("POST", "covariate-verdict", asked);
  isAsking = false;
  if (!window.project.same(fit, asked)) return showVerdict();
  judged = answer.error ? null : asked;
  verdict.textContent = answer.error ?? answer.text;
  verdict.classList.remove("stale");
  verdict.classList.toggle("warning", Boolean(answer.error ?? answer.isWarning));
}

document.addEventListener("fit-shown", ({ detail }) => {
  if (!detail.fit) return;
  fit = detail.fit;
  if (fit.dataset === dataset) return showVerdict();
  judged = null;
  showSwitches(fit.dataset);
});
