package sim_test

import (
	"testing"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/engine/sim"
	"github.com/timefence/timefence/internal/testenv"
)

// diary writes a history of dated orders and their shipments, as intake would.
type diary struct {
	*sim.History
	open map[string]float64
	due  map[string]engine.Date
}

func newDiary(m *engine.Model, periods int) *diary {
	h := &sim.History{Settings: m, Periods: make([][]sim.Fact, periods)}
	return &diary{History: h, open: map[string]float64{}, due: map[string]engine.Date{}}
}

func (d *diary) add(t engine.Period, fact sim.Fact) {
	d.Periods[max(0, t)] = append(d.Periods[max(0, t)], fact)
}

func (d *diary) order(id string, quantity float64, placed, due engine.Period) {
	periods := d.Settings.Periods
	d.open[id] = quantity
	d.due[id] = periods.First(due)
	c := &orderbook.Change{Order: id, Time: periods.Begin(placed), Add: quantity, Due: d.due[id]}
	d.add(placed, sim.Fact{Order: c})
}

// ship books in one period a shipment that left in that one, or in an earlier one.
func (d *diary) ship(id string, quantity float64, left, booked engine.Period) {
	d.open[id] -= quantity
	shipment := &orderbook.Shipment{Quantity: quantity, Open: d.open[id], Promised: d.due[id]}
	c := &orderbook.Change{Order: id, Time: d.Settings.Periods.Begin(left), Due: d.due[id], Shipment: shipment}
	d.add(booked, sim.Fact{Order: c})
}

// byCapacity builds every order in its due period, as far as its capacity goes.
func byCapacity(t *testing.T, sets ...string) *engine.Model {
	return steady(t, append([]string{
		"horizon={frozen: 0, placing: [1], moving_average: 1, sales_limit: capacity}",
		"customers={patience: unlimited, shipments: reported}",
		"economics={price: 30, primary_backup: 20, negotiated_backup: 16}",
	}, sets...)...)
}

func production(p sim.Period) float64 { return p.Production }
func backlog(p sim.Period) float64    { return float64(p.Backlog) }

func TestAWhatIfSimulatesAPlanWhoseShipmentsAreReported(t *testing.T) {
	m := byCapacity(t)
	d := newDiary(m, 4)
	d.order("before the start", 10, -3, -1)
	d.ship("before the start", 4, -2, 0)
	d.order("never shipped", 20, 0, 1)
	d.order("early", 30, 0, 3)
	d.ship("early", 30, 1, 1)

	checkColumn(t, trace(t, d.History, 0, m), "production from the start", production, 6, 20, 0, 30)
	checkColumn(t, trace(t, d.History, 2, m), "production from the real backlog on", production, 26, 0)
	slow := byCapacity(t, "economics.max_capacity=15")
	checkColumn(t, trace(t, d.History, 2, slow), "backlog with little capacity", backlog, 11, 0)
}

func TestFidelity(t *testing.T) {
	for _, shipments := range []string{"reported", "simulated"} {
		m := byCapacity(t, "customers.shipments="+shipments)
		d := newDiary(m, 6)
		// These two swap their periods, which the totals would not show.
		d.order("late", 10, 0, 1)
		d.order("early", 10, 0, 2)
		d.ship("early", 10, 1, 1)
		d.ship("late", 10, 2, 2)
		d.order("reported late", 40, 0, 2)
		d.ship("reported late", 40, 2, 5)
		d.order("corrected", 30, 0, 3)
		d.ship("corrected", 20, 3, 3)
		d.ship("corrected", 10, 4, 4)
		d.ship("corrected", -15, 4, 4)
		d.order("far off", 25, 0, 1)
		d.ship("far off", 25, 4, 4)
		d.order("history", 99, -3, -2)
		d.ship("history", 99, -2, 0)

		check := func(r *sim.Recorded, m *engine.Model, want string) {
			t.Helper()
			r.Count = 2
			fidelity, err := r.Fidelity(t.Context(), m)
			testenv.Check(t, err)
			testenv.MatchJSON(t, testenv.JSON(t, fidelity), []byte(want))
		}
		r := sim.NewRecorded(d.History, 0)
		r.Shocks = []sim.Shock{{Kind: sim.DemandScaled, Through: 5, Amount: 0.5}}
		check(r, m, `{"shipped": 100, "same_period_pct": 55, "within_one_pct": 75}`)
		// The first parts arrive in period 2, which then builds all that was due by then.
		noBackup := byCapacity(t, "customers.shipments="+shipments, "supply.max_backup=0")
		check(r, noBackup, `{"shipped": 100, "same_period_pct": 65, "within_one_pct": 75}`)
		r.Warmup = 3
		check(r, m, `{"shipped": 40, "same_period_pct": 37.5, "within_one_pct": 37.5}`)
		r.Warmup = 5
		check(r, m, `{"shipped": 0, "same_period_pct": null, "within_one_pct": null}`)
	}
}

