package importer

import (
	"context"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/files/diff"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/services/intake"
)

// Rejection is a row whose fact the plan could not take.
type Rejection struct {
	// Row is the number of the row in its file.
	Row int `json:"row"`
	// Place says for people where the row is. It names the file, if there are several of one kind.
	Place  string          `json:"place,omitzero"`
	Type   events.FactType `json:"type"`
	Reason string          `json:"reason"`
}

// maxRejections is how many rejections are reported with their reasons.
const maxRejections = 100

// Feed sends items and waits until intake has judged them. It returns how many stand in
// each status, and the first few that were rejected. After [twin.ErrPending], the items
// are stored and will still be judged.
func (s Sender) Feed(ctx context.Context, plan *twin.Plan, items []diff.Item) (events.Counts, []Rejection, error) {
	result, err := s.feed(ctx, plan, items)
	return result.counts, result.rejections, err
}

// fed says what became of some items.
type fed struct {
	counts     events.Counts
	rejections []Rejection
	// unaccepted holds the index of each item that waits, is a duplicate or was rejected.
	unaccepted map[int]bool
}

func (s Sender) feed(ctx context.Context, plan *twin.Plan, items []diff.Item) (fed, error) {
	result := fed{unaccepted: map[int]bool{}}
	head, err := plan.Bus().Head(ctx, plan.Name)
	if err != nil {
		return result, err
	}
	if _, err := s.Send(ctx, plan.Bus(), plan.Name, items); err != nil {
		return result, err
	}
	if err := plan.Bus().Await(ctx, plan.Name, intake.Service()); err != nil {
		return result, twin.Pending(err)
	}

	// Nearly all facts are accepted, so only the other verdicts are decoded and counted.
	result.counts.Accepted = len(items)
	for verdict, err := range plan.UnacceptedVerdicts(ctx, head) {
		if err != nil {
			return result, twin.Pending(err)
		}
		i, ours := s.Index(&verdict.Header)
		if !ours || i < 0 || i >= len(items) {
			continue
		}
		result.unaccepted[i] = true
		result.counts.Accepted--
		result.counts.Add(verdict.Status)
		if verdict.Status == events.Rejected && len(result.rejections) < maxRejections {
			rejection := Rejection{Row: items[i].Row, Type: verdict.Type, Reason: verdict.Reason}
			result.rejections = append(result.rejections, rejection)
		}
	}
	return result, nil
}
