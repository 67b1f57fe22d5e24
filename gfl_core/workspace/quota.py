"""How much disk hosted visitors may fill. A local user is limited by the disk alone."""

import os
from contextlib import suppress
from pathlib import Path

from gfl_core.support import limits
from gfl_core.workspace.home import Home


def check_room(home: Home, size: int) -> None:
    if home.visitor is None:
        return
    remedy = "Delete a project on the Data tab"
    limits.VISITOR_MB.check((bytes_under(home.root) + size) / limits.MB, "Your data", remedy)
    everyone = bytes_under(home.root.parent) + size
    limits.DISK_MB.check(everyone / limits.MB, "The server's data", remedy)


def bytes_under(folder: Path) -> int:
    total = 0
    for parent, _, names in os.walk(folder):
        for name in names:
            with suppress(FileNotFoundError):
                total += os.stat(os.path.join(parent, name)).st_size
    return total
