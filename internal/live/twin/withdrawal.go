package twin

import (
	"context"
	"crypto/rand"
	"fmt"
	"strconv"

	"github.com/go-json-experiment/json"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/supply"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
)

// withdrawal edits a plan's log into the one that it would have, had some periods not been
// closed. This file has the edit of the events, and withdrawfacts.go that of the facts.
//
// The cycles before stay as they were recorded. Each service keeps its events up to its
// step of the first withdrawn cycle, and decides the rest again.
type withdrawal struct {
	plan  string
	state *State
	// from is the first period whose close is withdrawn.
	from engine.Period
	// proposals holds the proposals of the withdrawn cycles, by id.
	proposals map[string]events.KeptApproval
	// onOrder holds those that were approved and not taken back, by their cycle.
	onOrder map[engine.Period][]events.KeptApproval

	// tick is the fact that has closed that period, and tickMessage is the sequence of the
	// first message that may hold it.
	tick        factKey
	tickMessage uint64
	// verdictEvent is the sequence of the event with the verdict on that tick.
	verdictEvent uint64
	// shortened is the tick's new id, if it has also closed earlier periods and must go on
	// doing so. If it is empty, the tick is dropped.
	shortened string
	// decideAll says that no decision can be kept, because a tick came before the plan's
	// settings. The verdict that made it wait then holds the tick as it was.
	decideAll bool
	// ineffective says of each approval that has been judged whether it was not accepted.
	ineffective map[factKey]bool

	// The rest is the progress of the edit.
	pastTick bool
	// approved is the set of the proposals that have been approved so far.
	approved map[string]bool
	// steps counts each service's events of cycleSteps so far.
	steps map[string]engine.Period
}

// factKey tells one fact from all others.
type factKey struct{ source, id string }

// cycleSteps is the set of the topics with which the services take their step of a cycle.
// Each has exactly one event a cycle.
var cycleSteps = map[events.Topic]bool{
	events.IntakeClose:         true,
	events.HorizonVersion:      true,
	events.InventoryOutput:     true,
	events.AllocationProposals: true,
	events.KPICycle:            true,
}

func newWithdrawal(plan string, state *State, from engine.Period) *withdrawal {
	w := &withdrawal{
		plan:        plan,
		state:       state,
		from:        from,
		proposals:   map[string]events.KeptApproval{},
		onOrder:     map[engine.Period][]events.KeptApproval{},
		ineffective: map[factKey]bool{},
		approved:    map[string]bool{},
		steps:       map[string]engine.Period{},
	}
	periods := state.Model.Periods
	for _, cycle := range state.supply.cycles {
		if cycle.Cycle < from {
			continue
		}
		for _, made := range cycle.Proposals {
			w.proposals[made.ID] = events.KeptApproval{
				PurchaseID: made.ID,
				Supplier:   made.Supplier,
				Quantity:   made.Quantity,
				Expected:   periods.Label(periods.Of(made.Due)),
			}
		}
	}
	for _, purchase := range state.supply.current() {
		cycle, withdrawn := w.proposedBy(&purchase)
		if !withdrawn {
			continue
		}
		approval := events.KeptApproval{
			PurchaseID: purchase.ID,
			Supplier:   purchase.Supplier,
			Quantity:   purchase.Quantity,
			Expected:   periods.Label(purchase.Expected),
		}
		if !purchase.Closed {
			w.onOrder[cycle] = append(w.onOrder[cycle], approval)
		}
		// A quantity can also be approved for a supplier from whom nothing was proposed.
		if _, proposed := w.proposals[purchase.ID]; !proposed {
			w.proposals[purchase.ID] = approval
		}
	}
	return w
}

// proposedBy reports whether a purchase is the answer to a withdrawn cycle's proposal, and
// returns that cycle.
func (w *withdrawal) proposedBy(purchase *supply.Purchase) (engine.Period, bool) {
	if purchase.Origin != supply.Approved {
		return 0, false
	}
	last := w.state.Open - 1
	for t := w.from; t <= last; t++ {
		if purchase.ID == supply.ProposalID(w.state.Model, t, purchase.Supplier) {
			return t, true
		}
	}
	// An earlier reopening has kept it, and its own cycle has not been closed again.
	return last, purchase.Placed >= w.from
}

