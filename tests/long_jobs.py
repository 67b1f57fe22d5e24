"""A visitor's grid, download or report, asked for and followed as the page does it."""

import time
from contextlib import suppress

import psutil

KINDS = {"grid": "export of the atlas", "download": "download of gauges", "report": "report"}


class LongJob:
    """`wanted` is a download's order, or what is to differ from a usual grid or report."""

    def __init__(self, visitor, name, state, **wanted):
        self.visitor, self.name = visitor, name
        if name == "download":
            self.started = visitor.ask("POST", "fetching/jobs", json=wanted).json()
            return
        usual = {"atlas": "grid", "ending": ".tif"}
        if name == "report":
            usual = {"covers": "network", "ending": ".pdf"}
        wanted = {"project": {"name": "Test", "current": state}, "fit": state} | usual | wanted
        answer = visitor.call(f"{name}-job.data", {f"{name}-request.data": {"wanted": wanted}})
        self.started = answer[f"{name}-job"]["data"]

    def outcome(self):
        """None until it has ended. Then it holds an "error", or else all went well."""
        name = self.name
        if "error" in self.started:
            return self.started
        if name == "download":
            found = self.visitor.ask("GET", f"fetching/jobs/{self.started['job']}").json()
            return None if "done" in found else found
        answer = self.visitor.call(f"{name}-ready.data", {f"{name}-job.data": self.started})
        if error := answer[f"{name}-error"]["children"]:
            return {"error": error}
        return answer.get(f"{name}-ready")

    def ending(self, seconds=180):
        deadline = time.monotonic() + seconds
        while not (found := self.outcome()):
            assert time.monotonic() < deadline, f"the {self.name} never ended"
            time.sleep(0.2)
        return found

    def file(self, seconds=180):
        assert "error" not in (found := self.ending(seconds)), found
        return self.visitor.ask("POST", f"{self.name}/{self.started['job']}").content


def job_processes(server):
    found = []
    for child in server.children():
        with suppress(psutil.NoSuchProcess):
            found += [child] * ("jobs.runner" in " ".join(child.cmdline()))
    return found
