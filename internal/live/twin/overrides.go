package twin

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/events/bus"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/base/format"
)

// Override is a planner's limit on one period.
type Override struct {
	Period string `json:"period"`
	// Limit is the most that the period may hold. 0 is a shutdown.
	Limit float64 `json:"sales_limit"`
	// Booked is what the period holds at present, without what was cancelled too late.
	Booked float64 `json:"booked"`
	// Frozen says that the period's orders can no longer move. What it cannot build
	// then becomes backlog.
	Frozen bool `json:"frozen"`
	// By names who set it, where that is known.
	By     string    `json:"by,omitzero"`
	Reason string    `json:"reason,omitzero"`
	At     time.Time `json:"at"`
}

// describe words an override of a closed period, with who set it and why.
func (o *Override) describe() string {
	text := o.Period + " was limited to " + format.Quantity(o.Limit)
	if o.By != "" {
		text += " by " + o.By
	}
	if o.Reason != "" {
		text += " (" + o.Reason + ")"
	}
	return text
}

// overrideLog holds the verdict that set each period's override, also for closed periods.
type overrideLog map[engine.Period]*events.Verdict

// foldOverrides takes in the overrides that one of intake's records accepts.
func foldOverrides(log *overrideLog, record *bus.Record) error {
	verdicts, err := findVerdicts(record, verdictsByOverride, isPresent)
	if err != nil || len(verdicts) == 0 {
		return err
	}
	changed := overrideLog{} // readers may still hold the old map
	maps.Copy(changed, *log)
	for _, verdict := range verdicts {
		if verdict.Override.Limit == nil {
			delete(changed, verdict.Override.Period)
		} else {
			changed[verdict.Override.Period] = verdict.Verdict
		}
	}
	*log = changed
	return nil
}

// readOverrides sets the state's overrides, once it has its book. Most plans have none,
// and are spared the reading.
func (p *Plan) readOverrides(ctx context.Context, s *State) (err error) {
	if len(s.Book.Overrides) > 0 || s.Book.Backlog > 0 {
		s.overrides, err = p.overrides.refresh(ctx, p, events.IntakeControl, foldOverrides)
	}
	return err
}

// override returns period j's override, or nil if it has none.
func (s *State) override(j engine.Period) *Override {
	verdict := s.overrides[j]
	if verdict == nil {
		return nil
	}
	return &Override{
		Period: s.Model.Periods.Label(j),
		Limit:  *verdict.Override.Limit,
		Booked: engine.Positive(s.Book.Demand.At(j) - s.Book.Unpaid.At(j)),
		Frozen: s.Model.Frozen(&s.Book, j),
		By:     verdict.AuthID,
		Reason: verdict.Override.Reason,
		At:     verdict.Received,
	}
}

// Overrides returns the overrides of the open period and later ones, earliest period first.
func (s *State) Overrides() []Override {
	var overrides []Override
	for _, j := range slices.Sorted(maps.Keys(s.overrides)) {
		if j >= s.Open {
			overrides = append(overrides, *s.override(j))
		}
	}
	return overrides
}

// Overrides returns [State.Overrides] once the services have caught up.
func (p *Plan) Overrides(ctx context.Context) ([]Override, error) {
	state, err := p.State(ctx)
	if err != nil {
		return nil, err
	}
	return state.Overrides(), nil
}

// Override sets the most that the labelled period may hold, or withdraws that if the
// limit is nil. It returns the overrides that are then in force. By names who asks.
//
// The error is [fault.Invalid] for a bad label or limit, [fault.Conflict] for a closed
// period, and [fault.NotFound] if there is nothing to withdraw. It can be [ErrPending].
func (p *Plan) Override(ctx context.Context, by, label string, limit *float64, reason string) ([]Override, error) {
	state, err := p.State(ctx)
	if err != nil {
		return nil, err
	}
	periods := state.Model.Periods
	period, err := periods.Parse(label)
	if err == nil {
		err = periods.CheckDate(periods.First(period), state.Open, p.now())
	}
	if err != nil {
		return nil, fault.Invalid.Errorf("period: %w", err)
	}
	label = periods.Label(period)
	if period < state.Open {
		return nil, fault.Conflict.Errorf(
			"period: %s is closed, and a closed period is never changed; override %s or a later one",
			label, periods.Label(state.Open))
	}
	if limit == nil && state.Current && state.override(period) == nil {
		return nil, fault.NotFound.Errorf("plan %s has no override of %s to withdraw", p.Name, label)
	}
	if err := state.checkWhole("sales_limit", limit); err != nil {
		return nil, err
	}

	fact := &events.LimitOverridden{Period: label, SalesLimit: limit, Reason: reason}
	if _, err := p.request(ctx, by, fact); err != nil {
		return nil, err
	}
	overrides, err := p.Overrides(ctx)
	return overrides, Pending(err)
}

// checkWhole refuses a fraction in a plan that counts whole units. The quantity may be nil.
func (s *State) checkWhole(field string, quantity *float64) error {
	if quantity != nil && s.Model.Units == engine.WholeUnits && !engine.IsWhole(*quantity) {
		return fault.Invalid.Errorf("%s is %v, but the plan counts whole units", field, *quantity)
	}
	return nil
}
