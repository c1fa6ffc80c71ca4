package bus

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/timefence/timefence/events"
)

const (
	// causeHeader holds the sequence of the input that a service was folding when
	// it published an event. Recovery uses it to match events to their inputs.
	causeHeader = "Timefence-Cause"
	// storedHeader holds when a restored record was first stored. That time is a
	// fold's only clock, so a restore must not change it.
	storedHeader = "Timefence-Stored"
	// readHeader holds the sequence of the last event that a service had folded from
	// each other service. An input may have no answer of its own, and still shape later
	// ones. If such an input is lost, only this header shows which events rest on it.
	readHeader = "Timefence-Read"
	// generationHeader holds the id of the generation for which an event was published.
	generationHeader = "Timefence-Generation"
	// partsHeader holds the sequences of the messages with the start of a copied record.
	partsHeader = "Timefence-Parts"
)

// Record is one stored message.
type Record struct {
	Plan  string
	Topic events.Topic
	// Sequence is the record's place in its log. Facts have one log, and all other
	// topics share another. Plans share both, so a plan's sequences have gaps.
	Sequence uint64
	// Cause is the Sequence of the input that led to a derived event. It is 0 for
	// facts, and for the events of [Bus.Publish].
	Cause uint64
	// Stored is when the record was first stored, in UTC. A restore keeps it.
	Stored time.Time
	// Data is the message's body, which [Record.Payload] decodes.
	Data []byte
	// Generation is the [Standing.Generation] of the log to which a derived event belongs.
	Generation string

	lineage lineage
	// arrived is when the record entered this log, by NATS's clock. For a copied record,
	// that is not Stored.
	arrived time.Time
	// isCopy says that the record is part of a generation's copy.
	isCopy bool
	// unmoved says that the record was read from where it was first stored.
	unmoved bool
	// read and parts hold the text of readHeader and partsHeader.
	read, parts string
}

func (b *Bus) newRecord(subject string, sequence uint64, stored time.Time, header nats.Header, data []byte) Record {
	plan, topic := splitSubject(subject)
	if b.config.Scratch {
		data = decompress(data)
	}
	record := Record{
		Plan:     plan,
		Topic:    topic,
		Sequence: sequence,
		Stored:   firstStored(header, stored).UTC(),
		Data:     data,
		lineage:  readLineage(header, topic, stored),
		arrived:  stored,
		isCopy:   strings.HasPrefix(subject, copyPrefix),
		unmoved:  header.Get(storedHeader) == "",
	}
	// A fact has none of these, whatever its sender has put in the headers.
	if streamOf(topic) == eventStream {
		record.Cause, _ = strconv.ParseUint(header.Get(causeHeader), 10, 64)
		record.Generation = header.Get(generationHeader)
		record.read = header.Get(readHeader)
	}
	if record.isCopy {
		// Only the bus writes copies, so their time holds even if this server's clock is behind.
		record.Stored, _ = time.Parse(time.RFC3339Nano, header.Get(storedHeader))
		record.parts = header.Get(partsHeader)
	}
	return record
}

// formatSequences writes the text of a header that lists sequences.
func formatSequences(sequences []uint64) string {
	var numbers []string
	for _, sequence := range sequences {
		numbers = append(numbers, strconv.FormatUint(sequence, 10))
	}
	return strings.Join(numbers, " ")
}

// parseSequences undoes formatSequences.
func parseSequences(text string) []uint64 {
	var sequences []uint64
	for number := range strings.FieldsSeq(text) {
		sequence, _ := strconv.ParseUint(number, 10, 64) // no message has the sequence 0
		sequences = append(sequences, sequence)
	}
	return sequences
}

// firstStored returns when a message was first stored: the time in its header if
// it was restored, or else the time at which this log stored it. Any sender can
// set the header, so it counts only if it lies between 1970 and the latter.
func firstStored(header nats.Header, stored time.Time) time.Time {
	text := header.Get(storedHeader)
	if text == "" {
		return stored
	}
	first, err := time.Parse(time.RFC3339Nano, text)
	if err != nil || !first.After(time.Unix(0, 0)) || !first.Before(stored) {
		return stored
	}
	return first
}

// Payload decodes the record. A message of facts becomes an [events.Submitted],
// and never fails. A derived event fails if it is damaged, or if this release does
// not know its topic or its version.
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

// As decodes a record whose topic is known to carry a P. It fails where
// [Record.Payload] does, and if the topic carries another type.
func As[P events.Payload](r *Record) (P, error) {
	var none P
	payload, err := r.Payload()
	if err != nil {
		return none, err
	}
	typed, ok := payload.(P)
	if !ok {
		return none, fmt.Errorf("plan %s, event %d: %s does not carry a %T", r.Plan, r.Sequence, r.Topic, none)
	}
	return typed, nil
}
