# docker compose up --build --scale worker=3
name: figtex

x-environment: &environment
  FIGTEX_REDIS_URL: redis://redis:6379
  FIGTEX_GRACE: "30"

x-figtex: &figtex
  build: .
  # Reaps the processes of engines that were killed.
  init: true
  restart: unless-stopped
  stop_grace_period: 40s
  read_only: true
  cap_drop: [ALL]
  depends_on:
    redis:
      condition: service_healthy
  healthcheck:
    test:
      - CMD
      - node
      - -e
      - >-
        fetch("http://127.0.0.1:" + (process.env.FIGTEX_METRICS_PORT || process.env.FIGTEX_PORT) + "/readyz")
        .then((answer) => process.exit(answer.ok ? 0 : 1), () => process.exit(1))
    interval: 10s
    timeout: 8s
    start_period: 20s

services:
  redis:
    image: redis:7.2-bookworm
    command:
      - redis-server
      - --appendonly
      - "yes"
      - --appendfsync
      - everysec
      - --maxmemory
      - 2gb
      - --maxmemory-policy
      - noeviction
    restart: unless-stopped
    volumes: [redis:/data]
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s
      start_period: 60s
    deploy:
      resources:
        # Rewriting the append-only file can double what Redis takes.
        limits: { memory: 4g }

  api:
    <<: *figtex
    command: [serve, --no-worker]
    # This machine alone. Set FIGTEX_API_KEYS, and drop the two settings after it, before you publish it further.
    ports: ["127.0.0.1:3000:3000"]
    environment:
      <<: *environment
      FIGTEX_API_KEYS: ${FIGTEX_API_KEYS:-}
      FIGTEX_ALLOW_NO_KEYS: "true"
      FIGTEX_ALLOWED_HOSTS: api
    security_opt: [no-new-privileges:true]
    volumes: [api:/data]
    tmpfs: [/tmp:size=64m]
    deploy:
      resources:
        limits: { cpus: "2", memory: 1536m, pids: 256 }

  worker:
    <<: *figtex
    command: [worker]
    environment:
      <<: *environment
      FIGTEX_SANDBOX: bubblewrap
      FIGTEX_PROCESSES: "2"
      FIGTEX_METRICS_PORT: "9464"
    # Bubblewrap makes user and mount namespaces and a /proc of its own, which Docker's defaults forbid.
    security_opt:
      - no-new-privileges:true
      - seccomp:unconfined
      - apparmor:unconfined
      - systempaths=unconfined
    tmpfs: [/tmp:size=1g]
    deploy:
      replicas: 2
      resources:
        limits: { cpus: "2", memory: 6g, pids: 2048 }

volumes:
  redis:
  api:
