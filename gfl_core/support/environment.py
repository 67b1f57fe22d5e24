"""Where the server and its broker are. docs/hosting.md lists the variables."""

import os
import re

from gfl_core.support.messages import InputError


def url_prefix() -> str:
    """With a slash at each end."""
    given = os.environ.get("TAILFUSE_URL_PREFIX", "").strip("/")
    if not re.fullmatch(r"[A-Za-z0-9_~/-]*", given):
        raise InputError(f"TAILFUSE_URL_PREFIX must be a path such as /tailfuse, not {given!r}.")
    return f"/{given}/" if given else "/"


def broker_url() -> str | None:
    return os.environ.get("TAILFUSE_BROKER_URL") or None
