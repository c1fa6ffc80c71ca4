package kpi

import (
	"context"
	"fmt"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/nervousness"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
)

// Version is what the history holds.
type Version = nervousness.Version

// versionTopics carry a plan's own versions, or another system's.
var versionTopics = []events.Topic{events.HorizonVersion, events.KPIVersion}

func versionOf(record *bus.Record) (Version, error) {
	payload, err := record.Payload()
	switch event := payload.(type) {
	case *events.OutsideVersion:
		return event.Version, nil
	case *events.Version:
		t := event.Cycle()
		return Version{
			Cycle: t, Name: event.Period, First: t, Periods: event.Periods, Frozen: min(int(event.Book.Unfrozen-t), len(event.Plan)),
			Plan: event.Plan, Expected: event.Expected, Forecast: event.Book.Forecast.Span(t, t+engine.Period(len(event.Plan))),
			Cuts: event.Cuts, Causes: event.Causes, ChurnWeight: event.ChurnWeight,
		}, nil
	}
	return Version{}, err
}

// Store keeps plan versions. It may lose any of them at any time.
type Store interface {
	// Put stores versions by their cycle. Doing so again changes nothing.
	Put(ctx context.Context, plan string, versions ...Version) error
	// Get returns, in order, those that it has of the cycles from … to−1.
	Get(ctx context.Context, plan string, from, to engine.Period) ([]Version, error)
}

// History is the plan versions in a store, backed by the log.
type History struct {
	Bus   *bus.Bus
	Store Store
}

// Projection returns the consumer that writes every version to the store. It
// is apart from the ledger's, which therefore never waits for the store.
func (h History) Projection() bus.Projection {
	return bus.Projection{
		Name:  "kpi-history",
		Reads: versionTopics,
		Write: func(ctx context.Context, record *bus.Record) error {
			version, err := versionOf(record)
			if err != nil {
				return err
			}
			return h.Store.Put(ctx, record.Plan, version)
		},
	}
}

// Versions returns those of the cycles from … to−1, which must all be closed.
// Where the store lacks any, or is down, they come from the log, and the store
// is filled again.
func (h History) Versions(ctx context.Context, plan string, from, to engine.Period) ([]Version, error) {
	if from >= to {
		return nil, nil
	}
	stored, storeErr := h.Store.Get(ctx, plan, from, to)
	if storeErr == nil && len(stored) == int(to-from) {
		return stored, nil
	}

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
	if from < 0 || int(to) > len(all) {
		return nil, fmt.Errorf("plan %s has %d versions, not those from %d to %d", plan, len(all), from, to-1)
	}
	if storeErr == nil {
		storeErr = h.Store.Put(ctx, plan, all...)
	}
	if storeErr != nil {
		h.Bus.Logger().WarnContext(ctx, "version history was read from the log", "plan", plan, "error", storeErr)
	}
	return all[from:to], nil
}
