package bus

import (
	"context"
	"errors"
	"fmt"

	"github.com/nats-io/nats.go/jetstream"
)

// JetStream returns the bus's client, for what is no plan's log.
func (b *Bus) JetStream() jetstream.JetStream { return b.js }

// EnsureBucket is [Bus.EnsureStream] for a key-value bucket.
func (b *Bus) EnsureBucket(ctx context.Context, config jetstream.KeyValueConfig) (jetstream.KeyValue, error) {
	config.Replicas = b.config.Replicas
	bucket, err := b.js.KeyValue(ctx, config.Bucket)
	if errors.Is(err, jetstream.ErrBucketNotFound) {
		bucket, err = b.js.CreateKeyValue(ctx, config)
	}
	if err != nil {
		return nil, fmt.Errorf("open %s: %w", config.Bucket, Unavailable(err))
	}
	return bucket, nil
}

// Unavailable wraps an error of JetStream's in [ErrUnavailable]. It returns nil
// for nil.
func Unavailable(err error) error { return unavailable(err) }

// IsFenced reports whether JetStream refused a write because the sequence that
// it expected is no longer the last.
func IsFenced(err error) bool { return isFenced(err) }
