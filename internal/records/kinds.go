package records

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/table"
)

// Order is one line of a customer's order.
type Order struct {
	// Row is the line in the file.
	Row int
	// Group is empty without [Options.SplitBy].
	Group string
	// ID and Line name the order and its line; each is empty where the file has none.
	ID, Line  string
	Time      time.Time
	Quantity  float64
	Due       engine.Date
	Cancelled bool
}

// Forecast is the quantity expected in one period.
type Forecast struct {
	// Row is the line in the file.
	Row int
	// Group is empty without [Options.SplitBy].
	Group string
	// Period is a day in the period.
	Period   engine.Date
	Quantity float64
	// AsOf is zero for a forecast that is known from the start.
	AsOf time.Time
}

// Purchase is an order placed with a supplier.
type Purchase struct {
	// Row is the line in the file.
	Row int
	// Group is empty without [Options.SplitBy].
	Group        string
	ID, Supplier string
	Time         time.Time
	Quantity     float64
	Due          engine.Date
	// Received is zero until the purchase arrives.
	Received time.Time
	// ReceivedQuantity is the whole quantity where the file gives only a date.
	ReceivedQuantity float64
}

// kind is what one of the [Files] holds.
type kind struct {
	name               string
	required, optional []string
	read               func(*source, *Set) error
}

var (
	ordersKind   = kind{"orders", []string{"date", "quantity"}, []string{"order_id", "line", "due", "status"}, readOrders}
	forecastKind = kind{"forecast", []string{"period", "quantity"}, []string{"as_of"}, readForecasts}
	purchaseKind = kind{
		"purchases", []string{"date", "supplier", "quantity"},
		[]string{"purchase_id", "due", "received_date", "received_quantity"}, readPurchases,
	}
	kinds = []kind{ordersKind, forecastKind, purchaseKind, versionsKind}
)

func (k kind) fields() []string { return slices.Concat(k.required, k.optional) }

func readOrders(s *source, set *Set) (err error) {
	id, line, status := s.fields["order_id"], s.fields["line"], s.fields["status"]
	date, due, quantity := s.fields["date"], s.fields["due"], s.fields["quantity"]

	set.Orders, err = collect(s, func(r *row) Order {
		order := Order{Row: r.Line, Group: r.name(s.group), ID: r.name(id), Line: r.name(line)}
		order.Time, _ = r.date(date)
		order.Quantity = r.quantity(quantity)
		_, order.Due = r.date(due)
		order.Cancelled = strings.EqualFold(r.cell(status), "cancelled") || strings.EqualFold(r.cell(status), "canceled")
		return order
	})
	return err
}

func readForecasts(s *source, set *Set) (err error) {
	period, quantity, asOf := s.fields["period"], s.fields["quantity"], s.fields["as_of"]

	set.Forecasts, err = collect(s, func(r *row) Forecast {
		forecast := Forecast{Row: r.Line, Group: r.name(s.group), Period: r.period(period), Quantity: r.quantity(quantity)}
		forecast.AsOf, _ = r.date(asOf)
		return forecast
	})
	return err
}

func readPurchases(s *source, set *Set) (err error) {
	id, supplier := s.fields["purchase_id"], s.fields["supplier"]
	date, due, quantity := s.fields["date"], s.fields["due"], s.fields["quantity"]
	receivedDate, receivedQuantity := s.fields["received_date"], s.fields["received_quantity"]

	set.Purchases, err = collect(s, func(r *row) Purchase {
		purchase := Purchase{Row: r.Line, Group: r.name(s.group), ID: r.name(id), Supplier: r.supplier(supplier)}
		var placed, received engine.Date
		purchase.Time, placed = r.date(date)
		purchase.Quantity = r.quantity(quantity)
		_, purchase.Due = r.date(due)
		purchase.Received, received = r.date(receivedDate)
		purchase.ReceivedQuantity = r.quantity(receivedQuantity)

		switch {
		case received == 0 && purchase.ReceivedQuantity > 0:
			r.fail(receivedQuantity, fmt.Errorf("%s arrived, but the row has no received_date", table.Quote(r.cell(receivedQuantity))))
		case received != 0 && received < placed:
			r.fail(receivedDate, fmt.Errorf("%s is before the purchase was placed", table.Quote(r.cell(receivedDate))))
		case received != 0 && r.cell(receivedQuantity) == "":
			purchase.ReceivedQuantity = purchase.Quantity
		}
		// A bare date means the start of the day, which a stamp on that day follows.
		if received == placed && purchase.Received.Before(purchase.Time) {
			purchase.Received = purchase.Time
		}
		return purchase
	})
	return err
}
