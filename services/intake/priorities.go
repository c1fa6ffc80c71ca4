package intake

import (
	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/internal/base/idmap"
)

// priorities remembers those that orders and lines have been given. Horizon forgets a
// line once it is built, so each change that may book more of it brings its priority along.
type priorities struct {
	// Given has the keys of the state's Lines. The line without a name stands for the order.
	Given idmap.Map[givenPriority] `json:"given"`
	Count uint32                   `json:"count"`
}

// givenPriority is stored in binary, so changing its fields needs a new snapshot version.
type givenPriority struct {
	Priority int32
	// Number counts the plan's priorities from 1. The later of a line's and its order's holds.
	Number uint32
}

// record remembers the priority, if any, that an accepted change gives.
func (p *priorities) record(c *orderbook.Change) {
	if c.Priority != nil {
		p.Count++
		p.Given.Put(idmap.KeyOf(c.Order, c.Line), givenPriority{Priority: int32(*c.Priority), Number: p.Count})
	}
}

// of returns a line's priority, or nil if that is the default.
func (p *priorities) of(order, line string) *int {
	if p.Count == 0 {
		return nil // most plans have none, and are spared the hashing
	}
	latest, _ := p.Given.Get(idmap.KeyOf(order, ""))
	if own, _ := p.Given.Get(idmap.KeyOf(order, line)); own.Number > latest.Number {
		latest = own
	}
	if latest.Number == 0 || latest.Priority == orderbook.DefaultPriority {
		return nil
	}
	return new(int(latest.Priority))
}
