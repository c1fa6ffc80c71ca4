package importer

import (
	"cmp"
	"context"
	"fmt"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/files/diff"
	"github.com/timefence/timefence/internal/files/records"
)

// SplitImport says what importing the files of many products did.
type SplitImport struct {
	// Tally and Facts add up the plans.
	diff.Tally
	Facts events.Counts    `json:"facts"`
	Files []records.Report `json:"files"`
	Plans []ProductImport  `json:"plans"`
	// LateRows adds up the plans' rows that came late.
	LateRows int `json:"late_rows"`
	// LeftOut lists the products that have no plan.
	LeftOut []string `json:"left_out"`
	// Damaged says what is lost of each damaged plan whose rows were not imported.
	Damaged []string `json:"damaged,omitzero"`
	// Closed adds up what a complete export closes in the plans.
	Closed ClosedRows `json:"closed,omitzero"`
	// NeedsForce says, after a dry run, why the import would be refused without force.
	NeedsForce string `json:"needs_force,omitzero"`
}

// ProductImport is one product's part of a [SplitImport].
type ProductImport struct {
	Product string `json:"product"`
	Plan    string `json:"plan"`
	diff.Tally
	Late
	Facts      events.Counts `json:"facts"`
	Rejections []Rejection   `json:"rejections"`
	Matches    []diff.Match  `json:"matches,omitempty"`
	Closed     ClosedRows    `json:"closed,omitzero"`
}

// ImportSplit splits the files' rows by [records.Options.SplitBy], and imports each
// product's rows into the plan that is named after the product, and has it as its
// title. It creates no plan.
//
// The error is [fault.Invalid] if a file cannot be read, or would close too much; then
// nothing is sent. The plans are imported one after another, so after any other error the
// earlier ones are done.
func (im *Importer) ImportSplit(ctx context.Context, request Request) (*SplitImport, error) {
	// Every plan is compared before any is changed, so that a refusal changes none.
	if request.Complete && !request.DryRun {
		trial := request
		trial.DryRun = true
		result, err := im.ImportSplit(ctx, trial)
		if err != nil {
			return nil, err
		}
		if result.NeedsForce != "" {
			return nil, Refusal(result.NeedsForce)
		}
		request.Force = true
	}

	split, err := im.readProducts(ctx, &request)
	if err != nil {
		return nil, err
	}
	whole := split.whole
	if err := request.CheckComplete(whole.Reports); err != nil {
		return nil, err
	}
	result := &SplitImport{Files: whole.Reports, LeftOut: split.leftOut, Damaged: split.damaged}
	for _, p := range split.products {
		// The comparison recounts some rows in the set's reports, and the result must show that.
		p.Set.Reports = result.Files
		job := &importJob{plan: p.plan, model: p.model, product: p.Name, flags: split.flags}
		job.read = func(engine.Period) (*records.Set, error) { return p.Set, nil }
		imported, err := im.importRecords(ctx, job, &request)
		if err != nil {
			return nil, fmt.Errorf("plan %s: %w", p.plan.Name, err)
		}
		result.add(p, imported)
	}
	if !request.Force {
		result.NeedsForce = cmp.Or(result.NeedsForce, result.Closed.doubtOfShare())
	}
	noteSimulatingPlans(whole, split.products)
	return result, nil
}

func (s *SplitImport) add(p product, imported *Import) {
	s.Plans = append(s.Plans, ProductImport{
		Product:    p.Name,
		Plan:       p.plan.Name,
		Tally:      imported.Tally,
		Late:       imported.Late,
		Facts:      imported.Facts,
		Rejections: imported.Rejections,
		Matches:    imported.Matches,
		Closed:     imported.Closed,
	})
	s.Add(imported.Tally)
	addCounts(&s.Facts, imported.Facts)
	s.LateRows += imported.LateRows
	s.Closed.add(imported.Closed)
	s.NeedsForce = cmp.Or(s.NeedsForce, imported.NeedsForce)
}
