// Files go straight to the server's upload route, without passing through Dash.
(() => {
  const byId = (id) => document.getElementById(id);
  const set = (id, props) => window.dash_clientside.set_props(id, props);
  let sending = null;

  function tell(text, failed = false) {
    byId("upload-message").hidden = !text;
    byId("upload-message").classList.toggle("error", failed);
    byId("upload-text").textContent = failed ? `${text} The loaded data are unchanged.` : text;
  }

  // What suited one network says nothing about the next.
  function startAfresh(dataset) {
    const values = { station: null, picked: [], unit: "mm", "threshold-rule": "auto" };
    for (const id of ["table-filter", "first-year", "last-year"]) values[id] = "";
    for (const [id, value] of Object.entries(values)) set(id, { value });
    set("exclusions", { data: [] });
    set("use-edges", { checked: false });
    set("cutoff-auto", { checked: true });
    set("penalty-auto", { checked: true });
    set("dataset", { data: dataset });
  }

  function reading() {
    tell("");
    window.activity.uploading("Reading the files…");
  }

  (window.dash_clientside ??= {}).upload = {
    read(outcome) {
      window.activity.uploadEnded();
      if (outcome.error) tell(outcome.error, true);
      if (!outcome.dataset) return;
      if (outcome.afresh) startAfresh(outcome.dataset);
      else set("dataset", { data: outcome.dataset });
      if (outcome.unit) set("unit", { value: outcome.unit });
      set("use-edges", { checked: outcome.edges });
      const auto = outcome.afresh ? ", with threshold, cut-off and λ on Auto" : "";
      const unit = outcome.afresh && !outcome.unit ? " The values look like mm." : "";
      tell(`Loaded ${outcome.stations}${auto}.${unit} The Data tab shows how the files were read.`);
      if (!outcome.corrected) set("tab", { value: outcome.located ? "map" : "stations" });
    },
  };

  function upload(files, adding) {
    if (!files.length) return;
    const bytes = files.reduce((sum, file) => sum + file.size, 0);
    const mostMb = Number(byId("drop-zone").dataset.mostMb);
    if (bytes > mostMb * 2 ** 20) {
      tell(`These files are past the limit of ${mostMb} MB an upload. Zip them.`, true);
      return;
    }
    sending?.abort();
    const form = new FormData();
    for (const file of files) form.append("files", file);
    const request = (sending = new XMLHttpRequest());
    const show = (text, share) => window.activity.uploading(text, share, () => request.abort());
    const failed = () => tell("The upload did not get through. Try it again.", true);
    request.upload.onprogress = ({ loaded, total }) =>
      show(`Uploading ${(loaded / 1e6).toFixed(1)} of ${(total / 1e6).toFixed(1)} MB`, loaded / total);
    request.onloadend = () => request.response?.id || window.activity.uploadEnded();
    request.onerror = failed;
    request.onabort = () => tell("The upload was cancelled.", true);
    request.onload = () => {
      if (request.status !== 200) failed();
      else if (request.response.error) tell(request.response.error, true);
      else {
        reading();
        set("upload", { data: { id: request.response.id, adding } });
      }
    };
    request.open("POST", "upload");
    request.responseType = "json";
    request.setRequestHeader("X-TailFuse-Upload", "1");
    tell("");
    show("Uploading…");
    request.send(form);
  }

  let adding = false;
  const picker = Object.assign(document.createElement("input"), {
    type: "file",
    multiple: true,
    hidden: true,
    id: "file-picker",
  });
  picker.addEventListener("change", () => {
    upload([...picker.files], adding);
    adding = false;
    picker.value = ""; // So that a corrected file of the same name can be chosen again.
  });
  document.body.append(picker);

  document.addEventListener("click", ({ target }) => {
    if (target.closest(".choose-files")) {
      adding = Boolean(target.closest("#add-files"));
      picker.click();
    }
    if (target.closest("#answer-question, #read-again")) reading();
    if (target.closest("#dismiss, #load-demo")) tell("");
    if (target.closest("#load-demo")) startAfresh("demo");
  });
  document.addEventListener("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.add("dropping");
  });
  document.addEventListener("dragleave", (event) => {
    if (!event.relatedTarget) document.body.classList.remove("dropping");
  });
  document.addEventListener("drop", (event) => {
    document.body.classList.remove("dropping");
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    upload([...event.dataTransfer.files], false);
  });
})();
