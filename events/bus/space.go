package bus

import (
	"context"
	"errors"
	"fmt"

	"github.com/nats-io/nats.go/jetstream"
)

const (
	// lowShare is the used share from which a [Space] is low.
	lowShare = 0.8
	// maxReserve bounds the room that is kept for the services to finish their work.
	maxReserve = 512 << 20
	// minRoom is about what a message with one fact takes. With less, a space is full.
	minRoom = 512
)

// spaceKind holds the words for one place that can fill up.
type spaceKind struct {
	name, title, remedy string
	// optional says that the plans go on while the place is full.
	optional bool
}

var (
	factSpace = spaceKind{name: "facts", title: "The log of facts",
		remedy: "Raise its maximum bytes: start the server with a higher --max-facts-mib, or with 0 for no limit."}
	eventSpace = spaceKind{name: "events", title: "The log of events",
		remedy: raiseMaxBytes(eventStream)}
	snapshotSpace = spaceKind{name: "snapshots", title: "The store of snapshots", optional: true,
		remedy: raiseMaxBytes(snapshotStream)}
	resultSpace = spaceKind{name: "results", title: "The store of job results", optional: true,
		remedy: raiseMaxBytes(resultStream)}
	accountSpace = spaceKind{name: "account", title: "The NATS account's storage",
		remedy: "Raise the account's max_file, or remove other streams from it."}
	diskSpace = spaceKind{name: "disk", title: "The disk that holds --data",
		remedy: "Free some of it, or enlarge it; no restart is needed."}
	// serverSpace is the storage of an outside NATS, whose size a client cannot see.
	serverSpace = spaceKind{name: "server", title: "The NATS server's storage",
		remedy: "Free some of its disk, or raise its max_file_store, and then restart NATS."}
)

func raiseMaxBytes(stream string) string {
	return "Raise the maximum bytes of the NATS stream " + stream + "."
}

// Space is the state of one place that can fill up.
type Space struct {
	// Name is facts, events, snapshots, results, account, disk or server.
	Name string
	// Used and Limit are in bytes, for one replica. Limit leaves out any reserve that
	// is kept for the services. Both are 0 for the server, whose size is unknown.
	Used, Limit int64
	// Low says that the place will soon be full, or is. Full says that it refuses writes.
	Low, Full bool

	kind    spaceKind
	reserve int64
	// symptom says why a place of unknown size is taken to be full.
	symptom string
}

func newSpace(kind spaceKind, used, capacity, reserve int64) Space {
	s := Space{Name: kind.name, Used: used, Limit: max(0, capacity-reserve), kind: kind, reserve: reserve}
	s.Full = s.room() < minRoom
	s.Low = s.Full || float64(s.Used) >= lowShare*float64(s.Limit)
	return s
}

// reserveOf returns the part of a capacity that new facts may not use. It lets the
// services answer the facts that are stored already.
func reserveOf(capacity int64) int64 { return min(capacity/10, maxReserve) }

// room returns the bytes that are left below the limit.
func (s Space) room() int64 { return max(0, s.Limit-s.Used) }

// String says how full the place is, and what the operator can do about it.
func (s Space) String() string {
	if s.symptom != "" {
		return fmt.Sprintf("%s seems to be full: %s. %s", s.kind.title, s.symptom, s.kind.remedy)
	}
	state := "is full"
	if !s.Full {
		state = fmt.Sprintf("is %d%% full", 100*s.Used/max(1, s.Limit))
	}
	figures := formatBytes(s.Used) + " of " + formatBytes(s.Limit) + " used"
	if s.reserve > 0 {
		figures += " (a further " + formatBytes(s.reserve) + " is kept for work in hand)"
	}
	return fmt.Sprintf("%s %s, with %s. %s", s.kind.title, state, figures, s.kind.remedy)
}

// refusal returns the error of a write that does not fit the place.
func (s Space) refusal() error {
	s.Full = true
	return fmt.Errorf("%w. %s", ErrUnavailable, s)
}

