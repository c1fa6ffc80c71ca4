package bus

import (
	"context"
	"crypto/rand"
	"maps"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
)

const (
	// A replica publishes its id on replicasPrefix, the format and its consumer's
	// name. The format keeps it from sharing partitions with an older release, which
	// gets no messages. When it stops, it publishes the id once more, after leavingMark.
	replicasPrefix = "timefence.replicas."
	leavingMark    = "-"

	heartbeatInterval = 500 * time.Millisecond
	// maxSilence is how long a replica keeps its partitions without a heartbeat.
	maxSilence = 3 * time.Second
)

// replicas tracks the processes that run one consumer. Each of them announces
// itself, and takes its share of the partitions by the rank of its id among those
// that it hears.
//
// That only spreads the work, and safety does not depend on it. If two replicas
// claim one partition, JetStream still delivers it to one pinned client, and fences
// every write.
type replicas struct {
	conn    *nats.Conn
	subject string
	// self is this replica's random id.
	self string

	mu sync.Mutex
	// lastHeard holds the time of each other replica's last heartbeat, by its id.
	lastHeard map[string]time.Time
	// changed is closed, and replaced, when a replica comes or goes.
	changed chan struct{}
}

func (b *Bus) newReplicas(consumer string) *replicas {
	return &replicas{
		conn:      b.conn,
		subject:   replicasPrefix + strconv.Itoa(Format) + "." + consumer,
		self:      rand.Text(),
		lastHeard: map[string]time.Time{},
		changed:   make(chan struct{}),
	}
}

// join announces this replica and listens to the others, until leave is called.
func (r *replicas) join() (leave func(), err error) {
	subscription, err := r.conn.Subscribe(r.subject, func(msg *nats.Msg) { r.receive(string(msg.Data)) })
	if err != nil {
		return nil, Unavailable(err)
	}
	ctx, cancel := context.WithCancel(context.Background())
	var heartbeats sync.WaitGroup
	heartbeats.Go(func() {
		r.announce(r.self)
		for sleep(ctx, heartbeatInterval) == nil {
			r.forgetSilent()
			r.announce(r.self)
		}
	})
	return sync.OnceFunc(func() {
		_ = subscription.Unsubscribe() // it fails only on a closed connection
		cancel()
		heartbeats.Wait()
		r.announce(leavingMark + r.self)
	}), nil
}

// announce publishes a text to all replicas. An error needs no remedy: the others
// treat a replica that they do not hear as gone.
func (r *replicas) announce(text string) { _ = r.conn.Publish(r.subject, []byte(text)) }

// receive takes in an announcement.
func (r *replicas) receive(text string) {
	id, leaving := strings.CutPrefix(text, leavingMark)
	if id == r.self {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if leaving {
		delete(r.lastHeard, id)
		r.signalChange()
		return
	}
	_, known := r.lastHeard[id]
	r.lastHeard[id] = time.Now()
	if !known {
		r.announce(r.self) // so that the newcomer need not wait for a heartbeat
		r.signalChange()
	}
}

// forgetSilent drops the replicas whose heartbeats have stopped.
func (r *replicas) forgetSilent() {
	r.mu.Lock()
	defer r.mu.Unlock()
	before := len(r.lastHeard)
	maps.DeleteFunc(r.lastHeard, func(_ string, last time.Time) bool { return time.Since(last) > maxSilence })
	if len(r.lastHeard) < before {
		r.signalChange()
	}
}

// signalChange wakes all who wait for a partition. The caller must hold the lock.
func (r *replicas) signalChange() {
	close(r.changed)
	r.changed = make(chan struct{})
}

// owns reports whether a partition is this replica's. It also returns a channel
// that is closed when the answer may have changed.
func (r *replicas) owns(partition int) (owned bool, changed <-chan struct{}) {
	r.mu.Lock()
	defer r.mu.Unlock()
	rank := 0
	for id := range r.lastHeard {
		if id < r.self {
			rank++
		}
	}
	count := len(r.lastHeard) + 1
	return partition%count == rank, r.changed
}

// awaitGain waits until a partition is this replica's. It reports false if the
// context ends first.
func (r *replicas) awaitGain(ctx context.Context, partition int) bool {
	return r.awaitOwnership(ctx, partition, true)
}

// awaitLoss waits until a partition is another replica's, or the context ends.
func (r *replicas) awaitLoss(ctx context.Context, partition int) {
	r.awaitOwnership(ctx, partition, false)
}

func (r *replicas) awaitOwnership(ctx context.Context, partition int, want bool) bool {
	for ctx.Err() == nil {
		owned, changed := r.owns(partition)
		if owned == want {
			return true
		}
		select {
		case <-changed:
		case <-ctx.Done():
		}
	}
	return false
}
