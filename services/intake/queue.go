package intake

import (
	"github.com/go-json-experiment/json/jsontext"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
)

// queue holds the facts that have no final verdict yet.
type queue struct {
	// inbox is the rest of the message in hand. It is empty between messages.
	inbox []pending
	// Waiting holds facts by the period for which they wait. Those that wait
	// for the plan to be created are under period 0.
	Waiting map[engine.Period][]pending `json:"waiting"`
	// Held is the last period for which a fact about an order or purchase waits.
	Held map[string]engine.Period `json:"held"`
}

// pending is a fact before its verdict, or an entry that is no fact.
type pending struct {
	events.Header
	Data  jsontext.Value `json:"data,omitzero"`
	About string         `json:"about,omitzero"`

	dataVersion int
	malformed   error
}

func (q *queue) receive(message *events.Submitted) {
	parsed := events.ParseFacts(message.Body)
	q.inbox = make([]pending, len(parsed))
	for i, entry := range parsed {
		f := &entry.Fact
		q.inbox[i] = pending{
			Header: events.Header{
				Source: f.Source, ID: f.ID, Type: f.Type, Time: f.Time, AuthID: f.AuthID,
				Sequence: message.Sequence, Received: message.Received,
			},
			Data: f.Data, dataVersion: f.DataVersion, malformed: entry.Err,
		}
		if entry.Err != nil {
			q.inbox[i].Data = entry.Text
		}
	}
}

// peek returns the fact to judge next. Those that waited for the open period
// come first; then a tick's closes, for which it returns nil; then the inbox.
func (s *state) peek() (fact *pending, released bool) {
	if due := s.Waiting[s.Open]; (s.Model != nil || s.Outside != nil) && len(due) > 0 {
		return &due[0], true
	}
	if s.Open < s.OpenNext || len(s.inbox) == 0 {
		return nil, false
	}
	return &s.inbox[0], false
}

func (s *state) pop() {
	switch fact, released := s.peek(); {
	case released:
		s.Counts.Waiting--
		if s.Held[fact.About] <= s.Open {
			delete(s.Held, fact.About)
		}
		s.Waiting[s.Open] = s.Waiting[s.Open][1:]
	case len(s.inbox) > 1:
		s.inbox = s.inbox[1:]
	default:
		s.inbox = nil
	}
}

func (q *queue) hold(v *events.Verdict) {
	q.Waiting[v.Until] = append(q.Waiting[v.Until], pending{Header: v.Header, Data: v.Data, About: v.About})
	if v.About != "" && v.Until > q.Held[v.About] {
		q.Held[v.About] = v.Until
	}
}
