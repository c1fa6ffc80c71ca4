package dashboard

import (
	"cmp"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/live/twin"
)

// periodPage sets one period's orders against its limit, and lets a planner override that.
type periodPage struct {
	*visit
	Label string
	Zone  orderbook.Zone
	// Earlier and Later link to the neighbouring periods. The first period has no Earlier.
	Earlier *periodLink
	Later   periodLink
	// Booked is the quantity that the plan has, or last had, for the period.
	Booked float64
	// Column has the forecast and the sales limit. It is nil for a period past the
	// outlook, and while the services stand in different periods.
	Column *twin.Column
	// Cut is the row of the cycle that froze the period, and Closed is the period's own
	// row. Either is nil if there is none.
	Cut, Closed *engine.Row
	// Override is nil unless one is in force.
	Override *twin.Override
	Orders   twin.Page[periodOrder]
}

// showPeriod shows the period that the query names, by default the open one.
func showPeriod(v *visit) error {
	state := v.Plan.State
	j, err := findPeriod(v)
	if err != nil {
		return err
	}
	label := state.Model.Periods.Label
	page := &periodPage{
		visit:  v,
		Label:  label(j),
		Zone:   orderbook.ZoneOf(state.Model, &state.Book, j),
		Later:  v.Plan.Period(label(j + 1)),
		Booked: state.Book.Demand.At(j),
	}
	if j > 0 {
		page.Earlier = new(v.Plan.Period(label(j - 1)))
	}
	if int(j) < len(state.Rows) {
		page.Closed = &state.Rows[j]
		page.Booked = page.Closed.Demand()
	}
	page.Cut = find(state.Rows, func(row engine.Row) bool { return row.Fence == page.Label })
	page.Override = find(state.Overrides(), func(o twin.Override) bool { return o.Period == page.Label })
	if state.Aligned {
		columns := state.Outlook(int(max(0, state.Open-j)))
		page.Column = find(columns, func(c twin.Column) bool { return c.Period == page.Label })
	}

	fates, err := v.Plan.Fates(v.ctx, state)
	if err != nil {
		return err
	}
	page.Orders, err = twin.PageOf(ordersIn(page.Label, fates), v.paging())
	if err != nil {
		return err
	}
	return render("period", page)
}

// findPeriod reads the field "period". A plan has no period before its start.
func findPeriod(v *visit) (engine.Period, error) {
	state := v.Plan.State
	if v.Field("period") == "" {
		return state.Open, nil
	}
	periods := state.Model.Periods
	j, err := periods.Parse(v.Field("period"))
	if err != nil {
		return 0, fault.Invalid.Errorf("period: %w", err)
	}
	if j < 0 {
		return 0, fault.NotFound.Errorf("plan %s starts in %s, after %s",
			v.Plan.Name, periods.Label(0), periods.Label(j))
	}
	return j, nil
}

// Frozen reports whether the period is frozen, and still open or to come.
func (p *periodPage) Frozen() bool { return p.Zone == orderbook.FrozenZone }

// Limit returns what the period is held to: its override, or else its sales limit. It is
// undefined if it has neither.
func (p *periodPage) Limit() engine.Figure {
	switch {
	case p.Override != nil:
		return engine.Figure(p.Override.Limit)
	case p.Column != nil:
		return p.Column.SalesLimit
	}
	return engine.Undefined()
}

// Excess returns how much more the period holds than it will keep or build, or else 0.
// A frozen period is past its sales limit, so only an override can leave it an excess.
func (p *periodPage) Excess() float64 {
	settled := p.Closed != nil || (p.Frozen() && p.Override == nil)
	if settled || !p.Limit().Defined() {
		return 0
	}
	return engine.Positive(p.Booked - float64(p.Limit()))
}

// periodOrder is an order, with its part in one period.
type periodOrder struct {
	order
	// Slots are those of the order's schedule that lie in the period.
	Slots []orderbook.Slot
}

// ordersIn returns the orders that have a part in a period. Those with the lowest
// priority number come first, and then the earliest.
func ordersIn(label string, fates []orderbook.Fate) []periodOrder {
	var orders []periodOrder
	for i := range fates {
		o := periodOrder{order: order{&fates[i]}}
		for _, slot := range o.Schedule {
			if slot.Period == label {
				o.Slots = append(o.Slots, slot)
			}
		}
		if o.Slots != nil {
			orders = append(orders, o)
		}
	}
	slices.SortStableFunc(orders, func(a, b periodOrder) int {
		return cmp.Or(cmp.Compare(a.Priority, b.Priority), cmp.Compare(a.Date, b.Date))
	})
	return orders
}

// overrideLimit sets the period's limit to the one in the form, or withdraws its override.
func overrideLimit(v *visit) (next string, err error) {
	if v.Field("period") == "" {
		return "", fault.Invalid.Errorf("the form names no period")
	}
	var limit *float64
	done := "withdrawn"
	if !v.checked("withdraw") {
		quantity, err := v.quantity("limit", "Limit")
		if err != nil {
			return "", err
		}
		limit, done = &quantity, "overridden"
	}
	j, err := findPeriod(v)
	if err != nil {
		return "", err
	}
	label := v.Plan.State.Model.Periods.Label(j)
	if _, err := v.Plan.Override(v.ctx, v.Caller.Name, label, limit, v.Field("reason")); err != nil {
		return "", err
	}
	return v.Plan.Period(label).Path + "&done=" + done, nil
}
