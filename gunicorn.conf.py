"""Read by `gunicorn app:server` in this folder. Options on the command line win."""

from typing import Any

# Threads let a worker report progress and take a cancellation while it fits.
threads = 4
# With threads this bounds no request: it replaces a worker that has hung as a whole.
timeout = 300
# compose.yaml waits a little longer than this before it kills a replica.
graceful_timeout = 30
# Nothing uses it, and replicas under one account would all take the same path.
control_socket_disable = True
# Longer than a proxy keeps an idle connection, or a request could meet one that is being closed.
keepalive = 75


def post_worker_init(worker: Any) -> None:
    # Here, since the master process need not load the package.
    from gfl_core.hosting.exposure import exposure_warning

    hosts = [address[0] for address in worker.cfg.address if isinstance(address, tuple)]
    if worker.age == 1:
        for warning in {exposure_warning(host) for host in hosts} - {None}:
            worker.log.warning(warning)
