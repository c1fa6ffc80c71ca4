package diff

import (
	"cmp"
	"maps"
	"slices"
	"strings"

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

// ClosingSource begins the source of the facts that close what a complete export lacks.
const ClosingSource = ImportSource + "complete/"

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

// Completion finds what complete exports close, and what comes back after that. It needs
// the same verdicts as its [Known], and is used after [Known.Compare].
type Completion struct {
	known  *Known
	closes bool
	// Items are the facts that close something. They must be sent from a [ClosingSource].
	Items []Item

	// assumed holds the lines whose last shipment is one that closed them.
	assumed map[lineKey]bool
	// waiting holds the lines whose placing still waits for its period.
	waiting map[lineKey]bool
	// imported holds the ids of the purchases that an import has placed.
	imported map[string]bool
}

// NewCompletion returns a Completion that holds nothing yet. Unless it closes, it gathers
// only what [Completion.Reopen] needs.
func NewCompletion(known *Known, closes bool) *Completion {
	return &Completion{
		closes:   closes,
		known:    known,
		assumed:  map[lineKey]bool{},
		waiting:  map[lineKey]bool{},
		imported: map[string]bool{},
	}
}

// Add takes in the plan's next verdict, as [Known.Add] does.
func (c *Completion) Add(v *events.Verdict) {
	if !c.closes && len(c.assumed) == 0 && !strings.HasPrefix(v.Source, ClosingSource) {
		return
	}
	switch {
	case v.Status == events.Waiting && v.Until > c.known.open:
		c.addWaiting(v)
	case v.Order != nil && v.Order.Shipment != nil:
		c.addShipment(lineKey{v.Order.Order, v.Order.Line}, v)
	case v.Purchase != nil && v.Type == events.TypePurchasePlaced:
		c.imported[v.Purchase.Purchase.ID] = isImported(v)
	}
}

func (c *Completion) addWaiting(v *events.Verdict) {
	fact := events.Fact{Type: v.Type, Data: v.Data}
	data, _ := fact.Decode() // intake has read it, or it would not wait
	switch data := data.(type) {
	case *events.OrderPlaced:
		key := lineKey{data.OrderID, string(data.Line)}
		c.waiting[key] = c.known.lines[key] == nil
	case *events.OrderShipped:
		c.addShipment(lineKey{data.OrderID, string(data.Line)}, v)
	case *events.PurchasePlaced:
		c.imported[data.PurchaseID] = isImported(v)
	}
}

func (c *Completion) addShipment(line lineKey, v *events.Verdict) {
	if strings.HasPrefix(v.Source, ClosingSource) {
		c.assumed[line] = true
	} else {
		delete(c.assumed, line)
	}
}

// Reopen adds to a comparison the facts that undo an assumed shipment, for each line whose
// row is back, and is cancelled or says nothing of shipments. Any other row has been
// compared with the line's shipments already.
func (c *Completion) Reopen(d *Diff, rows []records.Order) {
	if len(c.assumed) == 0 {
		return
	}
	k := c.known
	silent := map[string]bool{} // by order id
	for i := range rows {
		if rows[i].Shipping == records.ShippingUnknown && !rows[i].Finished {
			silent[k.orderID(&rows[i])] = true
		}
	}
	shippedAnew, changes := linesIn(d.Items)
	var undone []Item
	for _, key := range sortedLines(c.assumed) {
		line := k.lines[key]
		change := changes[key]
		isCancelled := change != nil && change.Quantity != nil && *change.Quantity == 0
		if line == nil || !line.matched || shippedAnew[key] || (!silent[key.order] && !isCancelled) {
			continue
		}
		shipped := line.finalShipments()
		last := len(shipped) - 1
		if last < 0 {
			continue
		}
		before := shipped[:last].total()
		fact := &events.OrderShipped{OrderID: key.order, Line: events.Line(key.line), Total: &before}
		undone = append(undone, Item{Time: shipped[last].time, Data: fact})
		d.Orders.Corrections++
		if change == nil {
			d.Orders.Same--
			d.Orders.Changed++
		}
	}
	// They go first, so that no line seems to have shipped more than is ordered.
	d.Items = slices.Insert(d.Items, 0, undone...)
}

// linesIn returns the lines that some items ship, and the last change that they make to each line.
func linesIn(items []Item) (shipped map[lineKey]bool, changes map[lineKey]*events.OrderChanged) {
	shipped = map[lineKey]bool{}
	changes = map[lineKey]*events.OrderChanged{}
	for _, item := range items {
		switch data := item.Data.(type) {
		case *events.OrderShipped:
			shipped[lineKey{data.OrderID, string(data.Line)}] = true
		case *events.OrderChanged:
			changes[lineKey{data.OrderID, string(data.Line)}] = data
		}
	}
	return shipped, changes
}

func sortedLines[V any](lines map[lineKey]V) []lineKey {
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
		if purchase.matched || mayBeNewer(c.imported[id], placed, lastDay) {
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
