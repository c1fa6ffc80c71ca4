package bus

import (
	"context"
	"crypto/rand"
	"maps"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
)

const (
	replicasPrefix = "timefence.replicas."
	leavingMark    = "-"

	heartbeat = 500 * time.Millisecond
	// silence is how long a replica that is not heard keeps its partitions.
	silence = 3 * time.Second
)

// replicas are the processes that run one consumer. Each announces itself, and
// takes its share of the partitions by its rank among those that it hears.
//
// That only spreads the work. Two that disagree are kept apart by JetStream,
// which delivers a partition to one pinned client, and fences every write.
type replicas struct {
	conn    *nats.Conn
	subject string
	self    string

	mu    sync.Mutex
	heard map[string]time.Time
	// changed is closed, and replaced, when a replica comes or goes.
	changed chan struct{}
}

func (b *Bus) newReplicas(consumer string) *replicas {
	return &replicas{
		conn: b.conn, subject: replicasPrefix + consumer, self: rand.Text(),
		heard: map[string]time.Time{}, changed: make(chan struct{}),
	}
}

// join announces this replica and listens to the others, until leave is called.
func (r *replicas) join() (leave func(), err error) {
	subscription, err := r.conn.Subscribe(r.subject, func(msg *nats.Msg) { r.hear(string(msg.Data)) })
	if err != nil {
		return nil, unavailable(err)
	}
	ctx, cancel := context.WithCancel(context.Background())
	var beating sync.WaitGroup
	beating.Go(func() {
		for r.say(r.self); pause(ctx, heartbeat) == nil; r.say(r.self) {
			r.forgetSilent()
		}
	})
	return sync.OnceFunc(func() {
		_ = subscription.Unsubscribe() // it fails only on a closed connection
		cancel()
		beating.Wait()
		r.say(leavingMark + r.self)
	}), nil
}

// say reports no error: to the others, a replica that cannot speak is gone.
func (r *replicas) say(text string) { _ = r.conn.Publish(r.subject, []byte(text)) }

func (r *replicas) hear(text string) {
	id, leaving := strings.CutPrefix(text, leavingMark)
	if id == r.self {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	_, known := r.heard[id]
	if r.heard[id] = time.Now(); leaving {
		delete(r.heard, id)
	} else if known {
		return
	} else {
		r.say(r.self) // so that the newcomer need not wait for a heartbeat
	}
	r.signal()
}

func (r *replicas) forgetSilent() {
	r.mu.Lock()
	defer r.mu.Unlock()
	before := len(r.heard)
	maps.DeleteFunc(r.heard, func(_ string, last time.Time) bool { return time.Since(last) > silence })
	if len(r.heard) < before {
		r.signal()
	}
}

// signal needs the lock.
func (r *replicas) signal() {
	close(r.changed)
	r.changed = make(chan struct{})
}

// await waits until a partition is this replica's, or until it is not. It
// reports false if the context ends first.
func (r *replicas) await(ctx context.Context, partition int, ours bool) bool {
	for ctx.Err() == nil {
		r.mu.Lock()
		rank := 0
		for id := range r.heard {
			if id < r.self {
				rank++
			}
		}
		dealt, changed := partition%(len(r.heard)+1) == rank, r.changed
		r.mu.Unlock()
		if dealt == ours {
			return true
		}
		select {
		case <-changed:
		case <-ctx.Done():
		}
	}
	return false
}
