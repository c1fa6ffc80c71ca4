package importer

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/files/diff"
	"github.com/timefence/timefence/internal/files/records"
)

// ClosedRows says what a complete export lacks, and so closes. Each part is nil without a file of its kind.
type ClosedRows struct {
	Orders    *diff.Closings `json:"orders,omitzero"`
	Purchases *diff.Closings `json:"purchases,omitzero"`
}

// ClosedKind is one part of a [ClosedRows], in words.
type ClosedKind struct {
	*diff.Closings
	// Kind is orders or purchases, and Noun is what one of their rows is called.
	Kind, Noun string
}

// Kinds returns the parts that are not nil.
func (c ClosedRows) Kinds() []ClosedKind {
	var kinds []ClosedKind
	if c.Orders != nil {
		kinds = append(kinds, ClosedKind{c.Orders, "orders", "open order line"})
	}
	if c.Purchases != nil {
		kinds = append(kinds, ClosedKind{c.Purchases, "purchases", "open purchase"})
	}
	return kinds
}

// Any reports whether anything is closed.
func (c ClosedRows) Any() bool {
	return slices.ContainsFunc(c.Kinds(), func(k ClosedKind) bool { return k.Closed > 0 })
}

// add adds the counts of another plan. Its rows are not listed.
func (c *ClosedRows) add(other ClosedRows) {
	sum := func(total, more *diff.Closings) *diff.Closings {
		if more == nil {
			return total
		}
		total = cmp.Or(total, new(diff.Closings))
		total.Open += more.Open
		total.Closed += more.Closed
		total.Quantity += more.Quantity
		total.Left += more.Left
		return total
	}
	c.Orders = sum(c.Orders, other.Orders)
	c.Purchases = sum(c.Purchases, other.Purchases)
}

// Share returns a text such as "2 of 9 open purchases, with a quantity of 40".
func (k ClosedKind) Share() string {
	return fmt.Sprintf("%s of %s, with a quantity of %s",
		format.Fixed(float64(k.Closed), 0), format.Count(k.Open, k.Noun), format.Quantity(k.Quantity))
}

// Notes say what closing means for the plan, and what it leaves.
func (k ClosedKind) Notes() []string {
	var notes []string
	if k.Closed > 0 {
		notes = append(notes, k.Effect())
	}
	if k.Left > 0 {
		notes = append(notes, k.LeftNote())
	}
	return notes
}

// Effect says what becomes of the closed rows.
func (k ClosedKind) Effect() string {
	switch {
	case k.Kind == "purchases":
		return "They leave what is on order, and add no stock. If they have arrived, count the stock."
	case k.AsShipped:
		return "They count as shipped. To have one count as cancelled, import its row with that status."
	}
	return "They leave the book as cancelled, since the plan simulates what is built. " +
		"To count them as production, set customers.shipments to reported."
}

// LeftNote tells of the missing lines that stay.
func (k ClosedKind) LeftNote() string {
	return "Missing, but frozen or due, and so left for the plan to build: " + format.Count(k.Left, "line") + "."
}

// CheckComplete refuses a request whose files, which gave the reports, cannot be complete.
func (r *Request) CheckComplete(reports []records.Report) error {
	switch {
	case !r.Complete && r.Force:
		return fault.Invalid.Errorf("--force is only for use with --complete")
	case !r.Complete:
		return nil
	case len(r.Files.Orders) == 0 && len(r.Files.Purchases) == 0:
		return fault.Invalid.Errorf("--complete needs a file of orders or of purchases")
	}
	for _, report := range reports {
		if skipped := report.Unreadable(); skipped > 0 && report.Kind != "forecast" {
			return fault.Invalid.Errorf(
				"%s: with %s skipped, the file is not complete; correct it, or leave out --complete",
				report.File, format.Count(skipped, "unreadable row"))
		}
	}
	return nil
}

// checkNotNarrowed refuses flags that choose other rows than the plan's usual ones.
func checkNotNarrowed(oneOff, memory engine.Files) error {
	for _, kind := range []string{"orders", "purchases"} {
		narrowing := engine.Reading{Where: oneOff.Of(kind).Where}
		if memory.Of(kind).Sheets != nil {
			narrowing.Sheets = oneOff.Of(kind).Sheets
		}
		if !narrowing.IsEmpty() {
			return fault.Invalid.Errorf("with %s, the %s may not be complete, as the plan does not remember that. "+
				"If those are always the plan's rows, add --remember; otherwise leave out --complete",
				records.FlagsOf(narrowing), kind)
		}
	}
	return nil
}

// closeMissing works out what the request's complete files close in one plan.
func (c *comparison) closeMissing(ctx context.Context, request *Request) error {
	if err := request.CheckComplete(c.set.Reports); err != nil || !request.Complete {
		return err
	}
	if err := checkNotNarrowed(c.lesson.oneOff, c.lesson.memory); err != nil {
		return err
	}
	closed := &c.result.Closed
	if len(request.Files.Orders) > 0 {
		onBook, err := c.job.plan.LinesOnBook(ctx)
		if err != nil {
			return err
		}
		closed.Orders = c.completion.CloseOrders(c.set.Orders, onBook)
		c.changes.Orders.Missing = 0 // none stays for being in doubt
	}
	if len(request.Files.Purchases) > 0 {
		closed.Purchases = c.completion.ClosePurchases(c.set)
	}
	return nil
}

// doubtOfEmptiness says which file has no row, or none for a plan that has open ones. It
// returns "" if there is no such file.
func (c *comparison) doubtOfEmptiness() string {
	rows := map[string]int{
		"orders":    len(c.set.Orders) + len(c.set.Reductions),
		"purchases": len(c.set.Purchases) + len(c.set.Withdrawn),
	}
	for _, k := range c.result.Closed.Kinds() {
		i := slices.IndexFunc(c.set.Reports, func(r records.Report) bool { return r.Kind == k.Kind })
		report := &c.set.Reports[i]
		if report.Rows == 0 || (rows[k.Kind] == 0 && k.Closed > 0) {
			return fmt.Sprintf("%s has no row for plan %s, which would close %s%s",
				report.File, c.job.plan.Name, k.Share(), k.examples())
		}
	}
	return ""
}

// doubtOfShare says of which kind more than half of what is open would be closed. It
// returns "" if there is no such kind.
func (c ClosedRows) doubtOfShare() string {
	for _, k := range c.Kinds() {
		if 2*k.Closed > k.Open {
			return fmt.Sprintf("the %s lack more than half of what is open, which would close %s%s",
				k.Kind, k.Share(), k.examples())
		}
	}
	return ""
}

// examples names the first few of the listed rows, in brackets.
func (k ClosedKind) examples() string {
	const most = 5
	var ids []string
	for _, row := range k.Rows[:min(len(k.Rows), most)] {
		ids = append(ids, row.Name())
	}
	if ids == nil {
		return ""
	}
	if k.Closed > most {
		ids = append(ids, "…")
	}
	return " (" + strings.Join(ids, ", ") + ")"
}

// Refusal returns the error for an import whose result says why it needs force.
func Refusal(needsForce string) error {
	return fault.Invalid.Errorf(
		"%s. Nothing was imported. Check that the export is whole; if it is, add --force", needsForce)
}
