package bus

import (
	"context"
	"errors"
	"fmt"
	"strconv"

	"github.com/nats-io/nats.go/jetstream"
)

// These are the streams behind the store of snapshots, and behind the optimizer's
// queue and its bucket of results.
const (
	snapshotStream = objectStorePrefix + snapshotBucket
	jobStream      = "TIMEFENCE_JOBS"
	resultStream   = bucketPrefix + "TIMEFENCE_RESULTS"

	objectStorePrefix = "OBJ_"
	bucketPrefix      = "KV_"
)

// streamShares lists every stream that Timefence creates. Where each must have a
// maximum size, it gets these thousandths of the account's free storage. A tenth is
// left over for the account's other users. Orders lead to events of about 2.5 times
// their size.
var streamShares = []struct {
	name  string
	share int64
}{
	{factStream, 200},
	{eventStream, 550},
	{snapshotStream, 100},
	{resultStream, 49},
	{jobStream, 1},
}

const (
	allShares = 1000
	// otherShare is for a stream that is not listed.
	otherShare = 10

	// assumedStorage is what is shared out in an account that has no limit of its own.
	assumedStorage = 10 << 30
	// minStorage is the least that is worth sharing out, and minStreamBytes the least
	// that a stream gets.
	minStorage     = 16 << 20
	minStreamBytes = 16 << 10
)

// account is the state of the NATS account, or of its tier for a number of replicas.
// Its sizes are in bytes, for one replica.
type account struct {
	limits jetstream.AccountLimits
	// streams counts the streams that exist.
	streams int
	// capacity may be unlimited. reserved is the sum of the streams' maximum sizes.
	capacity, used, reserved int64
}

func (b *Bus) readAccount(ctx context.Context, replicas int) (account, error) {
	info, err := b.js.AccountInfo(ctx)
	if err != nil {
		return account{}, fmt.Errorf("read the NATS account (NATS must be 2.12 or newer, with JetStream): %w",
			Unavailable(err))
	}
	copies := int64(max(1, replicas))
	tier, isTiered := info.Tier, len(info.Tiers) > 0
	if isTiered {
		name := "R" + strconv.FormatInt(copies, 10)
		tier = info.Tiers[name]
		if tier.Limits == (jetstream.AccountLimits{}) {
			return account{}, fmt.Errorf("the NATS account has no tier %s; add it, or change --replicas", name)
		}
	}
	a := account{
		limits:   tier.Limits,
		streams:  tier.Streams,
		capacity: max(unlimited, tier.Limits.MaxStore),
		used:     int64(tier.Store) / copies,
		reserved: int64(tier.ReservedStore),
	}
	// A tier's limit is for one replica, but that of a whole account covers them all.
	if !isTiered && a.capacity != unlimited {
		a.capacity /= copies
	}
	return a, nil
}

// unreserved returns the storage that is neither used nor promised to a stream.
func (a account) unreserved() int64 {
	if a.capacity == unlimited {
		return max(minStorage, assumedStorage-a.reserved)
	}
	return max(0, a.capacity-max(a.reserved, a.used))
}

// withinStreamLimit cuts a size down to what the account allows one stream.
func (a account) withinStreamLimit(size int64) int64 {
	if limit := a.limits.StoreMaxStreamBytes; limit > 0 {
		return min(size, limit)
	}
	return size
}

// checkFactLimit fails if the account does not allow the log of facts a limit, in place
// of its present one.
func (a account) checkFactLimit(limit, present int64) error {
	if allowed := a.withinStreamLimit(limit); allowed < limit {
		return fmt.Errorf("--max-facts-mib asks for %s, but NATS allows a stream %s (disk_max_stream_bytes)",
			formatBytes(limit), formatBytes(allowed))
	}
	available := a.capacity - a.reserved + max(0, present)
	if a.capacity != unlimited && limit > max(present, available) {
		return fmt.Errorf("--max-facts-mib asks for %s, but the NATS account has only %s for it (max_file)",
			formatBytes(limit), formatBytes(max(0, present, available)))
	}
	return nil
}

// shareOf returns a stream's thousandths of the storage.
func shareOf(stream string) int64 {
	for _, s := range streamShares {
		if s.name == stream {
			return s.share
		}
	}
	return otherShare
}

// existingStreams returns those of Timefence's streams that exist, by name.
func (b *Bus) existingStreams(ctx context.Context) (map[string]jetstream.Stream, error) {
	existing := map[string]jetstream.Stream{}
	for _, s := range streamShares {
		stream, err := b.js.Stream(ctx, s.name)
		if errors.Is(err, jetstream.ErrStreamNotFound) {
			continue
		}
		if err != nil {
			return nil, openError(s.name, err)
		}
		existing[s.name] = stream
	}
	return existing, nil
}

// requiredMaxBytes returns the maximum size for a new stream, or 0 if the account
// requires none. The streams that exist have had their shares, so what is left is
// divided among the others.
func (b *Bus) requiredMaxBytes(ctx context.Context, stream string) (int64, error) {
	existing, err := b.existingStreams(ctx)
	if err != nil {
		return 0, err
	}
	a, err := b.readAccount(ctx, b.config.Replicas)
	if err != nil || !a.limits.MaxBytesRequired {
		return 0, err
	}
	sharesLeft := int64(allShares)
	for name := range existing {
		sharesLeft -= shareOf(name)
	}
	size := a.unreserved() / sharesLeft * min(shareOf(stream), sharesLeft)
	return a.withinStreamLimit(max(size, minStreamBytes)), nil
}
