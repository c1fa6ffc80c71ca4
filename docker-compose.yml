# Timefence, with each service in its own container. See docs/deployment.md.

x-confined: &confined
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: json-file
    options: {max-size: 10m, max-file: "3"}

x-probe: &probe
  interval: 10s
  timeout: 10s
  retries: 3
  start_period: 2m

x-after-secrets: &after-secrets
  secrets: {condition: service_completed_successfully}

x-ours: &ours
  <<: *confined
  image: ${TIMEFENCE_IMAGE:-timefence:local}
  pull_policy: never

x-settings: &settings
  TIMEFENCE_LISTEN: 0.0.0.0:8080
  TIMEFENCE_NATS: nats://nats:4222
  TIMEFENCE_LOG_LEVEL: ${TIMEFENCE_LOG_LEVEL:-info}
  TIMEFENCE_LOG_FORMAT: ${TIMEFENCE_LOG_FORMAT:-text}

x-service: &service
  <<: *ours
  entrypoint: [with-secrets, timefence]
  environment: *settings
  volumes:
    - backend-secrets:/run/secrets/backend:ro
    - metrics-secret:/run/secrets/metrics:ro
  depends_on:
    nats: {condition: service_healthy}
    redis: {condition: service_healthy}
  healthcheck:
    <<: *probe
    test: [CMD, timefence, ready]
  stop_grace_period: 30s

services:
  # Runs once, and ends. It alone builds the image, which the seven services share.
  secrets:
    <<: *ours
    build:
      context: .
      dockerfile: deploy/Dockerfile
      args: [GO_IMAGE, BASE_IMAGE]
    entrypoint: [create-secrets]
    command: []
    restart: "no"
    network_mode: none
    volumes:
      - api-secrets:/run/secrets/api
      - backend-secrets:/run/secrets/backend
      - metrics-secret:/run/secrets/metrics

  nats:
    <<: *confined
    build:
      context: deploy/nats
      args: [NATS_IMAGE]
    volumes:
      - nats:/data
      - backend-secrets:/run/secrets/backend:ro
    depends_on: *after-secrets
    stop_grace_period: 30s

  redis:
    <<: *confined
    image: ${REDIS_IMAGE:-redis:8-alpine}
    user: redis
    entrypoint: [sh, -ec]
    command:
      - password=$$(cat /run/secrets/backend/redis); exec redis-server --dir /data --requirepass "$$password"
    volumes:
      - redis:/data
      - backend-secrets:/run/secrets/backend:ro
    depends_on: *after-secrets
    healthcheck:
      <<: *probe
      test: [CMD-SHELL, "REDISCLI_AUTH=$$(cat /run/secrets/backend/redis) redis-cli ping | grep -q PONG"]

  intake:
    <<: *service
    command: serve --services intake
  horizon:
    <<: *service
    command: serve --services horizon
  inventory:
    <<: *service
    command: serve --services inventory
  allocation:
    <<: *service
    command: serve --services allocation
  kpi:
    <<: *service
    command: serve --services kpi
  optimizer:
    <<: *service
    command: serve --services optimizer

  gateway:
    <<: *service
    command: serve --services gateway
    ports: ["${TIMEFENCE_PUBLISH:-127.0.0.1:8080}:8080"]
    environment:
      <<: *settings
      TIMEFENCE_TOKENS: ${TIMEFENCE_TOKENS:-}
    volumes:
      - api-secrets:/run/secrets/api:ro
      - backend-secrets:/run/secrets/backend:ro
      - metrics-secret:/run/secrets/metrics:ro
      # A restore spools its file here, which may be larger than memory.
      - spool:/tmp

  prometheus:
    <<: *confined
    image: ${PROMETHEUS_IMAGE:-prom/prometheus:v3.5.0}
    command: [--config.file=/etc/prometheus/prometheus.yml, --storage.tsdb.path=/prometheus]
    volumes:
      - ./deploy/prometheus:/etc/prometheus:ro
      - prometheus:/prometheus
      - metrics-secret:/run/secrets/metrics:ro
    depends_on: *after-secrets
    healthcheck:
      <<: *probe
      test: [CMD, wget, -qO, /dev/null, "http://127.0.0.1:9090/-/ready"]

volumes:
  nats:
  redis:
  prometheus:
  spool:
  # Three, so that only the gateway sees the planner's token, and Prometheus only its own.
  api-secrets:
  backend-secrets:
  metrics-secret:
