"""Read by `gunicorn app:server` in this folder. Options on the command line win."""

# Threads let a worker report progress and take a cancellation while it fits.
threads = 4
timeout = 300
