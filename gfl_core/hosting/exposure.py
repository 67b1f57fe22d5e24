"""How the server is reached, as the environment says. docs/hosting.md lists the variables."""

import ipaddress
import os
import re

from gfl_core.support.messages import InputError


def is_loopback(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host.lower() == "localhost"
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


def allowed_hosts() -> list[str]:
    return os.environ.get("TAILFUSE_HOSTS", "").lower().replace(",", " ").split()


def url_prefix() -> str:
    """With a slash at each end."""
    given = os.environ.get("TAILFUSE_URL_PREFIX", "").strip("/")
    if not re.fullmatch(r"[A-Za-z0-9_~/-]*", given):
        raise InputError(f"TAILFUSE_URL_PREFIX must be a path such as /tailfuse, not {given!r}.")
    return f"/{given}/" if given else "/"


def exposure_warning(host: str) -> str | None:
    if os.environ.get("TAILFUSE_PASSWORD") or (is_loopback(host) and not allowed_hosts()):
        return None
    return (
        "TailFuse is served beyond this computer without a password, so anyone who reaches it can "
        "upload data and use its processors. Set TAILFUSE_PASSWORD."
    )
