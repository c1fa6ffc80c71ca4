package twin

import (
	"context"
	"slices"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/base/fault"
)

// Status is where a plan stands.
type Status struct {
	Plan string `json:"plan"`
	// Title is the name in the plan file.
	Title string `json:"title,omitzero"`
	// Open is the period that closes next.
	Open string `json:"open"`
	// ClosedThrough is the last closed period. It is absent before the first close.
	ClosedThrough string `json:"closed_through,omitzero"`
	// Ended counts the periods that have ended and are still open.
	Ended int `json:"ended"`
	// Current says that the services have handled every fact sent so far.
	Current bool          `json:"current"`
	Facts   events.Counts `json:"facts"`

	// ClockHeld says that `close: auto` closes no period until the clock is released. A
	// restore, a reopening and a repair hold it.
	ClockHeld bool `json:"clock_held,omitzero"`
	// ClockDue counts the periods that a held clock would close if it were released now.
	ClockDue int `json:"clock_due,omitzero"`
	// Damage says what is lost and what to do, while the plan takes no writes. If the plan
	// cannot be read either, a list of plans has nothing else to say of it.
	Damage string `json:"damage,omitzero"`

	// OnBook is the quantity that is still to be built, less what was cancelled too late.
	OnBook           float64 `json:"on_book"`
	Stock            float64 `json:"stock"`
	OnOrder          float64 `json:"on_order"`
	OpenProposals    int     `json:"open_proposals"`
	OverduePurchases int     `json:"overdue_purchases"`
	// LeftoverSimulated counts the simulated purchases that a live plan still has on order.
	LeftoverSimulated SimulatedPurchases `json:"leftover_simulated,omitzero"`

	// Backlog is the part of OnBook whose periods have closed.
	Backlog float64 `json:"backlog"`
	// BacklogReason says why it waits now.
	BacklogReason string `json:"backlog_reason,omitzero"`
	// BacklogSince is the period since which every close has left a backlog.
	BacklogSince string `json:"backlog_since,omitzero"`
	// Shipped is what has left in the open period, in a plan that follows shipments.
	// Stock gives up those parts when the period closes.
	Shipped float64 `json:"shipped,omitzero"`
	// Overrides counts the open and later periods that a planner has limited.
	Overrides int `json:"overrides,omitzero"`

	Summary engine.LedgerSummary `json:"summary"`
	// PlaceholderCosts says that the summary's money figures rest on placeholder costs.
	PlaceholderCosts bool `json:"placeholder_costs,omitzero"`
	// Broken lists the KPIs of the summary that are over their limit.
	Broken []engine.KPI `json:"broken"`
}

// StockLeft returns the parts that the open period's shipments have left. The stock
// figure gives theirs up only at the close, but a planner would not find them on the shelf.
func (s Status) StockLeft() float64 { return engine.Positive(s.Stock - s.Shipped) }

// Status summarizes the state of the named plan at a time.
func (s *State) Status(name string, now time.Time) Status {
	periods := s.Model.Periods
	status := Status{
		Plan:             name,
		Title:            s.Model.Name,
		Open:             periods.Label(s.Open),
		Ended:            int(max(0, periods.At(now)-s.Open)),
		Current:          s.Current,
		Facts:            s.Counts,
		OnBook:           s.Book.OnBook(),
		Stock:            s.Stock.OnHand(),
		OnOrder:          s.supply.outlook.Pipeline.OnOrder + s.supply.outlook.Arrivals.Quantity(),
		Summary:          engine.NewLedger(s.Rows, 0).Summary,
		PlaceholderCosts: engine.HavePlaceholderCosts(s.Rows),

		LeftoverSimulated: s.LeftoverSimulated(),
		Backlog:           s.Book.Backlog,
		BacklogReason:     s.ExplainBacklog(),
		BacklogSince:      s.BacklogSince(),
		Shipped:           s.Book.Shipped.Quantity,
		Overrides:         len(s.Overrides()),
	}
	status.ClockHeld = s.log.Held && s.Model.Calendar.Close == engine.CloseAutomatically
	if status.ClockHeld {
		status.ClockDue = int(max(0, openByClock(s.Model, now)-s.Open))
	}
	if s.log.Damage != nil {
		status.Damage = s.log.Damage.Error()
	}
	status.Broken = s.Model.Limits.Broken(&status.Summary.Summary)
	if len(s.Rows) > 0 {
		status.ClosedThrough = s.Rows[len(s.Rows)-1].Period
	}
	for _, proposal := range s.Proposals() {
		if proposal.Status == ProposalOpen {
			status.OpenProposals++
		}
	}
	for _, purchase := range s.Purchases() {
		if purchase.Status == PurchaseOverdue {
			status.OverduePurchases++
		}
	}
	return status
}

// UnreadableStatus returns all that can be said of a plan that is too damaged to be read.
func UnreadableStatus(damage *bus.DamageError) Status {
	return Status{Plan: damage.Plan, Damage: damage.Error(), Summary: engine.NewLedger(nil, 0).Summary}
}

// Status returns where the plan stands. It waits for the services as [Plan.State] does.
func (p *Plan) Status(ctx context.Context) (Status, error) {
	state, err := p.State(ctx)
	if err != nil {
		return Status{}, err
	}
	return state.Status(p.Name, p.now()), nil
}

// Plans lists the status of each plan, in the order of their names. It leaves out the
// plans of other systems. A page's cursor is the name with which it begins.
func (t *Twin) Plans(ctx context.Context, paging Paging) (Page[Status], error) {
	var page Page[Status]
	names, err := t.Names(ctx)
	if err != nil {
		return page, err
	}
	// The whole page shares one time limit. Otherwise a stalled service would hold up
	// the answer once for each plan.
	waiting, cancel := context.WithTimeout(ctx, catchUpWait)
	defer cancel()
	first, _ := slices.BinarySearch(names, paging.After)
	for _, name := range names[first:] {
		plan, err := t.Plan(name)
		if err != nil {
			continue
		}
		if len(page.Items) == paging.Limit {
			page.Next = name
			break
		}
		current := plan.awaitServices(waiting) == nil
		state, err := plan.Published(ctx)
		if damage := plan.Standing().Damage; err != nil && damage != nil {
			page.Items = append(page.Items, UnreadableStatus(damage))
			continue
		}
		if fault.KindOf(err) == fault.NotFound {
			continue
		}
		if err != nil {
			return page, err
		}
		state.Current = current
		page.Items = append(page.Items, state.Status(name, t.now()))
	}
	return page, nil
}
