"""Long jobs that are no validations."""

import os
import time
from pathlib import Path

from gfl_core import InputError


def shout(home, request, progress):
    if not request:
        raise InputError("There is nothing to shout.")
    return {"text": request.upper(), "visitor": home.visitor}


def stall(home, request, progress):
    """It reports once, so only its supervisor can end it."""
    Path(request).write_text(str(os.getpid()))
    progress(1, 4)
    time.sleep(120)
