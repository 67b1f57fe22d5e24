# TAILFUSE_PASSWORD=... docker compose up --build
# The replicas listen on 127.0.0.1:8050 and 8051, for a reverse proxy with TLS: see docs/hosting.md.
x-tailfuse: &tailfuse
  build: .
  restart: unless-stopped
  # It reaps the process of a job whose worker was killed.
  init: true
  volumes:
    - data:/data
  depends_on:
    - redis
  environment:
    TAILFUSE_BROKER_URL: redis://redis:6379/0
    TAILFUSE_PASSWORD: ${TAILFUSE_PASSWORD:?Set a password}
    TAILFUSE_HOSTS: ${TAILFUSE_HOSTS:-localhost}
    TAILFUSE_PROXIES: ${TAILFUSE_PROXIES:-0}
    TAILFUSE_URL_PREFIX: ${TAILFUSE_URL_PREFIX:-}
    TAILFUSE_FETCH: ${TAILFUSE_FETCH:-on}
    TAILFUSE_GHCN_URL: ${TAILFUSE_GHCN_URL:-}

services:
  web:
    <<: *tailfuse
    deploy:
      replicas: 2
    ports:
      - 127.0.0.1:8050-8051:8050
    stop_grace_period: 35s
    healthcheck:
      test: [CMD, python, -m, gfl_core.workspace.health_check, "8050"]
      start_period: 30s

  worker:
    <<: *tailfuse
    command: [celery, -A, gfl_core.workspace.worker, worker, --concurrency, "2", --loglevel, info]
    # A job's niceness counts only inside its container. The replicas have 1024 each.
    cpu_shares: 128
    # Celery lets running jobs finish, and Docker would kill them after 10 s.
    stop_grace_period: 2m

  # It holds only the queue, so it needs no disk. It has no port outside this network.
  redis:
    image: redis:7-alpine
    restart: unless-stopped
    command: [redis-server, --save, "", --maxmemory, 256mb]

volumes:
  data:
