package demo

import (
	"cmp"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
)

// works is the shop floor of a business whose plan follows shipments. It keeps its own
// stock and queue, as a real one does, and the plan only hears what it has shipped.
type works struct {
	stock float64
	queue []*job
}

// job is an order that has not shipped in full.
type job struct {
	order    *events.OrderPlaced
	due      engine.Period
	left     float64
	priority int
}

// The priorities of orders. Lower goes first.
const (
	urgent = 0
	normal = 1
)

// customers are invented. The first has a contract that puts its orders first.
var customers = []string{
	"County Hospitals", "Birch Sawmills", "Coastal Shipyard", "Granite Quarries",
	"Meadow Dairies", "Northgate Garages", "Summit Tunnelling", "Westfield Bottling",
}

// nameCustomer draws an order's customer.
func (w *writer) nameCustomer(order *events.OrderPlaced) {
	order.Customer = customers[w.random.IntN(len(customers))]
	if order.Customer == customers[0] {
		order.Priority = new(urgent)
	}
}

// queueAtWorks hands an order to the works, if the business has one.
func (w *writer) queueAtWorks(order *events.OrderPlaced) {
	if w.works == nil {
		return
	}
	queued := &job{order: order, due: w.periods.Of(order.Due), left: float64(order.Quantity), priority: normal}
	if order.Priority != nil {
		queued.priority = *order.Priority
	}
	// What was due before the plan's start has long been shipped.
	if queued.due < 0 {
		w.add(queued.due, shippingDay, &events.OrderShipped{OrderID: order.OrderID})
		return
	}
	w.works.queue = append(w.works.queue, queued)
}

// shippingDay is a share of the way through a period. It comes just before the middle,
// where orders are due.
const shippingDay = 0.45

// ship sends out what is due, by priority and then oldest first, until the parts run
// out. It then buys what backup it can, and the rest waits.
func (w *writer) ship(t engine.Period) {
	slices.SortStableFunc(w.works.queue, func(a, b *job) int {
		return cmp.Or(cmp.Compare(a.priority, b.priority), cmp.Compare(a.due, b.due))
	})
	backup := *w.model.Supply.MaxBackup
	parts := w.works.stock + backup
	for _, queued := range w.works.queue {
		quantity := min(queued.left, parts)
		if queued.due > t || quantity == 0 {
			continue
		}
		w.add(t, shippingDay, &events.OrderShipped{OrderID: queued.order.OrderID, Quantity: &quantity})
		queued.left -= quantity
		parts -= quantity
	}
	w.works.stock = max(0, parts-backup)
	w.works.queue = slices.DeleteFunc(w.works.queue, func(queued *job) bool { return queued.left == 0 })
}

// intervene adds what the planner does as the open period begins. The late order that
// would be served last is put first, and a coming period is limited.
func (w *writer) intervene(t engine.Period) {
	if t != w.Closed {
		return
	}
	for _, queued := range slices.Backward(w.works.queue) {
		if queued.due < t && queued.priority == normal {
			queued.priority = urgent
			w.add(t, 0, &events.OrderChanged{
				OrderID:  queued.order.OrderID,
				Priority: new(urgent),
				Reason:   "The customer's only compressor has failed",
			})
			break
		}
	}
	w.add(t, 0, &events.LimitOverridden{
		Period:     w.periods.Label(w.model.Fence(t)),
		SalesLimit: new(0.6 * w.level),
		Reason:     "The test bench is rebuilt for two weeks",
	})
}
