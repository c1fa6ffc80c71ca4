package sim_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/engine/sim"
	"github.com/timefence/timefence/internal/testenv"
)

// crowded draws a plan that cuts orders and runs short of parts.
func crowded(t *testing.T, random *rand.Rand) *engine.Model {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	return steady(t,
		"horizon={placing: [0.5, 0.5], moving_average: 2, frozen: "+pick("0", "1", "2")+"}",
		"policy={flexibility: {alpha: 0.1, beta: 0}}",
		"customers={accept_negotiation: 0.3, patience: "+pick("0", "8", "unlimited")+"}",
		"supply="+pick("{}", "{max_backup: 0}", "{max_backup: 25, netting: projected}"),
		"suppliers=[{name: acme, share: 1, lead_time: {min: 1, max: 4}, unit_cost: 5}]",
		"economics={price: 30, primary_backup: 20, negotiated_backup: 16, late: 2, max_capacity: 80}",
		"units="+pick("whole", "fractional"),
	)
}

// crowdedHistory draws many orders of which few change, so that merging has work to do.
// Orders share their times, and some are dated in an earlier period.
func crowdedHistory(m *engine.Model, random *rand.Rand) *sim.History {
	const periods, ordersPerPeriod = 9, 14
	h := &sim.History{Settings: m, Periods: make([][]sim.Fact, periods)}
	changesPerPeriod := random.IntN(3)
	datedShare := random.IntN(3)
	var placed []*orderbook.Change
	for t := range engine.Period(periods) {
		add := func(fact sim.Fact) { h.Periods[t] = append(h.Periods[t], fact) }
		at := func() time.Time { return m.Periods.Begin(t).AddDate(0, 0, random.IntN(5)*5-5) }
		due := func() engine.Date { return m.Periods.First(t + engine.Period(random.IntN(4))) }
		for range ordersPerPeriod {
			c := &orderbook.Change{Order: fmt.Sprint(len(placed)), Time: at(), Add: float64(1 + random.IntN(9))}
			if random.IntN(2) < datedShare {
				c.Due = due()
			}
			if random.IntN(12) == 0 {
				c.Priority = new(random.IntN(3))
				c.Placed = true
			}
			placed = append(placed, c)
			add(sim.Fact{Order: c})
		}
		for range changesPerPeriod {
			recent := placed[max(0, len(placed)-4*ordersPerPeriod):]
			order := recent[random.IntN(len(recent))]
			changes := []orderbook.Change{
				{Cancel: true},
				{Add: -2, Due: order.Due},
				{Add: 3, Due: order.Due},
				{Reschedule: true, Due: due()},
				{Reinstate: true, Due: order.Due},
				{Priority: new(0)},
			}
			c := changes[random.IntN(len(changes))]
			c.Order = order.Order
			c.Time = at()
			add(sim.Fact{Order: &c})
		}
		if random.IntN(6) == 0 {
			limit := float64(random.IntN(60))
			add(sim.Fact{Override: &engine.Override{Period: t + engine.Period(random.IntN(3)), Limit: &limit}})
		}
	}
	return h
}

// Replay takes no shortcut. Replication 0 draws as it does, and runs after others that
// may have left something behind in the books that they share.
func TestNoShortcutChangesAFigure(t *testing.T) {
	t.Parallel()
	for seed := range uint64(400) {
		random := rand.New(rand.NewPCG(seed, 0))
		m := crowded(t, random)
		h := crowdedHistory(m, random)
		from := engine.Period(random.IntN(4))
		warmup := random.IntN(2)
		want := engine.NewLedger(sim.Replay(h)[from:], warmup).Summary.Summary

		r := sim.NewRecorded(h, from)
		r.Draws = sim.Draws{First: -2, Count: 3}
		r.Warmup = warmup
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			testenv.MatchJSON(t, testenv.JSON(t, outcomesOf(t, r, m)[2].Summary), testenv.JSON(t, want))
			r.OnlyTotals = true
			want.OnTimePct = engine.Undefined()
			testenv.MatchJSON(t, testenv.JSON(t, outcomesOf(t, r, m)[2].Summary), testenv.JSON(t, want))
		})
	}
}

func outcomesOf(t *testing.T, r *sim.Recorded, m *engine.Model) []sim.Outcome {
	t.Helper()
	outcomes, err := r.Run(t.Context(), m)
	testenv.Check(t, err)
	return outcomes
}

func TestTheSizeOfARunCountsTheOrderBooksThatItMayNeed(t *testing.T) {
	m := steady(t)
	limited := steady(t, "supply.max_backup=0")
	// Each of 4 periods has 10 orders, which are due in the next.
	history := func(more ...orderbook.Change) *sim.History {
		h := &sim.History{Settings: m, Periods: make([][]sim.Fact, 4)}
		for i := range 40 {
			period := engine.Period(i / 10)
			order := &orderbook.Change{
				Order: fmt.Sprint(i), Time: m.Periods.Begin(period), Add: 1, Due: m.Periods.First(period + 1),
				Customer: fmt.Sprint("customer ", i), Priority: new(1 + i%2), Placed: true,
			}
			if more != nil {
				order.Priority = nil
			}
			h.Periods[period] = append(h.Periods[period], sim.Fact{Order: order})
		}
		for _, c := range more {
			h.Periods[3] = append(h.Periods[3], sim.Fact{Order: &c})
		}
		return h
	}
	cancelledInTime := history(orderbook.Change{Order: "25", Cancel: true})
	cancelledLate := history(orderbook.Change{Order: "5", Cancel: true})
	for _, c := range []struct {
		name      string
		got, want int
	}{
		{"customers and priorities merge", history().Size(), 8},
		{"a cancelled order splits its period in three", cancelledInTime.Size(), 11},
		{"on-time delivery needs every order", history().RunSize(m, 50, false), 44},
		{"with limited backup, in every replication", history().RunSize(limited, 50, false), 51 * 44},
		{"totals need one order book", history().RunSize(limited, 50, true), 8},
		{"also if an order is cancelled in time", cancelledInTime.RunSize(limited, 50, true), 11},
		{"but not if it may be in the backlog", cancelledLate.RunSize(limited, 50, true), 51 * 11},
	} {
		if c.got != c.want {
			t.Errorf("%s: the size is %d, want %d", c.name, c.got, c.want)
		}
	}
}
