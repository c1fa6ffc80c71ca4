package cli

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/timefence/timefence/internal/app/report"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/files/fit"
	"github.com/timefence/timefence/internal/files/records"
)

// splitInitResult is what init did with --split-by.
type splitInitResult struct {
	Plans []*fittedPlan `json:"plans"`
	// LeftOut lists the products that have no orders to fit a plan to.
	LeftOut []string         `json:"left_out"`
	Files   []records.Report `json:"files"`
}

// initEachProduct fits a plan to each product's records, and saves them in a folder.
func (a *App) initEachProduct(f *initFlags, set *records.Set, options fit.Options) error {
	groups, products, err := f.split(set)
	if err != nil {
		return err
	}
	folder := cmp.Or(f.out, defaultPlanFolder)
	existing, err := readPlanFolder(folder)
	if err != nil {
		return err
	}

	flags := options.Files
	result := splitInitResult{Files: set.Reports}
	for i, name := range existing.titles().Assign(products) {
		product := groups[i]
		if !fit.Possible(product.Set) {
			result.LeftOut = append(result.LeftOut, product.Name)
			continue
		}
		// A product that has a file keeps it, whatever the user has renamed it to.
		path := filepath.Join(folder, strings.ToLower(name)+".yaml")
		if saved, found := existing[product.Name]; found {
			path = saved.path
		}
		options.Name = product.Name
		options.Files = records.ForProduct(flags, set.Reports, f.splitBy, product.Name)
		options.Command = f.suggest("replay", path)
		options.WhatIf = f.suggest("whatif", path)
		plan, err := fitPlan(product.Set, options, path)
		if err != nil {
			return err
		}
		result.Plans = append(result.Plans, plan)
	}
	if len(result.Plans) == 0 {
		return fault.Invalid.Errorf("%s: there is no order to fit a plan to", &f.orders)
	}
	if err := f.save(result.Plans...); err != nil {
		return err
	}

	report.Unplanned(a.Stderr, result.LeftOut)
	return show(a, result, func(w io.Writer) { writeFittedPlans(w, result.Plans, f.suggestImport(folder)) })
}

// writeFittedPlans describes the plans, and suggests what to do next. Its example
// of a replay is that of the product with the most demand.
func writeFittedPlans(w io.Writer, plans []*fittedPlan, importLine string) {
	var paths []string
	var findings []*fit.Findings
	for _, plan := range plans {
		paths = append(paths, plan.File)
		findings = append(findings, plan.Findings)
	}
	report.FittedEach(w, paths, findings)

	largest := slices.MaxFunc(plans, func(a, b *fittedPlan) int { return cmp.Compare(a.Demand.Mean, b.Demand.Mean) })
	fmt.Fprintf(w, "Next, replay a product's history. Each file has its command at the top:\n  %s\n",
		report.Plain(largest.Next))
	fmt.Fprintf(w, "Or load them all into a running 'timefence serve':\n  %s\n", report.Plain(importLine))
}
