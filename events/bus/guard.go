package bus

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/internal/role"
)

const (
	// guardInterval is how often the guard reads new entries, and renews the mark.
	guardInterval = time.Second
	// scanInterval is how often all stored messages are read while NATS runs.
	scanInterval = 24 * time.Hour
	// scanPatience is how long the plans wait for the scan that follows a start of NATS.
	// After that they go on beside it, but the bus is not [Bus.Sound] until it ends.
	scanPatience = time.Second
	// rebuildRetry is how often the guard takes up a rebuild that has failed, or whose
	// process has died.
	rebuildRetry = 30 * time.Second
)

// guard is the state of the goroutine that watches the stored data for losses. Every
// process has one. Several may find one loss, and the first to record it mends it.
type guard struct {
	ctx     context.Context
	stop    context.CancelFunc
	running sync.WaitGroup
	// suspects takes the names of the plans in whose logs a reader has met a problem.
	suspects chan string
	// doubt is set while the stored data is not known to be sound, and says why.
	doubt atomic.Pointer[error]
}

// startGuard starts the guard, and gives it a moment to open the first session. It does
// not wait for a long check, during which a process must still answer its probes.
func (b *Bus) startGuard(ctx context.Context) error {
	if err := b.addOwnSubjects(ctx); err != nil {
		return err
	}
	g := &b.guard
	g.ctx, g.stop = context.WithCancel(context.WithoutCancel(ctx))
	g.suspects = make(chan string, 64)
	s := newSession(g.ctx, nil)
	b.session.Store(s)
	if b.config.Scratch {
		s.open()
		return nil
	}
	if err := b.load(ctx, s); err != nil {
		return err
	}
	if _, err := b.Watch("*", role.ChangeTopic, b.hearOfChange); err != nil { // it ends with the connection
		return err
	}
	disconnected := b.conn.StatusChanged(nats.RECONNECTING)
	g.running.Go(func() { b.endSessionsOn(disconnected) })
	g.running.Go(b.runGuard)
	_, _ = b.awaitSession(ctx)
	return nil
}

// stopGuard stops the guard, and leaves a mark of all that this process has done.
func (b *Bus) stopGuard() {
	if b.guard.stop == nil {
		return
	}
	if s := b.session.Load(); s.isOpen() && !b.config.Scratch && b.conn.IsConnected() {
		ctx, cancel := context.WithTimeout(s.ctx, time.Second)
		defer cancel()
		_ = b.renewMark(ctx, s, true) // an older mark only makes the next start do a little more
	}
	b.guard.stop()
	b.guard.running.Wait()
}

// addOwnSubjects makes the streams take the subjects of copies and generations.
func (b *Bus) addOwnSubjects(ctx context.Context) error {
	for stream, wanted := range map[string][]string{
		factStream:  {copySubjects(factStream) + ">", logPrefix + "*.*." + string(generationTopic)},
		eventStream: {copySubjects(eventStream) + ">"},
	} {
		info, err := b.streamInfo(ctx, stream)
		if err != nil {
			return err
		}
		if slices.Contains(info.Config.Subjects, wanted[0]) {
			continue
		}
		info.Config.Subjects = append(info.Config.Subjects, wanted...)
		if _, err := b.js.UpdateStream(ctx, info.Config); err != nil {
			return fmt.Errorf("add subjects to %s: %w", stream, Unavailable(err))
		}
	}
	return nil
}

// hearOfChange reads a plan's new generation as soon as that is announced. If it fails,
// the guard's next round does so.
func (b *Bus) hearOfChange(plan string, _ events.Topic) {
	s := b.session.Load()
	_ = b.refreshPlan(s.ctx, s.catalog.Load(), plan)
}

func (b *Bus) endSessionsOn(disconnected <-chan nats.Status) {
	for {
		select {
		case <-disconnected:
			b.endSession(b.session.Load())
		case <-b.guard.ctx.Done():
			return
		}
	}
}

// runGuard checks and then watches one session after another, until the bus closes.
func (b *Bus) runGuard() {
	for b.guard.ctx.Err() == nil {
		s := b.session.Load()
		b.setDoubt(errChecking)
		err := b.checkAtStart(s)
		if err == nil {
			b.setDoubt(nil)
			s.open()
			b.watch(s)
			continue
		}
		if s.ctx.Err() == nil && b.conn.IsConnected() {
			b.setDoubt(fmt.Errorf("the stored data cannot be checked: %w", err))
			b.config.Logger.Warn("the stored data cannot be checked; trying again", "error", err)
			_ = sleep(s.ctx, guardInterval)
		}
		_ = sleep(s.ctx, minBackoff)
	}
}

func (b *Bus) setDoubt(err error) { b.guard.doubt.Store(&err) }

