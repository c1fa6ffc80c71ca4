package bus

import (
	"fmt"
	"strconv"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/timefence/timefence/events"
)

// causeHeader holds the sequence of the input that a service was folding when
// it published an event. Recovery lines the two up by it.
const causeHeader = "Timefence-Cause"

// storedHeader holds when a restored record was first stored. A fold's only
// clock is that time.
const storedHeader = "Timefence-Stored"

// Record is one stored message.
type Record struct {
	Plan  string
	Topic events.Topic
	// Sequence is its place in its log: that of facts, or that of all other topics.
	Sequence uint64
	// Cause is the Sequence of the input that led to a derived event.
	Cause  uint64
	Stored time.Time
	Data   []byte

	lineage lineage
}

func (b *Bus) newRecord(subject string, sequence uint64, stored time.Time, header nats.Header, data []byte) Record {
	plan, topic := splitSubject(subject)
	if b.config.Scratch {
		data = expand(data)
	}
	var cause uint64
	if topic != events.Facts { // whose headers are the sender's
		cause, _ = strconv.ParseUint(header.Get(causeHeader), 10, 64)
	}
	record := Record{
		Plan: plan, Topic: topic, Sequence: sequence, Cause: cause, Stored: stored.UTC(), Data: data,
		lineage: readLineage(header, topic, stored),
	}
	if text := header.Get(storedHeader); text != "" {
		if first, err := time.Parse(time.RFC3339Nano, text); err == nil && first.Before(stored) && first.After(time.Unix(0, 0)) {
			record.Stored = first.UTC()
		}
	}
	return record
}

// Payload decodes the record.
func (r *Record) Payload() (events.Payload, error) {
	if r.Topic == events.Facts {
		return &events.Submitted{Sequence: r.Sequence, Received: r.Stored, Body: r.Data}, nil
	}
	payload, err := events.Decode(r.Topic, r.Data)
	if err != nil {
		return nil, fmt.Errorf("plan %s, event %d: %w", r.Plan, r.Sequence, err)
	}
	return payload, nil
}

// As decodes a record whose topic is known to carry a P.
func As[P events.Payload](r *Record) (P, error) {
	payload, err := r.Payload()
	typed, ok := payload.(P)
	if err == nil && !ok {
		err = fmt.Errorf("plan %s, event %d: %s does not carry a %T", r.Plan, r.Sequence, r.Topic, typed)
	}
	return typed, err
}
