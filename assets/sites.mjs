// Keeping, renaming, deleting and uploading sites. They are part of the project, and saved with it.
const dash = (window.dash_clientside ??= {});
const byId = (id) => document.getElementById(id);
const kept = () => window.project.current().sites;
const wrapped = (lon) => (Math.abs(lon) <= 180 ? lon : lon - 360 * Math.round(lon / 360));
const isAt = (place) => (site) => site.lon === wrapped(place.lon) && site.lat === place.lat;
const open = (site) => document.dispatchEvent(new CustomEvent("choose", { detail: site }));

let place = null; // What the store `place` holds.

function change(sites, text) {
  const before = kept();
  window.project.change({ sites });
  const undo = () => window.project.change({ sites: before });
  window.project.offerUndo(text, (project) => project.sites, sites, undo);
}

function nameIsFree(name) {
  const isTaken = kept().some((site) => site.name === name);
  if (isTaken) window.notice.fail(`There is a site “${name}” already. Choose another name.`);
  return !isTaken;
}

function freeName() {
  const names = new Set(kept().map(({ name }) => name));
  let number = names.size + 1;
  while (names.has(`Site ${number}`)) number += 1;
  return `Site ${number}`;
}

function keep() {
  if (!place || kept().some(isAt(place))) return;
  const most = Number(byId("keep-site-row").dataset.most);
  if (kept().length >= most) return window.notice.fail(`A project holds ${most} sites. Delete one.`);
  // From the box itself: Dash may not have the last letters yet.
  const name = byId("site-name").value.trim() || freeName();
  if (!nameIsFree(name)) return;
  const site = { name, lon: wrapped(place.lon), lat: place.lat };
  change([...kept(), site], `Kept “${name}”. The Stations tab lists it under Sites.`);
  open({ ...place, name });
}

function rename(old, typed) {
  const name = (typed ?? "").trim();
  if (!name || name === old || !nameIsFree(name)) return;
  const sites = kept().map((site) => (site.name === old ? { ...site, name } : site));
  change(sites, `Renamed “${old}” to “${name}”.`);
}

function act({ api, column, data, rowIndex }) {
  const site = kept().find(({ name }) => name === data.name);
  if (!site || api.getEditingCells().length) return;
  if (column.getColId() === "rename") {
    api.setFocusedCell(rowIndex, "name");
    api.startEditingCell({ rowIndex, colKey: "name" });
  } else if (column.getColId() === "delete") {
    const rest = kept().filter((each) => each !== site);
    change(rest, `Deleted “${site.name}”.`);
  } else open(site);
}

async function upload(file) {
  const before = kept();
  window.activity.working("Reading the sites…");
  const { sites, error } = await dash.singleFile.send(file, "sites/read", { sites: before });
  window.activity.workEnded();
  if (error) return window.notice.fail(`${error} Your sites are unchanged.`);
  if (kept() !== before) return window.notice.fail("The sites changed meanwhile. Upload it again.");
  const added = sites.length - before.length;
  if (!added) return window.notice.tell("The project has all of these sites already.");
  change(sites, `Added ${added} ${added === 1 ? "site" : "sites"}.`);
}

document.addEventListener("click", ({ target }) => {
  if (target.closest("#keep-site")) keep();
  if (target.closest("#upload-sites")) dash.singleFile.choose(upload);
});
// A table dropped on the list is one of sites. Elsewhere assets/upload.js takes it for stations.
function dropped(event) {
  const [file, ...more] = event.dataTransfer.files;
  const isTable = !more.length && /\.(csv|tsv|txt|xlsx?|ods)$/i.test(file?.name ?? "");
  if (!isTable || !event.target.closest("#sites-part")) return;
  event.preventDefault();
  event.stopPropagation();
  document.body.classList.remove("dropping");
  upload(file);
}
document.addEventListener("drop", dropped, { capture: true });
document.addEventListener("keydown", ({ target, key, isComposing }) => {
  if (key === "Enter" && target.id === "site-name" && !isComposing) keep();
});

Object.assign((window.dashAgGridFunctions ??= {}), {
  siteClicked: act,
  siteRenamed: ({ data, newValue }) => rename(data.name, newValue),
  // True keeps the key from the grid, where Enter would start to edit the name.
  siteKeyed({ api, column, data, node, event, editing }) {
    if (editing || event.key !== "Enter") return false;
    event.preventDefault();
    if (event.type === "keydown") act({ api, column, data, rowIndex: node.rowIndex });
    return true;
  },
});

dash.sites = {
  // The name to offer, and whether there is nothing to keep.
  followPlace(chosen, sites) {
    const hasMoved = !window.project.same(chosen, place);
    place = chosen;
    return [hasMoved ? (place?.name ?? "") : dash.no_update, !place || sites.some(isAt(place))];
  },
};
