//go:build linux

package chaos_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/url"
	"slices"
	"time"

	"github.com/timefence/timefence/internal/testenv/live"
)

// planFile has a sales limit that binds, and random lead times, so that a fact
// which is lost, doubled or moved shows in the ledger.
const planFile = `
calendar: {period: day, start: 2000-01-01, timezone: UTC}
horizon: {frozen: 2, placing: [0.5, 0.3, 0.2]}
supply: {interval: 1, receipts: simulated}
suppliers:
  - {name: far, share: 0.7, lead_time: {min: 3, max: 6}, unit_cost: 10}
  - {name: near, share: 0.3, lead_time: {min: 1, max: 2}, unit_cost: 12}
economics: {price: 20, primary_backup: 15, negotiated_backup: 13}
`

// A variant is a way of planning, as the changes that it makes to planFile. The
// suite's plans take turns among the variants, and all get the same kinds of fact.
type variant struct {
	settings []string
	// fallsShort says that a plan must have a backlog now and then. In each of its
	// cycles, horizon waits for an answer from inventory.
	fallsShort bool
	// goesLive says that a plan turns to reported receipts on liveDay.
	goesLive bool
}

var variants = []variant{
	{},
	{
		settings:   []string{"supply.max_backup=4", "policy.cover=0.5", "economics.late=2", "customers.patience=5"},
		fallsShort: true,
	},
	{settings: []string{"customers.shipments=reported"}, fallsShort: true, goesLive: true},
}

// liveDay is early enough for the shortest run, in which a plan closes five periods.
const liveDay = 4

// configure returns the request that gives a plan the variant's settings, and some more.
func (v variant) configure(path string, more ...string) request {
	query := url.Values{"set": slices.Concat(v.settings, more)}
	return request{http.MethodPut, path + "?" + query.Encode(), planFile}
}

// dateOf returns the date of a plan's day. Day 0 is the start of planFile's calendar.
func dateOf(day int) string {
	return time.Date(2000, 1, 1+day, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
}

// requestsOfDay returns the requests that send one day's facts, in batches of random
// sizes, and then close the day. Day 0 begins by creating the plan.
func (v variant) requestsOfDay(random *rand.Rand, plan string, day int) []request {
	path := "/v1/plans/" + plan
	var requests []request
	if day == 0 {
		requests = append(requests, v.configure(path))
	}
	facts := factsOfDay(random, day)
	if v.goesLive && day == liveDay {
		requests = append(requests, v.configure(path, "supply.receipts=reported"))
		facts = append(facts, live.Event("drop", "simulated.dropped", dateOf(day), `{}`))
	}
	for len(facts) > 0 {
		size := 1 + random.IntN(len(facts))
		requests = append(requests, request{http.MethodPost, path + "/events", live.Batch(facts[:size]...)})
		facts = facts[size:]
	}
	return append(requests, request{http.MethodPost, path + "/close", `{"through": "` + dateOf(day) + `"}`})
}

// factsOfDay returns a forecast and some orders, of which the first is changed and
// another is cancelled. On one day in four, it adds a stock count. It ends with the
// day's shipments and the planner's decisions.
func factsOfDay(random *rand.Rand, day int) []string {
	var facts []string
	add := func(kind, data string) {
		id := fmt.Sprintf("%d-%d", day, len(facts))
		facts = append(facts, live.Event(id, kind, dateOf(day), data))
	}

	inThreeDays := 20 + random.IntN(30)
	inFourDays := 20 + random.IntN(30)
	periods := fmt.Sprintf(`{%q: %d, %q: %d}`, dateOf(day+3), inThreeDays, dateOf(day+4), inFourDays)
	add("forecast.revised", `{"periods": `+periods+`}`)

	orders := 2 + random.IntN(8)
	for i := range orders {
		quantity := 1 + random.IntN(15)
		due := dateOf(day + random.IntN(6))
		add("order.placed", fmt.Sprintf(`{"order_id": "%d/%d", "quantity": %d, "due": %q}`, day, i, quantity, due))
	}
	// Two changes of one order give another ledger if they swap places.
	for range 2 {
		quantity := 1 + random.IntN(30)
		add("order.changed", fmt.Sprintf(`{"order_id": "%d/0", "quantity": %d}`, day, quantity))
	}
	cancelled := 1 + random.IntN(orders-1)
	add("order.cancelled", fmt.Sprintf(`{"order_id": "%d/%d"}`, day, cancelled))

	if random.IntN(4) == 0 {
		add("stock.counted", fmt.Sprintf(`{"quantity": %d}`, random.IntN(50)))
	}
	addShipments(random, day, add)
	addDecisions(random, day, add)
	return facts
}

// earlierOrder returns the id of an order of the last few days that was not cancelled.
func earlierOrder(random *rand.Rand, day int) string {
	return fmt.Sprintf("%d/0", max(0, day-random.IntN(6)))
}

// addShipments ships one order in part and corrects that, and ships all that is open
// of another. Each is relative to what has shipped before, so it shows if it is doubled.
func addShipments(random *rand.Rand, day int, add func(kind, data string)) {
	partly := earlierOrder(random, day)
	add("order.shipped", fmt.Sprintf(`{"order_id": %q, "quantity": %d}`, partly, 4+random.IntN(10)))
	add("order.shipped", fmt.Sprintf(`{"order_id": %q, "quantity": %d}`, partly, -1-random.IntN(3)))
	add("order.shipped", fmt.Sprintf(`{"order_id": %q}`, earlierOrder(random, day)))
}

// addDecisions gives one order a priority, and reinstates another. It also overrides a
// limit on one day in two, and withdraws an override on one in four.
func addDecisions(random *rand.Rand, day int, add func(kind, data string)) {
	add("order.changed", fmt.Sprintf(`{"order_id": %q, "priority": %d}`, earlierOrder(random, day), random.IntN(3)))
	add("order.changed", fmt.Sprintf(`{"order_id": %q, "reinstate": true}`, earlierOrder(random, day)))

	period := dateOf(day + random.IntN(4))
	switch random.IntN(4) {
	case 0, 1:
		add("limit.overridden", fmt.Sprintf(`{"period": %q, "sales_limit": %d}`, period, 10*random.IntN(4)))
	case 2:
		add("limit.overridden", fmt.Sprintf(`{"period": %q, "sales_limit": null}`, period))
	}
}
