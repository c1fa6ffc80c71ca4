// Package sim runs the model without services or a bus, on the same steps that
// the services call.
package sim

import (
	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/engine/supply"
)

// History is a plan's accepted facts, by the period in which they were booked.
// Every period in it is closed.
type History struct {
	// Settings are those with which the plan was created.
	Settings *engine.Model
	Periods  [][]Fact
}

// Fact is one accepted fact. At most one field is set.
type Fact struct {
	Order    *orderbook.Change
	Forecast map[engine.Period]float64
	Purchase *supply.Change
	// Count is a counted stock.
	Count    *float64
	Settings *engine.Model
}

// Replay returns the ledger that the services would make of a history.
func Replay(h *History) []engine.Row {
	var p planner
	p.apply(&Fact{Settings: h.Settings})
	rows := make([]engine.Row, len(h.Periods))
	for t, facts := range h.Periods {
		for i := range facts {
			p.apply(&facts[i])
		}
		rows[t] = p.close()
	}
	return rows
}

// planner holds in one place the state that the services hold apart.
type planner struct {
	book   orderbook.Book
	stock  supply.Stock
	orders supply.Orders
	memory engine.Memory
}

func (p *planner) apply(fact *Fact) {
	switch {
	case fact.Order != nil:
		p.book.Apply(fact.Order)
	case fact.Forecast != nil:
		p.book.Revise(fact.Forecast)
	case fact.Purchase != nil:
		p.orders.Apply(fact.Purchase)
		p.stock.Receive(fact.Purchase)
	case fact.Count != nil:
		p.stock.Count(*fact.Count)
	case fact.Settings != nil:
		if p.book.Configure(fact.Settings); p.orders.Open == 0 {
			p.stock.Reopen(fact.Settings.Supply.OpeningStock)
		}
	}
}

func (p *planner) close() engine.Row {
	m := p.book.Model
	decision := orderbook.Decide(m, &p.book.Totals)
	p.book.Close(&decision)
	p.book.Journal = p.book.Journal[:0]

	outlook := p.orders.Outlook()
	built := p.stock.Build(&decision.Book, outlook.Arrivals)
	allocation := supply.Allocate(m, &decision.Book, built.Output.Stock, &outlook.Pipeline)
	p.stock = built.After()
	p.orders.Close(allocation.Proposals, p.orders.Simulate(m, allocation.Proposals))

	row := supply.NewRow(m, &decision.Book, decision.Cuts, &built, &allocation)
	row.Stability = p.memory.Measure(row.Plan)
	return row
}
