package orderbook

import "github.com/timefence/timefence/engine"

// Punctuality holds what the open period and later ones will add to the record of
// promises kept. Each unit counts once, in the period by which it was promised.
// What concerns a closed period counts in the open one.
type Punctuality struct {
	Due    engine.Series `json:"due,omitzero"`
	OnTime engine.Series `json:"on_time,omitzero"`
	// Shipped is what has been reported as shipped in the open period.
	Shipped float64 `json:"shipped,omitzero"`
}

// close returns the delivery of period t, and forgets it.
func (p *Punctuality) close(t engine.Period) engine.Delivery {
	delivery := engine.Delivery{Due: p.Due.At(t), OnTime: p.OnTime.At(t), Shipped: p.Shipped}
	*p = p.since(t + 1)
	p.Shipped = 0
	return delivery
}

// since returns a copy without the periods before t.
func (p *Punctuality) since(t engine.Period) Punctuality {
	return Punctuality{Due: p.Due.Since(t), OnTime: p.OnTime.Since(t), Shipped: p.Shipped}
}

// promisedPeriod returns the period of a promised date, and whether the record
// counts it. It counts neither an order without a date, nor one due before the start.
func (b *Book) promisedPeriod(promised engine.Date) (period engine.Period, counts bool) {
	if promised == 0 {
		return 0, false
	}
	period = b.Model.Periods.Of(promised)
	return period, period >= 0
}

// countDue adds a quantity to what is due by a date. A negative one takes it off.
func (b *Book) countDue(promised engine.Date, quantity float64) {
	if period, counts := b.promisedPeriod(promised); counts {
		b.Punctuality.Due.Add(max(period, b.Totals.Open), quantity)
	}
}

// countBuilt counts a quantity as on time, if it was built by the end of its
// promised period. Booked is the period in which that has become known.
func (b *Book) countBuilt(promised engine.Date, built, booked engine.Period, quantity float64) {
	if period, counts := b.promisedPeriod(promised); counts && built <= period {
		b.Punctuality.OnTime.Add(max(period, booked), quantity)
	}
}

// promiseAgain returns the date by which a quantity is on time, now that it has a new
// due date. That is the old date if its period has closed: the quantity is late for good.
func (b *Book) promiseAgain(promised, due engine.Date, quantity float64) engine.Date {
	missed := promised != 0 && b.Model.Periods.Of(promised) < b.Totals.Open
	if missed {
		return promised
	}
	b.countDue(promised, -quantity)
	b.countDue(due, quantity)
	return due
}
