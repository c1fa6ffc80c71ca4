// Package feed turns the records of users' files into facts.
package feed

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/records"
)

// Item is a fact that has no envelope yet.
type Item struct {
	// Time is zero for what holds from the open period on.
	Time time.Time
	Data events.FactData
	// Row is the line of the file that it comes from, if any.
	Row int
}

// Options returns how files are read for a plan whose given period is open.
func Options(base records.Options, m *engine.Model, open engine.Period, now time.Time) records.Options {
	base.Location, base.Unit, base.Whole = m.Periods.Location(), m.Periods.Unit(), m.Units == engine.WholeUnits
	base.CheckDate = func(day engine.Date) error { return m.Periods.CheckDate(day, open, now) }
	for _, supplier := range m.Suppliers {
		base.Suppliers = append(base.Suppliers, supplier.Name)
	}
	return base
}

// Items returns the facts that bring a new plan to what the files hold.
func Items(set *records.Set, periods engine.Periods) []Item {
	items := forecastItems(set.Forecasts, periods)
	for _, purchase := range namePurchases(set.Purchases, periods) {
		items = append(items, placePurchase(&purchase))
		if !purchase.Received.IsZero() {
			items = append(items, receivePurchase(&purchase, purchase.ReceivedQuantity))
		}
	}
	items = slices.Grow(items, len(set.Orders))
	for order := range nameOrders(set.Orders, periods) {
		if !order.Cancelled {
			items = append(items, placeOrder(&order))
		}
	}
	return items
}

// Timeline returns the items of the periods up to a last one, in the order in
// which a live plan would have met them: each period's, then its tick.
func Timeline(items []Item, periods engine.Periods, through engine.Period) []Item {
	buckets := make([][]int32, through+1)
	for i := range items {
		period := engine.Period(0)
		if at := items[i].Time; !at.IsZero() {
			period = max(0, periods.At(at))
		}
		if period <= through {
			buckets[period] = append(buckets[period], int32(i))
		}
	}
	timeline := make([]Item, 0, len(items)+len(buckets))
	for period, bucket := range buckets {
		for _, i := range bucket {
			timeline = append(timeline, items[i])
		}
		tick := &events.PeriodTicked{Period: periods.Label(engine.Period(period)), Force: true}
		timeline = append(timeline, Item{Data: tick})
	}
	return timeline
}

// Sender says in whose name items are sent.
type Sender struct {
	// Source must be new, since each fact's id is its index among the items.
	Source string
	AuthID string
}

// Fact wraps the item at an index.
func (s Sender) Fact(index int, item *Item) (events.Fact, error) {
	fact, err := events.NewFact(s.Source, strconv.Itoa(index), item.Time, item.Data)
	fact.AuthID = s.AuthID
	return fact, err
}

// Index returns the index of the item that a fact was made of, if it is one of
// this sender's.
func (s Sender) Index(h *events.Header) (int, bool) {
	index, err := strconv.Atoi(h.ID)
	return index, err == nil && h.Source == s.Source
}

// Send appends items to a plan's log, and returns the last message's sequence.
func (s Sender) Send(ctx context.Context, b *bus.Bus, plan string, items []Item) (sequence uint64, err error) {
	facts := make([]events.Fact, 0, 1000)
	for i := range items {
		fact, err := s.Fact(i, &items[i])
		if err != nil {
			return 0, err
		}
		if facts = append(facts, fact); len(facts) == cap(facts) || i == len(items)-1 {
			if sequence, err = b.Append(ctx, plan, facts...); err != nil {
				return 0, err
			}
			facts = facts[:0]
		}
	}
	return sequence, nil
}

// forecastItems makes one revision of each as_of time. A later row for the same
// day replaces an earlier one, and the days of one period add up.
func forecastItems(forecasts []records.Forecast, periods engine.Periods) []Item {
	forecasts = slices.Clone(forecasts)
	slices.SortStableFunc(forecasts, func(a, b records.Forecast) int {
		return cmp.Or(a.AsOf.Compare(b.AsOf), cmp.Compare(a.Period, b.Period))
	})
	var items []Item
	var revision *events.ForecastRevised
	for i, row := range forecasts {
		if i == 0 || !row.AsOf.Equal(forecasts[i-1].AsOf) {
			revision = &events.ForecastRevised{Periods: map[string]engine.Figure{}}
			items = append(items, Item{Time: row.AsOf.UTC(), Data: revision, Row: row.Row})
		}
		replaced := i+1 < len(forecasts) && forecasts[i+1].Period == row.Period && forecasts[i+1].AsOf.Equal(row.AsOf)
		if !replaced {
			revision.Periods[periods.Unit().Label(row.Period)] += engine.Figure(row.Quantity)
		}
	}
	return items
}

func placeOrder(o *records.Order) Item {
	data := &events.OrderPlaced{OrderID: o.ID, Line: events.Line(o.Line), Quantity: engine.Figure(o.Quantity), Due: o.Due}
	return Item{Time: o.Time.UTC(), Data: data, Row: o.Row}
}

func placePurchase(p *records.Purchase) Item {
	data := &events.PurchasePlaced{PurchaseID: p.ID, Supplier: p.Supplier, Quantity: engine.Figure(p.Quantity), Due: p.Due}
	return Item{Time: p.Time.UTC(), Data: data, Row: p.Row}
}

func receivePurchase(p *records.Purchase, quantity float64) Item {
	at := p.Received
	if at.Before(p.Time) { // or it would find no purchase
		at = p.Time
	}
	return Item{Time: at.UTC(), Data: &events.PurchaseReceived{PurchaseID: p.ID, Quantity: &quantity}, Row: p.Row}
}
