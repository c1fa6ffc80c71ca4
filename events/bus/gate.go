package bus

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	// A gate measures the spaces again after measureInterval, or sooner once its writer
	// has used one part in measureParts of the room that was left. The part is small
	// because facts lead to events, and other processes write too.
	measureInterval = time.Second
	measureParts    = 32
	// measureTimeout bounds how long measuring can hold up a write.
	measureTimeout = time.Second

	// suspicionTime is how long an outside server counts as full after a failed write,
	// if nothing shows otherwise. Only another write can tell, and a process that is
	// not ready may be sent none.
	suspicionTime = time.Minute
)

// gate stands before the writer of one log. It refuses facts that would use up the
// services' reserve, and remembers when NATS had no room for a write. A nil gate
// admits everything.
type gate struct {
	bus *Bus
	// log is factSpace or eventSpace.
	log spaceKind

	// Only the writer's goroutine uses these two. allowance is how many more bytes
	// may pass before the spaces are measured again.
	measured  time.Time
	allowance int64

	mu sync.Mutex
	// failed is the last write, if it failed for lack of room.
	failed *failedWrite
}

// failedWrite is a write for which NATS had no room.
type failedWrite struct {
	place spaceKind
	bytes int64

	// The other fields matter only for serverSpace, which cannot be measured.
	symptom    string
	at         time.Time
	reconnects uint64
	// logEnd is the log's last sequence when it was first read after the failure.
	logEnd *uint64
}

// admit returns an error if a commit of some bytes must not be tried.
func (g *gate) admit(bytes int64) error {
	if g == nil {
		return nil
	}
	if server := g.bus.server; server != nil {
		d, known := server.checkDisk()
		// A batch is on the disk twice while it is committed.
		tooLittle := d.Free-2*bytes < diskFloor
		if known && (tooLittle || g.log == factSpace && d.space(0).Full) {
			return d.space(0).refusal()
		}
	}
	if g.log != factSpace {
		return nil
	}
	g.allowance -= bytes
	if g.allowance > 0 && time.Since(g.measured) < measureInterval {
		return nil
	}
	return g.checkReserves()
}

// checkReserves measures the spaces, and fails if one is down to its reserve.
func (g *gate) checkReserves() error {
	ctx, cancel := context.WithTimeout(context.Background(), measureTimeout)
	defer cancel()
	spaces, _ := g.bus.Spaces(ctx) // if NATS does not answer, the write itself will say so
	g.measured = time.Now()
	g.allowance = math.MaxInt64
	for _, s := range spaces {
		if s.kind != eventSpace && s.kind != accountSpace && s.kind != diskSpace {
			continue // it has no reserve, and NATS itself refuses at its limit
		}
		g.allowance = min(g.allowance, s.room()/measureParts)
		if s.room() < minRoom {
			g.allowance = 0
			return s.refusal()
		}
	}
	return nil
}

// send calls publish, which stores some messages. If NATS has no room for them, the
// error says which place is full and what to do. Any other error is returned as it is.
func (g *gate) send(messages []*nats.Msg, publish func() error) error {
	if g == nil {
		return publish()
	}
	reconnects := g.bus.conn.Stats().Reconnects
	err := publish()
	if err == nil {
		g.remember(nil)
		return nil
	}
	failed := g.diagnose(err)
	if failed == nil {
		return err
	}
	failed.bytes = storedSize(messages)
	failed.at = time.Now()
	failed.reconnects = reconnects
	g.remember(failed)

	ctx, cancel := context.WithTimeout(context.Background(), measureTimeout)
	defer cancel()
	spaces, _ := g.bus.Spaces(ctx) // without them, NATS's own error must do
	if i := slices.IndexFunc(spaces, failed.concerns); i >= 0 {
		return spaces[i].refusal()
	}
	return err
}

// diagnose returns nil unless a write's error is a sign of a full place.
func (g *gate) diagnose(err error) *failedWrite {
	switch {
	case isStreamFull(err):
		return &failedWrite{place: g.log}
	case hasCode(err, codeAccountFull):
		return &failedWrite{place: accountSpace}
	case hasCode(err, codeServerFull):
		return &failedWrite{place: serverSpace, symptom: "it refuses writes for lack of resources"}
	}
	// A single server whose disk has run out answers everything but writes. In a
	// cluster, an election is the likelier cause of silence.
	timedOut := errors.Is(err, context.DeadlineExceeded) || errors.Is(err, nats.ErrTimeout)
	if timedOut && g.bus.server == nil && g.bus.conn.ConnectedClusterName() == "" {
		return &failedWrite{place: serverSpace, symptom: "it answers, but does not confirm writes"}
	}
	return nil
}

func (g *gate) remember(failed *failedWrite) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.failed = failed
}

// concerns reports whether a space is the one that had no room for the write.
func (f *failedWrite) concerns(s Space) bool {
	// An embedded server guards its disk by a limit on the account.
	return s.kind == f.place || f.place == accountSpace && s.kind == diskSpace
}

// addRefusal marks a space as full if the last write failed there, and would again.
// A log can be too full for an import, and still have room for a single fact.
func (g *gate) addRefusal(spaces []Space, log *jetstream.StreamInfo) []Space {
	g.mu.Lock()
	defer g.mu.Unlock()
	failed := g.failed
	if failed == nil {
		return spaces
	}
	i := slices.IndexFunc(spaces, failed.concerns)
	if failed.place != serverSpace {
		if i >= 0 && failed.bytes > spaces[i].room()+spaces[i].reserve {
			spaces[i].Low, spaces[i].Full = true, true
		}
		return spaces
	}

	if failed.logEnd == nil {
		failed.logEnd = &log.State.LastSeq
	}
	storedSince := log.State.LastSeq > *failed.logEnd
	mayHaveRestarted := g.bus.conn.Stats().Reconnects != failed.reconnects
	if storedSince || mayHaveRestarted || time.Since(failed.at) > suspicionTime {
		g.failed = nil
		return spaces
	}
	if i >= 0 {
		return spaces // the other log's gate has reported it
	}
	server := Space{Name: serverSpace.name, Low: true, Full: true, kind: serverSpace, symptom: failed.symptom}
	return append(spaces, server)
}

// storedSize returns at least the bytes that NATS counts for some messages.
func storedSize(messages []*nats.Msg) int64 {
	// This covers NATS's framing, the stored subject's prefix, and a batch's headers.
	const overhead = 128
	var size int64
	for _, message := range messages {
		size += int64(message.Size()) + overhead
	}
	return size
}
