#!/bin/sh
# Creates those of the compose stack's secrets that are missing. Containers run
# as different users, so a secret is guarded by who mounts its volume, not by its mode.
set -eu
cd /run/secrets

for file in api/planner api/erp backend/nats backend/redis metrics/prometheus; do
  [ -s "$file" ] && continue
  secret=$(od -An -N16 -tx1 /dev/urandom)
  echo "$secret" | tr -d ' ' >"$file"
  echo "Created /run/secrets/$file"
done
echo "To see the planner's token: docker compose exec gateway cat /run/secrets/api/planner"
