package bus

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/internal/role"
)

// stamp is what an event's envelope says of its place in the log.
type stamp struct {
	// number counts the service's events for the plan, from 1.
	number uint64
	// caused is when the event's cause was stored.
	caused time.Time
	// moved says that the event is not known to be where it was first stored.
	moved bool
}

// readStamp reads an event's envelope as far as its time, which follows its id.
func readStamp(event *Record) (stamp, error) {
	s := stamp{moved: !event.unmoved}
	decoder := jsontext.NewDecoder(bytes.NewBuffer(event.Data))
	_, err := decoder.ReadToken() // the opening brace
	for err == nil {
		var name, value string
		if name, err = readText(decoder); err != nil {
			break
		}
		if value, err = readText(decoder); err != nil {
			break
		}
		switch name {
		case "id":
			number, _, _ := strings.Cut(value, ".")
			s.number, err = strconv.ParseUint(number, 10, 64)
		case "time":
			if s.caused, err = time.Parse(time.RFC3339Nano, value); err == nil {
				return s, nil
			}
		}
	}
	return s, fmt.Errorf("event %d has no id and time: %w", event.Sequence, err)
}

func readText(decoder *jsontext.Decoder) (string, error) {
	token, err := decoder.ReadToken()
	if err != nil {
		return "", err
	}
	return token.String(), nil
}

// answers reports whether the event may answer a message that was stored at a time. If
// not, its cause is lost, and another message has been given the same sequence.
func (s stamp) answers(stored time.Time) bool { return s.moved || s.caused.Equal(stored) }

// Chain checks that the records of one plan hang together: that each service's events are
// numbered without a gap, and that each has its cause. Such records can be copied, and the
// services can go on from them. The zero value is ready to use.
type Chain struct {
	// facts and derived hold the time of each record so far, by its sequence.
	facts, derived map[uint64]time.Time
	lastFact       uint64
	// last holds the last event so far of each service.
	last map[string]link

	// brokenAt is the lowest sequence at which an event is lost, or rests on what is lost.
	// It is 0 while there is none.
	brokenAt uint64
	// eventsLost says that the chain is broken by more than lost facts.
	eventsLost bool
}

type link struct{ sequence, number uint64 }

// lostFactError is the error of an event that answers a fact which is not there.
type lostFactError struct{ event, cause uint64 }

func (e lostFactError) Error() string {
	return fmt.Sprintf("event %d answers message %d of the facts, which is missing", e.event, e.cause)
}

// Add takes the plan's next record: first all its facts in log order, and then all its
// derived events in log order. The error says what is missing. Add may be called again
// after an error.
func (c *Chain) Add(record *Record) error {
	if c.facts == nil {
		c.facts, c.derived, c.last = map[uint64]time.Time{}, map[uint64]time.Time{}, map[string]link{}
	}
	if record.Topic == events.Facts {
		return c.addFact(record)
	}
	_, repeated := c.derived[record.Sequence]
	if repeated {
		return fmt.Errorf("event %d comes twice", record.Sequence)
	}
	c.derived[record.Sequence] = record.Stored
	if record.Cause == 0 {
		return nil // no service has folded it
	}

	stamp, err := readStamp(record)
	if err != nil {
		c.loseEvent(record.Sequence)
		return err
	}
	numberErr := c.checkNumber(record, stamp)
	if err := c.checkCause(record, stamp); err != nil {
		return err
	}
	return numberErr
}

func (c *Chain) addFact(record *Record) error {
	if record.Sequence <= c.lastFact || len(c.derived) > 0 {
		return fmt.Errorf("message %d of the facts is out of order", record.Sequence)
	}
	c.lastFact = record.Sequence
	c.facts[record.Sequence] = record.Stored
	return nil
}

func (c *Chain) checkNumber(event *Record, stamp stamp) error {
	service := event.Topic.Service()
	before := c.last[service]
	c.last[service] = link{sequence: event.Sequence, number: stamp.number}
	if stamp.number == before.number+1 {
		return nil
	}
	c.loseEvent(before.sequence + 1)
	return fmt.Errorf("%s's event number %d follows its number %d", service, stamp.number, before.number)
}

func (c *Chain) checkCause(event *Record, stamp stamp) error {
	if role.AnswersFacts(event.Topic) {
		if stored, found := c.facts[event.Cause]; !found || !stamp.answers(stored) {
			c.breakAt(event.Sequence)
			return lostFactError{event: event.Sequence, cause: event.Cause}
		}
		return nil
	}
	if !stamp.moved && c.facts[event.Cause].Equal(stamp.caused) {
		return nil // a program's own service may read facts too
	}
	if stored, found := c.derived[event.Cause]; !found || !stamp.answers(stored) {
		c.loseEvent(event.Cause)
		return fmt.Errorf("event %d lacks its cause, %d", event.Sequence, event.Cause)
	}
	for _, input := range parseSequences(event.read) {
		if _, found := c.derived[input]; !found {
			c.loseEvent(input)
			return fmt.Errorf("event %d rests on event %d, which is missing", event.Sequence, input)
		}
	}
	return nil
}

// loseEvent notes that an event is lost at a sequence or after it. With wholeLog, it
// notes a loss on which no other event rests.
func (c *Chain) loseEvent(sequence uint64) {
	c.eventsLost = true
	c.breakAt(sequence)
}

// wholeLog is a sequence after all others.
const wholeLog = math.MaxUint64

func (c *Chain) breakAt(sequence uint64) {
	if c.brokenAt == 0 || sequence < c.brokenAt {
		c.brokenAt = max(sequence, 1)
	}
}
