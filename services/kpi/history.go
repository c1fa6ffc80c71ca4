package kpi

import (
	"context"
	"fmt"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/nervousness"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
)

// Version is one plan version, as the history holds it.
type Version = nervousness.Version

// versionTopics carry a plan's own versions, or another system's.
var versionTopics = []events.Topic{events.HorizonVersion, events.KPIVersion}

// versionOf decodes a record of one of the versionTopics.
func versionOf(record *bus.Record) (Version, error) {
	payload, err := record.Payload()
	if err != nil {
		return Version{}, err
	}
	switch event := payload.(type) {
	case *events.OutsideVersion:
		return event.Version, nil
	case *events.Version:
		return ownVersion(event), nil
	}
	return Version{}, nil
}

// ownVersion returns what the history keeps of a version that horizon has made.
func ownVersion(event *events.Version) Version {
	cycle := event.Cycle()
	length := len(event.Plan)
	return Version{
		Cycle:       cycle,
		Name:        event.Period,
		First:       cycle,
		Periods:     event.Periods,
		Frozen:      min(int(event.Book.Unfrozen-cycle), length),
		Plan:        event.Plan,
		Expected:    event.Expected,
		Forecast:    event.Book.Forecast.Span(cycle, cycle+engine.Period(length)),
		Cuts:        event.Cuts,
		Causes:      event.Causes,
		ChurnWeight: event.ChurnWeight,
	}
}

// forgetter is a [Store] that can remove all that it has of a plan.
type forgetter interface {
	Forget(ctx context.Context, plan string) error
}

// Store keeps plan versions. It may lose any of them at any time.
//
// Once a plan's log has been replaced, the name that the store is given for it ends in a
// colon and the id of that log. If the store has a method Forget, like that of
// [MemoryStore], it is told to remove what it has under the name before.
type Store interface {
	// Put stores versions by their cycle. Doing so again changes nothing.
	Put(ctx context.Context, plan string, versions ...Version) error
	// Get returns the versions of the cycles from … to−1, in order. It leaves out
	// any that it does not have, which is no error.
	Get(ctx context.Context, plan string, from, to engine.Period) ([]Version, error)
}

// History gives access to the versions of every plan. It uses the store as a cache
// of the bus's log.
type History struct {
	Bus   *bus.Bus
	Store Store
}

// Projection returns the consumer that writes every version to the store. It
// runs apart from [Service], so that the ledger never waits for the store.
func (h History) Projection() bus.Projection {
	return bus.Projection{
		Name:  "kpi-history",
		Reads: append(slices.Clip(versionTopics), events.LogChange),
		Write: func(ctx context.Context, record *bus.Record) error {
			if record.Topic == events.LogChange {
				return h.forgetReplaced(ctx, record)
			}
			version, err := versionOf(record)
			if err != nil {
				return err
			}
			return h.Store.Put(ctx, storeKey(record.Plan, record.Generation), version)
		},
	}
}

// storeKey returns the name under which a store keeps the versions of one generation of a
// plan's log. Another generation may have other versions of the same cycles.
func storeKey(plan, generation string) string {
	if generation == "" {
		return plan
	}
	return plan + ":" + generation
}

// forgetReplaced removes the versions of a log that has been replaced, if the store can.
func (h History) forgetReplaced(ctx context.Context, record *bus.Record) error {
	store, canForget := h.Store.(forgetter)
	if !canForget {
		return nil
	}
	change, err := bus.As[*events.LogChanged](record)
	if err != nil {
		return err
	}
	return store.Forget(ctx, storeKey(record.Plan, change.Replaces))
}

// Versions returns the versions of the cycles from … to−1. If the store lacks any,
// they all come from the log, and the store is filled again.
//
// If the store is down, that is only logged, and the versions come from the log too.
// Versions fails if one of the cycles is not closed, or if the log cannot be read,
// in which case the error may wrap [bus.ErrUnavailable].
func (h History) Versions(ctx context.Context, plan string, from, to engine.Period) ([]Version, error) {
	if from >= to {
		return nil, nil
	}
	generation := h.Bus.Standing(plan).Generation
	key := storeKey(plan, generation)
	stored, storeErr := h.Store.Get(ctx, key, from, to)
	if storeErr == nil && len(stored) == int(to-from) {
		return stored, nil
	}

	all, err := h.readLog(ctx, plan)
	if err != nil {
		return nil, err
	}
	if from < 0 || int(to) > len(all) {
		return nil, fmt.Errorf("plan %s has %d versions, not those from %d to %d", plan, len(all), from, to-1)
	}
	if storeErr == nil && h.Bus.Standing(plan).Generation == generation {
		storeErr = h.Store.Put(ctx, key, all...)
	}
	if storeErr != nil {
		h.Bus.Logger().WarnContext(ctx, "version history was read from the log", "plan", plan, "error", storeErr)
	}
	return all[from:to], nil
}

// readLog returns all of a plan's versions, so that each is at the index of its cycle.
func (h History) readLog(ctx context.Context, plan string) ([]Version, error) {
	var all []Version
	for record, err := range h.Bus.Read(ctx, plan, 0, versionTopics...) {
		if err != nil {
			return nil, err
		}
		version, err := versionOf(&record)
		if err != nil {
			return nil, err
		}
		all = append(all, version)
	}
	return all, nil
}
