package orderbook

import "github.com/timefence/timefence/engine"

// Shipment is a report that some of an order line has left. The book forgets an
// order once it is built, so the shipment brings along what intake knows of the line.
//
// In a correction, which undoes the line's latest shipments, the quantities other than
// Open are negative.
type Shipment struct {
	Quantity float64 `json:"quantity"`
	// Beyond is the part of the quantity that exceeds the line's ordered total.
	Beyond float64 `json:"beyond,omitzero"`
	// Open is what the line still has to ship afterwards.
	Open float64 `json:"open"`
	// Promised is the date by which the quantity is, or was, on time.
	Promised engine.Date `json:"promised,omitzero"`

	// The rest is set only in a correction, by [ShippedSoFar.Describe].

	// OnTime is the part of the quantity that has counted as on time.
	OnTime float64 `json:"on_time,omitzero"`
	// History is the part of the quantity that had left before the plan's start.
	History float64 `json:"history,omitzero"`
	// Withdrawn is the part of Beyond that was still ordered when it left.
	Withdrawn float64 `json:"withdrawn,omitzero"`
}

// ShipsHistory reports whether a change is a shipment from before the plan's start, or
// the correction of one.
func (c *Change) ShipsHistory(periods engine.Periods) bool {
	switch {
	case c.Shipment == nil:
		return false
	case c.Shipment.Quantity < 0:
		return c.Shipment.History < 0
	}
	return periods.At(c.Time) < 0
}

// splitCorrection returns a correction as two. The first undoes what has left since the
// start, and the second what had left before it. Either may have no quantity.
func (s *Shipment) splitCorrection() (recent, history Shipment) {
	recent = Shipment{Quantity: s.Quantity - s.History, Promised: s.Promised, OnTime: s.OnTime}
	recent.Beyond = max(s.Beyond, recent.Quantity)
	recent.Withdrawn = min(0, recent.Beyond-(s.Beyond-s.Withdrawn))
	history = Shipment{Quantity: s.History, Beyond: s.Beyond - recent.Beyond, Open: s.Open, Promised: s.Promised}
	recent.Open = s.Open + history.Quantity - history.Beyond
	return recent, history
}

// ShippedSoFar sums the shipments of one line, so that a correction can say what it
// undoes. It takes the shipments from before the start to be the earliest, then come
// those that kept the promise, and the last are those that were late.
type ShippedSoFar struct {
	Total float64
	// History left before the start, and Punctual by the end of the promised period.
	History, Punctual float64
	// Beyond was not ordered when it left, and has not been since.
	Beyond float64
	// Promised is that of the latest shipment.
	Promised engine.Date
}

// onTime returns how much of the total counts as delivered on time.
func (s ShippedSoFar) onTime() float64 {
	return min(s.Punctual, engine.Positive(s.Total-s.History-s.Beyond))
}

// After returns the sums after a change of the line.
func (s ShippedSoFar) After(c *Change, periods engine.Periods) ShippedSoFar {
	shipment := c.Shipment
	if shipment == nil {
		s.Beyond = engine.Positive(s.Beyond - c.Cover.Beyond)
		return s
	}
	s.Total = engine.Positive(s.Total + shipment.Quantity)
	s.Beyond = engine.Positive(s.Beyond + shipment.Beyond)
	if shipment.Quantity < 0 {
		s.History = min(s.History, s.Total)
		s.Punctual = min(s.Punctual, s.Total-s.History)
		return s
	}
	s.Promised = shipment.Promised
	switch left := periods.At(c.Time); {
	case left < 0:
		s.History += shipment.Quantity
	case shipment.Promised != 0 && left <= periods.Of(shipment.Promised):
		s.Punctual += shipment.Quantity
	}
	return s
}

// Describe fills in what the line's next change does to its earlier shipments, if it
// is a correction or an increase that they cover.
func (s ShippedSoFar) Describe(c *Change, periods engine.Periods) {
	shipment := c.Shipment
	switch {
	case shipment == nil:
		c.Cover.Beyond = min(c.Cover.Quantity, s.Beyond)
		c.Cover.OnTime = s.After(c, periods).onTime() - s.onTime()
	case shipment.Quantity < 0:
		after := s.After(c, periods)
		shipment.Promised = s.Promised
		shipment.OnTime = after.onTime() - s.onTime()
		shipment.History = after.History - s.History
		shipment.Withdrawn = min(0, shipment.Beyond+s.Beyond)
	}
}

// Cover is the part of an increase that had shipped before it was ordered.
type Cover struct {
	Quantity float64 `json:"quantity"`
	// Beyond is how much of that had been beyond the order. The rest had been ordered
	// once, and cancelled after it left.
	Beyond float64 `json:"beyond,omitzero"`
	// OnTime is the part of Beyond that had left by the end of the promised period.
	OnTime float64 `json:"on_time,omitzero"`
}
