package intake

import (
	"github.com/go-json-experiment/json/jsontext"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
)

// queue holds the facts that have no final verdict yet.
type queue struct {
	// inbox holds the facts of the current message that are not judged yet. It is
	// empty between messages, so no snapshot needs it.
	inbox []pending
	// format1 says that the current message is judged as the first release did. That
	// also holds for the facts whose wait it ends.
	format1 bool
	// Waiting holds facts by the period for which they wait. Those that wait
	// for the plan to be created are under period 0.
	Waiting map[engine.Period][]pending `json:"waiting"`
	// Held holds, for each order or purchase with facts that wait, the latest period
	// for which one of them waits. Its keys come from [about].
	Held map[string]engine.Period `json:"held"`
}

// pending is a fact that has no final verdict yet, or an entry of a message that
// could not be read as a fact.
type pending struct {
	events.Header
	Data  jsontext.Value `json:"data,omitzero"`
	About string         `json:"about,omitzero"`

	dataVersion int
	// malformed says why the entry is no fact. Data then holds the entry's text.
	malformed error
}

func (q *queue) decode(p *pending) (events.FactData, error) {
	fact := events.Fact{Type: p.Type, DataVersion: p.dataVersion, Data: p.Data}
	if q.format1 {
		return fact.DecodeFormat1()
	}
	return fact.Decode()
}

// receive fills the inbox from a message of facts.
func (q *queue) receive(message *events.Submitted) {
	parsed := events.ParseFacts(message.Body)
	q.format1 = message.Format1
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

// peek returns the fact to judge next, and reports whether it has been released
// from waiting. The facts that waited for the open period come first. The inbox
// comes only after a tick's periods have all been closed. So peek returns nil while
// a close is due, and when no fact is left.
func (s *state) peek() (fact *pending, released bool) {
	planExists := s.Model != nil || s.Outside != nil
	if due := s.Waiting[s.Open]; planExists && len(due) > 0 {
		return &due[0], true
	}
	if s.Open < s.OpenNext || len(s.inbox) == 0 {
		return nil, false
	}
	return &s.inbox[0], false
}

// pop removes the fact that peek returns.
func (s *state) pop() {
	fact, released := s.peek()
	switch {
	case released:
		s.Counts.Waiting--
		if s.Held[fact.About] <= s.Open {
			delete(s.Held, fact.About)
		}
		s.Waiting[s.Open] = s.Waiting[s.Open][1:]
	case len(s.inbox) > 1:
		s.inbox = s.inbox[1:]
	default:
		s.inbox = nil // frees the message
	}
}

// hold keeps a fact whose verdict says that it must wait.
func (q *queue) hold(v *events.Verdict) {
	q.Waiting[v.Until] = append(q.Waiting[v.Until], pending{Header: v.Header, Data: v.Data, About: v.About})
	if v.About != "" && v.Until > q.Held[v.About] {
		q.Held[v.About] = v.Until
	}
}
