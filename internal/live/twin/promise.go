package twin

import (
	"context"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/internal/base/fault"
)

// Promise says when a quantity could be built.
type Promise struct {
	Quantity float64 `json:"quantity"`
	// Schedule places the quantity where there are room and parts for it.
	Schedule []orderbook.Slot `json:"schedule"`
	// Complete is the period by which the whole quantity is built. It is absent if
	// any is unplaced.
	Complete string `json:"complete,omitzero"`
	// Unplaced is the part of the quantity for which no room was found.
	Unplaced float64 `json:"unplaced"`
	// DecidedBy names the limit that delays the order most.
	DecidedBy engine.Constraint `json:"decided_by"`
	// Backup is how much of the quantity rests on backup supply.
	Backup float64 `json:"backup"`
	// WithoutBackup is the answer on normal supply alone. It is absent if Backup is 0.
	WithoutBackup *NormalPromise `json:"without_backup,omitzero"`
	// NeedsPurchase says that the schedule rests on parts that are not ordered yet.
	NeedsPurchase bool `json:"needs_purchase"`
	// Backlog is built before the new order.
	Backlog float64 `json:"backlog"`
	// Overdue is the quantity of the overdue purchases, on which no answer counts.
	Overdue float64 `json:"overdue"`
	Reason  string  `json:"reason"`
}

// NormalPromise says when a quantity could be built without buying backup for it. Its
// fields mean what those of [Promise] do.
type NormalPromise struct {
	Schedule      []orderbook.Slot  `json:"schedule"`
	Complete      string            `json:"complete,omitzero"`
	Unplaced      float64           `json:"unplaced"`
	DecidedBy     engine.Constraint `json:"decided_by"`
	NeedsPurchase bool              `json:"needs_purchase"`
}

// promiseYears is how far past the wanted period a promise looks for room.
const promiseYears = 3

// Promise answers when a new order could be built, from its due date on if it has one.
// It follows [engine.Model.Offers], and books nothing, so another order may take the
// room or the parts first.
//
// The error is [fault.Invalid] for a quantity or date that the plan cannot take, and
// bus.ErrUnavailable if the services are still in the middle of a close.
func (p *Plan) Promise(ctx context.Context, quantity float64, due engine.Date) (*Promise, error) {
	state, err := p.alignedState(ctx)
	if err != nil {
		return nil, err
	}
	model := state.Model
	if err := checkQuantity(quantity, model); err != nil {
		return nil, err
	}
	wanted := state.Open
	if due != 0 {
		if err := model.Periods.CheckDate(due, state.Open, p.now()); err != nil {
			return nil, fault.Invalid.Errorf("due: %w", err)
		}
		wanted = max(wanted, model.Periods.Of(due))
	}
	return state.promise(quantity, wanted), nil
}

func (s *State) promise(quantity float64, wanted engine.Period) *Promise {
	periods := s.Model.Periods
	first := max(wanted, s.Model.Earliest(&s.Book))
	earliest, withoutBackup := s.Model.Offers(&s.Book, &engine.Inquiry{
		Quantity: quantity,
		Wanted:   wanted,
		End:      periods.Of(periods.First(first) + 366*promiseYears),
		Stock:    s.Stock.OnHand(),
		Expected: s.expectedSupply(),
	})
	promise := &Promise{
		Quantity:      quantity,
		Schedule:      s.slots(&earliest),
		Complete:      s.completion(&earliest),
		Unplaced:      earliest.Unplaced,
		DecidedBy:     earliest.DecidedBy,
		Backup:        earliest.Backup,
		NeedsPurchase: earliest.NeedsPurchase,
		Backlog:       s.Book.Backlog,
		Overdue:       s.OverdueSupply(),
	}
	if earliest.Backup > 0 {
		promise.WithoutBackup = &NormalPromise{
			Schedule:      s.slots(&withoutBackup),
			Complete:      s.completion(&withoutBackup),
			Unplaced:      withoutBackup.Unplaced,
			DecidedBy:     withoutBackup.DecidedBy,
			NeedsPurchase: withoutBackup.NeedsPurchase,
		}
	}
	words := promiseWords{Promise: promise, state: s, first: first, end: earliest.Schedule.End()}
	promise.Reason = words.reason()
	return promise
}

func (s *State) slots(offer *engine.Offer) []orderbook.Slot {
	var slots []orderbook.Slot
	for j := offer.Schedule.From; j < offer.Schedule.End(); j++ {
		if quantity := offer.Schedule.At(j); quantity > 0 {
			slots = append(slots, orderbook.Slot{
				Period:   s.Model.Periods.Label(j),
				Quantity: quantity,
				Zone:     orderbook.ZoneOf(s.Model, &s.Book, j),
			})
		}
	}
	return slots
}

// completion names the period by which an offer builds its whole quantity, if it does.
func (s *State) completion(offer *engine.Offer) string {
	if offer.Unplaced > 0 {
		return ""
	}
	return s.Model.Periods.Label(offer.Schedule.End() - 1)
}

func checkQuantity(quantity float64, model *engine.Model) error {
	inRange := quantity >= engine.Epsilon && quantity <= engine.MaxQuantity // false for NaN too
	if !inRange {
		return fault.Invalid.Errorf("quantity is %v; it must be above 0 and at most %v", quantity, engine.MaxQuantity)
	}
	if model.Units == engine.WholeUnits && !engine.IsWhole(quantity) {
		return fault.Invalid.Errorf("quantity is %v, but the plan counts whole units", quantity)
	}
	return nil
}
