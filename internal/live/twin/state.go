package twin

import (
	"context"
	"fmt"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/supply"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/services"
	"github.com/timefence/timefence/services/intake"
)

// catchUpWait is how long a reader waits for the services to catch up, before it
// takes what they have published so far.
const catchUpWait = 3 * time.Second

// State is a copy of the totals that the services have published.
type State struct {
	Model *engine.Model
	// Open is the period that intake has open.
	Open   engine.Period
	Counts events.Counts
	// Sequence is the place of the last message in the log of facts when reading began.
	// Current says that the state reflects that message and all before it.
	Sequence uint64
	Current  bool

	// Rows is the ledger. It is shared with other readers, so it must not be changed.
	Rows  []engine.Row
	Book  engine.Book
	Stock supply.Stock
	// Aligned says that every service has reached the open period. It is false in the
	// middle of a close, when the services' totals do not fit together.
	Aligned   bool
	supply    supplyLog
	overrides overrideLog
	// log is the standing of the log that was read.
	log bus.Standing
}

// errBehind is the error of a question that cannot be answered until the services have caught up.
var errBehind = fmt.Errorf(
	"%w: the services are still working through the plan's facts; try again shortly", bus.ErrUnavailable)

// State lets the services catch up with the facts sent so far, and returns what they
// have published. It waits a few seconds at most. If that is not enough, it returns a
// state that is not Current, and perhaps not Aligned.
func (p *Plan) State(ctx context.Context) (*State, error) {
	last, err := p.bus.Last(ctx, p.Name, events.Facts)
	if err != nil {
		return nil, err
	}
	waiting, cancel := context.WithTimeout(ctx, catchUpWait)
	defer cancel()
	for {
		current := p.awaitServices(waiting) == nil
		state, err := p.Published(ctx)
		if err != nil {
			return nil, err
		}
		// A close that began meanwhile leaves the services in different periods. It is
		// worth waiting again for that, unless the first wait failed.
		if !current && p.mayBeRebuilding() {
			return nil, errBehind
		}
		if state.Aligned || !current {
			state.Sequence = last.Sequence
			state.Current = current
			return state, nil
		}
	}
}

// mayBeRebuilding reports whether services that are behind may be deciding lost events
// again. What they have published so far would then lack results that users have seen.
func (p *Plan) mayBeRebuilding() bool {
	const longestRebuild = time.Hour
	incident := p.bus.Incident()
	return incident.Events.New > 0 && time.Since(incident.Found) < longestRebuild && p.Standing().Damage == nil
}

// alignedState is [Plan.State] for questions that join the services' totals. It fails
// if the state is not aligned.
func (p *Plan) alignedState(ctx context.Context) (*State, error) {
	state, err := p.State(ctx)
	if err == nil && !state.Aligned {
		return nil, errBehind
	}
	return state, err
}

