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

  // A threshold, cut-off, λ or unit that suited one network says nothing about the next.
  function startAfresh(dataset) {
    set("station", { value: null });
    set("unit", { value: "mm" });
    set("use-edges", { checked: false });
    set("threshold-rule", { value: "auto" });
    set("picked", { value: [] });
    set("table-filter", { value: "" });
    set("cutoff-auto", { checked: true });
    set("penalty-auto", { checked: true });
    set("dataset", { data: dataset });
  }

  function accept(answer) {
    if (answer.newObservations) {
      startAfresh(answer.dataset);
      tell(
        `Loaded ${answer.stations}, with threshold, cut-off and λ on Auto. ` +
          "Values are read as mm; if they are not, set the unit.",
      );
    } else {
      set("dataset", { data: answer.dataset });
      tell(`Added to the ${answer.stations} loaded.`);
    }
    if (answer.newEdges) set("use-edges", { checked: true });
    set("tab", { value: answer.located ? "map" : "stations" });
  }

  function upload(files) {
    if (!files.length) return;
    const bytes = files.reduce((sum, file) => sum + file.size, 0);
    if (bytes > Number(byId("drop-zone").dataset.mostBytes)) {
      tell("These files are larger than 1 GB together. Compress them with gzip.", true);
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
    request.upload.onload = () => show("Reading the files…");
    request.onloadend = window.activity.uploadEnded;
    request.onerror = failed;
    request.onabort = () => tell("The upload was cancelled.", true);
    request.onload = () => {
      if (request.status !== 200) failed();
      else if (request.response.error) tell(request.response.error, true);
      else accept(request.response);
    };
    request.open("POST", "upload");
    request.responseType = "json";
    request.setRequestHeader("X-TailFuse-Dataset", window.loadedDataset);
    tell("");
    show("Uploading…");
    request.send(form);
  }

  const picker = Object.assign(document.createElement("input"), {
    type: "file",
    multiple: true,
    hidden: true,
    id: "file-picker",
  });
  picker.addEventListener("change", () => {
    upload([...picker.files]);
    picker.value = ""; // So that a corrected file of the same name can be chosen again.
  });
  document.body.append(picker);

  document.addEventListener("click", ({ target }) => {
    if (target.closest(".choose-files")) picker.click();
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
    upload([...event.dataTransfer.files]);
  });
})();
