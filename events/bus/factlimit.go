package bus

import (
	"context"
	"fmt"

	"github.com/nats-io/nats.go/jetstream"
)

// NoFactLimit is the value of [Config.MaxFactBytes] that lifts the limit.
const NoFactLimit = -1

// applyFactLimit gives the log of facts the configured limit, if there is one.
//
// NATS drops messages to meet a lower limit only in a stream that discards old ones.
// So any limit is safe, even while facts arrive: the log just refuses the next.
func (b *Bus) applyFactLimit(ctx context.Context) error {
	if b.config.MaxFactBytes == 0 {
		return nil
	}
	stream, err := b.js.Stream(ctx, factStream)
	if err != nil {
		return openError(factStream, err)
	}
	config, stored := stream.CachedInfo().Config, int64(stream.CachedInfo().State.Bytes)
	a, err := b.readAccount(ctx, config.Replicas)
	if err != nil {
		return err
	}
	limit := b.config.MaxFactBytes
	if limit < 0 {
		limit = a.liftedFactLimit(config.MaxBytes)
	}
	if limit > 0 && stored >= limit {
		b.config.Logger.WarnContext(ctx, "the log of facts is over its limit; it keeps them all, and takes no more",
			"stored", formatBytes(stored), "limit", formatBytes(limit))
	}
	if limit == config.MaxBytes {
		return nil
	}
	if err := a.checkFactLimit(limit, config.MaxBytes); err != nil {
		return err
	}

	before := config.MaxBytes
	config.MaxBytes = limit
	config.Discard = jetstream.DiscardNew // in case an operator has changed it
	_, err = b.js.UpdateStream(ctx, config)
	// The server may have less storage than the share that takes a lifted limit's place.
	for b.config.MaxFactBytes < 0 && hasCode(err, codeCannotReserve) && config.MaxBytes > before {
		config.MaxBytes = max(before, config.MaxBytes/4)
		_, err = b.js.UpdateStream(ctx, config)
	}
	if err != nil {
		return fmt.Errorf("set the limit of %s to %s: %w", factStream, describeLimit(limit), Unavailable(err))
	}
	b.config.Logger.InfoContext(ctx, "changed the limit of the log of facts",
		"from", describeLimit(before), "to", describeLimit(config.MaxBytes))
	return nil
}

// liftedFactLimit returns what takes the place of a limit that is lifted. Where the
// account requires one, that is the log's usual share, or the present limit if higher.
func (a account) liftedFactLimit(present int64) int64 {
	if !a.limits.MaxBytesRequired {
		return unlimited
	}
	share := (a.reserved + a.unreserved()) / allShares * shareOf(factStream)
	return max(present, a.withinStreamLimit(min(share, present+a.unreserved())))
}

func describeLimit(limit int64) string {
	if limit <= 0 {
		return "none"
	}
	return formatBytes(limit)
}
