package engine_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/timefence/timefence/engine"
)

func sellsToCapacity(p *plan) { p.Horizon.SalesLimit = engine.CapacityLimit }

func backupUpTo(most float64) func(*plan) { return func(p *plan) { p.Supply.MaxBackup = &most } }

func capacityOf(most float64) func(*plan) { return func(p *plan) { p.Economics.MaxCapacity = &most } }

func TestOffers(t *testing.T) {
	forecast := map[engine.Period]float64{1: 20, 2: 20, 3: 20, 4: 20, 5: 20}
	for _, test := range []struct {
		name     string
		changes  []func(*plan)
		book     engine.Book
		inquiry  engine.Inquiry
		schedule []float64 // from period 0
		backup   float64
		by       engine.Constraint
	}{
		{
			name: "as wanted", inquiry: engine.Inquiry{Wanted: 2, Stock: 50},
			schedule: []float64{0, 0, 50}, by: engine.Unconstrained,
		},
		{
			name: "unlimited backup", inquiry: engine.Inquiry{Stock: 20},
			schedule: []float64{0, 50}, backup: 30, by: engine.FrozenConstraint,
		},
		{
			name: "taking a booked order's parts puts that on backup",
			book: engine.Book{Demand: series(0, 0, 40)}, inquiry: engine.Inquiry{Stock: 50},
			schedule: []float64{0, 50}, backup: 40, by: engine.FrozenConstraint,
		},
		{
			name: "a later order keeps its parts", changes: []func(*plan){backupUpTo(0)},
			book: engine.Book{Demand: series(0, 0, 40)}, inquiry: engine.Inquiry{Stock: 50},
			schedule: []float64{0, 10, 0, 40}, by: engine.PartsConstraint,
		},
		{
			name: "backup a period", changes: []func(*plan){backupUpTo(15), leadTime(6)},
			schedule: []float64{0, 15, 15, 15, 5}, backup: 50, by: engine.PartsConstraint,
		},
		{
			name: "no backup where it gains nothing", changes: []func(*plan){backupUpTo(15)},
			schedule: []float64{0, 0, 0, 50}, by: engine.PartsConstraint,
		},
		{
			name:     "the purchase interval",
			changes:  []func(*plan){backupUpTo(0), func(p *plan) { p.Supply.Interval = 3 }},
			book:     engine.Book{Open: 1, Unfrozen: 2},
			inquiry:  engine.Inquiry{Expected: series(500, 0, 0, 5)},
			schedule: []float64{0, 0, 0, 5, 0, 0, 45}, by: engine.PartsConstraint,
		},
		{
			name: "the suppliers' maximum orders",
			changes: []func(*plan){backupUpTo(0), func(p *plan) {
				p.Suppliers[0].MaxOrder, p.Suppliers[1].MaxOrder = new(20.0), new(10.0)
			}},
			schedule: []float64{0, 0, 0, 30, 20}, by: engine.PartsConstraint,
		},
		{
			name: "the backlog takes the capacity", changes: []func(*plan){capacityOf(60)},
			book: engine.Book{Backlog: 100}, inquiry: engine.Inquiry{Stock: 500},
			schedule: []float64{0, 20, 30}, by: engine.CapacityConstraint,
		},
		{
			name: "a backlog that waits for parts", changes: []func(*plan){capacityOf(100), backupUpTo(0)},
			book:     engine.Book{Backlog: 150},
			schedule: []float64{0, 0, 0, 0, 50}, by: engine.PartsConstraint,
		},
		{
			name: "a shutdown",
			book: engine.Book{Overrides: map[engine.Period]float64{1: 0}}, inquiry: engine.Inquiry{Stock: 50},
			schedule: []float64{0, 0, 50}, by: engine.OverrideConstraint,
		},
		{
			name:     "parts decide, though the sales limit holds the order back last",
			changes:  []func(*plan){backupUpTo(0), func(p *plan) { p.Horizon.SalesLimit = engine.ForecastLimit }},
			book:     engine.Book{Given: map[engine.Period]float64{1: 30, 2: 30, 3: 30, 4: 30}},
			schedule: []float64{0, 0, 0, 30, 20}, by: engine.PartsConstraint,
		},
		{
			name:    "the sales limit",
			changes: []func(*plan){func(p *plan) { p.Horizon.SalesLimit = engine.ForecastLimit }},
			book:    engine.Book{Given: forecast}, inquiry: engine.Inquiry{Stock: 50},
			schedule: []float64{0, 20, 20, 10}, by: engine.SalesLimitConstraint,
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			m := newModel(t, append([]func(*plan){sellsToCapacity}, test.changes...)...)
			test.inquiry.Quantity, test.inquiry.End = 50, 12
			offer, _ := m.Offers(&test.book, &test.inquiry)
			wantNumbers(t, "schedule", offer.Schedule.Span(0, offer.Schedule.End()), test.schedule...)
			wantNumber(t, "backup", offer.Backup, test.backup)
			if offer.DecidedBy != test.by {
				t.Errorf("decided by %s, want %s", offer.DecidedBy, test.by)
			}
		})
	}
}

