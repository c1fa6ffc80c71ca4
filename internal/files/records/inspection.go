package records

import (
	"time"

	"github.com/timefence/timefence/engine"
)

// Inspection is a file's report, with totals that a user can compare with those of
// the system that the file came from.
type Inspection struct {
	Report
	// Quantity is the total of the file's records. It leaves out orders and purchases that
	// are cancelled or not firm, and forecasts that a later one revises.
	Quantity float64 `json:"quantity"`
	// Months divides that total by month, with keys such as "2010-03". It is empty
	// for a file of versions.
	Months map[string]float64 `json:"months"`
	// Versions holds the quantity of each version. It is nil for any other file.
	Versions map[string]float64 `json:"versions,omitzero"`
	// Open is the quantity that has still to ship, or to arrive. It is nil for a file
	// that holds neither orders nor purchases.
	Open *float64 `json:"open,omitzero"`
	// Received is the quantity of purchases that has arrived, less returns, and Rejected is
	// the part of it that was not accepted. Both are nil for any other file.
	Received *float64 `json:"received,omitzero"`
	Rejected *float64 `json:"rejected,omitzero"`
	// Shipments is nil unless the file holds orders, and tells of their shipments.
	Shipments *Shipments `json:"shipments,omitzero"`
}

// Shipments adds up what has left of a file's orders.
type Shipments struct {
	// Rows counts the lines that have shipped, in part or in full.
	Rows     int     `json:"rows"`
	Quantity float64 `json:"quantity"`
	// Months divides the quantity by the month in which it left.
	Months map[string]float64 `json:"months"`
}

// Inspect returns an inspection for each of the set's reports.
func (s *Set) Inspect() []Inspection {
	inspections := make([]Inspection, len(s.Reports))
	for i, report := range s.Reports {
		if report.Kind == versionsKind.name {
			inspections[i] = s.inspectVersions(report)
			continue
		}
		totals := s.totalsByDay(report.Kind)
		inspections[i] = Inspection{Report: report, Quantity: totals.all, Months: totals.byMonth()}
		switch report.Kind {
		case ordersKind.name:
			inspections[i].Open = new(s.stillToShip())
			inspections[i].Shipments = s.inspectShipments()
		case purchasesKind.name:
			s.inspectReceipts(&inspections[i])
		}
	}
	return inspections
}

func (s *Set) stillToShip() float64 {
	open := 0.0
	for i := range s.Orders {
		open += s.Orders[i].Open()
	}
	return open
}

// inspectReceipts adds up what has arrived of the purchases, and what is still to.
func (s *Set) inspectReceipts(inspection *Inspection) {
	var open, received, rejected float64
	for i := range s.Purchases {
		p := &s.Purchases[i]
		open += p.Open()
		received += p.ReceivedQuantity + p.Rejected
		rejected += p.Rejected
	}
	inspection.Open = &open
	inspection.Received = &received
	inspection.Rejected = &rejected
}

// inspectShipments returns nil if no row says whether it has shipped.
func (s *Set) inspectShipments() *Shipments {
	totals := dailyTotals{byDay: map[engine.Date]float64{}}
	rows := 0
	anyKnown := false
	for i := range s.Orders {
		order := &s.Orders[i]
		anyKnown = anyKnown || order.Shipping != ShippingUnknown
		if order.ShippedQuantity > 0 {
			totals.add(engine.DateOf(order.ShippedDate), order.ShippedQuantity)
			rows++
		}
	}
	if !anyKnown {
		return nil
	}
	return &Shipments{Rows: rows, Quantity: totals.all, Months: totals.byMonth()}
}

func (s *Set) inspectVersions(report Report) Inspection {
	inspection := Inspection{Report: report, Months: map[string]float64{}, Versions: map[string]float64{}}
	for _, p := range s.Versions {
		inspection.Versions[p.Version] += p.Quantity
		inspection.Quantity += p.Quantity
	}
	return inspection
}

// totalsByDay adds up the records of one kind of file.
func (s *Set) totalsByDay(kindName string) dailyTotals {
	totals := dailyTotals{byDay: map[engine.Date]float64{}}
	switch kindName {
	case ordersKind.name:
		for i := range s.Orders {
			if order := &s.Orders[i]; !order.Cancelled {
				totals.add(engine.DateOf(order.Time), order.Quantity)
			}
		}
	case forecastKind.name:
		for _, f := range latestForecasts(s.Forecasts) {
			totals.add(f.Period, f.Quantity)
		}
	case purchasesKind.name:
		for _, p := range s.Purchases {
			totals.add(engine.DateOf(p.Time), p.Quantity)
		}
	}
	return totals
}

// dailyTotals adds up quantities by day, so that a month's label is made once for
// each day and not for each record.
type dailyTotals struct {
	all   float64
	byDay map[engine.Date]float64
	// days are the keys of byDay, in the order in which they first appeared.
	days []engine.Date
}

func (t *dailyTotals) add(day engine.Date, quantity float64) {
	if _, seen := t.byDay[day]; !seen {
		t.days = append(t.days, day)
	}
	t.byDay[day] += quantity
	t.all += quantity
}

func (t *dailyTotals) byMonth() map[string]float64 {
	months := map[string]float64{}
	// Adding in the file's order, and not the map's, gives the same rounding on every run.
	for _, day := range t.days {
		months[engine.Month.Label(day)] += t.byDay[day]
	}
	return months
}

// latestForecasts leaves out the forecasts that a later one revises.
func latestForecasts(forecasts []Forecast) []Forecast {
	type groupPeriod struct {
		group  string
		period engine.Date
	}
	newest := map[groupPeriod]time.Time{}
	for _, f := range forecasts {
		key := groupPeriod{f.Group, f.Period}
		if f.AsOf.After(newest[key]) {
			newest[key] = f.AsOf
		}
	}
	latest := make([]Forecast, 0, len(forecasts))
	for _, f := range forecasts {
		revised := f.AsOf.Before(newest[groupPeriod{f.Group, f.Period}])
		if !revised {
			latest = append(latest, f)
		}
	}
	return latest
}
