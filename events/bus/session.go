package bus

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
)

// session is a stretch of time in which the logs only grow. It ends when the connection
// breaks, since NATS may come back with less than it had, and when a loss is found. All
// that was folded from the logs is then dropped.
//
// A session begins closed. Nothing reads or writes a plan until the guard has checked
// the stored data, and opened it.
type session struct {
	number int
	ctx    context.Context
	end    context.CancelFunc
	// opened is closed by open.
	opened chan struct{}
	open   func()

	// The guard reads these two afresh before it opens the session.
	catalog atomic.Pointer[catalog]
	mark    atomic.Pointer[mark]
	// marking allows one renewal of the mark at a time.
	marking sync.Mutex
	// filled is the set of the subjects that are known to have a message.
	filled sync.Map
}

// newSession returns the session that follows another, or the first one after nil.
func newSession(ctx context.Context, before *session) *session {
	s := &session{opened: make(chan struct{})}
	s.ctx, s.end = context.WithCancel(ctx)
	s.open = sync.OnceFunc(func() { close(s.opened) })
	if before == nil {
		s.catalog.Store(newCatalog())
		s.mark.Store(new(mark))
		return s
	}
	s.number = before.number + 1
	s.catalog.Store(before.catalog.Load())
	s.mark.Store(before.mark.Load())
	return s
}

func (s *session) isOpen() bool {
	select {
	case <-s.opened:
		return s.ctx.Err() == nil
	default:
		return false
	}
}

// endSession replaces a session by a new one, unless that has been done.
func (b *Bus) endSession(s *session) {
	next := newSession(b.guard.ctx, s)
	if !b.session.CompareAndSwap(s, next) {
		next.end()
	}
	s.end()
}

var errChecking = fmt.Errorf("%w: the stored data is being checked; try again shortly", ErrUnavailable)

// awaitSession returns the present session once it is open. Every error wraps
// [ErrUnavailable].
func (b *Bus) awaitSession(ctx context.Context) (*session, error) {
	if s := b.session.Load(); s.isOpen() {
		return s, nil
	}
	timeout := time.NewTimer(requestTimeout)
	defer timeout.Stop()
	for b.conn.IsConnected() && b.guard.ctx.Err() == nil {
		s := b.session.Load()
		select {
		case <-s.opened:
			if s.isOpen() {
				return s, nil
			}
		case <-s.ctx.Done():
		case <-timeout.C:
			return nil, errChecking
		case <-ctx.Done():
			return nil, Unavailable(ctx.Err())
		}
	}
	return nil, Unavailable(nats.ErrReconnectBufExceeded)
}
