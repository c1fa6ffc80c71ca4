package bus

import (
	"context"
	"errors"
	"fmt"

	"github.com/nats-io/nats.go/jetstream"
)

// JetStream returns the bus's client, for data that is not part of a plan's log,
// such as a queue of jobs.
func (b *Bus) JetStream() jetstream.JetStream { return b.js }

// EnsureStream returns a stream. If the stream is new, it is created with the
// bus's number of replicas. If the NATS account requires a maximum size and the
// config has none, the stream gets a share of the account's storage. An existing
// stream is left as its operator has set it. Every error wraps [ErrUnavailable].
func (b *Bus) EnsureStream(ctx context.Context, config jetstream.StreamConfig) (jetstream.Stream, error) {
	config.Replicas = b.config.Replicas
	find := func() (jetstream.Stream, error) { return b.js.Stream(ctx, config.Name) }
	create := func(maxBytes int64) (jetstream.Stream, error) {
		config.MaxBytes = maxBytes
		return b.js.CreateStream(ctx, config)
	}
	return ensure(ctx, b, config.Name, config.MaxBytes, find, create)
}

// EnsureBucket is [Bus.EnsureStream] for a key-value bucket.
func (b *Bus) EnsureBucket(ctx context.Context, config jetstream.KeyValueConfig) (jetstream.KeyValue, error) {
	config.Replicas = b.config.Replicas
	find := func() (jetstream.KeyValue, error) { return b.js.KeyValue(ctx, config.Bucket) }
	create := func(maxBytes int64) (jetstream.KeyValue, error) {
		config.MaxBytes = maxBytes
		return b.js.CreateKeyValue(ctx, config)
	}
	return ensure(ctx, b, bucketPrefix+config.Bucket, config.MaxBytes, find, create)
}

// ensure finds or creates a stream, or the bucket or object store that it backs.
func ensure[Store any](
	ctx context.Context, b *Bus, stream string, maxBytes int64,
	find func() (Store, error), create func(maxBytes int64) (Store, error),
) (Store, error) {
	store, err := find()
	if !errors.Is(err, jetstream.ErrStreamNotFound) && !errors.Is(err, jetstream.ErrBucketNotFound) {
		return store, openError(stream, err)
	}
	sizeIsOurs := maxBytes <= 0
	if sizeIsOurs {
		if maxBytes, err = b.requiredMaxBytes(ctx, stream); err != nil {
			return store, Unavailable(err)
		}
	}
	store, err = create(maxBytes)
	// The server may have less storage than the account allows, and does not say how much.
	// The steps are large, so that the first streams leave room for the others.
	for sizeIsOurs && hasCode(err, codeCannotReserve) && maxBytes/4 >= minStreamBytes {
		maxBytes /= 4
		store, err = create(maxBytes)
	}
	if err == nil {
		return store, nil
	}
	if found, findErr := find(); findErr == nil { // another process was quicker
		return found, nil
	}
	return store, openError(stream, err)
}

// openError names the stream in an error of finding or creating it. It returns nil for nil.
func openError(stream string, err error) error {
	if err == nil {
		return nil
	}
	if remedyFor(err) != "" {
		return fmt.Errorf("open %s: %w", stream, Unavailable(err))
	}
	return fmt.Errorf("open %s (NATS must be 2.12 or newer, with JetStream): %w", stream, Unavailable(err))
}
