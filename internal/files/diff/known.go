package diff

import (
	"strings"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/supply"
	"github.com/timefence/timefence/events"
)

// Known is what a plan has been told so far, against which files are compared.
// It is not safe for concurrent use.
type Known struct {
	periods engine.Periods
	open    engine.Period
	// followsShipments and now are set by [Known.FollowShipments].
	followsShipments bool
	now              time.Time
	// following says whether the latest settings among the verdicts follow shipments.
	following bool
	// frozen is their frozen horizon.
	frozen engine.Period
	// isLive says that there are such settings. A replay has no verdicts.
	isLive bool

	// lines and orders hold the same lines: by name, and by order id with the
	// oldest line first.
	lines     map[lineKey]*knownLine
	orders    map[string][]*knownLine
	purchases map[string]knownPurchase
	forecasts map[forecastKey]float64
	// reduced holds the units that dated changes have taken off each order. A
	// file's reduction that is found here has been sent before.
	reduced map[reductionKey]float64
	// waiting holds the facts that still wait for their period to open.
	waiting []*events.Verdict
}

type lineKey struct{ order, line string }

type forecastKey struct {
	// asOf is when the forecast was made, in Unix seconds.
	asOf   int64
	period engine.Period
}

// knownLine is an order line as the plan's facts have left it.
type knownLine struct {
	name string
	// placed is zero where the order came without a time.
	placed    time.Time
	quantity  float64
	due       engine.Date
	cancelled bool
	// imported says that an import placed the line, so that placed is the date
	// that exports show. An event's time may differ from that date.
	imported bool
	// knownOpen says that the line was surely open when the plan heard of it.
	knownOpen bool
	// reducedByImports is what imported reductions have taken off the line since
	// it was last changed in any other way.
	reducedByImports float64
	// matched is set once a row of the file stands for the line.
	matched bool

	// firstDay is the day on which intake takes the line to have been ordered.
	firstDay engine.Date
	// waits says that the fact which places the line still waits for its period.
	waits bool
	// followed says that the line was booked while the plan followed shipments.
	followed bool
	// shipped has taken effect. toShip still waits, and is in order of period.
	shipped shipments
	toShip  []waitingShipment

	customer string
	priority int
	// listedPriority is the one with which the line was placed, or that an import last sent.
	listedPriority int
}

type knownPurchase struct {
	supply.Purchase
	// placed is zero where the purchase came without a time.
	placed time.Time
	// imported says that an import placed it, and knownOpen that it was surely open then.
	imported, knownOpen bool
	// receivedByEvent says that some receipt came as another system's event.
	receivedByEvent bool
	// lastReceipt is the basis of the latest receipt, and beforeLast the total before that.
	lastReceipt Basis
	beforeLast  float64
	// matched is set once a row of the file stands for the purchase.
	matched bool
}

// isReported reports whether an ERP or an import has placed the purchase. It is
// false for an approved proposal, and for the zero value that an unknown id gives.
func (p knownPurchase) isReported() bool { return p.Origin == supply.Reported }

// NewKnown returns a Known that holds nothing yet, for a plan in which the given
// period is open.
func NewKnown(periods engine.Periods, open engine.Period) *Known {
	return &Known{
		periods:   periods,
		open:      open,
		lines:     map[lineKey]*knownLine{},
		orders:    map[string][]*knownLine{},
		purchases: map[string]knownPurchase{},
		forecasts: map[forecastKey]float64{},
		reduced:   map[reductionKey]float64{},
	}
}

// Add takes in the plan's next verdict; they must come in log order. It may keep
// the verdict, which the caller must not change afterwards.
func (k *Known) Add(v *events.Verdict) {
	switch {
	case v.Status == events.Waiting && v.Until > k.open:
		// A fact whose period has opened has a second verdict, which holds its effect.
		k.waiting = append(k.waiting, v)
	case v.Settings != nil:
		k.following = v.Settings.FollowsShipments()
		k.isLive = true
		k.frozen = engine.Period(v.Settings.Horizon.Frozen)
	case v.Order != nil && v.Order.Shipment != nil:
		k.addShipment(v)
	case v.Order != nil && v.Order.Cancel:
		k.cancel(v.Order.Order, v.Order.Line)
	case v.Order != nil:
		k.addOrderChange(v)
	case v.Purchase != nil:
		k.addPurchaseChange(v)
	case v.Forecast != nil:
		for period, quantity := range v.Forecast {
			k.forecasts[forecastKey{v.Time.Unix(), period}] = quantity
		}
	}
}

// addOrderChange takes in a fact that placed or changed a line.
func (k *Known) addOrderChange(v *events.Verdict) {
	change := v.Order
	key := lineKey{change.Order, change.Line}
	newLabels := labels{change.Customer, change.Priority}
	line := k.lines[key]
	if line == nil && !change.Amends() {
		line = k.addLine(change.Order, change.Line, v)
		line.firstDay = k.periods.Day(change.Time)
		line.followed = k.following
		line.setFirstLabels(newLabels)
	} else {
		k.relabel(v, key, newLabels, change.Reason)
	}
	if change.Amends() {
		return
	}
	line.quantity += change.Add
	line.due = change.Due
	line.cancelled = false
	k.noteChange(v, change.Order, line, -change.Add)
}

// addLine adds an empty line for the fact that places it.
func (k *Known) addLine(order, name string, placing *events.Verdict) *knownLine {
	line := &knownLine{name: name, placed: placing.Time, imported: isImported(placing), knownOpen: placesOpen(placing)}
	k.lines[lineKey{order, name}] = line
	k.orders[order] = append(k.orders[order], line)
	return line
}

// cancel empties the named line or, without a name, every line of the order.
func (k *Known) cancel(order, name string) {
	for _, line := range k.orders[order] {
		if name == "" || line.name == name {
			line.quantity = 0
			line.cancelled = true
		}
	}
}

// addPurchaseChange takes in any fact about a purchase. Its verdict carries the
// whole purchase, apart from the time at which it was placed.
func (k *Known) addPurchaseChange(v *events.Verdict) {
	purchase := k.purchases[v.Purchase.Purchase.ID]
	switch v.Type {
	case events.TypePurchasePlaced:
		purchase.notePlacing(v)
	case events.TypePurchaseReceived:
		purchase.noteReceipt(v)
	}
	purchase.Purchase = v.Purchase.Purchase
	k.purchases[purchase.ID] = purchase
}

func (p *knownPurchase) notePlacing(v *events.Verdict) {
	p.placed = v.Time
	p.imported = isImported(v)
	p.knownOpen = placesOpen(v)
}

// noteReceipt is called before the receipt is added to the purchase.
func (p *knownPurchase) noteReceipt(v *events.Verdict) {
	p.receivedByEvent = p.receivedByEvent || !isImported(v)
	p.lastReceipt = basisOf(v)
	p.beforeLast = p.Received
}

// inOtherPeriod reports whether a row is dated in another period than a known
// line or purchase was placed in. If the two share an id, the id is then taken to
// have been used again. What was placed without a time fits every period.
func (k *Known) inOtherPeriod(placed, row time.Time) bool {
	return !placed.IsZero() && k.periods.At(placed) != k.periods.At(row)
}

// ImportSource begins the source of every fact that an import sends.
const ImportSource = "/timefence/import/"

func isImported(v *events.Verdict) bool { return strings.HasPrefix(v.Source, ImportSource) }
