package twin

import (
	"context"
	"crypto/rand"
	"errors"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/base/fault"
)

// RunClock closes the periods of the plans whose calendar closes automatically, until
// the context ends. One tick closes all that is due, so the clock catches up after any
// downtime. A repeated tick is a duplicate, so several clocks do no harm. A plan whose
// clock is held, or that is damaged, is left alone.
func (t *Twin) RunClock(ctx context.Context) error {
	c := clock{plans: map[string]*clockedPlan{}}
	return t.Survey(ctx, Survey{
		Topics:   []events.Topic{events.IntakeControl, events.LogChange},
		Interval: 250 * time.Millisecond,
		Rescan:   5 * time.Minute,
		Visit:    c.visit,
		Round:    c.tickAll,
	})
}

// clock holds, by name, the plans whose periods close automatically.
type clock struct{ plans map[string]*clockedPlan }

type clockedPlan struct {
	*Plan
	model *engine.Model
	// open is the period that will be open once the ticks sent have been handled.
	open engine.Period
	// log is the standing of the log from which the two were read.
	log bus.Standing
}

// visit adds, updates or drops a plan whose settings or open period may have changed.
func (c *clock) visit(ctx context.Context, p *Plan) error {
	log := p.Standing()
	model, err := p.Model(ctx)
	if errors.Is(err, bus.ErrDamaged) {
		return nil // the repair brings another visit
	}
	if err != nil && fault.KindOf(err) != fault.NotFound {
		return err
	}
	if model == nil || model.Calendar.Close != engine.CloseAutomatically {
		delete(c.plans, p.Name)
		return nil
	}
	p.awaitIntake(ctx)
	open, _, err := p.intakeProgress(ctx)
	if err != nil {
		return err
	}
	c.plans[p.Name] = &clockedPlan{Plan: p, model: model, open: open, log: log}
	return nil
}

// tickAll sends a tick to each plan whose open period has ended, and is past its grace.
func (c *clock) tickAll(ctx context.Context) {
	for _, p := range c.plans {
		log := p.Standing()
		if log.Held || log.Damage != nil {
			continue
		}
		if !log.SameLog(p.log) {
			_ = c.visit(ctx, p.Plan) // if this fails, the next round tries again
			continue
		}
		current := openByClock(p.model, p.now())
		if current <= p.open {
			continue
		}
		if err := p.tick(ctx, current-1); err != nil {
			return // the bus is down, and the next round tries again
		}
		p.open = current
	}
}

// openByClock returns the period that the clock leaves open at a time.
func openByClock(model *engine.Model, now time.Time) engine.Period {
	grace := time.Duration(model.Calendar.Grace)
	return model.Periods.At(now.Add(-grace))
}

// tick stores the fact that closes every open period through the given one.
func (p *clockedPlan) tick(ctx context.Context, through engine.Period) error {
	// Force keeps a NATS server whose clock is behind from refusing the tick.
	data := &events.PeriodTicked{Period: p.model.Periods.Label(through), Force: true}
	fact, err := events.NewFact("/timefence/clock", rand.Text(), time.Time{}, data)
	if err != nil {
		return err
	}
	fact.AuthID = "clock"
	_, err = p.bus.Append(ctx, p.Name, fact)
	return err
}