// load reads a session's mark and catalog afresh. The mark comes first, so that the
// catalog has every incident that the mark has taken into account.
func (b *Bus) load(ctx context.Context, s *session) error {
	m, err := b.loadMark(ctx)
	if err != nil {
		return err
	}
	c := newCatalog()
	if err := b.refreshAll(ctx, c); err != nil {
		return err
	}
	s.catalog.Store(c)
	s.mark.Store(m)
	return nil
}

// checkAtStart makes sure that a session begins with data that is sound, or known not to be.
func (b *Bus) checkAtStart(s *session) error {
	if err := b.load(s.ctx, s); err != nil {
		return err
	}
	m := s.mark.Load()
	if m.Scanned.IsZero() {
		return b.investigate(s, m, true)
	}
	m, err := b.withJudgedFacts(s.ctx, m)
	if err != nil {
		return err
	}
	logs, err := b.readLogs(s.ctx)
	if err != nil {
		return err
	}
	err = b.checkMark(s.ctx, s, logs, m)
	switch {
	case errors.Is(err, errLoss):
		return b.investigate(s, m, true)
	case err != nil || m.Server == b.serverRun():
		return err
	}
	defer time.AfterFunc(scanPatience, s.open).Stop()
	return b.investigate(s, m, false)
}

// watch makes a round at intervals, and audits the plans that readers suspect, until the
// session ends.
func (b *Bus) watch(s *session) {
	rounds := time.NewTicker(guardInterval)
	defer rounds.Stop()
	progress := time.NewTicker(progressInterval)
	defer progress.Stop()
	rebuilds := time.NewTicker(rebuildRetry)
	defer rebuilds.Stop()
	incident := s.catalog.Load().incident().Number
	for {
		var err error
		select {
		case <-rounds.C:
			err = b.round(s, incident)
		case <-progress.C:
			err = b.renewMark(s.ctx, s, true) // the next round looks into any loss
		case plan := <-b.guard.suspects:
			err = b.followUp(s, plan)
		case <-rebuilds.C:
			b.rebuildAll(s)
		case <-s.ctx.Done():
			return
		}
		if err != nil && s.ctx.Err() == nil {
			b.config.Logger.Debug("the guard's round failed", "error", err)
		}
	}
}

// round learns what other processes have recorded, and renews the mark.
func (b *Bus) round(s *session, incident int) error {
	c := s.catalog.Load()
	if err := b.refreshAll(s.ctx, c); err != nil {
		return err
	}
	if c.incident().Number != incident {
		b.endSession(s)
		return nil
	}
	err := b.renewMark(s.ctx, s, false)
	if errors.Is(err, errLoss) {
		return b.investigateInDoubt(s)
	}
	if m := s.mark.Load(); err == nil && time.Since(m.Scanned) > scanInterval {
		return b.investigate(s, m, false)
	}
	return err
}

// followUp audits a plan that a reader suspects. Damage seldom strikes one plan alone, so
// if there is any, all the stored data is checked.
func (b *Bus) followUp(s *session, plan string) error {
	log, err := b.logIn(s, plan).refreshed(s.ctx)
	if err != nil || log.Damage != nil {
		return err
	}
	found, err := log.auditTwice(s.ctx, nil)
	if err != nil {
		return err
	}
	if found.sound() {
		s.filled.Clear()
		return nil
	}
	return b.investigateInDoubt(s)
}

// investigateInDoubt investigates a loss that has shown while the session was open. The
// doubt stays until an investigation succeeds.
func (b *Bus) investigateInDoubt(s *session) error {
	b.setDoubt(errChecking)
	if err := b.investigate(s, s.mark.Load(), true); err != nil {
		b.setDoubt(fmt.Errorf("stored messages are lost, and the loss cannot be recorded: %w", err))
		return err
	}
	b.setDoubt(nil)
	return nil
}

// suspect asks the guard to audit the plan, and returns the error for the reader that
// has met a problem in its log.
func (l *planLog) suspect(format string, args ...any) error {
	select {
	case l.bus.guard.suspects <- l.plan:
	default: // the guard is busy with others, and the reader will come again
	}
	return fmt.Errorf("%w: plan %s: %s; the stored data is being checked",
		ErrDamaged, l.plan, fmt.Sprintf(format, args...))
}

// Sound returns nil if the stored data has been checked, and nothing is known to be
// missing from it. Otherwise its error says what is missing, and what to do.
func (b *Bus) Sound() error {
	if doubt := b.guard.doubt.Load(); doubt != nil && *doubt != nil {
		return *doubt
	}
	s := b.session.Load()
	if !s.isOpen() {
		return errChecking
	}
	c := s.catalog.Load()
	problems := []error{c.incident().Err()}
	for _, plan := range c.names() {
		if damage := c.of(plan).Damage; damage != nil {
			problems = append(problems, damage)
		}
	}
	return errors.Join(problems...)
}
