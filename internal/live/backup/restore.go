package backup

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/base/fault"
)

// Restore adds the chosen plans of a backup to a store that has none of their names, and
// holds their clocks. It first reads the whole file, and checks that there is room.
//
// The plans appear together, in the last step. A restore that fails before that leaves
// no plan, and can be run again. If NATS needs several writes for that step, and they are
// cut short, running it again adds the plans that are missing.
//
// The error is of the kind [fault.Invalid] if the file fails [Choice.Check], and
// [fault.Conflict] if the store has one of the plans. By names who asks.
func (s Store) Restore(ctx context.Context, file io.Reader, choice Choice, by string) (*Contents, error) {
	// The backup is read twice, first to check it and then to copy it.
	temp, err := os.CreateTemp("", "timefence-restore-")
	if err != nil {
		return nil, err
	}
	defer os.Remove(temp.Name())
	defer temp.Close()
	size, err := io.Copy(temp, file)
	if err != nil {
		return nil, err
	}
	contents, err := choice.Check(io.NewSectionReader(temp, 0, size), s.CheckJob)
	if err != nil {
		return nil, err
	}

	r := &restorer{store: s, choice: choice, change: events.LogChanged{
		Kind:   events.Restored,
		At:     s.Twin.Now(),
		By:     by,
		Reason: "from the backup of " + contents.Taken.Format(time.RFC3339Nano),
	}}
	if err := r.begin(ctx, contents); err != nil {
		return nil, err
	}
	if err := s.Twin.Bus().CheckRoom(ctx, contents.factBytes, contents.eventBytes); err != nil {
		return nil, fmt.Errorf("nothing was restored: %w", err)
	}
	if err := r.copy(ctx, io.NewSectionReader(temp, 0, size)); err != nil {
		r.dropJobs(context.WithoutCancel(ctx))
		return nil, fmt.Errorf("nothing was restored: %w", err)
	}
	if err := s.Twin.Bus().Commit(ctx, r.change, slices.Collect(maps.Values(r.copiers))...); err != nil {
		return nil, fmt.Errorf("the restore did not finish, so run it again: %w", err)
	}
	contents.ClockHeld = s.closingByClock(ctx, contents.Plans)
	return contents, nil
}

// closingByClock returns those of some plans that have `close: auto`. It leaves out any
// that cannot be read, since the restore has succeeded all the same.
func (s Store) closingByClock(ctx context.Context, names []string) []string {
	var automatic []string
	for _, name := range names {
		plan, err := s.Twin.Plan(name)
		if err != nil {
			continue
		}
		if model, err := plan.Model(ctx); err == nil && model.Calendar.Close == engine.CloseAutomatically {
			automatic = append(automatic, name)
		}
	}
	return automatic
}

// restorer writes a backup's entries to a store, one plan after another.
type restorer struct {
	store  Store
	choice Choice
	change events.LogChanged
	// copiers holds a copier for each plan that is to be restored, by its new name.
	copiers map[string]*bus.Copier
	// withJobs is the set of the plans for which jobs have been stored.
	withJobs map[string]bool
}

// begin makes the copiers. It fails if a name is taken.
func (r *restorer) begin(ctx context.Context, contents *Contents) error {
	r.copiers, r.withJobs = map[string]*bus.Copier{}, map[string]bool{}
	var taken []string
	for _, plan := range contents.Plans {
		copier, err := r.store.Twin.Bus().Copy(ctx, plan)
		switch {
		case errors.Is(err, bus.ErrConflict):
			taken = append(taken, plan)
		case err != nil:
			return err
		default:
			r.copiers[plan] = copier
		}
	}
	for _, plan := range taken {
		if len(r.copiers) == 0 || !r.hasRestored(ctx, plan) {
			return fault.Conflict.Errorf("the server already has the plan %s, and a restore replaces nothing; "+
				"delete or rename that plan first, or restore only some plans, or one under another name", plan)
		}
	}
	return nil
}

// hasRestored reports whether a plan is known to come from the same backup.
func (r *restorer) hasRestored(ctx context.Context, plan string) bool {
	last, err := r.store.Twin.Bus().Last(ctx, plan, events.LogChange)
	if err != nil || last.Sequence == 0 {
		return false
	}
	change, err := bus.As[*events.LogChanged](&last)
	return err == nil && change.Kind == events.Restored && change.Reason == r.change.Reason
}

// copy copies the chosen plans of a backup that has passed its check.
func (r *restorer) copy(ctx context.Context, file io.Reader) error {
	var plan string
	var copier *bus.Copier // nil while a plan is passed over
	for e, err := range entries(file) {
		switch {
		case err != nil:
		case e.Kind == kindPlan:
			plan, copier = r.choice.nameOf(e.Plan), nil
			if r.choice.takes(e.Plan) {
				copier = r.copiers[plan]
			}
		case copier != nil && e.Kind == kindRecord:
			err = copier.Add(ctx, *e.record(plan))
		case copier != nil && e.Kind == kindJob:
			r.withJobs[plan] = true
			err = r.store.Jobs.Import(ctx, plan, e.data)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// dropJobs removes the jobs that a failed restore has stored. If that fails too, they stay
// unseen until they expire, or until the restore is run again.
func (r *restorer) dropJobs(ctx context.Context) {
	for plan := range r.withJobs {
		if err := r.store.Jobs.Drop(ctx, plan); err != nil {
			return
		}
	}
}
