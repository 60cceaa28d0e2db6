# CELLWRIGHT_API_KEYS=... GRAFANA_PASSWORD=... docker compose -f deploy/compose.yaml up --build
name: cellwright

x-cellwright: &cellwright
  image: cellwright
  build: { context: .., dockerfile: deploy/Dockerfile }
  init: true
  restart: unless-stopped
  depends_on:
    redis: { condition: service_healthy }
  environment: &settings
    CELLWRIGHT_REDIS_URL: redis://redis:6379/0

services:
  redis:
    image: redis:7-alpine
    command: [redis-server, --appendonly, "yes", --appendfsync, always, --maxmemory-policy, noeviction]
    restart: unless-stopped
    volumes: ["redis:/data"]
    healthcheck: { test: [CMD, redis-cli, ping], interval: 5s }

  gateway:
    <<: *cellwright
    command: [gateway]
    ports: ["127.0.0.1:8080:8080"]
    environment:
      <<: *settings
      CELLWRIGHT_API_KEYS: ${CELLWRIGHT_API_KEYS:?set one or more API keys}
      CELLWRIGHT_WEBHOOK_HOSTS: ${CELLWRIGHT_WEBHOOK_HOSTS:-}
      CELLWRIGHT_WEBHOOK_SECRET: ${CELLWRIGHT_WEBHOOK_SECRET:-}
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as web; web.urlopen('http://127.0.0.1:8080/readyz')"]
      interval: 10s

  exact:
    <<: *cellwright
    command: [worker, --queue, exact]

  heuristic:
    <<: *cellwright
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
      - ./grafana/datasource.yml:/etc/grafana/provisioning/datasources/cellwright.yml:ro
      - ./grafana/provider.yml:/etc/grafana/provisioning/dashboards/cellwright.yml:ro
      - ./grafana/dashboard.json:/etc/grafana/dashboards/cellwright.json:ro

volumes:
  redis:
  prometheus:
