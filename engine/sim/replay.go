package sim

import (
	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/engine/supply"
)

// Replay returns the ledger that the services would make of a history.
func Replay(h *History) []engine.Row {
	p := newPlanner(h.Settings)
	rows := make([]engine.Row, len(h.Periods))
	for t, facts := range h.Periods {
		rows[t] = p.run(facts)
	}
	return rows
}

// planner holds in one place the state that the services hold apart.
type planner struct {
	book   orderbook.Book // the horizon service's
	stock  supply.Stock   // the inventory service's
	orders supply.Orders  // the allocation service's
	memory engine.Memory  // the kpi service's
}

// newPlanner returns the state of a plan that has just been created.
func newPlanner(settings *engine.Model) *planner {
	p := new(planner)
	p.apply(&Fact{Settings: settings})
	return p
}

// apply does with a fact what the services do with its effect.
func (p *planner) apply(fact *Fact) {
	switch {
	case fact.Order != nil:
		p.book.Apply(fact.Order)
	case fact.Forecast != nil:
		p.book.Revise(fact.Forecast)
	case fact.Override != nil:
		p.book.Override(fact.Override)
	case fact.DropSimulated:
		p.orders.DropSimulated()
	case fact.Purchase != nil:
		p.orders.Apply(fact.Purchase)
		p.stock.Receive(fact.Purchase)
	case fact.Count != nil:
		p.stock.Count(*fact.Count)
	case fact.Settings != nil:
		p.book.Configure(fact.Settings)
		if p.orders.Open == 0 {
			p.stock.Reopen(fact.Settings.Supply.OpeningStock)
		}
	}
}

// clone returns a copy that can be changed freely. It must be called between two
// periods, when the stock lists no receipts, because it does not copy that list.
func (p *planner) clone() planner {
	return planner{book: p.book.Clone(), stock: p.stock, orders: p.orders.Clone(), memory: p.memory.Clone()}
}

// decide runs steps 1 and 2. It first drops the journal, since a replay tells no
// order's fate.
func (p *planner) decide() orderbook.Decision {
	p.book.Journal = p.book.Journal[:0]
	decision := orderbook.Decide(p.book.Model, &p.book.Totals)
	p.book.Close(&decision)
	return decision
}

// run takes in the open period's facts, closes the period, and returns its row.
func (p *planner) run(facts []Fact) engine.Row {
	for i := range facts {
		p.apply(&facts[i])
	}
	m := p.book.Model
	decision := p.decide()
	outlook := p.orders.Outlook()
	built := p.stock.Build(&decision.Book, outlook.Arrivals)
	allocation := supply.Allocate(m, built.Settled(&decision.Book), built.Output.Stock, &outlook.Pipeline)
	if decision.Book.MayFallShort() {
		p.book.Settle(&built.Output)
	}
	p.stock = built.After()
	p.orders.Close(allocation.Proposals, p.orders.Simulate(m, allocation.Proposals))

	row := supply.NewRow(m, &decision.Book, decision.Cuts, &built, &allocation)
	row.Delivery = p.book.Delivered
	p.memory.Record(m, &row)
	return row
}
