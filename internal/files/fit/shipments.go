package fit

import (
	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/files/records"
)

// Shipments is what an export says has left.
type Shipments struct {
	// Reported says that the plan is to follow shipments.
	Reported bool    `json:"reported"`
	Quantity float64 `json:"quantity"`
	// Overdue is the quantity that was due before the export's last period, and has
	// not shipped. A plan that follows shipments carries it as backlog.
	Overdue float64 `json:"overdue"`
}

// fitShipments sums up the shipments of an export that ends on the given day.
func fitShipments(orders []records.Order, periods engine.Periods, lastDay engine.Date) Shipments {
	s := Shipments{Reported: true}
	lastPeriodBegins := periods.First(periods.Of(lastDay))
	for i := range orders {
		order := &orders[i]
		s.Quantity += order.ShippedQuantity
		if order.Due != 0 && order.Due < lastPeriodBegins {
			s.Overdue += order.Open()
		}
	}
	return s
}
