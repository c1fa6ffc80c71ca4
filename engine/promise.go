package engine

// Promise returns in which periods a new order of some quantity could be built
// without passing a sales limit, from a wanted period on and before an end. It
// ranks last, so it takes what today's orders leave once their cuts are made.
// The result sums to less than the quantity where there is no room for it all.
// The book is not changed.
func (m *Model) Promise(b *Book, quantity float64, wanted, end Period) Series {
	trial := m.Window(b, b.Open)
	first := max(wanted, m.Earliest(&trial))
	m.ForecastUntil(&trial, end)

	var promised Series
	for trial.Unfrozen = m.FirstUnfrozen(&trial); trial.Unfrozen < end && quantity >= Epsilon; trial.Unfrozen++ {
		if j := trial.Unfrozen; j >= first {
			room := m.room(&trial, quantity)
			promised.Set(j, room)
			trial.Demand.Add(j, room)
			quantity -= room
		}
		m.cut(&trial, new(Cut))
	}
	return promised
}

// room returns how much of a quantity fits under the next cut. The limit falls
// as orders rise, so it is found by halving.
func (m *Model) room(b *Book, quantity float64) float64 {
	j := b.Unfrozen
	booked := b.Demand.At(j)
	defer b.Demand.Set(j, booked)
	fits := func(extra float64) bool {
		b.Demand.Set(j, booked+extra)
		_, limit := m.SalesLimit(b, j)
		return booked+extra <= limit
	}
	if fits(quantity) {
		return quantity
	}
	low, high := 0.0, quantity
	for range 100 {
		if middle := (low + high) / 2; fits(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return Positive(m.sellable(low))
}
