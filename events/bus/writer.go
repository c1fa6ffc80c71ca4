package bus

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/synadia-io/orbit.go/jetstreamext"

	"github.com/timefence/timefence/internal/base/fault"
)

const (
	// An atomic batch costs about as many syncs to disk as ten single messages,
	// and writes its bytes twice. So it is used only for at least minBatchMessages
	// whose average size is at most maxAverageBytes.
	minBatchMessages = 12
	maxAverageBytes  = 64 << 10

	// maxBatchMessages is NATS's default limit on an atomic batch.
	maxBatchMessages = 1000
	// A commit takes no further group once it has passed maxBatchBytes. Those who
	// build a long group end it at about maxGroupBytes.
	maxBatchBytes = 4 << 20
	maxGroupBytes = maxBatchBytes / 2

	// maxQueuedBytes is the backlog above which further writes are refused at once.
	maxQueuedBytes = 128 << 20
	// headerRoom is the part of NATS's limit on a message that is kept for headers.
	headerRoom = 1 << 10
)

// errFenced says that another process has published for the same service and
// plan since this one last read the log.
var errFenced = errors.New("another writer has moved the plan on")

// errNoBatch says that some messages were not stored, and must go in another way than
// as one atomic batch.
var errNoBatch = errors.New("the messages cannot go as one batch")

// writer commits groups to one stream. The groups that arrive while one commit is
// on its way to disk go out together in the next, so no write waits for a timer.
type writer struct {
	js jetstream.JetStream
	// gate, if set, keeps the writes within the room that there is.
	gate *gate
	// merge, if set, may join the groups of a commit into fewer.
	merge    func([]*group) []*group
	compress bool
	// lowerBatchLimit is 0 until the server refuses a batch as too long.
	lowerBatchLimit atomic.Int64

	mu          sync.Mutex
	queue       []*group
	queuedBytes int
	// running says that a goroutine is working through the queue.
	running bool
}

// write stores a group, and returns the sequence of its last message. After an
// error, any number of its first messages may be stored. The end of the context
// ends the wait, but does not take the group out of the queue.
func (w *writer) write(ctx context.Context, g *group) (uint64, error) {
	if err := w.checkSizes(g); err != nil {
		return 0, err
	}
	done := make(chan writeResult, 1)
	g.waiters = append(g.waiters, done)
	if err := w.enqueue(g); err != nil {
		return 0, err
	}
	select {
	case result := <-done:
		return result.sequence, result.err
	case <-ctx.Done():
		return 0, Unavailable(ctx.Err())
	}
}

// checkSizes refuses a message that can never be stored. Left to the server, such
// a message would also fail the others in its batch.
func (w *writer) checkSizes(g *group) error {
	limit := int(w.js.Conn().MaxPayload()) - headerRoom
	for _, message := range g.messages {
		if len(message.Data) > limit {
			return fault.TooLarge.Errorf("a message for %s has %d bytes, but NATS takes up to %d",
				message.Subject, len(message.Data), limit)
		}
	}
	return nil
}

// enqueue adds a group to the queue, and starts the goroutine that commits it if
// none is running.
func (w *writer) enqueue(g *group) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.queuedBytes > maxQueuedBytes {
		return fmt.Errorf("%w: too many writes are waiting", ErrUnavailable)
	}
	w.queue = append(w.queue, g)
	w.queuedBytes += g.size()
	if !w.running {
		w.running = true
		go w.run()
	}
	return nil
}

// run makes one commit after another, until the queue is empty.
func (w *writer) run() {
	for groups := w.dequeue(); groups != nil; groups = w.dequeue() {
		w.commit(groups)
	}
}

// dequeue removes and returns the groups of the next commit. If the queue is empty,
// it returns nil and marks the writer as not running, under the same lock.
func (w *writer) dequeue() []*group {
	w.mu.Lock()
	defer w.mu.Unlock()
	var groups []*group
	var messages, size int
	// A commit takes only one group for each fence. The server checks a wildcard
	// fence against the log as it was before the batch, so two rivals in one batch
	// would both pass.
	fences := map[string]bool{}
	maxMessages := w.batchLimit()
	if w.merge != nil || maxMessages < minBatchMessages {
		maxMessages = maxBatchMessages // these messages will become fewer, or go singly
	}
	for _, g := range w.queue {
		full := messages+len(g.messages) > maxMessages || size > maxBatchBytes
		if len(groups) > 0 && (full || fences[g.fence]) {
			break
		}
		if g.fence != "" {
			fences[g.fence] = true
		}
		groups = append(groups, g)
		messages += len(g.messages)
		size += g.size()
	}
	clear(w.queue[:len(groups)]) // so that the queue's array does not keep them alive
	w.queue = w.queue[len(groups):]
	w.queuedBytes -= size
	w.running = len(groups) > 0
	return groups
}