func TestPromiseCountsTheBacklogButNoParts(t *testing.T) {
	m := newModel(t, sellsToCapacity, capacityOf(60), backupUpTo(0))
	promised := m.Promise(&engine.Book{Backlog: 100}, 50, 0, 12)
	wantNumbers(t, "schedule", promised.Span(0, 3), 0, 20, 30)
}

// runCycles runs steps 2 and 3 on a book with a further order, and returns each period's
// backlog and the sum of the backup. From the lead time on, parts are plentiful.
func runCycles(m *engine.Model, book *engine.Book, in *engine.Inquiry, order engine.Series) ([]float64, float64) {
	b := m.Window(book, 0)
	for j := range order.End() {
		b.Demand.Add(j, order.At(j))
	}
	var backlogs []float64
	stock, backup := in.Stock, 0.0
	for j := range in.End {
		received := in.Expected.At(j)
		if j >= m.LeadTime() {
			received += 1e4
		}
		m.Reforecast(&b)
		m.Freeze(&b, nil)
		out := engine.Build(&b, stock, received)
		b.Settle(&out)
		stock = out.Stock
		backup += out.PrimaryBackup
		backlogs = append(backlogs, out.Backlog)
	}
	return backlogs, backup
}

func TestAnOfferIsKeptAndMakesNothingLate(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		quantity := rapid.Map(rapid.IntRange(0, 12), func(n int) float64 { return float64(7 * n) })
		frozenLength := rapid.IntRange(0, 2).Draw(t, "frozen")
		changes := []func(*plan){sellsToCapacity, wholeUnits, leadTime(6), frozen(frozenLength)}
		if rapid.Bool().Draw(t, "limited backup") {
			changes = append(changes, backupUpTo(float64(rapid.IntRange(0, 30).Draw(t, "backup"))))
		}
		if rapid.Bool().Draw(t, "limited capacity") {
			changes = append(changes, capacityOf(20+quantity.Draw(t, "capacity")))
		}
		m := newModel(t, append(changes, func(p *plan) { p.Customers.Patience = engine.UnlimitedPatience() })...)
		book := &engine.Book{
			Backlog:   quantity.Draw(t, "backlog"),
			Demand:    series(rapid.SliceOfN(quantity, 0, 8).Draw(t, "demand")...),
			Overrides: rapid.MapOfN(rapid.SampledFrom([]engine.Period{0, 2, 4}), quantity, 0, 2).Draw(t, "overrides"),
		}
		inquiry := &engine.Inquiry{
			Quantity: 1 + quantity.Draw(t, "quantity"),
			End:      60,
			Stock:    3 * quantity.Draw(t, "stock"),
			Expected: series(rapid.SliceOfN(quantity, 0, 6).Draw(t, "expected")...),
		}

		backlogs, backup := runCycles(m, book, inquiry, engine.Series{})
		earliest, withoutBackup := m.Offers(book, inquiry)
		wantNumber(t, "backup on normal supply", withoutBackup.Backup, 0)
		for _, offer := range []engine.Offer{earliest, withoutBackup} {
			wantNumber(t, "placed", offer.Schedule.Sum(), inquiry.Quantity)
			newBacklogs, newBackup := runCycles(m, book, inquiry, offer.Schedule)
			wantNumbers(t, "backlogs", newBacklogs, backlogs...)
			wantNumber(t, "further backup", offer.Backup, newBackup-backup)
			for j, built := range offer.Schedule.Span(0, inquiry.End) {
				if built > 0 && (backlogs[j] > 0 || built != math.Trunc(built)) {
					t.Fatalf("period %d is promised %v, and has a backlog of %v", j, built, backlogs[j])
				}
			}
		}
	})
}
