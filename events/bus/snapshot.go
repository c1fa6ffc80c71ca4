package bus

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net"
	"strconv"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	// recordOverhead is the fixed cost of reading a record, counted as bytes. With
	// it, a tail of many small events also leads to a snapshot.
	recordOverhead = 1 << 10
	// idleTime is how long a plan must have had no input before a snapshot that is
	// due is saved.
	idleTime = 500 * time.Millisecond
	// overdueFactor says when a snapshot no longer waits for the plan to be idle:
	// once the tail is this many times the size at which the snapshot was due.
	overdueFactor = 8

	// slowestLoad is the rate, in bytes a second, below which loading a large
	// snapshot times out.
	slowestLoad = 4 << 20
	// fastestSave is the rate, in bytes a second, to which saving is held.
	fastestSave = 32 << 20
)

// snapshot is a fold at a point where all its events are stored. It only saves
// time: any snapshot, however old, or none, leads to the same state.
type snapshot struct {
	// Consumed is the sequence of the last input that was folded.
	Consumed uint64 `json:"consumed"`
	// Published is the sequence of the last event that the service published.
	Published uint64 `json:"published"`
	// Count is the number of published events, and so the id of the last one.
	Count uint64 `json:"count"`
	// Read holds the sequence of the last event that was folded from each other service.
	Read  map[string]uint64 `json:"read,omitzero"`
	State Fold              `json:"state"`
}

// snapshotName returns the name of a plan's snapshot in the object store. It
// includes the id of the logs, since the sequences mean nothing in other logs.
func (l *loop) snapshotName(plan string) string {
	return l.bus.ID() + "/" + l.service.Name + "/" + strconv.Itoa(l.service.Snapshot) + "/" + plan
}

// restore returns a plan's state as of its last snapshot. If there is none, or it
// cannot be read, restore returns the state of a plan without events.
func (l *loop) restore(ctx context.Context, log *planLog) *planState {
	p := l.emptyState(log)
	err := l.load(ctx, p)
	if err == nil || errors.Is(err, jetstream.ErrObjectNotFound) {
		return p
	}
	l.bus.config.Logger.WarnContext(ctx, "snapshot is unreadable; folding the whole log",
		"service", l.service.Name, "plan", log.plan, "error", err)
	return l.emptyState(log) // p may hold a part of the snapshot
}

func (l *loop) emptyState(log *planLog) *planState {
	return &planState{log: log, snapshot: snapshot{State: l.service.New(log.plan)}}
}

// snapshotLabel is stored with a snapshot. It changes when the plan's log is replaced,
// and when stored messages are lost, since their sequences may be given out again.
func (l *planLog) snapshotLabel() string {
	if l.ID == "" && l.incident == 0 {
		return ""
	}
	return l.ID + "/" + strconv.Itoa(l.incident)
}

// load decodes a plan's snapshot into its empty state. It deletes one of another log.
func (l *loop) load(ctx context.Context, p *planState) error {
	info, err := l.bus.snapshots.GetInfo(ctx, l.snapshotName(p.log.plan))
	if err != nil {
		return err
	}
	if info.Description != p.log.snapshotLabel() {
		return l.bus.snapshots.Delete(ctx, info.Name)
	}
	// The store's own timeout covers the whole object, however large. This one
	// grows with the size.
	timeout := requestTimeout + time.Duration(info.Size/slowestLoad)*time.Second
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	stored, err := l.bus.snapshots.Get(ctx, info.Name)
	if err != nil {
		return err
	}
	defer stored.Close()
	p.snapshotBytes = int(info.Size)
	if err := json.UnmarshalRead(stored, &p.snapshot); err != nil {
		return err
	}
	if p.State == nil {
		return errors.New("it holds no state")
	}
	return nil
}

// saveIfDue saves a snapshot of a plan if one is due.
//
// The tail is all that the plan has folded since its last snapshot. A snapshot is
// due once the tail is as large as both [Config.SnapshotAfter] and the last
// snapshot. That keeps the length of a restart, and the work of saving, in
// proportion to the size of the state.
//
// The plan can take no input while its state is being encoded. So a snapshot that
// is due waits until the plan is idle. A plan that is never idle is saved anyway
// once its tail has grown to overdueFactor times that size.
func (l *loop) saveIfDue(ctx context.Context, p *planState) {
	dueAt := max(l.bus.config.SnapshotAfter, p.snapshotBytes)
	if l.bus.config.Scratch || p.tailBytes < dueAt {
		return
	}
	if p.tailBytes/overdueFactor >= dueAt {
		l.save(ctx, p)
		return
	}
	l.saveWhenIdle(ctx, p)
}

// saveWhenIdle saves a snapshot after idleTime, unless the plan's next input calls
// cancelSave first.
func (l *loop) saveWhenIdle(ctx context.Context, p *planState) {
	waiting, cancel := context.WithCancel(ctx)
	done := make(chan struct{})
	p.cancelSave = func() {
		cancel()
		<-done
	}
	l.runner.background.Go(func() {
		defer close(done)
		defer cancel()
		if sleep(waiting, idleTime) == nil {
			l.save(ctx, p)
		}
	})
}

// save encodes a plan's state before it returns, and writes the result in the
// background. It does nothing while the plan's last snapshot is still being
// written. A failure is only logged, since the log holds all that is needed.
func (l *loop) save(ctx context.Context, p *planState) {
	name := l.snapshotName(p.log.plan)
	if _, busy := l.runner.saving.LoadOrStore(name, true); busy {
		return
	}
	log := p.log
	encoded := new(snapshotBuffer)
	err := json.MarshalWrite(encoded, &p.snapshot)
	p.tailBytes = 0
	p.snapshotBytes = encoded.size
	l.runner.background.Go(func() {
		defer l.runner.saving.Delete(name)
		if err == nil {
			// If the events behind the snapshot were lost, the mark must show it.
			err = l.bus.renewMark(ctx, log.session, false)
		}
		if err == nil {
			// The object store writes in chunks, and keeps the old snapshot until the
			// new one is complete.
			meta := jetstream.ObjectMeta{Name: name, Description: log.snapshotLabel()}
			_, err = l.bus.snapshots.Put(ctx, meta, encoded)
		}
		if err != nil && ctx.Err() == nil {
			l.bus.config.Logger.WarnContext(ctx, "snapshot was not saved", "error", fmt.Errorf("%s: %w", name, err))
		}
	})
}

// snapshotBuffer holds an encoded snapshot in pieces. Unlike a [bytes.Buffer], it
// never copies its contents in order to grow, and it frees each piece once that
// has been read.
type snapshotBuffer struct {
	pieces net.Buffers
	size   int
}

func (s *snapshotBuffer) Write(piece []byte) (int, error) {
	s.pieces = append(s.pieces, bytes.Clone(piece))
	s.size += len(piece)
	return len(piece), nil
}

// Read gives at most fastestSave bytes a second. The object store does not wait for
// the disk, so a large snapshot would otherwise pile up in NATS, ahead of the
// plans' own writes.
func (s *snapshotBuffer) Read(chunk []byte) (int, error) {
	n, err := s.pieces.Read(chunk)
	time.Sleep(time.Duration(n) * time.Second / fastestSave)
	return n, err
}
