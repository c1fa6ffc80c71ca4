package bus

import (
	"context"
	"strconv"
	"strings"
)

// Lag is how far one consumer is behind in one partition.
type Lag struct {
	Consumer  string
	Partition int
	// Pending counts the events that it has not finished.
	Pending uint64
	// Done is the sequence up to which it has finished all, which stands still
	// while it is stalled.
	Done uint64

	stream string
}

// Lags returns the lag of every service and projection that has ever started.
func (b *Bus) Lags(ctx context.Context) ([]Lag, error) {
	var lags []Lag
	for _, name := range []string{factStream, eventStream} {
		stream, err := b.js.Stream(ctx, name)
		if err != nil {
			return nil, unavailable(err)
		}
		consumers := stream.ListConsumers(ctx)
		for info := range consumers.Info() {
			dash := strings.LastIndexByte(info.Name, '-')
			partition, err := strconv.Atoi(info.Name[dash+1:])
			// Users' own consumers may have any name, but do not filter by partition.
			if err == nil && dash > 0 && len(info.Config.FilterSubjects) > 0 &&
				strings.HasPrefix(info.Config.FilterSubjects[0], partitionSubject(partition, "*", "")) {
				lags = append(lags, Lag{info.Name[:dash], partition, info.NumPending + uint64(info.NumAckPending), info.AckFloor.Stream, name})
			}
		}
		if err := consumers.Err(); err != nil {
			return nil, unavailable(err)
		}
	}
	return lags, nil
}
