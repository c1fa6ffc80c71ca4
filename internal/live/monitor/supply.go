package monitor

import (
	"fmt"
	"math"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/live/twin"
)

// overdueAlert holds while any purchase is overdue.
func overdueAlert(s *twin.State) []events.Alert {
	var suppliers []string
	var count int
	var quantity float64
	for _, purchase := range s.Purchases() {
		if purchase.Status != twin.PurchaseOverdue {
			continue
		}
		count++
		quantity += purchase.Open
		if !slices.Contains(suppliers, purchase.Supplier) {
			suppliers = append(suppliers, purchase.Supplier)
		}
	}
	if count == 0 {
		return nil
	}
	advice := "They still count as on order, so nothing is bought in their place. " +
		"Report their receipt or a new due date, or cancel them."
	if s.Model.Supply.Receipts != engine.ReportedReceipts {
		advice = "The plan simulates its purchases, and those arrive by themselves."
	}
	return alert(events.AlertOverdue, events.Warning, "%s overdue: %s units from %s. %s",
		format.Count(count, "purchase"), format.Quantity(quantity), shortList(suppliers), advice)
}

// shortage sums up the parts that some coming periods lack.
type shortage struct {
	periods []string
	// missing is the most parts that are lacking at any one time, had no backup come.
	missing float64
	// backup is all that would be bought at once, and waiting is the largest backlog
	// that would wait for parts.
	backup, waiting float64
}

// add takes in the next period. Spent is the part of its backup that shipments have
// used already, and which is therefore not missing.
func (s *shortage) add(period string, projected *engine.Projected, spent float64) {
	backup := engine.Positive(projected.Backup - spent)
	if backup+projected.WaitsForParts > 0 {
		s.periods = append(s.periods, period)
	}
	s.backup += backup
	s.waiting = max(s.waiting, projected.WaitsForParts)
	s.missing = max(s.missing, s.backup+projected.WaitsForParts)
}

// consequence says what would become of the units whose parts are missing.
func (s *shortage) consequence() string {
	switch {
	case s.waiting == 0:
		return "They would come from backup."
	case s.backup == 0:
		return "Up to " + wholeUnits(s.waiting) + " would wait as backlog."
	}
	return fmt.Sprintf("%s would come from backup, and up to %s would wait as backlog.",
		wholeUnits(s.backup), wholeUnits(s.waiting))
}

func wholeUnits(quantity float64) string { return format.Fixed(math.Ceil(quantity-engine.Epsilon), 0) }

// shortageAlert holds if parts are missing for too great a share of the backlog and the
// coming demand. It looks at the frozen periods, or at the open period if none is frozen.
//
// Some plans use a little backup by design. So a smaller share is only a warning, and
// only if overdue purchases are to blame.
func shortageAlert(s *twin.State, outlook []twin.Column) []events.Alert {
	var short, shortIfOverdueCame shortage
	demand := s.Book.Backlog
	spent := shippedBeyondStock(s, outlook)
	for i, column := range outlook {
		if i > 0 && column.Zone != orderbook.FrozenZone {
			break
		}
		demand += column.Demand
		short.add(column.Period, &column.Projected, spent)
		if column.IfOverdueCame != nil {
			shortIfOverdueCame.add(column.Period, &column.IfOverdueCame.Projected, spent)
		}
		spent = 0
	}

	overdue := s.OverdueSupply()
	overdueToBlame := overdue > 0 && shortIfOverdueCame.missing < short.missing-engine.Epsilon
	severity := events.Warning
	switch {
	case short.missing > 0 && 100*short.missing > s.Model.Monitor.ShortagePct*demand:
		severity = events.Critical
	case !overdueToBlame:
		return nil
	}

	advice := "Bring a purchase forward, or agree on later dates."
	switch {
	case overdue > 0 && shortIfOverdueCame.missing == 0:
		advice = "That leaves out the " + format.Quantity(overdue) + " overdue, which would cover it: chase them."
	case overdue > 0:
		advice = fmt.Sprintf("That leaves out the %s overdue; if they came now, %s would still be missing. %s",
			format.Quantity(overdue), wholeUnits(shortIfOverdueCame.missing), advice)
	}
	return alert(events.AlertShortage, severity,
		"Parts for %s of the next %s units are neither in stock nor expected in time, in %s. %s %s",
		wholeUnits(short.missing), wholeUnits(demand), shortList(short.periods), short.consequence(), advice)
}

// shippedBeyondStock returns the parts that the open period's shipments have used, and
// that closing it now would not find.
func shippedBeyondStock(s *twin.State, outlook []twin.Column) float64 {
	simulatedArrivals := outlook[0].Arrivals - outlook[0].Awaited
	parts := s.Stock.OnHand() + simulatedArrivals + s.Book.Rescued.At(s.Open)
	return engine.Positive(s.Book.Shipped.Quantity - parts)
}

// beyondStockAlert holds if reported shipments have used more parts than the stock held.
// For the last closed period it holds until the stock is counted.
func beyondStockAlert(s *twin.State, outlook []twin.Column) []events.Alert {
	if !s.Model.FollowsShipments() {
		return nil
	}
	period := outlook[0].Period
	quantity := shippedBeyondStock(s, outlook)
	advice := "Report the missing receipts, or count the stock."
	if quantity == 0 {
		row := lastRow(s)
		// A period that closed before the plan followed shipments has really bought backup.
		if row == nil || row.Shipped < row.Production-engine.Epsilon || s.Stock.Counted {
			return nil
		}
		period = row.Period
		quantity = engine.Positive(row.PrimaryBackup)
		// The close has made up the difference, so a late receipt alone would count twice.
		advice = "The ledger shows them as backup. Report any missing receipts, and then count the stock."
	}
	if quantity == 0 {
		return nil
	}
	if s.Model.Supply.Receipts != engine.ReportedReceipts {
		advice = "The plan's purchases are simulated. Report the real ones and their receipts, or count the stock."
	}
	return alert(events.AlertBeyondStock, events.Warning, "Shipments in %s used %s more parts than the stock held. %s",
		period, format.Quantity(quantity), advice)
}

// simulatedAlert holds while a plan with reported receipts has simulated purchases on order.
func (e *Entry) simulatedAlert() []events.Alert {
	if e.LeftoverSimulated.Purchases == 0 {
		return nil
	}
	return alert(events.AlertSimulated, events.Warning,
		"Receipts are reported, but the plan still counts on %s. No supplier will send them. "+
			"Drop them with: timefence drop-simulated --name %s", e.LeftoverSimulated, e.Plan)
}

// orderedTwiceAlerts returns an alert for each approval that is on order beside a purchase
// which may be the same order.
func (e *Entry) orderedTwiceAlerts(s *twin.State) []events.Alert {
	var alerts []events.Alert
	for _, approval := range s.OpenApprovals() {
		var suspects []string
		for _, purchase := range approval.Suspects {
			suspects = append(suspects, purchase.ID+" for "+format.Quantity(purchase.Quantity))
		}
		if suspects == nil {
			continue
		}
		alerts = append(alerts, events.Alert{
			Kind:     events.AlertOrderedTwice,
			Subject:  approval.ID,
			Severity: events.Warning,
			Message: fmt.Sprintf(
				"The approval %s, for %s from %s, may count twice: that supplier also has %s, with no proposal_id. "+
					"If the approval has been ordered, withdraw it with: timefence reject %s --name %s",
				approval.ID, format.Quantity(approval.Quantity), approval.Supplier, shortList(suspects),
				format.ShellQuote(approval.ID), e.Plan),
		})
	}
	return alerts
}
