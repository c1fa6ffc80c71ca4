package cli

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/app/report"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/files/fit"
	"github.com/timefence/timefence/internal/files/records"
)

// The paths that init assumes without --out. It writes to the folder. A single
// plan goes to standard output, and the user is told to save it as the file.
const (
	defaultPlanFile   = "plan.yaml"
	defaultPlanFolder = "plans"
)

type initFlags struct {
	fitFlags
	out, name string
	force     bool
}

func (a *App) initCommand() *cobra.Command {
	var f initFlags
	cmd := &cobra.Command{
		Use:   "init --orders FILE",
		Short: "Write a first plan file, with settings measured from your history",
		Long: "Init measures your history: the calendar, the horizon, demand, the forecast error,\n" +
			"and each supplier's lead times and share. It writes these as a plan file with\n" +
			"comments. The file marks what you must still fill in, such as costs. It also\n" +
			"remembers how the files were read, so later commands need no flag for that.\n\n" +
			"The plan is a baseline that reproduces the history: it loses no order, and follows\n" +
			"the shipments if the export has them. The file says how to try other rules against it.",
		Example: "  timefence init --orders orders.csv --out plan.yaml\n" +
			"  timefence init --orders orders.csv --forecast forecast.csv --purchases purchases.csv > plan.yaml\n" +
			"  timefence init --orders orders.xlsx --split-by Product --out plans",
		Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error { return a.runInit(&f) },
	}
	flags := cmd.Flags()
	f.register(flags)
	flags.StringVar(&f.out, "out", "",
		"the `FILE` to write (default: standard output);\n"+
			"with --split-by, the folder to write to (default: "+defaultPlanFolder+")")
	flags.StringVar(&f.name, "name", "",
		"the plan's `TITLE` (default: the value of --where, or else the name of the plan file or order file)")
	flags.BoolVar(&f.force, "force", false, "replace plan files that already exist")
	require(cmd, "orders")
	return cmd
}

func (a *App) runInit(f *initFlags) error {
	if f.splitBy != "" && f.name != "" {
		return fault.Invalid.Errorf("--split-by names each plan after its product; leave out --name")
	}
	if len(f.orders) == 0 {
		return errNoOrderFile
	}
	request, err := f.request()
	if err != nil {
		return err
	}
	set, options, err := f.parse(&request, nil, a.Now())
	if err != nil {
		return err
	}
	options.Files = records.Given(request.Files, request.Options, engine.Files{}, set.Reports)
	a.warnOfSkippedRows(set.Reports)
	if f.splitBy != "" {
		return a.initEachProduct(f, set, options)
	}
	return a.initOnePlan(f, set, options)
}

// fittedPlan is a plan file that init has made.
type fittedPlan struct {
	Name string `json:"name"`
	// File is the path at which the plan is saved, if it is.
	File string `json:"file,omitzero"`
	// Text is the file's content. It is emptied once the file is saved.
	Text string `json:"text,omitzero"`
	*fit.Findings
	// Next is the command line that replays the history under the plan.
	Next string `json:"next"`
}

// fitPlan fits a plan to some records, to be saved at a path that may be empty.
func fitPlan(set *records.Set, options fit.Options, path string) (*fittedPlan, error) {
	text, findings, err := fit.Plan(set, options)
	if err != nil {
		return nil, err
	}
	plan := &fittedPlan{Name: options.Name, File: path, Text: string(text), Findings: findings, Next: options.Command}
	return plan, nil
}

// initResult is what init did without --split-by.
type initResult struct {
	fittedPlan
	Files []records.Report `json:"files"`
}

// initOnePlan fits one plan to all the records.
func (a *App) initOnePlan(f *initFlags, set *records.Set, options fit.Options) error {
	options.Name = f.title()
	planFile := cmp.Or(f.out, defaultPlanFile)
	options.Command = f.suggest("replay", planFile)
	options.WhatIf = f.suggest("whatif", planFile)
	plan, err := fitPlan(set, options, f.out)
	if err != nil {
		return err
	}
	if f.out != "" {
		if err := f.save(plan); err != nil {
			return err
		}
	}
	return show(a, initResult{fittedPlan: *plan, Files: set.Reports}, func(w io.Writer) {
		if f.out == "" {
			// The hint goes to standard error, since standard output is the plan file.
			fmt.Fprint(w, plan.Text)
			fmt.Fprintf(a.Stderr, "Once the plan is saved as %s, replay your history under it:\n  %s\n",
				defaultPlanFile, report.Plain(plan.Next))
			return
		}
		report.Fitted(w, plan.File, plan.Findings)
		fmt.Fprintf(w, "Next, replay your history under it:\n  %s\n", report.Plain(plan.Next))
	})
}

// title returns the title of a single plan. It is the first of these that exists:
// --name, the value of the only --where, the name of the file to write unless
// that is just "plan", and the name of the order file.
func (f *initFlags) title() string {
	var filter records.Filter
	if len(f.reading.Where) == 1 {
		filter, _ = records.ParseFilter(f.reading.Where[0]) // It is valid, since the files were read with it.
	}
	file := f.out
	if file == "" || stem(file) == stem(defaultPlanFile) {
		file = f.orders[0]
	}
	return cmp.Or(f.name, filter.Value, stem(file))
}

// save writes the plans' files. It first checks every path, and writes nothing if
// a file that must not be replaced is in the way.
func (f *initFlags) save(plans ...*fittedPlan) error {
	for _, plan := range plans {
		if err := f.checkMayReplace(plan.File); err != nil {
			return err
		}
	}
	for _, plan := range plans {
		err := saveFile(plan.File, everyone, func(w io.Writer) error {
			_, err := io.WriteString(w, plan.Text)
			return err
		})
		if err != nil {
			return err
		}
		plan.Text = ""
	}
	return nil
}

// checkMayReplace refuses a path that holds one of the input files, or, without
// --force, any file. It leaves other faults of the path for saveFile to report.
func (f *initFlags) checkMayReplace(path string) error {
	info, err := os.Stat(path)
	holdsFile := err == nil && !info.IsDir()
	switch {
	case holdsFile && f.isInput(info):
		return fault.Invalid.Errorf("%s is one of the files to read; give another --out", path)
	case holdsFile && !f.force:
		return fault.Invalid.Errorf(
			"%s exists, and nothing was written; give another --out, or add --force to replace it", path)
	}
	return nil
}

// isInput reports whether a file is one of those that init reads, under any name.
func (f *initFlags) isInput(file os.FileInfo) bool {
	return slices.ContainsFunc(f.paths(), func(path string) bool {
		input, err := os.Stat(path)
		return err == nil && os.SameFile(file, input)
	})
}
