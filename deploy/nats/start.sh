#!/bin/sh
# Starts NATS with its secret in variables, since its configuration can neither
# read a file nor join strings. It parses their values, hence the inner quotes.
set -eu

secret=$(cat /run/secrets/backend/nats)
routes=
for node in ${NODES-}; do
  routes="$routes'nats://node:$secret@$node:6222',"
done
SECRET="'$secret'" ROUTES="[$routes]" exec nats-server "$@"