func TestFidelityFollowsAnOrderThatTheFenceDelays(t *testing.T) {
	m := byCapacity(t, "economics.max_capacity=10")
	d := newDiary(m, 5)
	d.order("large", 40, 0, 1)
	d.ship("large", 40, 1, 1)
	fidelity, err := sim.NewRecorded(d.History, 0).Fidelity(t.Context(), m)
	testenv.Check(t, err)
	testenv.MatchJSON(t, testenv.JSON(t, fidelity), []byte(`{"same_period_pct": 25, "within_one_pct": 50}`))
}

func TestReportedBeginsWithTheShipments(t *testing.T) {
	m := byCapacity(t, "customers.shipments=simulated")
	d := newDiary(m, 5)
	d.order("before any report", 10, 0, 0)
	if d.Reported() != nil {
		t.Error("a history without shipments shows some")
	}
	d.order("recorded", 20, 1, 2)
	d.ship("recorded", 15, 3, 3)
	d.add(3, sim.Fact{Settings: byCapacity(t, "customers.shipments=simulated", "supply.receipts=reported")})
	d.add(3, sim.Fact{DropSimulated: true})
	testenv.MatchJSON(t, testenv.JSON(t, d.Reported()), []byte(`{"From": 1, "ReceiptsFrom": 3, "Rows": [
		{"production": 0, "backlog": 0}, {"production": 0, "backlog": 20, "due": 20},
		{"production": 15, "backlog": 5}, {"production": 0, "backlog": 5}]}`))
}

func TestOverridesInAnotherCalendar(t *testing.T) {
	d := newDiary(byCapacity(t), 6)
	override := func(period engine.Period, limit *float64) {
		d.add(0, sim.Fact{Override: &engine.Override{Period: period, Limit: limit}})
	}
	override(0, new(10.0))
	override(1, new(20.0))
	override(2, new(30.0))
	override(3, new(0.0)) // 30 of the quarter's 91 days
	override(4, new(5.0))
	override(4, nil)
	const quarters = "calendar={period: quarter, start: 2021-Q1}"
	for sets, want := range map[string]string{
		"economics.max_capacity=91": `[{"sales_limit": 60}, {"sales_limit": 61}]`,
		"economics.late=0":          `[{"sales_limit": 60}, {"sales_limit": null}]`,
	} {
		testenv.MatchJSON(t, testenv.JSON(t, sim.Replay(d.For(byCapacity(t, quarters, sets)))), []byte(want))
	}
}

func TestACorrectionInAnotherCalendarUndoesWhatWasOnTimeThere(t *testing.T) {
	d := newDiary(byCapacity(t), 3)
	d.order("a month late", 10, 0, 0)
	d.ship("a month late", 10, 1, 1)
	d.ship("a month late", -4, 2, 2)
	quarterly := byCapacity(t, "calendar={period: quarter, start: 2021-Q1}")
	testenv.MatchJSON(t, testenv.JSON(t, sim.Replay(d.For(quarterly))), []byte(`[{"due": 10, "on_time": 6}]`))
}
