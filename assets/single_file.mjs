// One small file that is no gauge record: choosing it, and having the server read it.
function chooseFile(take) {
  const picker = Object.assign(document.createElement("input"), { type: "file" });
  picker.addEventListener("change", () => picker.files.length && take(picker.files[0]));
  picker.click();
}

// The answer of `route`, which is given the upload's id.
async function sendFile(file, route, more) {
  const body = new FormData();
  body.append("files", file);
  const headers = { "X-TailFuse-Upload": "1" };
  const sent = await window.server.ask("POST", "upload", null, { headers, body });
  return sent.error ? sent : window.server.ask("POST", route, { upload: sent.id, ...more });
}

// An import would have to ask the server for this file, and hold up all later scripts at a start.
(window.dash_clientside ??= {}).singleFile = { choose: chooseFile, send: sendFile };