// awaitServices waits until the five services have handled the facts sent so far.
func (p *Plan) awaitServices(ctx context.Context) error {
	// The services leave a damaged plan alone.
	if err := p.bus.Writable(ctx, p.Name); err != nil {
		return err
	}
	if err := p.bus.Await(ctx, p.Name, intake.Service()); err != nil {
		return err
	}
	open, _, err := p.intakeProgress(ctx)
	if err != nil {
		return err
	}
	// Inventory takes turns with allocation in each cycle, and with horizon in one that
	// may fall short. So waiting once for each service would not cover several closes.
	// After the last row, each has all its inputs, and one wait for each is enough.
	if _, err := p.AwaitCycle(ctx, open-1); err != nil {
		return err
	}
	afterIntake := services.Planning()[1:]
	for _, service := range afterIntake {
		if err := p.bus.Await(ctx, p.Name, service); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// awaitIntake gives intake a moment to judge the facts sent so far. Its callers
// go on with what there is, so it reports nothing.
func (p *Plan) awaitIntake(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, catchUpWait)
	defer cancel()
	_ = p.bus.Await(ctx, p.Name, intake.Service())
}

// intakeProgress returns the open period and the counts of facts, as intake's latest
// event has them. Both are zero before its first event.
func (p *Plan) intakeProgress(ctx context.Context) (open engine.Period, counts events.Counts, err error) {
	payload, err := p.lastPayload(ctx, events.AllOf(intake.Service().Name))
	switch event := payload.(type) {
	case *events.Judged:
		return event.Cycle, event.Counts, nil
	case *events.PeriodClosed:
		return event.Cycle + 1, event.Counts, nil
	}
	return 0, counts, err
}

// Published returns what the services have published, without waiting for them. It
// leaves the state's Sequence and Current unset.
func (p *Plan) Published(ctx context.Context) (*State, error) {
	for {
		before := p.Standing()
		state, err := p.readState(ctx)
		if p.Standing().SameLog(before) { // or else its parts may come from two logs
			return state, err
		}
	}
}

func (p *Plan) readState(ctx context.Context) (*State, error) {
	s := State{log: p.Standing()}
	var err error
	s.Model, err = p.Model(ctx)
	if err != nil {
		return nil, err
	}
	s.Open, s.Counts, err = p.intakeProgress(ctx)
	if err != nil {
		return nil, err
	}
	s.Rows, err = p.ledgerRows(ctx)
	if err != nil {
		return nil, err
	}
	s.supply, err = p.supply.refresh(ctx, p, events.AllOf("allocation"), foldSupply)
	if err != nil {
		return nil, err
	}
	bookAligned, err := p.readBook(ctx, &s)
	if err != nil {
		return nil, err
	}
	if err := p.readOverrides(ctx, &s); err != nil {
		return nil, err
	}
	stockAligned, err := p.readStock(ctx, &s)

	supplyAligned := s.supply.open == s.Open
	ledgerAligned := len(s.Rows) == int(s.Open)
	s.Aligned = bookAligned && stockAligned && supplyAligned && ledgerAligned
	return &s, err
}

// readBook sets the state's book from horizon's latest event. It reports whether that
// book is up to date, and in the open period.
func (p *Plan) readBook(ctx context.Context, s *State) (aligned bool, err error) {
	payload, err := p.lastPayload(ctx, events.AllOf("horizon"))
	switch event := payload.(type) {
	case *events.Version:
		s.setVersionBook(event)
		if event.Book.MayFallShort() {
			return false, nil // its backlog is not known yet
		}
	case *events.PeriodDelivered:
		// The totals follow at once.
		return false, p.readVersionBook(ctx, s)
	case *events.Bookings:
		if event.Book == nil {
			// More chunks are on their way, and only the last will carry the totals.
			return false, p.readVersionBook(ctx, s)
		}
		s.Book = *event.Book
	default:
		return false, err
	}
	return s.Book.Open == s.Open, nil
}

// readVersionBook sets the state's book to that of the latest version, if there is one.
func (p *Plan) readVersionBook(ctx context.Context, s *State) error {
	payload, err := p.lastPayload(ctx, events.HorizonVersion)
	if version, ok := payload.(*events.Version); ok {
		s.setVersionBook(version)
	}
	return err
}

// setVersionBook sets the state's book to a version's. That still has the backlog from
// before its cycle, so the cycle's row brings it up to date, if there is one yet.
func (s *State) setVersionBook(version *events.Version) {
	s.Book = version.Book
	if cycle := int(version.Cycle()); cycle < len(s.Rows) {
		s.Book.Settle(&s.Rows[cycle].Output)
	}
}

// readStock sets the state's stock from inventory's latest event. It reports whether
// that stock is in the open period.
func (p *Plan) readStock(ctx context.Context, s *State) (aligned bool, err error) {
	payload, err := p.lastPayload(ctx, events.AllOf("inventory"))
	switch event := payload.(type) {
	case *events.StockMoved:
		s.Stock = event.Stock
		return event.Cycle == s.Open, nil
	case *events.PeriodBuilt:
		s.Stock = event.After()
		return event.Cycle+1 == s.Open, nil
	case *events.BacklogLeft:
		s.Stock = supply.Stock{Opening: event.Output.Stock}
		return event.Cycle+1 == s.Open, nil
	}
	return false, err
}
