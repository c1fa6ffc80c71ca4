#!/bin/sh
# Creates the plan "bikes" on a running server, feeds it, closes January and
# prints the ledger. Running it again changes nothing.
#
#   timefence serve &
#   examples/feed/feed.sh
#
# It reads TIMEFENCE_SERVER and TIMEFENCE_TOKEN, and needs curl 7.76 or newer.
set -eu

plan=${TIMEFENCE_SERVER:-http://127.0.0.1:8080}/v1/plans/bikes

# A 503 is safe to retry: an event with a known source and id is a duplicate.
call() {
	curl --silent --show-error --fail-with-body --retry 3 -H "Authorization: Bearer ${TIMEFENCE_TOKEN:-}" "$@"
}

call -X PUT "$plan" -H 'Content-Type: application/yaml' --data-binary @"$(dirname "$0")/plan.yaml"

# One event, in structured mode. The time is when it happened in the business.
call "$plan/events" -H 'Content-Type: application/cloudevents+json' -d '{
  "specversion": "1.0", "source": "/erp", "id": "1", "type": "timefence.forecast.revised",
  "time": "2025-01-02T08:00:00Z", "data": {"periods": {"2025-03": 40, "2025-04": 45, "2025-05": 50}}
}'

# One event in binary mode: the headers hold the envelope, and the body the data.
call "$plan/events" -H 'Content-Type: application/json' \
	-H 'ce-specversion: 1.0' -H 'ce-source: /erp' -H 'ce-id: 2' \
	-H 'ce-type: timefence.order.placed' -H 'ce-time: 2025-01-07T09:30:00Z' \
	-d '{"order_id": "SO-1", "quantity": 20}'

# A batch. With wait=true, the answer says what became of each event.
call "$plan/events?wait=true" -H 'Content-Type: application/cloudevents-batch+json' -d '[
  {"specversion": "1.0", "source": "/erp", "id": "3", "type": "timefence.order.placed",
   "time": "2025-01-14T11:00:00Z", "data": {"order_id": "SO-2", "quantity": 30, "due": "2025-04-15"}},
  {"specversion": "1.0", "source": "/erp", "id": "4", "type": "timefence.order.changed",
   "time": "2025-01-20T15:10:00Z", "data": {"order_id": "SO-1", "quantity": 24}}
]'

call "$plan/close" -H 'Content-Type: application/json' -d '{"through": "2025-01"}'
call "$plan/ledger"
