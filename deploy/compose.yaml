# CELLWRIGHT_API_KEYS=... GRAFANA_PASSWORD=... docker compose -f deploy/compose.yaml up --build
name: cellwright

x-cellwright: &cellwright
  image: cellwright:1.0.0
  # The gateway alone builds the image, since builds of one tag collide. No registry has it.
  pull_policy: never
  init: true
  stop_grace_period: 30s
  restart: unless-stopped
  depends_on:
    redis: { condition: service_healthy }
  environment: &settings
    CELLWRIGHT_REDIS_URL: redis://redis:6379/0

x-worker: &worker
  <<: *cellwright
  environment:
    <<: *settings
    CELLWRIGHT_PULSE_FILE: /tmp/pulse
  healthcheck:
    test: [CMD, sh, -c, "find /tmp/pulse -mmin -1 | grep -q ."]
    start_period: 30s

services:
  redis:
    image: redis:7-alpine
    command: [redis-server, --appendonly, "yes", --appendfsync, always, --save, "",
              --maxmemory, 2gb, --maxmemory-policy, noeviction]
    # Twice maxmemory: Redis forks to rewrite its log.
    mem_limit: 4g
    restart: unless-stopped
    volumes: ["redis:/data"]
    healthcheck:
      # redis-cli exits with 0 even while Redis answers that it is loading.
      test: [CMD, sh, -c, "redis-cli ping | grep -q PONG"]
      interval: 5s
      start_period: 5m

  gateway:
    <<: *cellwright
    build: { context: .., dockerfile: deploy/Dockerfile }
    pull_policy: build
    command: [gateway]
    ports: ["127.0.0.1:8080:8080"]
    environment:
      <<: *settings
      CELLWRIGHT_API_KEYS: ${CELLWRIGHT_API_KEYS:?set one or more API keys}
      CELLWRIGHT_WEBHOOK_HOSTS: ${CELLWRIGHT_WEBHOOK_HOSTS:-}
      CELLWRIGHT_WEBHOOK_SECRET: ${CELLWRIGHT_WEBHOOK_SECRET:-}
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as web; web.urlopen('http://127.0.0.1:8080/readyz?allow_full=true')"]
      interval: 10s
      start_period: 30s

  exact:
    <<: *worker
    command: [worker, --queue, exact]

  heuristic:
    <<: *worker
    command: [worker, --queue, heuristic]

  prometheus:
    image: prom/prometheus:v2.53.0
    restart: unless-stopped
    ports: ["127.0.0.1:9090:9090"]
    volumes: ["./prometheus:/etc/prometheus:ro", "prometheus:/prometheus"]

  grafana:
    image: grafana/grafana:11.2.0
    restart: unless-stopped
    ports: ["127.0.0.1:3000:3000"]
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?set a password for Grafana}
    volumes:
      - grafana:/var/lib/grafana
      - ./grafana/datasource.yml:/etc/grafana/provisioning/datasources/cellwright.yml:ro
      - ./grafana/provider.yml:/etc/grafana/provisioning/dashboards/cellwright.yml:ro
      - ./grafana/dashboard.json:/etc/grafana/dashboards/cellwright.json:ro

volumes:
  redis:
  prometheus:
  grafana:
