# Three NATS nodes, each with a copy of every stream:
#   docker compose -f docker-compose.yml -f deploy/compose.cluster.yml up

x-node: &node
  build:
    context: deploy/nats
    args: [NATS_IMAGE]
  environment:
    NODES: nats nats-2 nats-3
  depends_on:
    secrets: {condition: service_completed_successfully}
  stop_grace_period: 30s
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: json-file
    options: {max-size: 10m, max-file: "3"}

x-client: &client
  environment:
    TIMEFENCE_NATS: nats://nats:4222,nats://nats-2:4222,nats://nats-3:4222
    TIMEFENCE_REPLICAS: "3"
  depends_on:
    nats-2: {condition: service_healthy}
    nats-3: {condition: service_healthy}

services:
  nats:
    command: --config /etc/nats/cluster.conf --name nats
    environment:
      NODES: nats nats-2 nats-3
    # Not the single node's volume: a cluster does not adopt the streams in it.
    volumes: ["nats-1:/data"]
  nats-2:
    <<: *node
    command: --config /etc/nats/cluster.conf --name nats-2
    volumes: ["nats-2:/data", "backend-secrets:/run/secrets/backend:ro"]
  nats-3:
    <<: *node
    command: --config /etc/nats/cluster.conf --name nats-3
    volumes: ["nats-3:/data", "backend-secrets:/run/secrets/backend:ro"]

  intake: *client
  horizon: *client
  allocation: *client
  inventory: *client
  kpi: *client
  optimizer: *client
  gateway: *client

volumes:
  nats-1:
  nats-2:
  nats-3:
