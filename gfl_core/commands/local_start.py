"""What `tailfuse-app` does on a person's own computer."""

import os
import socket
import subprocess
import sys
import threading
import webbrowser
from contextlib import suppress


def check_port(host: str, port: int) -> None:
    """Raises OSError if it is taken. Windows would let waitress share it with the other program."""
    if sys.platform == "win32":
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server(("" if host == "*" else host, port), family=family).close()


def open_browser(address: str) -> None:
    """Returns at once, and does nothing where nobody would see the page."""
    if _has_display():
        threading.Thread(target=_open, args=[address], daemon=True).start()


def _has_display() -> bool:
    if sys.platform in ("win32", "darwin"):
        return not os.environ.get("SSH_CONNECTION")
    return bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


def _open(address: str) -> None:
    with suppress(OSError, webbrowser.Error):
        if sys.platform in ("win32", "darwin"):
            webbrowser.open(address)
        else:
            # `webbrowser` may fall back on a text browser, which takes over the terminal.
            quiet = subprocess.DEVNULL
            command = ["xdg-open", address]
            subprocess.run(command, stdin=quiet, stdout=quiet, stderr=quiet, start_new_session=True)
