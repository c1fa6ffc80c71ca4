package diff

import (
	"cmp"
	"maps"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/files/records"
)

// A complete export holds every open row, so what is open in the plan and missing from
// it has ended. It is closed by facts that a later row can undo:
//
//   - An order line has usually shipped. Where shipments are reported, its rest is shipped.
//   - Where they are simulated, the model builds what is frozen or due, which keeps the
//     demand. Only the parts that it would build later are taken off.
//   - A purchase is cut to what has arrived.

// Closings says what the lack of rows in one kind of file closes.
type Closings struct {
	// Open counts the lines or purchases that were open, and Closed those that the file lacks.
	Open     int     `json:"open"`
	Closed   int     `json:"closed"`
	Quantity float64 `json:"quantity"`
	// Rows holds the first few of them, by id.
	Rows []Closing `json:"rows"`
	// Left counts the missing lines that stay, since the model is about to build them.
	Left int `json:"left,omitzero"`
	// AsShipped says that closed lines count as shipped, and not as cancelled.
	AsShipped bool `json:"as_shipped,omitzero"`
}

// Closing is an order line or a purchase that is closed, and its quantity that was open.
type Closing struct {
	ID       string  `json:"id"`
	Line     string  `json:"line,omitzero"`
	Quantity float64 `json:"quantity"`
}

// Name returns the id, and the line if there is one.
func (c Closing) Name() string {
	if c.Line == "" {
		return c.ID
	}
	return c.ID + " line " + c.Line
}

// maxClosings is how many closings are listed.
const maxClosings = 100

func (c *Closings) add(closing Closing) {
	c.Closed++
	c.Quantity += closing.Quantity
	if len(c.Rows) < maxClosings {
		c.Rows = append(c.Rows, closing)
	}
}

// Completion finds what complete exports close. It is used after [Known.Compare].
type Completion struct {
	known *Known
	// Items are the facts that close something.
	Items []Item
}

// NewCompletion returns a Completion that has closed nothing yet.
func NewCompletion(known *Known) *Completion { return &Completion{known: known} }

func sortedLines(lines map[lineKey]*knownLine) []lineKey {
	return slices.SortedFunc(maps.Keys(lines), func(a, b lineKey) int {
		return cmp.Or(cmp.Compare(a.order, b.order), cmp.Compare(a.line, b.line))
	})
}

// ClosePurchases closes the open purchases for which no row of a complete export stands.
// It never closes an approval or a simulated purchase, which no ERP has.
func (c *Completion) ClosePurchases(set *records.Set) *Closings {
	k := c.known
	var lastDay engine.Date
	for _, row := range slices.Concat(set.Purchases, set.Withdrawn) {
		lastDay = max(lastDay, k.periods.Day(row.Time))
	}
	closings := new(Closings)
	for _, id := range slices.Sorted(maps.Keys(k.purchases)) {
		purchase := k.purchases[id]
		if !purchase.isReported() || purchase.Open() == 0 {
			continue
		}
		closings.Open++
		// A purchase without a time may be as late as the last day of its period.
		placed := k.periods.First(purchase.Placed+1) - 1
		if !purchase.placed.IsZero() {
			placed = k.periods.Day(purchase.placed)
		}
		if purchase.matched || mayBeNewer(purchase.imported, placed, lastDay) {
			continue
		}
		c.Items = append(c.Items, Item{Data: &events.PurchaseChanged{PurchaseID: id, Quantity: &purchase.Received}})
		closings.add(Closing{ID: id, Quantity: purchase.Open()})
	}
	return closings
}

// mayBeNewer reports whether something may have been placed after an export was made,
// whose last day is given. What an import has placed was in an earlier export. An export
// without rows has no last day, and speaks for the present.
func mayBeNewer(imported bool, placed, lastDay engine.Date) bool {
	return !imported && lastDay != 0 && placed >= lastDay
}