// withdrawn returns the record of a withdrawn cycle.
func (w *withdrawal) withdrawn(t engine.Period, row engine.Row) *events.CycleWithdrawn {
	return &events.CycleWithdrawn{Cycle: t, Row: row, Generation: w.state.log.Generation, Approved: w.onOrder[t]}
}

// findClose reads from intake's verdicts what the edit must know of the facts.
func (w *withdrawal) findClose(ctx context.Context, p *Plan) error {
	for record, err := range p.bus.Read(ctx, p.Name, 0, events.IntakeControl, events.IntakeSupply) {
		var judged *events.Judged
		if err == nil {
			judged, err = bus.As[*events.Judged](&record)
		}
		if err != nil {
			return err
		}
		for i := range judged.Verdicts {
			w.note(&record, judged.Cycle, &judged.Verdicts[i])
		}
	}
	if w.verdictEvent == 0 {
		return errBehind // the log has been replaced since the state was read
	}
	if w.decideAll {
		w.tickMessage = 0
	}
	return nil
}

// note takes in a verdict, which a record has given while a period was open.
func (w *withdrawal) note(record *bus.Record, open engine.Period, v *events.Verdict) {
	key := factKey{v.Source, v.ID}
	switch {
	case v.Type == events.TypePeriodTicked && v.Status == events.Waiting:
		w.decideAll = true
	case w.verdictEvent == 0 && v.Close != nil && *v.Close >= w.from:
		w.tick, w.tickMessage, w.verdictEvent = key, record.Cause, record.Sequence
		if open < w.from {
			w.shortened = rand.Text()
		}
	case v.Type == events.TypeProposalApproved && v.Purchase != nil && w.verdictEvent == 0:
		// If an earlier reopening has kept an approval, it may stand before the tick.
		w.approved[v.Purchase.Purchase.ID] = true
	case v.Type == events.TypeProposalApproved && v.Status != events.Waiting:
		// A fact that was sent twice has the effect of its first sending.
		if _, judged := w.ineffective[key]; !judged || v.Status == events.Accepted {
			w.ineffective[key] = v.Status != events.Accepted
		}
	}
}

// edit is the [bus.Edit] that withdraws the closes.
func (w *withdrawal) edit(record *bus.Record) (keep bool, err error) {
	if record.Topic == events.Facts {
		return true, w.editFacts(record)
	}
	if record.Cause == 0 {
		return true, nil // alerts, and the record of earlier changes
	}
	service := record.Topic.Service()
	if cycleSteps[record.Topic] {
		w.steps[service]++
	}
	isWithdrawn := w.steps[service] > w.from
	switch {
	case isWithdrawn && record.Topic == events.KPICycle:
		return true, w.withdrawRow(record)
	case isWithdrawn || w.decideAll:
		return false, nil
	case record.Sequence == w.verdictEvent:
		return true, w.editVerdict(record)
	}
	return true, nil
}

// withdrawRow turns the event of a ledger's row into the record of a withdrawn cycle.
func (w *withdrawal) withdrawRow(record *bus.Record) error {
	measured, err := bus.As[*events.CycleMeasured](record)
	if err != nil {
		return err
	}
	id := "withdrawn-" + strconv.FormatUint(record.Sequence, 10)
	record.Data, err = events.Encode(w.plan, id, record.Stored, w.withdrawn(measured.Cycle, measured.Row))
	record.Topic = events.LogWithdrawn
	record.Cause = 0
	return err
}

// editVerdict makes the verdict on the tick say what the edited fact does.
func (w *withdrawal) editVerdict(record *bus.Record) error {
	judged := &events.Judged{Lane: record.Topic}
	envelope := events.Envelope{Data: judged}
	if err := json.Unmarshal(record.Data, &envelope); err != nil {
		return fmt.Errorf("plan %s, event %d: %w", w.plan, record.Sequence, err)
	}
	// A tick that closes something ends its event, since the closes come next.
	last := len(judged.Verdicts) - 1
	if w.shortened == "" {
		judged.Verdicts = judged.Verdicts[:last]
		judged.Counts.Accepted--
	} else {
		judged.Verdicts[last].ID = w.shortened
		judged.Verdicts[last].Close = new(w.from - 1)
	}
	data, err := events.Encode(w.plan, envelope.ID, envelope.Time, judged)
	record.Data = data
	return err
}
