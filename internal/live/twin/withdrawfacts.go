package twin

import (
	"bytes"
	"slices"

	"github.com/go-json-experiment/json"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
)

// editFacts edits the facts in one message. The message stays even if none is left of
// them, since it may be the cause of an event that is kept.
func (w *withdrawal) editFacts(record *bus.Record) error {
	if record.Sequence < w.tickMessage {
		return nil
	}
	var entries [][]byte
	changed := false
	for _, entry := range events.ParseFacts(record.Data) {
		if entry.Err != nil {
			entries = append(entries, entry.Text)
			continue
		}
		fact, err := w.editFact(&entry.Fact)
		if err != nil {
			return err
		}
		changed = changed || fact != &entry.Fact
		if fact == nil {
			continue
		}
		text, err := json.Marshal(fact)
		if err != nil {
			return err
		}
		entries = append(entries, text)
	}
	if changed {
		record.Data = slices.Concat([]byte("["), bytes.Join(entries, []byte(",")), []byte("]"))
	}
	return nil
}

// editFact returns the fact itself, or another to stand in its place, or nil to drop it.
func (w *withdrawal) editFact(fact *events.Fact) (*events.Fact, error) {
	isTheTick := !w.pastTick && factKey{fact.Source, fact.ID} == w.tick
	w.pastTick = w.pastTick || isTheTick
	if !w.pastTick {
		return fact, nil
	}
	decoded, _ := fact.Decode() // intake rejects a malformed fact again
	switch data := decoded.(type) {
	case *events.PeriodTicked:
		return w.editTick(fact, data, isTheTick)
	case *events.ProposalApproved:
		return w.editApproval(fact, data)
	case *events.ProposalRejected:
		// With its proposal gone, a rejection has nothing to say, unless it ends an approval.
		if _, withdrawn := w.proposals[data.ProposalID]; withdrawn && !w.approved[data.ProposalID] {
			return nil, nil
		}
	}
	return fact, nil
}

// editTick drops a tick that would close a withdrawn period. The first of those may also
// have closed earlier periods, and is then shortened to them.
func (w *withdrawal) editTick(fact *events.Fact, tick *events.PeriodTicked, isTheTick bool) (*events.Fact, error) {
	periods := w.state.Model.Periods
	if isTheTick && w.shortened != "" {
		tick.Period = periods.Label(w.from - 1)
		// With an id of its own, it lets the sender send the whole tick again.
		return replaceFact(fact, w.shortened, tick)
	}
	if through, err := periods.Parse(tick.Period); err == nil && through >= w.from {
		return nil, nil
	}
	return fact, nil
}

// editApproval writes into the approval of a withdrawn proposal all that the proposal said.
func (w *withdrawal) editApproval(fact *events.Fact, approval *events.ProposalApproved) (*events.Fact, error) {
	proposal, withdrawn := w.proposals[approval.ProposalID]
	if !withdrawn || w.ineffective[factKey{fact.Source, fact.ID}] {
		return fact, nil
	}
	w.approved[approval.ProposalID] = true
	if approval.Withdrawn != nil {
		return fact, nil // an earlier reopening has done so
	}
	approval.Withdrawn = &events.WithdrawnProposal{Supplier: proposal.Supplier, Expected: proposal.Expected}
	if approval.Quantity == nil {
		approval.Quantity = &proposal.Quantity
	}
	return replaceFact(fact, fact.ID, approval)
}

// replaceFact returns a copy of a fact with another id and other data.
func replaceFact(fact *events.Fact, id string, data events.FactData) (*events.Fact, error) {
	edited, err := events.NewFact(fact.Source, id, fact.Time, data)
	edited.AuthID = fact.AuthID
	return &edited, err
}
