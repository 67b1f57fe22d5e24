"""Real servers on loopback, started and stopped by the tests."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

ROOT = Path(__file__).parents[1]
LOCAL = [sys.executable, "app.py", "--no-browser", "--port", "{port}"]
GUNICORN = [sys.executable, "-m", "gunicorn", "app:server", "--bind", "127.0.0.1:{port}"]


@contextmanager
def serving(command, data_dir, cwd=ROOT, **environment):
    with Server(command, data_dir, cwd, **environment) as server:
        yield server.url


def apt_install(*packages):
    """False unless this is Debian, and root."""
    release = Path("/etc/os-release")
    if not (release.exists() and "ID=debian" in release.read_text() and os.geteuid() == 0):
        return False
    subprocess.run(["apt-get", "update", "-qq"], check=True)
    subprocess.run(["apt-get", "install", "-y", "-qq", *packages], check=True)
    return True


def wait_until(condition, what, seconds=90):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, f"waited in vain until {what}"
        time.sleep(0.02)
    return found


class Server:
    """It keeps its port and folder when it is started again. With no {port}, none is waited for."""

    def __init__(self, command, data_dir, cwd=ROOT, log=None, **environment):
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"
        self._command, self._cwd, self._log = [str(part) for part in command], cwd, log
        self._environment = {"TAILFUSE_DATA_DIR": str(data_dir), **environment}

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.kill()

    def start(self):
        self.process = subprocess.Popen(
            [part.replace("{port}", str(self.port)) for part in self._command],
            cwd=self._cwd,
            env={**os.environ, **self._environment},
            stdout=self._log,
            stderr=self._log,
            start_new_session=True,
        )
        if any("{port}" in part for part in self._command):
            try:
                wait_until(self._listens, "the server listens")
            except BaseException:
                self.kill()
                raise

    def kill(self):
        """As a power cut would: it and all its children, with no time to tidy up."""
        with suppress(ProcessLookupError):
            if self.process.returncode is None:
                os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait(60)

    def children(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def _listens(self):
        assert self.process.poll() is None, "the server stopped"
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0
