package dashboard

import (
	"strings"
	"testing"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/internal/live/twin"
)

// plainOutlook has one open period, without a sales limit or anything unusual.
func plainOutlook() outlook {
	return outlook{{
		Period:     "2024-02",
		Zone:       orderbook.FlexibleZone,
		Orders:     100,
		Planned:    100,
		SalesLimit: engine.Undefined(),
		Override:   engine.Undefined(),
	}}
}

func chartsAndNotes(o outlook) string {
	return string(o.DemandChart().HTML()) + o.DemandNote() + string(o.StockChart().HTML()) + o.StockNote()
}

func TestTheOutlookDrawsOnlyWhatAPlanHas(t *testing.T) {
	overdue := func(c *twin.Column) { c.IfOverdueCame = &twin.OverdueCase{Quantity: 2520} }
	for text, change := range map[string]func(*twin.Column){
		"Sales limit":                         func(c *twin.Column) { c.SalesLimit = 118 },
		"Override":                            func(c *twin.Column) { c.Override = 0 },
		"Backlog":                             func(c *twin.Column) { c.Backlog = 12 },
		"Built or shipped":                    func(c *twin.Column) { c.Planned = 241 },
		"Stock if the 2,520 overdue came now": overdue,
		"It leaves out the 2,520":             overdue,
		"It counts 560 that are due":          func(c *twin.Column) { c.Awaited = 560 },
		"9 are overdue simulated purchases":   func(c *twin.Column) { c.LateArrivals = 9 },
	} {
		o := plainOutlook()
		if strings.Contains(chartsAndNotes(o), text) {
			t.Errorf("a plain outlook shows %q", text)
		}
		change(&o[0])
		if !strings.Contains(chartsAndNotes(o), text) {
			t.Errorf("the outlook does not show %q", text)
		}
	}
}
