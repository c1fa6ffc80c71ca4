package backup

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"slices"

	"github.com/klauspost/compress/gzip"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/live/twin"
)

// Store is a server's plans and jobs, from which a backup is made or to which one is
// restored.
type Store struct {
	Twin     *twin.Twin
	Jobs     Jobs
	CheckJob JobCheck
}

// Jobs is the optimizer's record of ended jobs. To a backup each job is a JSON
// document, which only the optimizer can read.
type Jobs interface {
	// Export yields the documents of a plan's ended jobs, oldest first.
	Export(ctx context.Context, plan string) iter.Seq2[[]byte, error]
	// Import stores a job that Export gave.
	Import(ctx context.Context, plan string, document []byte) error
	// Drop removes all of a plan's jobs.
	Drop(ctx context.Context, plan string) error
}

// Write makes a backup, while the plans go on. It holds every fact that was
// acknowledged before the call. After an error the file lacks its last entry or its
// checksum, so [Check] refuses it.
//
// A damaged plan could not be restored, and must not keep the others from being saved.
// So it is left out, and the backup says why.
func (s Store) Write(ctx context.Context, file io.Writer) error {
	plans, err := s.plans(ctx)
	if err != nil {
		return err
	}
	packed := gzip.NewWriter(file)
	header := entry{Kind: kindHeader, Format: bus.Format, Time: s.Twin.Now().UTC()}
	if err := header.writeTo(packed); err != nil {
		return err
	}
	for _, plan := range plans {
		if err := s.writePlan(ctx, packed, plan); err != nil {
			return err
		}
	}
	if err := (entry{Kind: kindEnd}).writeTo(packed); err != nil {
		return err
	}
	return packed.Close()
}

// plans returns the sorted names of the store's plans. It leaves out facts that were
// published under a name that no plan can have.
func (s Store) plans(ctx context.Context) ([]string, error) {
	names, err := s.Twin.Bus().Plans(ctx, events.Facts)
	if err != nil {
		return nil, err
	}
	return slices.DeleteFunc(names, func(name string) bool { return events.CheckPlanName(name) != nil }), nil
}

// writePlan writes a plan's entry, and then its facts, its events and its jobs.
func (s Store) writePlan(ctx context.Context, w io.Writer, plan string) error {
	b := s.Twin.Bus()
	err := b.Audit(ctx, plan)
	if errors.Is(err, bus.ErrDamaged) {
		return entry{Kind: kindLeftOut, Plan: plan, data: []byte(err.Error())}.writeTo(w)
	}
	if err != nil {
		return err
	}
	generation := b.Standing(plan).Generation

	// The plan goes on meanwhile. The end of its events is fixed before its facts are
	// read, so that the backup holds the cause of every event.
	head, err := b.Head(ctx, plan)
	if err != nil {
		return err
	}
	var chain bus.Chain
	if err := (entry{Kind: kindPlan, Plan: plan}).writeTo(w); err != nil {
		return err
	}
	if err := s.writeRecords(ctx, w, &chain, plan, events.Facts, math.MaxUint64); err != nil {
		return err
	}
	if err := s.writeRecords(ctx, w, &chain, plan, events.AllOf("*"), head); err != nil {
		return err
	}
	if b.Standing(plan).Generation != generation {
		return fmt.Errorf("plan %s was reopened, renamed or deleted meanwhile", plan)
	}
	return s.writeJobs(ctx, w, plan)
}

// writeRecords writes a plan's records of a topic, up to and including a sequence.
// It fails if they do not continue a chain, as a restore would.
func (s Store) writeRecords(
	ctx context.Context, w io.Writer, chain *bus.Chain, plan string, topic events.Topic, last uint64,
) error {
	for record, err := range s.Twin.Bus().Read(ctx, plan, 0, topic) {
		if err != nil {
			return err
		}
		if record.Sequence > last {
			continue
		}
		if err := chain.Add(&record); err != nil {
			return fmt.Errorf("plan %s: %w", plan, err)
		}
		e := entry{
			Kind:     kindRecord,
			Time:     record.Stored,
			Topic:    record.Topic,
			Sequence: record.Sequence,
			Cause:    record.Cause,
			data:     record.Data,
		}
		if err := e.writeTo(w); err != nil {
			return err
		}
	}
	return nil
}

func (s Store) writeJobs(ctx context.Context, w io.Writer, plan string) error {
	for document, err := range s.Jobs.Export(ctx, plan) {
		if err != nil {
			return err
		}
		if err := (entry{Kind: kindJob, data: document}).writeTo(w); err != nil {
			return err
		}
	}
	return nil
}
