package twin

import (
	"context"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/orderbook"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/services/intake"
)

// OrderLine is how one line of an order stands.
type OrderLine struct {
	// Name is empty in an order without lines.
	Name string
	// Open is what is ordered, and has neither shipped nor been cancelled.
	Open    float64
	Shipped float64
	Lost    float64
}

// OrderLines returns an order's lines, in the order in which they were first booked.
// Its errors are those of [Plan.Order].
func (p *Plan) OrderLines(ctx context.Context, state *State, id string) ([]OrderLine, error) {
	entries, err := p.entriesOfOrder(ctx, id)
	if err != nil {
		return nil, err
	}
	var names []string
	byLine := map[string][]orderbook.Entry{}
	unbooked := map[string]float64{}
	for _, entry := range entries {
		if entry.Kind == orderbook.Amended {
			continue // it moves nothing, and may be about the whole order
		}
		if byLine[entry.Line] == nil {
			names = append(names, entry.Line)
		}
		byLine[entry.Line] = append(byLine[entry.Line], entry)
		switch {
		case entry.Kind == orderbook.History:
			unbooked[entry.Line] += entry.Quantity
		case entry.Kind == orderbook.ShippedUnbooked:
			unbooked[entry.Line] -= entry.Quantity
		case entry.Kind == orderbook.Booked && entry.Again:
			unbooked[entry.Line] = 0
		}
	}

	var lines []OrderLine
	for _, name := range names {
		fate := orderbook.Trace(state.Model, &state.Book, byLine[name])
		ordered := fate.Ordered + unbooked[name] - fate.Cancelled - fate.CancelledFrozen
		open := engine.Positive(ordered - fate.Shipped)
		lines = append(lines, OrderLine{Name: name, Open: open, Shipped: fate.Shipped, Lost: fate.Lost})
	}
	return lines, nil
}

// linesOf returns the named line of an order, or all its lines for "". The error is
// [fault.NotFound] for an unknown order or line.
func (p *Plan) linesOf(ctx context.Context, state *State, id, name string) ([]OrderLine, error) {
	lines, err := p.OrderLines(ctx, state, id)
	if err != nil || name == "" {
		return lines, err
	}
	i := slices.IndexFunc(lines, func(line OrderLine) bool { return line.Name == name })
	switch {
	case i >= 0:
		return lines[i : i+1], nil
	case len(lines) == 1 && lines[0].Name == "":
		return nil, fault.NotFound.Errorf("order %q has no lines, so name none", id)
	}
	return nil, fault.NotFound.Errorf("order %q has no line %.300q; its lines are %s", id, name, nameLines(lines))
}

// nameLines lists the names of some lines, or the first few of many.
func nameLines(lines []OrderLine) string {
	const most = 10
	var names []string
	for _, line := range lines[:min(len(lines), most)] {
		names = append(names, strconv.Quote(line.Name))
	}
	if len(lines) > most {
		names = append(names, "…")
	}
	return strings.Join(names, ", ")
}

// ChangedOrder is an order's fate after a planner's request.
type ChangedOrder struct {
	orderbook.Fate
	// Notes say where the request did not simply take effect, such as a shipment that
	// waits for its period to open.
	Notes []string `json:"notes,omitempty"`
}

// changeOrder sends facts about one order, and returns the order as it then stands. The
// error is [fault.Conflict] if the plan rejects all of them.
func (p *Plan) changeOrder(
	ctx context.Context, by, id string, happened time.Time, facts ...events.FactData,
) (*ChangedOrder, error) {
	verdicts, err := p.requestAll(ctx, by, happened, facts...)
	if err != nil {
		return nil, err
	}
	stands := func(verdict placedVerdict) bool { return verdict.Status != events.Rejected }
	if !slices.ContainsFunc(verdicts, stands) {
		return nil, verdicts[0].refusal()
	}
	var notes []string
	for _, verdict := range verdicts {
		note := verdict.Reason
		if verdict.Status == events.Waiting {
			note = "this is stored, and " + note
		}
		// The twin has named each line that it means.
		if note != "" && note != intake.OnlyUnnamedLine && !slices.Contains(notes, note) {
			notes = append(notes, note)
		}
	}
	fate, err := p.Order(ctx, id)
	if err != nil {
		return nil, Pending(err)
	}
	return &ChangedOrder{Fate: *fate, Notes: notes}, nil
}
