# Sends every service's traces to Jaeger, which keeps the latest in memory:
#   docker compose -f docker-compose.yml -f deploy/compose.tracing.yml up

x-traced: &traced
  environment:
    OTEL_EXPORTER_OTLP_ENDPOINT: http://jaeger:4318
    # Jaeger takes no metrics.
    OTEL_METRICS_EXPORTER: none

services:
  jaeger:
    image: ${JAEGER_IMAGE:-jaegertracing/jaeger:2.12.0}
    healthcheck:
      test: [CMD, wget, -qO, /dev/null, "http://127.0.0.1:13133/status"]
      interval: 10s
      timeout: 10s
      start_period: 2m
    restart: unless-stopped
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    logging:
      driver: json-file
      options: {max-size: 10m, max-file: "3"}

  intake: *traced
  horizon: *traced
  allocation: *traced
  inventory: *traced
  kpi: *traced
  optimizer: *traced
  gateway: *traced
