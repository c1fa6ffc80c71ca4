#!/bin/sh
# Runs a command with the compose stack's secrets in Timefence's variables,
# where `docker inspect` and the list of processes do not show them.
set -eu
cd /run/secrets

: "${TIMEFENCE_NATS_TOKEN:=$(cat backend/nats)}"
: "${TIMEFENCE_REDIS:=redis://:$(cat backend/redis)@redis:6379}"
if [ -s api/planner ]; then # only the gateway mounts it
  : "${TIMEFENCE_TOKENS:=plan:planner:$(cat api/planner),feed:erp:$(cat api/erp)}"
fi
TIMEFENCE_TOKENS="${TIMEFENCE_TOKENS-}
read:prometheus:$(cat metrics/prometheus)"

export TIMEFENCE_NATS_TOKEN TIMEFENCE_REDIS TIMEFENCE_TOKENS
cd "$OLDPWD"
exec "$@"
