package report

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/files/fit"
)

// maxListed bounds the suppliers or products that a summary names.
const maxListed = 10

// Fitted prints what was measured for the plan file at a path, and which settings the
// user still has to supply.
func Fitted(w io.Writer, path string, f *fit.Findings) {
	unit := string(f.Settings.Calendar.Period)
	fmt.Fprintf(w, "Wrote %s, from %s of %s to %s.\n\n",
		Plain(path), format.Count(f.OrderLines, "order line"), f.First, f.Last)

	fmt.Fprintf(w, "Measured\n  Demand is %s a %s.\n", format.Quantity(f.Demand.Mean), unit)
	if f.Demand.Misses != nil {
		forecast := "A moving average, which stands in for a forecast,"
		if f.Demand.OwnForecast {
			forecast = "Your forecast"
		}
		fmt.Fprintf(w, "  %s misses by %s on average.\n", forecast, format.Quantity(f.Demand.MeanMiss))
	}
	if f.Horizon.Measured() {
		writeFittedHorizon(w, f.Horizon, unit)
	}
	if f.Cover.Measured {
		fmt.Fprintf(w, "  Unexpected orders and late purchases suggest a cover of %s, in %ss of usual demand.\n",
			format.Exact(f.Cover.Periods), unit)
	}
	if f.Shipments.Reported {
		writeFittedShipments(w, f.Shipments)
	}
	fmt.Fprint(w, "\nThe plan takes every order, and loses none. The top of the file says how to try a sales limit\n"+
		"or a shortage of parts.\n\n")
	if f.HasPurchases() {
		suppliersTable(f.Suppliers, unit).Write(w)
	}
	fmt.Fprintf(w, "For you to supply, marked TO SUPPLY in the file\n  %s\n\n", strings.Join(f.ToSupply, ", "))
}

func writeFittedHorizon(w io.Writer, h fit.Horizon, unit string) {
	fmt.Fprintf(w, "  The shortest notice of an order leaves %s frozen, and %s flexible.\n",
		format.Count(h.Frozen, unit), integer(len(h.Placing)))
	if h.UsualNotice > h.Frozen {
		fmt.Fprintf(w, "  Nine tenths of the quantity is ordered at least %s ahead.\n",
			format.Count(h.UsualNotice, unit))
	}
}

func writeFittedShipments(w io.Writer, s fit.Shipments) {
	fmt.Fprintf(w, "  Shipments come to %s, and the plan counts only those as built.\n", format.Quantity(s.Quantity))
	if s.Overdue > 0 {
		fmt.Fprintf(w, "  Orders for %s are overdue and not shipped, and will stand as backlog. If they have left,\n"+
			"  add their ship dates to the export.\n", format.Quantity(s.Overdue))
	}
}

// suppliersTable lists the first suppliers with their lead times, and counts the rest.
func suppliersTable(suppliers []fit.Supplier, unit string) *Table {
	t := &Table{
		Header: []string{"Supplier", "Share", "Purchases", "Median lead\ntime, " + unit + "s", "p90"},
		Text:   []int{0},
	}
	for _, s := range suppliers[:min(len(suppliers), maxListed)] {
		median, p90 := format.Missing, format.Missing
		if s.LeadTimes != nil {
			median = format.Exact(s.Median)
			p90 = format.Exact(s.P90)
		}
		t.Add(s.Name, format.Fixed(100*s.Share, 1)+"%", integer(s.Purchases), median, p90)
	}
	if more := len(suppliers) - maxListed; more > 0 {
		t.Add("and "+integer(more)+" more", "", "", "", "")
	}
	return t
}

// FittedEach prints a row for each of several plan files that were written to one
// folder. There must be at least one plan, and a path for each.
func FittedEach(w io.Writer, paths []string, plans []*fit.Findings) {
	unit := string(plans[0].Settings.Calendar.Period)
	t := Table{
		Header: []string{"Product", "File", "Order\nlines", "From", "To", "Demand\na " + unit},
		Text:   []int{0, 1, 3, 4},
	}
	for i, f := range plans {
		file := filepath.Base(paths[i])
		t.Add(f.Settings.Name, file, integer(f.OrderLines), f.First, f.Last, format.Fixed(f.Demand.Mean, 1))
	}
	t.Write(w)
	fmt.Fprintf(w, "Wrote %s to %s. Each marks what was MEASURED, and what is for you TO SUPPLY, such as costs.\n",
		format.Count(len(plans), "plan"), Plain(filepath.Dir(paths[0])))
}
