package bus

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/nats-io/nats.go/jetstream"
)

// checkQuotas fails, before anything is created, if the NATS account is too small for
// the streams and for [Config.Consumers]. The error names all that is short.
func (b *Bus) checkQuotas(ctx context.Context) error {
	replicas, partitions, err := b.storedShape(ctx)
	if err != nil {
		return err
	}
	// The account is read first. A stream that another process creates meanwhile would
	// otherwise count both as missing and against the quota.
	a, err := b.readAccount(ctx, replicas)
	if err != nil {
		return err
	}
	existing, err := b.existingStreams(ctx)
	if err != nil {
		return err
	}

	var problems []error
	if err := a.checkStreams(len(streamShares) - len(existing)); err != nil {
		// An installation that has run without the optimizer's streams can go on so.
		if existing[eventStream] != nil && existing[snapshotStream] != nil {
			b.config.Logger.WarnContext(ctx, "jobs cannot run", "error", err)
		} else {
			problems = append(problems, err)
		}
	}
	if existing[factStream] == nil {
		problems = append(problems, a.checkStorage(b.config.MaxFactBytes))
	}
	for _, log := range []string{factStream, eventStream} {
		problems = append(problems, b.checkConsumers(ctx, a, log, existing[log], partitions))
	}
	return errors.Join(problems...)
}

// storedShape returns the replicas and the partitions that the logs have, or will get.
func (b *Bus) storedShape(ctx context.Context) (replicas, partitions int, err error) {
	facts, err := b.js.Stream(ctx, factStream)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		return b.config.Replicas, b.config.Partitions, nil
	}
	if err != nil {
		return 0, 0, openError(factStream, err)
	}
	config := facts.CachedInfo().Config
	stored, err := readLayout(config.Metadata)
	return config.Replicas, stored.partitions, err
}

// checkStreams fails if the account does not allow so many more streams.
func (a account) checkStreams(missing int) error {
	allowed := a.limits.MaxStreams
	if allowed <= 0 || missing == 0 || a.streams+missing <= allowed {
		return nil
	}
	return fmt.Errorf("the NATS account has %d of %d streams, and Timefence needs %d more; raise max_streams to %d",
		a.streams, allowed, missing, a.streams+missing)
}

// checkStorage fails if the account has too little storage for a new installation.
func (a account) checkStorage(factLimit int64) error {
	needed := int64(minStorage)
	if factLimit > 0 {
		if err := a.checkFactLimit(factLimit, 0); err != nil {
			return err
		}
		if a.limits.MaxBytesRequired {
			needed += factLimit
		}
	}
	if a.capacity == unlimited || a.unreserved() >= needed {
		return nil
	}
	return fmt.Errorf("the NATS account has %s of file storage left, but Timefence needs %s; raise max_file",
		formatBytes(a.unreserved()), formatBytes(needed))
}

// checkConsumers fails if a log may not have all the consumers that it needs. The
// stream is nil if the log does not exist yet.
func (b *Bus) checkConsumers(
	ctx context.Context, a account, log string, stream jetstream.Stream, partitions int,
) error {
	missing := map[string]bool{}
	for _, consumer := range b.config.Consumers {
		name, topics := consumer.subscription()
		if streamOf(topics[0]) != log {
			continue
		}
		for partition := range partitions {
			missing[durableName(name, partition)] = true
		}
	}

	allowed, present := max(0, a.limits.MaxConsumers), 0
	if stream != nil {
		// Either limit may be unset, and the lower of the others counts.
		onStream := max(0, stream.CachedInfo().Config.MaxConsumers)
		allowed = min(cmp.Or(allowed, onStream), cmp.Or(onStream, allowed))
	}
	if allowed == 0 {
		return nil
	}
	remedy := ", or give fewer --partitions"
	if stream != nil {
		remedy = "" // the partitions are fixed by now
		names := stream.ConsumerNames(ctx)
		for name := range names.Name() {
			delete(missing, name)
			present++
		}
		if err := names.Err(); err != nil {
			return fmt.Errorf("list the consumers of %s: %w", log, Unavailable(err))
		}
	}
	needed := present + len(missing)
	if len(missing) == 0 || needed <= allowed {
		return nil
	}
	return fmt.Errorf("%s needs %d consumers, but NATS allows it %d; raise max_consumers to %d%s",
		log, needed, allowed, needed, remedy)
}
