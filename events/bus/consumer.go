package bus

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/timefence/timefence/events"
)

// incidentKey is the key, in a consumer's metadata, of the number of the last
// [Incident] before it was created.
const incidentKey = "timefence.incident"

// consumerConfig returns the settings of a [Consumer]'s JetStream consumer in one partition.
func consumerConfig(name string, topics []events.Topic, partition int) jetstream.ConsumerConfig {
	config := jetstream.ConsumerConfig{
		Durable:        durableName(name, partition),
		AckWait:        ackWait,
		MaxAckPending:  maxUnacked,
		PriorityPolicy: jetstream.PriorityPolicyPinned,
		PriorityGroups: []string{pinGroup},
		PinnedTTL:      pinTTL,
	}
	for _, topic := range topics {
		config.FilterSubjects = append(config.FilterSubjects, partitionSubject(partition, "*", topic))
	}
	return config
}

// openConsumer returns a JetStream consumer, and creates it if it is missing or cannot
// be trusted. That is always safe: a consumer only says what is still to be done, and
// a service skips what it has done before.
//
// A runner that is starting also replaces a consumer with other settings. One that is
// running does not, or two releases would replace each other's for ever.
func (b *Bus) openConsumer(
	ctx context.Context, stream jetstream.Stream, config jetstream.ConsumerConfig, starting bool,
) (jetstream.Consumer, error) {
	// A lone server keeps the consumer in memory, and so forgets it when it stops. After
	// a crash, its place in a log whose tail is lost could not be trusted. The mark then
	// says where to go on. In a cluster, the other nodes make up for such a loss.
	config.MemoryStorage = !isClustered(stream.CachedInfo())

	consumer, err := stream.Consumer(ctx, config.Durable)
	switch {
	case errors.Is(err, jetstream.ErrConsumerNotFound):
	case err != nil:
		return nil, fmt.Errorf("read consumer %s: %w", config.Durable, Unavailable(err))
	case b.isOutdated(consumer.CachedInfo()), starting && !sameSettings(&consumer.CachedInfo().Config, &config):
		err := stream.DeleteConsumer(ctx, config.Durable)
		if err != nil && !errors.Is(err, jetstream.ErrConsumerNotFound) {
			return nil, fmt.Errorf("replace consumer %s: %w", config.Durable, Unavailable(err))
		}
	default:
		return consumer, nil
	}
	return b.createConsumer(ctx, stream, config)
}

// createConsumer creates a consumer that goes on from where the mark last saw it. If the
// mark does not know, it begins with the log's first message.
func (b *Bus) createConsumer(
	ctx context.Context, stream jetstream.Stream, config jetstream.ConsumerConfig,
) (jetstream.Consumer, error) {
	s := b.session.Load()
	incident := s.catalog.Load().incident().Number
	config.Metadata = map[string]string{incidentKey: strconv.Itoa(incident)}
	if m := s.mark.Load(); m.Incident == incident && m.Done[config.Durable] > 0 {
		config.DeliverPolicy = jetstream.DeliverByStartSequencePolicy
		config.OptStartSeq = m.Done[config.Durable] + 1
	}
	consumer, err := stream.CreateConsumer(ctx, config)
	if hasCode(err, codeTooManyUnacked) {
		config.MaxAckPending = 0 // NATS fills in its own, lower limit
		consumer, err = stream.CreateConsumer(ctx, config)
	}
	if errors.Is(err, jetstream.ErrConsumerExists) { // another replica was quicker
		consumer, err = stream.Consumer(ctx, config.Durable)
	}
	if err != nil {
		return nil, fmt.Errorf("create consumer %s: %w", config.Durable, Unavailable(err))
	}
	return consumer, nil
}

func isClustered(stream *jetstream.StreamInfo) bool {
	return stream.Cluster != nil && stream.Cluster.Name != ""
}

func sameSettings(a, b *jetstream.ConsumerConfig) bool {
	return a.MemoryStorage == b.MemoryStorage &&
		slices.Equal(a.PriorityGroups, b.PriorityGroups) &&
		slices.Equal(a.FilterSubjects, b.FilterSubjects)
}

// isOutdated reports whether messages were lost after a consumer was created. It may
// then have acknowledged inputs whose answers are gone, or stand past the log's end.
func (b *Bus) isOutdated(info *jetstream.ConsumerInfo) bool {
	number, _ := strconv.Atoi(info.Config.Metadata[incidentKey]) // the first release set none
	return number < b.session.Load().catalog.Load().incident().Number
}

// progress returns the sequence up to which a consumer has finished every message.
func (b *Bus) progress(info *jetstream.ConsumerInfo) uint64 {
	switch {
	case b.isOutdated(info):
		return 0
	case info.Config.OptStartSeq > 0:
		return max(info.AckFloor.Stream, info.Config.OptStartSeq-1)
	}
	return info.AckFloor.Stream
}
