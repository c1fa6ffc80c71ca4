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
	if period, counts := b.promisedPeriod(promised); counts && quantity != 0 {
		b.Punctuality.Due.Add(max(period, b.Totals.Open), quantity)
	}
}

// moveDue makes a quantity due by another date.
func (b *Book) moveDue(from, to engine.Date, quantity float64) {
	if from != to {
		b.countDue(from, -quantity)
		b.countDue(to, quantity)
	}
}

// countBuilt counts a quantity as on time, if it was built by the end of its
// promised period. Booked is the period in which that has become known.
func (b *Book) countBuilt(promised engine.Date, built, booked engine.Period, quantity float64) {
	if promised != 0 && built <= b.Model.Periods.Of(promised) {
		b.countOnTime(promised, booked, quantity)
	}
}

// countOnTime adds a quantity to what has kept a promise. A negative one takes it off.
func (b *Book) countOnTime(promised engine.Date, booked engine.Period, quantity float64) {
	if period, counts := b.promisedPeriod(promised); counts && quantity != 0 {
		b.Punctuality.OnTime.Add(max(period, booked), quantity)
	}
}

// promiseAgain gives a quantity a new due date, and returns its [Promise].
func (b *Book) promiseAgain(promised, due engine.Date, quantity float64) engine.Date {
	again := Promise(promised, due, b.Model.Periods, b.Totals.Open)
	b.moveDue(promised, again, quantity)
	return again
}

// Promise returns the date by which a quantity is on time, once it has a new due date.
// That is still the date promised before if its period has closed: late is late for good.
func Promise(promised, due engine.Date, periods engine.Periods, open engine.Period) engine.Date {
	if promised != 0 && periods.Of(promised) < open {
		return promised
	}
	return due
}
