package bus

import (
	"context"
	"fmt"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/timefence/timefence/events"
)

// provision creates the two logs and the store of snapshots where they are
// missing. It reads the layout, and brings older logs up to date.
func (b *Bus) provision(ctx context.Context) error {
	if err := b.checkQuotas(ctx); err != nil {
		return err
	}
	factLog, err := b.openFactLog(ctx)
	if err != nil {
		return err
	}
	b.layout, err = readLayout(factLog.Metadata)
	if err != nil {
		return err
	}
	if err := b.openEventLog(ctx); err != nil {
		return err
	}
	if err := b.raiseFormat(ctx, factLog); err != nil {
		return err
	}
	if err := b.applyFactLimit(ctx); err != nil {
		return err
	}
	return b.openSnapshots(ctx)
}

// openFactLog returns the stored settings of the log of facts.
func (b *Bus) openFactLog(ctx context.Context) (*jetstream.StreamConfig, error) {
	config := logConfig(factStream, events.FactsSubject("*"))
	config.MaxBytes = max(0, b.config.MaxFactBytes)
	config.Metadata = newLayoutMetadata(b.config.Partitions)
	// The server files each fact under its plan's partition, so that a sender
	// needs to know only the plan's name.
	config.SubjectTransform = &jetstream.SubjectTransformConfig{
		Source: events.FactsSubject("*"),
		Destination: fmt.Sprintf("%s{{partition(%d,1)}}.{{wildcard(1)}}.%s",
			logPrefix, b.config.Partitions, events.Facts),
	}
	stream, err := b.EnsureStream(ctx, config)
	if err != nil {
		return nil, err
	}
	return &stream.CachedInfo().Config, nil
}

func (b *Bus) openEventLog(ctx context.Context) error {
	// The wildcards stand for the partition, the plan, and the two parts of a topic.
	const subjects = logPrefix + "*.*.*.*"
	config := logConfig(eventStream, subjects)
	// The server announces each stored event on its [events.Topic.Subject].
	config.RePublish = &jetstream.RePublish{
		Source:      subjects,
		Destination: events.Topic("{{wildcard(3)}}.{{wildcard(4)}}").Subject("{{wildcard(2)}}"),
	}
	_, err := b.EnsureStream(ctx, config)
	return err
}

func (b *Bus) openSnapshots(ctx context.Context) (err error) {
	find := func() (jetstream.ObjectStore, error) { return b.js.ObjectStore(ctx, snapshotBucket) }
	create := func(maxBytes int64) (jetstream.ObjectStore, error) {
		config := jetstream.ObjectStoreConfig{Bucket: snapshotBucket, Replicas: b.config.Replicas, MaxBytes: maxBytes}
		return b.js.CreateObjectStore(ctx, config)
	}
	b.snapshots, err = ensure(ctx, b, snapshotStream, 0, find, create)
	return err
}

// logConfig returns the settings that both logs share.
func logConfig(name, subjects string) jetstream.StreamConfig {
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