// Spaces measures each place that has a limit: the streams, the NATS account, and an
// embedded server's disk. Every error wraps [ErrUnavailable].
func (b *Bus) Spaces(ctx context.Context) ([]Space, error) {
	facts, err := b.js.Stream(ctx, factStream)
	if err != nil {
		return nil, Unavailable(err)
	}
	account, err := b.readAccount(ctx, facts.CachedInfo().Config.Replicas)
	if err != nil {
		return nil, err
	}
	eventLog, err := b.js.Stream(ctx, eventStream)
	if err != nil {
		return nil, Unavailable(err)
	}

	var spaces []Space
	// The account of an embedded server has a limit only for the sake of the disk.
	if d, known := b.readDisk(ctx); known {
		spaces = append(spaces, d.space(account.used))
	} else if account.capacity != unlimited {
		spaces = append(spaces, newSpace(accountSpace, account.used, account.capacity, reserveOf(account.capacity)))
	}
	spaces = appendStream(spaces, factSpace, facts.CachedInfo())
	spaces = appendStream(spaces, eventSpace, eventLog.CachedInfo())
	if account.limits.MaxBytesRequired {
		if spaces, err = b.appendStores(ctx, spaces); err != nil {
			return nil, err
		}
	}
	spaces = b.factGate.addRefusal(spaces, facts.CachedInfo())
	return b.eventGate.addRefusal(spaces, eventLog.CachedInfo()), nil
}

// appendStream adds a stream's space, if the stream has a limit.
func appendStream(spaces []Space, kind spaceKind, stream *jetstream.StreamInfo) []Space {
	capacity := stream.Config.MaxBytes
	if capacity <= 0 {
		return spaces
	}
	var reserve int64
	if kind == eventSpace {
		reserve = reserveOf(capacity)
	}
	return append(spaces, newSpace(kind, int64(stream.State.Bytes), capacity, reserve))
}

// appendStores adds the spaces of the snapshots and the job results.
func (b *Bus) appendStores(ctx context.Context, spaces []Space) ([]Space, error) {
	stores := []struct {
		stream string
		kind   spaceKind
	}{{snapshotStream, snapshotSpace}, {resultStream, resultSpace}}
	for _, store := range stores {
		stream, err := b.js.Stream(ctx, store.stream)
		if errors.Is(err, jetstream.ErrStreamNotFound) {
			continue
		}
		if err != nil {
			return nil, Unavailable(err)
		}
		spaces = appendStream(spaces, store.kind, stream.CachedInfo())
	}
	return spaces, nil
}

// CheckRoom returns nil if so many more bytes of facts and of events would fit, and
// leave the reserves untouched. With 0 and 0, it checks that nothing is full now.
// NATS counts each message's subject and headers too, and 34 bytes more.
//
// The error wraps [ErrUnavailable]. It names each place that is short, and the remedy.
func (b *Bus) CheckRoom(ctx context.Context, factBytes, eventBytes int64) error {
	spaces, err := b.Spaces(ctx)
	if err != nil {
		return err
	}
	var problems []error
	for _, s := range spaces {
		needed := factBytes + eventBytes
		switch s.kind {
		case factSpace:
			needed = factBytes
		case eventSpace:
			needed = eventBytes
		}
		switch {
		case s.kind.optional:
		case s.Full:
			problems = append(problems, s.refusal())
		case needed > s.room():
			problems = append(problems, fmt.Errorf("%w. %s has room for %s, but %s are needed. %s",
				ErrUnavailable, s.kind.title, formatBytes(s.room()), formatBytes(needed), s.kind.remedy))
		}
	}
	return errors.Join(problems...)
}

// formatBytes writes a size in the largest binary unit that it fills, such as "1.5 MiB".
func formatBytes(size int64) string {
	if size < 1<<10 {
		return fmt.Sprintf("%d B", size)
	}
	value := float64(size) / (1 << 10)
	for _, unit := range []string{"KiB", "MiB", "GiB"} {
		if value < 1<<10 {
			return fmt.Sprintf("%.1f %s", value, unit)
		}
		value /= 1 << 10
	}
	return fmt.Sprintf("%.1f TiB", value)
}
