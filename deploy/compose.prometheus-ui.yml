# Prometheus asks for no token and shows each plan's KPIs, so this stays on loopback.
services:
  prometheus:
    ports: ["127.0.0.1:${PROMETHEUS_PORT:-9090}:9090"]
