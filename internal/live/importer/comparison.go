package importer

import (
	"context"
	"slices"
	"strings"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/supply"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/files/diff"
	"github.com/timefence/timefence/internal/files/records"
)

// comparison is all that an import would do to one plan. Nothing of it has been sent.
type comparison struct {
	job        *importJob
	open       engine.Period
	set        *records.Set
	changes    diff.Diff
	completion *diff.Completion
	lesson     lesson
	result     *Import
}

// compare reads a job's records, and compares them with all that its plan has been told.
func (im *Importer) compare(ctx context.Context, job *importJob, request *Request) (*comparison, error) {
	// A comparison with half of an earlier import would send the rest twice.
	open, err := job.plan.AwaitVerdicts(ctx)
	if err != nil {
		return nil, err
	}
	set, err := job.read(open)
	if err != nil {
		return nil, fault.Invalid.Wrap(err)
	}
	known := NewKnown(job.model, open, im.twin.Now())
	c := &comparison{job: job, open: open, set: set, completion: diff.NewCompletion(known), result: new(Import)}
	heardOf := heard{}
	for verdict, err := range job.plan.Verdicts(ctx) {
		if err != nil {
			return nil, err
		}
		known.Add(verdict)
		heardOf.add(verdict)
	}

	c.changes = known.Compare(set)
	c.lesson = request.learn(job, set.Reports, heardOf)
	c.lesson.note(set.Reports, request.DryRun)
	if err := c.matchApprovals(ctx, known); err != nil {
		return nil, err
	}
	if err := c.closeMissing(ctx, request); err != nil {
		return nil, err
	}
	c.tally()
	c.result.Late = c.countLate(nil)
	return c, nil
}

// matchApprovals lets new purchases take the place of the approvals that they carry out.
func (c *comparison) matchApprovals(ctx context.Context, known *diff.Known) error {
	if !known.MayMatchApprovals(&c.changes) {
		return nil
	}
	// Only allocation knows the quantity of an approval that named none.
	state, err := c.job.plan.CurrentState(ctx)
	if err != nil {
		return err
	}
	var approvals []supply.Purchase
	for _, approval := range state.OpenApprovals() {
		approvals = append(approvals, approval.Purchase)
	}
	c.result.Matches = known.MatchApprovals(&c.changes, approvals)
	return nil
}

// tally pairs each file's report with the tally of its kind of records.
func (c *comparison) tally() {
	tallies := map[string]diff.Tally{
		"orders":    c.changes.Orders,
		"forecast":  c.changes.Forecast,
		"purchases": c.changes.Purchases,
	}
	for _, report := range c.set.Reports {
		c.result.Files = append(c.result.Files, ImportedFile{Report: report, Tally: tallies[report.Kind]})
		c.result.Add(tallies[report.Kind])
	}
}

// send carries the comparison out, and puts the verdicts in its result. What the plan is to
// remember goes first, since an import that is cut short is not the first when it is repeated.
func (c *comparison) send(ctx context.Context, by string) error {
	plan := c.job.plan
	result := c.result
	if err := c.lesson.store(ctx, c.job, by); err != nil {
		return err
	}
	c.changes.Items = append(c.changes.Items, c.completion.Items...)
	fed, err := newSender(diff.ImportSource, by).feed(ctx, plan, c.changes.Items)
	result.Facts = fed.counts
	result.Rejections = fed.rejections
	result.Late = c.countLate(fed.unaccepted)
	for i := range result.Rejections {
		c.place(&result.Rejections[i])
	}
	return err
}

// place says in which file, and where in it, the row of a rejection stands.
func (c *comparison) place(rejection *Rejection) {
	kind := fileKindOf(rejection.Type)
	i := slices.IndexFunc(c.set.Reports, func(r records.Report) bool { return r.Kind == kind })
	if i >= 0 && rejection.Row > 0 {
		rejection.Place = c.set.Reports[i].Place(rejection.Row)
	}
}

// fileKindOf returns the kind of file whose rows give a type of fact.
func fileKindOf(factType events.FactType) string {
	switch {
	case factType == events.TypeForecastRevised:
		return "forecast"
	case strings.HasPrefix(string(factType), "timefence.purchase."):
		return "purchases"
	}
	return "orders"
}

func addCounts(total *events.Counts, more events.Counts) {
	total.Accepted += more.Accepted
	total.Waiting += more.Waiting
	total.Duplicate += more.Duplicate
	total.Rejected += more.Rejected
}
