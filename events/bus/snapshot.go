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

// recordOverhead is what reading any record costs, counted as bytes, so that a
// tail of many small events is cut short too.
const recordOverhead = 1 << 10

const (
	// lull is how long a plan must have had no input for a snapshot to be taken.
	lull = 500 * time.Millisecond
	// overdue is how many times longer the tail of a plan without lulls may grow.
	overdue = 8
)

// snapshot is a fold at a point where all its events are stored. It only saves
// time: any snapshot, however old, or none, leads to the same state.
type snapshot struct {
	// Consumed and Published are the sequences of the last input and output.
	Consumed  uint64 `json:"consumed"`
	Published uint64 `json:"published"`
	// Count is the number of outputs, and the id of the last.
	Count uint64 `json:"count"`
	State Fold   `json:"state"`
}

// snapshotName includes the log's id, since sequences mean nothing in another.
func (l *loop) snapshotName(plan string) string {
	return l.bus.ID() + "/" + l.service.Name + "/" + strconv.Itoa(l.service.Snapshot) + "/" + plan
}

// restore returns a plan's last snapshot, or else its empty state.
func (l *loop) restore(ctx context.Context, plan string) *planState {
	p := &planState{name: plan, snapshot: snapshot{State: l.service.New(plan)}}
	err := l.load(ctx, p)
	if err == nil && p.State == nil {
		err = errors.New("it holds no state")
	}
	if err != nil && !errors.Is(err, jetstream.ErrObjectNotFound) {
		l.bus.config.Logger.WarnContext(ctx, "snapshot is unreadable; folding the whole log", "service", l.service.Name, "plan", plan, "error", err)
		return &planState{name: plan, snapshot: snapshot{State: l.service.New(plan)}}
	}
	return p
}

func (l *loop) load(ctx context.Context, p *planState) error {
	info, err := l.bus.snapshots.GetInfo(ctx, l.snapshotName(p.name))
	if err != nil {
		return err
	}
	// The store's own timeout is for the whole object, however large.
	ctx, cancel := context.WithTimeout(ctx, requestTimeout+time.Duration(info.Size>>22)*time.Second)
	defer cancel()
	stored, err := l.bus.snapshots.Get(ctx, info.Name)
	if err != nil {
		return err
	}
	defer stored.Close()
	p.saved = int(info.Size)
	return json.UnmarshalRead(stored, &p.snapshot)
}

// saveIfDue saves a snapshot once the log's tail outweighs the last one. That
// keeps both the tail and the work of saving in proportion to the state.
//
// Encoding holds the plan up, so it waits for a lull, unless it is overdue.
func (l *loop) saveIfDue(ctx context.Context, p *planState) {
	switch due := max(l.bus.config.SnapshotAfter, p.saved); {
	case l.bus.config.Scratch || p.unsaved < due:
	case p.unsaved/overdue >= due:
		l.save(ctx, p)
	default:
		waiting, cancel := context.WithCancel(ctx)
		done := make(chan struct{})
		p.reclaim = func() { cancel(); <-done }
		l.runner.background.Go(func() {
			defer close(done)
			defer cancel()
			if pause(waiting, lull) == nil {
				l.save(ctx, p)
			}
		})
	}
}

func (l *loop) save(ctx context.Context, p *planState) {
	name := l.snapshotName(p.name)
	if _, busy := l.runner.saving.LoadOrStore(name, true); busy {
		return
	}
	data := new(spool)
	err := json.MarshalWrite(data, &p.snapshot)
	p.unsaved, p.saved = 0, data.size
	l.runner.background.Go(func() {
		defer l.runner.saving.Delete(name)
		if err == nil {
			// The object store writes it in chunks, and keeps the old one until then.
			_, err = l.bus.snapshots.Put(ctx, jetstream.ObjectMeta{Name: name}, data)
		}
		if err != nil && ctx.Err() == nil {
			l.bus.config.Logger.WarnContext(ctx, "snapshot was not saved", "error", fmt.Errorf("%s: %w", name, err))
		}
	})
}

// spool holds an encoded snapshot in pieces, so that it is never copied to grow,
// and lets go of each as it is read.
type spool struct {
	pieces net.Buffers
	size   int
}

func (s *spool) Write(piece []byte) (int, error) {
	s.pieces, s.size = append(s.pieces, bytes.Clone(piece)), s.size+len(piece)
	return len(piece), nil
}

// Read gives 32 MiB a second at most. The object store does not wait for the
// disk, so a large snapshot would pile up in NATS, ahead of the plans' own writes.
func (s *spool) Read(chunk []byte) (int, error) {
	n, err := s.pieces.Read(chunk)
	time.Sleep(time.Duration(n) * time.Second / (32 << 20))
	return n, err
}
