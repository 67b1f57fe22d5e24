"""Asks this machine's server for its health, with the password and prefix that it was given."""

import base64
import http.client
import os
import sys

from gfl_core.support.environment import url_prefix


def is_healthy(port: int) -> bool:
    secret = base64.b64encode(f":{os.environ.get('TAILFUSE_PASSWORD', '')}".encode()).decode()
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=20)
    try:
        connection.request(
            "GET", f"{url_prefix()}health", headers={"Authorization": f"Basic {secret}"}
        )
        return connection.getresponse().status == 200
    except OSError:
        return False
    finally:
        connection.close()


if __name__ == "__main__":
    sys.exit(not is_healthy(int(sys.argv[1])))
