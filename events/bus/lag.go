package bus

import (
	"context"
	"strconv"
	"strings"

	"github.com/nats-io/nats.go/jetstream"
)

// Lag is how far one consumer is behind in one partition.
type Lag struct {
	Consumer  string
	Partition int
	// Pending counts the events that the consumer has not finished.
	Pending uint64
	// Done is the sequence up to which the consumer has finished every event. It
	// stands still while the consumer is stalled.
	Done uint64
}

// Lags returns the lag, in each partition, of every service and projection that has
// ever started. Every error wraps [ErrUnavailable].
func (b *Bus) Lags(ctx context.Context) ([]Lag, error) {
	durables, err := b.durables(ctx)
	if err != nil {
		return nil, err
	}
	var lags []Lag
	for _, d := range durables {
		lags = append(lags, Lag{
			Consumer:  d.consumer,
			Partition: d.partition,
			Pending:   d.info.NumPending + uint64(d.info.NumAckPending),
			Done:      b.progress(d.info),
		})
	}
	return lags, nil
}

// durable is the JetStream consumer of one [Consumer] in one partition.
type durable struct {
	consumer  string
	partition int
	info      *jetstream.ConsumerInfo
}

// durables lists the JetStream consumers that any [Runner] has created on the logs.
func (b *Bus) durables(ctx context.Context) ([]durable, error) {
	var durables []durable
	for _, name := range []string{factStream, eventStream} {
		stream, err := b.js.Stream(ctx, name)
		if err != nil {
			return nil, Unavailable(err)
		}
		consumers := stream.ListConsumers(ctx)
		for info := range consumers.Info() {
			consumer, partition, ours := identifyConsumer(info)
			if ours {
				durables = append(durables, durable{consumer: consumer, partition: partition, info: info})
			}
		}
		if err := consumers.Err(); err != nil {
			return nil, Unavailable(err)
		}
	}
	return durables, nil
}

// identifyConsumer splits the name of a JetStream consumer that a [Runner] has
// created. It reports false for a consumer of the user's own. That may have any
// name, but it does not filter by partition.
func identifyConsumer(info *jetstream.ConsumerInfo) (name string, partition int, ours bool) {
	dash := strings.LastIndexByte(info.Name, '-')
	if dash <= 0 {
		return "", 0, false
	}
	partition, err := strconv.Atoi(info.Name[dash+1:])
	if err != nil {
		return "", 0, false
	}
	filters := info.Config.FilterSubjects
	if len(filters) == 0 || !strings.HasPrefix(filters[0], partitionSubject(partition, "*", "")) {
		return "", 0, false
	}
	return info.Name[:dash], partition, true
}
