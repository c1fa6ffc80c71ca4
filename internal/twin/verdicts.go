package twin

import (
	"bytes"
	"context"
	"iter"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
)

var verdictTopics = []events.Topic{events.IntakeControl, events.IntakeDemand, events.IntakeSupply}

// Verdicts yields, oldest first, the verdicts of one status that were stored
// after a sequence.
func (p Plan) Verdicts(ctx context.Context, after uint64, status events.Status) iter.Seq2[*events.Verdict, error] {
	return func(yield func(*events.Verdict, error) bool) {
		records := holding(p.Bus.Read(ctx, p.Name, after, verdictTopics...), statusField(status))
		for judged, err := range decoded[*events.Judged](records) {
			if err != nil {
				yield(nil, err)
				return
			}
			for i := range judged.Verdicts {
				if v := &judged.Verdicts[i]; v.Status == status && !yield(v, nil) {
					return
				}
			}
		}
	}
}

func statusField(status events.Status) []byte { return []byte(`"status":"` + status) }

// holding passes over the records that lack some text, which is many times
// quicker than decoding them.
func holding(records iter.Seq2[bus.Record, error], text []byte) iter.Seq2[bus.Record, error] {
	return func(yield func(bus.Record, error) bool) {
		for record, err := range records {
			if (err != nil || bytes.Contains(record.Data, text)) && !yield(record, err) {
				return
			}
		}
	}
}
