# Add after compose.tracing.yml. Jaeger asks for no token, so this stays on loopback.
services:
  jaeger:
    ports: ["127.0.0.1:${JAEGER_PORT:-16686}:16686"]
