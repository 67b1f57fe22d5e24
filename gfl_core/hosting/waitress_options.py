"""Where waitress's defaults do not suit a team. gunicorn.conf.py is its twin."""

from typing import Any

FOR_A_TEAM: dict[str, Any] = {
    # It would drop the X-Forwarded headers, which callbacks/visitors.py judges for both servers.
    "clear_untrusted_proxy_headers": False,
    # A browser keeps six open, so the default of 100 is used up by 17 users.
    "connection_limit": 400,
    "asyncore_use_poll": True,
}
