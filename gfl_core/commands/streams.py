"""The encoding of what the commands print."""

import io
import sys


def use_utf8_when_redirected() -> None:
    """Windows would use its code page, which lacks χ or the letters of a station's name."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