// commit stores groups, and returns when each has been given its result.
func (w *writer) commit(groups []*group) {
	if w.merge != nil {
		groups = w.merge(groups)
	}
	if w.compress {
		for _, g := range groups {
			for _, message := range g.messages {
				message.Data = compress(message.Data)
			}
		}
	}
	var messages []*nats.Msg
	for _, g := range groups {
		g.setFence(g.messages[0], g.expected)
		messages = append(messages, g.messages...)
	}
	if err := w.gate.admit(storedSize(messages)); err != nil {
		for _, g := range groups {
			g.finish(0, err)
		}
		return
	}
	if len(groups) > 1 && w.commitTogether(groups, messages) {
		return
	}
	var committing sync.WaitGroup
	for _, g := range groups {
		committing.Go(func() { g.finish(w.commitAlone(g)) })
	}
	committing.Wait()
}

// commitTogether writes the groups' messages as one atomic batch, and gives each group
// its result, which may be an error. It reports false, with nothing stored and no
// result given, if the groups must be written each by itself.
func (w *writer) commitTogether(groups []*group, messages []*nats.Msg) bool {
	last, err := w.publishBatch(messages)
	// One stale group must not fail the others.
	if errors.Is(err, errNoBatch) || IsFenced(err) {
		return false
	}
	if err != nil {
		for _, g := range groups {
			g.finish(0, Unavailable(err))
		}
		return true
	}
	// The messages of a batch get consecutive sequences.
	sequence := last - uint64(len(messages))
	for _, g := range groups {
		for range g.messages {
			sequence++
			g.sequences = append(g.sequences, sequence)
		}
		g.finish(sequence, nil)
	}
	return true
}

// commitAlone writes a group in batches as long as the server takes, or else one message
// after another. If the group has a fence, each write expects the sequence of the one before.
func (w *writer) commitAlone(g *group) (uint64, error) {
	sequence := g.expected
	// singles is how many messages go one by one before a batch is tried again.
	singles := 0
	for rest := g.messages; len(rest) > 0; {
		g.setFence(rest[0], sequence)
		count := min(len(rest), w.batchLimit())
		var last uint64
		var err error
		if singles > 0 {
			singles--
			count = 1
			last, err = w.publishOne(rest[0])
		} else {
			last, err = w.publishBatch(rest[:count])
		}

		switch {
		case errors.Is(err, errNoBatch):
			// If the server has just shown a lower limit, a shorter batch comes next.
			if count <= w.batchLimit() {
				singles = count
			}
			continue
		case IsFenced(err):
			return 0, errFenced
		case err != nil:
			return 0, Unavailable(err)
		}
		for before := count - 1; before >= 0; before-- {
			g.sequences = append(g.sequences, last-uint64(before))
		}
		sequence = last
		rest = rest[count:]
	}
	return sequence, nil
}

// batchLimit returns the most messages that the server is thought to take in one batch.
func (w *writer) batchLimit() int { return cmp.Or(int(w.lowerBatchLimit.Load()), maxBatchMessages) }

// publishBatch stores messages as one atomic batch, and returns the sequence of the last.
// It fails with errNoBatch if a batch would not pay, or if the server would not take it.
func (w *writer) publishBatch(messages []*nats.Msg) (last uint64, err error) {
	count := len(messages)
	size := (&group{messages: messages}).size()
	if count < minBatchMessages || count > w.batchLimit() || size > count*maxAverageBytes {
		return 0, errNoBatch
	}
	err = w.gate.send(messages, func() error {
		ack, err := jetstreamext.PublishMsgBatch(context.Background(), w.js, messages)
		switch {
		case err == nil:
			last = ack.Sequence
		case hasCode(err, jetstreamext.JSErrCodeBatchPublishExceedsLimit):
			// The server does not announce its limit, so it is found by halving.
			w.lowerBatchLimit.Store(int64(min(count/2, w.batchLimit())))
			return errNoBatch
		case isStreamFull(err), hasCode(err, batchRefusals...):
			return errNoBatch
		}
		return err
	})
	return last, err
}

// batchRefusals are the codes with which the server drops a whole batch, although it
// may take the same messages one by one.
var batchRefusals = []jetstream.ErrorCode{
	jetstreamext.JSErrCodeAtomicPublishTooManyInflight,
	jetstreamext.JSErrCodeBatchPublishIncomplete,
	jetstreamext.JSErrCodeBatchPublishNotEnabled,
}

// publishOne stores a message, and returns its sequence.
func (w *writer) publishOne(message *nats.Msg) (sequence uint64, err error) {
	err = w.gate.send([]*nats.Msg{message}, func() error {
		ack, err := w.js.PublishMsg(context.Background(), message)
		if err == nil {
			sequence = ack.Sequence
		}
		return err
	})
	return sequence, err
}
