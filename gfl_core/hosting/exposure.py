"""Who can reach the server, as the environment says. docs/hosting.md lists the variables."""

import ipaddress
import os
import re

from gfl_core.support import limits


def is_loopback(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host.lower() == "localhost"
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


def allowed_hosts() -> list[str]:
    return os.environ.get("TAILFUSE_HOSTS", "").lower().replace(",", " ").split()


def forwarded_address(header: str) -> str | None:
    """Each proxy adds whom it heard from. What stands before their entries may be forged."""
    entries, proxies = header.split(","), limits.PROXIES.value
    if not 0 < proxies <= len(entries):
        return None
    # Some proxies add the port.
    entry = re.sub(r"^\[(.*)\].*|^([\d.]+):\d+$", r"\1\2", entries[-proxies].strip())
    try:
        return str(ipaddress.ip_address(entry))
    except ValueError:
        return None


def subscriber(address: str) -> str:
    """With IPv6, one subscriber has a whole network of addresses."""
    try:
        long = ipaddress.IPv6Address(address)
    except ValueError:
        return address
    return str(long.ipv4_mapped or ipaddress.IPv6Network((int(long), 64), strict=False))


def exposure_warning(host: str) -> str | None:
    if os.environ.get("TAILFUSE_PASSWORD") or (is_loopback(host) and not allowed_hosts()):
        return None
    return (
        "TailFuse is served beyond this computer without a password, so anyone who reaches it can "
        "upload data and use its processors. Set TAILFUSE_PASSWORD."
    )
