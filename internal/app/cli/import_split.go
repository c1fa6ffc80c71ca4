package cli

import (
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/app/client"
	"github.com/timefence/timefence/internal/app/report"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/live/importer"
	"github.com/timefence/timefence/internal/live/twin"
)

// splitImportResult is what an import with --split-by did.
type splitImportResult struct {
	// Created names the new plans.
	Created []string `json:"created"`
	// Fitted names the new plans that had no plan file, and were fitted to their history.
	Fitted []string `json:"fitted"`
	// Dropped holds, by plan, the simulated purchases that going live has taken off order.
	Dropped map[string]twin.SimulatedPurchases `json:"dropped,omitempty"`
	DryRun  bool                               `json:"dry_run,omitzero"`
	importer.SplitImport
}

// recallSplit gives --split-by the column that the plans in the folder of --plan remember.
func (f *importFlags) recallSplit(r *remote) error {
	if f.files.splitBy != "" || r.name != "" || !isFolder(f.plan.path) {
		return nil
	}
	folder, err := readPlanFolder(f.plan.path)
	if err != nil {
		return err
	}
	columns := map[string]bool{}
	for _, plan := range folder {
		if column := plan.settings.Files.SplitBy; column != "" {
			columns[column] = true
			f.files.splitBy = column
		}
	}
	if len(columns) > 1 {
		return fault.Invalid.Errorf("the plans in %s are split by the columns %q; choose one with --split-by",
			f.plan.path, slices.Sorted(maps.Keys(columns)))
	}
	return nil
}

// runSplitImport gives each product's plan its settings, and then sends the files
// once. The server divides their rows among the plans.
func (a *App) runSplitImport(ctx context.Context, r *remote, f *importFlags) error {
	switch {
	case r.name != "":
		return fault.Invalid.Errorf("--split-by names each plan after its product; leave out --name")
	case !f.files.given():
		return fault.Invalid.Errorf("--split-by needs --orders, --forecast or --purchases")
	case f.dryRun && (f.plan.path != "" || len(f.plan.sets) > 0):
		return fault.Invalid.Errorf("--dry-run compares files with the plans as they are; "+
			"leave out --plan and --set, and give --split-by %q", f.files.splitBy)
	}
	request, err := f.request()
	if err != nil {
		return err
	}
	var plans []productPlan
	if !f.dryRun {
		plans, err = a.productPlans(ctx, r, f, &request)
		if err != nil {
			return err
		}
	}
	if f.complete && len(plans) > 0 {
		// A refusal must come before any settings are sent.
		trial, err := r.sendSplit(ctx, f, f.trial(request.Files))
		if !slices.ContainsFunc(plans, func(p productPlan) bool { return !p.isNew }) {
			err = nil // the server may be unable to read the files until it has the new plans
		}
		if err := refusalOf(trial.NeedsForce, err); err != nil {
			return err
		}
	}

	result := splitImportResult{DryRun: f.dryRun, Dropped: map[string]twin.SimulatedPurchases{}}
	bar := a.newProgress("plans")
	defer bar.close()
	for i := range plans {
		plan := &plans[i]
		if err := plan.putSettingsWithoutClock(ctx, plan.settings); err != nil {
			return fmt.Errorf("plan %s: %w\nNo row was imported; %s had been given settings",
				plan.name, err, format.Count(i, "other plan"))
		}
		if plan.isNew {
			result.Created = append(result.Created, plan.name)
		}
		if plan.isFitted {
			result.Fitted = append(result.Fitted, plan.name)
		}
		if plan.dropped.Purchases > 0 {
			result.Dropped[plan.name] = plan.dropped
		}
		bar.count(i+1, len(plans))
	}

	result.SplitImport, err = r.sendSplit(ctx, f, f.upload(request.Files))
	if err != nil {
		return err
	}
	if err := startClocks(ctx, plans); err != nil {
		return err
	}
	return a.showSplitImport(&result)
}

// sendSplit sends an upload to the route that divides it among the plans.
func (r *remote) sendSplit(ctx context.Context, f *importFlags, upload client.Request) (importer.SplitImport, error) {
	upload.Path = "/v1/import"
	upload.Query.Set("split_by", f.files.splitBy)
	return client.Call[importer.SplitImport](ctx, &r.client, upload)
}

// startClocks sends the settings again to the plans that are to close
// automatically, since putSettingsWithoutClock may have left them closing manually.
func startClocks(ctx context.Context, plans []productPlan) error {
	for i := range plans {
		plan := &plans[i]
		if plan.settings.Calendar.Close != engine.CloseAutomatically {
			continue
		}
		if _, err := plan.putSettingsAfterFiles(ctx, &plan.settings); err != nil {
			return fmt.Errorf("plan %s: %w", plan.name, err)
		}
	}
	return nil
}

// showSplitImport shows the result. It then returns an error if a plan is damaged
// or rejected any change, so that a script notices.
func (a *App) showSplitImport(result *splitImportResult) error {
	a.warnOfSkippedRows(result.Files)
	report.Unplanned(a.Stderr, result.LeftOut)
	err := show(a, result, func(w io.Writer) {
		report.SplitImport(w, &result.SplitImport, len(result.Created), len(result.Fitted))
		for _, plan := range slices.Sorted(maps.Keys(result.Dropped)) {
			fmt.Fprintf(w, "%s: going live dropped %s.\n", plan, result.Dropped[plan])
		}
		for i := range result.Plans {
			report.Late(w, result.Plans[i].Plan, result.Plans[i].Late, result.DryRun)
		}
		report.SplitClosings(w, &result.SplitImport, result.DryRun)
		report.NeedsForce(w, result.NeedsForce)
		if result.DryRun {
			fmt.Fprintln(w, dryRunNote)
		}
	})
	if err != nil {
		return err
	}
	if len(result.Damaged) > 0 {
		return fmt.Errorf("the rows of %s were passed over:\n  %s",
			format.Count(len(result.Damaged), "damaged plan"), strings.Join(result.Damaged, "\n  "))
	}
	if rejected := result.Facts.Rejected; rejected > 0 {
		return fault.Invalid.Errorf("the plans rejected %s; the rest is imported", format.Count(rejected, "change"))
	}
	return nil
}
