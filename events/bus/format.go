package bus

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/nats-io/nats.go/jetstream"
)

// Format is the version of the stored data that this release writes. It reads every
// earlier one too, and [Open] raises older logs to it.
//
// Format 2 adds shipments, overrides, priorities, the backlog, and generations of a log.
const Format = 2

// raiseFormat marks older logs as being of this release's format, so that older
// releases refuse them. No stored message changes, since each format only adds to
// the one before. Several processes may do this at once.
//
// A process reads the format when it starts. An older one that is already running
// would go on, and reject each new type of fact for good. So the logs are left as
// they are while there is one.
func (b *Bus) raiseFormat(ctx context.Context, stored *jetstream.StreamConfig) error {
	if b.layout.format == Format {
		return nil
	}
	running, err := b.olderConsumers(ctx)
	if err == nil && len(running) > 0 {
		// The last pull of a process that has just died may not have expired yet.
		if err := sleep(ctx, pullExpiry+drainGrace); err != nil {
			return err
		}
		running, err = b.olderConsumers(ctx)
	}
	if err != nil {
		return fmt.Errorf("raise the stored data to format %d: %w", Format, err)
	}
	if len(running) > 0 {
		return fmt.Errorf("the stored data has format %d, and an older release still runs %s; "+
			"take a backup, stop every older process, and then start this one, which raises the data to format %d",
			b.layout.format, strings.Join(running, ", "), Format)
	}

	stored.Metadata[formatKey] = strconv.Itoa(Format)
	if _, err := b.js.UpdateStream(ctx, *stored); err != nil {
		return fmt.Errorf("raise the stored data to format %d: %w", Format, Unavailable(err))
	}
	b.config.Logger.InfoContext(ctx, "raised the format of the stored data; older releases now refuse it",
		"from", b.layout.format, "to", Format)
	b.layout.format = Format
	return nil
}

// olderConsumers returns the sorted names of the consumers for which a process of an
// older release is waiting for messages.
func (b *Bus) olderConsumers(ctx context.Context) ([]string, error) {
	durables, err := b.durables(ctx)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, d := range durables {
		if d.info.NumWaiting > 0 && !slices.Contains(d.info.Config.PriorityGroups, pinGroup) {
			names = append(names, d.consumer)
		}
	}
	slices.Sort(names)
	return slices.Compact(names), nil
}
