package twin

import (
	"context"
	"sync"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
)

// cache holds a state that is folded from some of a plan's events. It is brought up to
// date by reading only the events that are new.
type cache[S any] struct {
	mu sync.Mutex
	// log is the standing of the plan's log from which the state was folded.
	log bus.Standing
	// after is the sequence of the last record that was folded.
	after uint64
	state S
}

// dropIfOutdated empties the cache if the plan's log has been replaced, and reports
// whether it has. The caller must hold the lock.
func (c *cache[S]) dropIfOutdated(p *Plan) bool {
	present := p.Standing()
	if present.SameLog(c.log) {
		return false
	}
	var empty S
	c.log, c.after, c.state = present, 0, empty
	return true
}

// refresh folds the new records of a topic, and returns the state. Callers may keep
// that state, so fold may append to its slices or replace its fields, but must not
// change an element in place.
func (c *cache[S]) refresh(
	ctx context.Context, p *Plan, topic events.Topic, fold func(*S, *bus.Record) error,
) (S, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.dropIfOutdated(p)
	for {
		err := c.foldNew(ctx, p, topic, fold)
		// The reading itself may be what brings the news of another log.
		if !c.dropIfOutdated(p) {
			return c.state, err
		}
	}
}

func (c *cache[S]) foldNew(ctx context.Context, p *Plan, topic events.Topic, fold func(*S, *bus.Record) error) error {
	for record, err := range p.bus.Read(ctx, p.Name, c.after, topic) {
		if err != nil {
			return err
		}
		if record.Generation != c.log.Generation {
			return nil
		}
		if err := fold(&c.state, &record); err != nil {
			return err
		}
		c.after = record.Sequence
	}
	return nil
}

// last returns the state as the last refresh left it, and the sequence of the last
// record in it.
func (c *cache[S]) last(p *Plan) (state S, after uint64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.dropIfOutdated(p)
	return c.state, c.after
}
