package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/timefence/timefence/internal/app/client"
	"github.com/timefence/timefence/internal/app/report"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/live/twin"
)

// closeAllResult is what close --all did, or would do.
type closeAllResult struct {
	// Closed holds the number of periods that were closed, by plan.
	Closed map[string]int `json:"closed"`
	DryRun bool           `json:"dry_run,omitzero"`
	// Plans holds each plan's own answer to a dry run.
	Plans map[string]*twin.Closed `json:"plans,omitzero"`
}

// runCloseAll closes every plan that is not damaged. Whatever fails, it shows what it has
// closed, and returns all the errors.
func (a *App) runCloseAll(ctx context.Context, r *remote, f *closeFlags) error {
	if f.through == "" || r.name != "" {
		return fault.Invalid.Errorf("--all needs --through, and no --name")
	}
	plans, err := r.allPlans(ctx)
	if err != nil {
		return err
	}
	sound, damage := withoutDamaged(plans.Items)
	request := closeRequest{Through: f.through, Force: f.force, DryRun: f.dryRun}
	if !f.dryRun && !f.yes && a.canAsk() {
		// A plan that refuses the trial refuses the close too, and is reported then.
		trials, _, err := a.closeEach(ctx, r, sound, request.trial())
		if err != nil {
			return err
		}
		if err := a.confirmClose(ctx, trials); err != nil {
			return err
		}
	}
	answers, refusals, err := a.closeEach(ctx, r, sound, request)
	return errors.Join(append(refusals, damage, err, a.showCloseAll(f, answers))...)
}

// closeEach sends a request to one plan after another, and returns the answers by plan.
// It goes on past a plan that refuses, such as a weekly plan when the request names a
// month. It stops at any other failure, with the answers so far.
func (a *App) closeEach(
	ctx context.Context, r *remote, plans []twin.Status, request closeRequest,
) (answers map[string]*twin.Closed, refusals []error, err error) {
	answers = map[string]*twin.Closed{}
	bar := a.newProgress("plans")
	defer bar.close()
	for i := range plans {
		r.name = plans[i].Plan
		answer, err := post[*twin.Closed](ctx, r, client.JSON(request), "close")
		switch {
		case err == nil:
			answers[r.name] = answer
		case fault.KindOf(err) == fault.Internal:
			return answers, refusals, fmt.Errorf("plan %s: %w", r.name, err)
		default:
			refusals = append(refusals, fmt.Errorf("plan %s: %w", r.name, err))
		}
		bar.count(i+1, len(plans))
	}
	return answers, refusals, nil
}

func (a *App) showCloseAll(f *closeFlags, answers map[string]*twin.Closed) error {
	result := closeAllResult{Closed: map[string]int{}, DryRun: f.dryRun}
	for plan, answer := range answers {
		result.Closed[plan] = answer.Closed
	}
	total := fmt.Sprintf("%s in %s, through %s",
		format.Count(countClosed(answers), "period"), format.Count(len(answers), "plan"), report.Plain(f.through))
	if !f.dryRun {
		return show(a, result, func(w io.Writer) { fmt.Fprintf(w, "Closed %s.\n", total) })
	}
	result.Plans = answers
	return show(a, result, func(w io.Writer) {
		for _, plan := range slices.Sorted(maps.Keys(answers)) {
			report.CloseTrial(w, plan, answers[plan])
		}
		fmt.Fprintf(w, "Would close %s.\n%s\n", total, closeDryRunNote)
	})
}
