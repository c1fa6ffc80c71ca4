// Package sim runs the model without services or a bus, on the same steps that
// the services call: [Sampled] on drawn demand, and [Recorded] on a history.
package sim

import (
	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/engine/supply"
)

// Replay returns the ledger that the services would make of a history.
func Replay(h *History) []engine.Row {
	var p planner
	p.apply(&Fact{Settings: h.Settings})
	rows := make([]engine.Row, len(h.Periods))
	for t, facts := range h.Periods {
		rows[t] = p.run(facts)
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

// clone needs a planner between periods, when no receipt is in its stock.
func (p *planner) clone() planner {
	return planner{book: p.book.Clone(), stock: p.stock, orders: p.orders.Clone(), memory: p.memory.Clone()}
}

// decide runs steps 1 and 2.
func (p *planner) decide() orderbook.Decision {
	decision := orderbook.Decide(p.book.Model, &p.book.Totals)
	p.book.Close(&decision)
	p.book.Journal = p.book.Journal[:0]
	return decision
}

// run takes in the open period's facts, and closes it.
func (p *planner) run(facts []Fact) engine.Row {
	for i := range facts {
		p.apply(&facts[i])
	}
	m, decision := p.book.Model, p.decide()
	outlook := p.orders.Outlook()
	built := p.stock.Build(&decision.Book, outlook.Arrivals)
	allocation := supply.Allocate(m, &decision.Book, built.Output.Stock, &outlook.Pipeline)
	p.stock = built.After()
	p.orders.Close(allocation.Proposals, p.orders.Simulate(m, allocation.Proposals))

	row := supply.NewRow(m, &decision.Book, decision.Cuts, &built, &allocation)
	p.memory.Record(m, &row)
	return row
}
