"""One visitor of a running server, who sends what the page would send, without a browser."""

import io
import secrets

import pandas as pd
import requests


class Visitor:
    def __init__(self, url, **session):
        self.url, self.http = url, requests.Session()
        vars(self.http).update(session)
        self.ask("GET", "").raise_for_status()
        self._callbacks = self.ask("GET", "_dash-dependencies").json()

    def ask(self, method, path, **options):
        return self.http.request(method, f"{self.url}/{path}", timeout=600, **options)

    def call(self, output, values):
        """Run the server's callback that has this output. The first of `values` has changed."""
        callback = next(
            each
            for each in self._callbacks
            if output in each["output"].strip(".").split("...") and not each["clientside_function"]
        )

        def filled(kind):
            return [
                {**part, "value": values.get(f"{part['id']}.{part['property']}")}
                for part in callback[kind]
            ]

        outputs = [
            dict(zip(("id", "property"), name.split("."), strict=True))
            for name in callback["output"].strip(".").split("...")
        ]
        message = {
            "output": callback["output"],
            "outputs": outputs if callback["output"].startswith("..") else outputs[0],
            "inputs": filled("inputs"),
            "state": filled("state"),
            "changedPropIds": list(values)[:1],
        }
        answer = self.ask("POST", "_dash-update-component", json=message)
        answer.raise_for_status()
        return answer.json()["response"] if answer.content else {}

    def upload(self, *paths):
        files = [("files", (path.name, path.read_bytes())) for path in paths]
        return self.ask("POST", "upload", files=files, headers={"X-TailFuse-Upload": "1"}).json()

    def read(self, upload):
        sent = {"upload.data": {"id": upload, "adding": False}, "dataset.data": "demo"}
        return self.call("reading.data", sent)["reading"]["data"]

    def load(self, *paths):
        return self.read(self.upload(*paths)["id"])["dataset"]

    def fit(self, state, **more):
        return self.ask(
            "POST", "fit", json={"state": state, "job": secrets.token_hex(16), **more}
        ).json()

    def export(self, state, ending, name="Test"):
        wanted = {"project": {"name": name, "current": state}, "fit": state, "ending": ending}
        return self.ask("POST", "export", json=wanted)

    def table(self, state):
        return pd.read_csv(io.BytesIO(self.export(state, ".csv").content))

    def save(self, project_id, state, known=(), name="Test"):
        sent = {"project": {"name": name, "current": state}, "known": known}
        sent["revision"] = secrets.token_hex(16)
        return {
            **self.ask("PUT", f"projects/{project_id}", json=sent).json(),
            "revision": sent["revision"],
        }

    def open(self, project_id=""):
        return self.ask("GET", "projects/open", params={"project": project_id}).json()

    def start_validation(self, state):
        started = self.call(
            "validation-job.data", {"validate.n_clicks": 1, "validation-fit.data": state}
        )
        return started["validation-job"]["data"]

    def validation(self, job):
        """("waiting" | "running" | "done" | "failed", the error's text)"""
        answer = self.call("validated.data", {"validation-job.data": job})
        if error := answer["validation-error"]["children"]:
            return "failed", error
        if "validated" in answer:
            return "done", None
        return "waiting" if answer["validation-waiting"]["children"] else "running", None
