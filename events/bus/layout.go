package bus

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"hash/fnv"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/timefence/timefence/events"
)

// Format is the version of the stored data that this release reads and writes.
const Format = 1

const (
	factStream     = "TIMEFENCE_FACTS"
	eventStream    = "TIMEFENCE_EVENTS"
	snapshotBucket = "TIMEFENCE_SNAPSHOTS"

	// A stored message's subject is timefence.log.{partition}.{plan}.{topic}.
	logPrefix = "timefence.log."

	formatKey     = "timefence.format"
	partitionsKey = "timefence.partitions"
	idKey         = "timefence.id"
)

// layout is what was fixed when the logs were created.
type layout struct {
	id         string
	partitions int
}

// partition mirrors the server's partition() subject function, which files facts.
func (l layout) partition(plan string) int {
	hash := fnv.New32a()
	hash.Write([]byte(plan))
	return int(hash.Sum32() % uint32(l.partitions))
}

// subject returns where a plan's events of one topic are stored.
func (l layout) subject(plan string, topic events.Topic) string {
	return partitionSubject(l.partition(plan), plan, topic)
}

func partitionSubject(partition int, plan string, topic events.Topic) string {
	return logPrefix + strconv.Itoa(partition) + "." + plan + "." + string(topic)
}

func splitSubject(subject string) (plan string, topic events.Topic) {
	_, rest, _ := strings.Cut(strings.TrimPrefix(subject, logPrefix), ".")
	plan, name, _ := strings.Cut(rest, ".")
	return plan, events.Topic(name)
}

// addressable reports whether a name that a sender has put in a subject can be
// used in our own subjects and requests. A wildcard would match other plans, and
// NATS drops a connection that sends too long a subject.
func addressable(plan string) bool {
	return plan != "*" && plan != ">" && len(plan) <= events.MaxIDLength && utf8.ValidString(plan)
}

func streamOf(topic events.Topic) string {
	if topic == events.Facts {
		return factStream
	}
	return eventStream
}

// provision creates whatever is missing, and reads the layout.
func (b *Bus) provision(ctx context.Context) error {
	facts := b.logConfig(factStream, events.FactsSubject("*"))
	facts.MaxBytes = b.config.MaxFactBytes
	facts.SubjectTransform = &jetstream.SubjectTransformConfig{
		Source:      events.FactsSubject("*"),
		Destination: fmt.Sprintf("%s{{partition(%d,1)}}.{{wildcard(1)}}.%s", logPrefix, b.config.Partitions, events.Facts),
	}
	facts.Metadata = map[string]string{
		formatKey:     strconv.Itoa(Format),
		partitionsKey: strconv.Itoa(b.config.Partitions),
		idKey:         strings.ToLower(rand.Text()[:12]),
	}
	stream, err := b.EnsureStream(ctx, facts)
	if err != nil {
		return err
	}
	if b.layout, err = readLayout(stream.CachedInfo().Config.Metadata); err != nil {
		return err
	}

	if stored := stream.CachedInfo().Config; 0 < stored.MaxBytes && stored.MaxBytes < facts.MaxBytes {
		stored.MaxBytes = facts.MaxBytes
		if _, err := b.js.UpdateStream(ctx, stored); err != nil {
			return fmt.Errorf("raise the limit of %s: %w", factStream, unavailable(err))
		}
	}

	derived := b.logConfig(eventStream, logPrefix+"*.*.*.*")
	derived.RePublish = &jetstream.RePublish{
		Source:      logPrefix + "*.*.*.*",
		Destination: events.Topic("{{wildcard(3)}}.{{wildcard(4)}}").Subject("{{wildcard(2)}}"),
	}
	if _, err := b.EnsureStream(ctx, derived); err != nil {
		return err
	}

	b.snapshots, err = b.js.ObjectStore(ctx, snapshotBucket)
	if errors.Is(err, jetstream.ErrBucketNotFound) {
		b.snapshots, err = b.js.CreateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: snapshotBucket, Replicas: b.config.Replicas})
	}
	if err != nil {
		return fmt.Errorf("open %s: %w", snapshotBucket, unavailable(err))
	}
	return nil
}

func (b *Bus) logConfig(name, subjects string) jetstream.StreamConfig {
	return jetstream.StreamConfig{
		Name:     name,
		Subjects: []string{subjects},
		// A full log refuses new messages; it never drops old ones.
		Discard:            jetstream.DiscardNew,
		DenyDelete:         true,
		DenyPurge:          true,
		AllowDirect:        true,
		AllowAtomicPublish: true,
	}
}

// EnsureStream returns a stream, and creates it with the bus's replicas if it
// is new. An existing one is left as its operator has set it.
func (b *Bus) EnsureStream(ctx context.Context, config jetstream.StreamConfig) (jetstream.Stream, error) {
	config.Replicas = b.config.Replicas
	stream, err := b.js.Stream(ctx, config.Name)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		stream, err = b.js.CreateStream(ctx, config)
	}
	if errors.Is(err, jetstream.ErrStreamNameAlreadyInUse) { // another process was quicker
		stream, err = b.js.Stream(ctx, config.Name)
	}
	if err != nil {
		return nil, fmt.Errorf("open %s (NATS must be 2.12 or newer, with JetStream): %w", config.Name, unavailable(err))
	}
	return stream, nil
}

func readLayout(metadata map[string]string) (layout, error) {
	format, _ := strconv.Atoi(metadata[formatKey])
	partitions, _ := strconv.Atoi(metadata[partitionsKey])
	switch {
	case format > Format:
		return layout{}, fmt.Errorf("the stored data has format %d, but this release reads up to %d; run a newer one", format, Format)
	case format < 1 || partitions < 1:
		return layout{}, fmt.Errorf("the stream %s was not created by Timefence", factStream)
	}
	return layout{id: metadata[idKey], partitions: partitions}, nil
}

// Plans returns the sorted names of the plans that have an event of a topic.
func (b *Bus) Plans(ctx context.Context, topic events.Topic) ([]string, error) {
	stream, err := b.js.Stream(ctx, streamOf(topic))
	if err != nil {
		return nil, unavailable(err)
	}
	info, err := stream.Info(ctx, jetstream.WithSubjectFilter(logPrefix+"*.*."+string(topic)))
	if err != nil {
		return nil, unavailable(err)
	}
	plans := map[string]bool{}
	for subject := range info.State.Subjects {
		plan, _ := splitSubject(subject)
		plans[plan] = true
	}
	return slices.Sorted(maps.Keys(plans)), nil
}
