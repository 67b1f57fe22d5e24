"""Who can reach the server, as the environment says. docs/hosting.md lists the variables."""

import ipaddress
import os


def is_loopback(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host.lower() == "localhost"
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


def allowed_hosts() -> list[str]:
    return os.environ.get("TAILFUSE_HOSTS", "").lower().replace(",", " ").split()


def exposure_warning(host: str) -> str | None:
    if os.environ.get("TAILFUSE_PASSWORD") or (is_loopback(host) and not allowed_hosts()):
        return None
    return (
        "TailFuse is served beyond this computer without a password, so anyone who reaches it can "
        "upload data and use its processors. Set TAILFUSE_PASSWORD."
    )
