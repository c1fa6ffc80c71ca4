package cli

import (
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/app/report"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/files/fit"
	"github.com/timefence/timefence/internal/files/records"
	"github.com/timefence/timefence/internal/live/importer"
)

type inspectFlags struct {
	plan     planFlags
	files    fileFlags
	versions pathList
}

func (a *App) inspectCommand() *cobra.Command {
	var f inspectFlags
	cmd := &cobra.Command{
		Use:   "inspect --orders FILE",
		Short: "Show how a file is read: columns, formats, totals and skipped rows",
		Long: "Inspect reads CSV, TSV and xlsx files as every other command does. It shows which\n" +
			"columns it chose, which formats it found, the totals and shipments by month, and\n" +
			"why it skipped any rows. It exits with status 2 if another command would refuse the files.",
		Example: "  timefence inspect --orders export.xlsx\n" +
			`  timefence inspect --orders export.csv --column "date=Booked on" --date-order dmy`,
		Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error { return a.runInspect(&f) },
	}
	flags := cmd.Flags()
	f.plan.register(flags,
		"read the files as this plan `FILE` remembers, and check the rows against its calendar, units and suppliers")
	f.files.register(flags)
	f.files.registerForPlan(flags)
	flags.Var(&f.versions, "versions",
		"a `FILE` of another system's plan versions, with the columns version, period and quantity")
	f.files.reading.registerForVersions(flags)
	return cmd
}

// inspectResult is what inspect found. The first file is at the top level, so that
// a script which inspects one file need not index a list.
type inspectResult struct {
	records.Inspection
	Others []records.Inspection `json:"others,omitempty"`
}

func (a *App) runInspect(f *inspectFlags) error {
	if !f.files.given() && len(f.versions) == 0 {
		return fault.Invalid.Errorf("there is nothing to inspect; give --orders, --forecast, --purchases or --versions")
	}
	request, err := f.files.request()
	if err != nil {
		return err
	}
	request.Files.Versions, err = f.versions.load()
	if err != nil {
		return err
	}

	// Unreadable rows must not stop the inspection. They fail the command afterwards.
	request.Options.SkipInvalid = true
	set, err := f.read(&request, a.Now())
	if err != nil {
		return fault.Invalid.Wrap(err)
	}
	if err := a.showInspections(set.Inspect()); err != nil {
		return err
	}
	if f.files.reading.SkipInvalid {
		return nil
	}
	return checkReadable(set.Reports)
}

// read reads the files as another command would.
func (f *inspectFlags) read(request *importer.Request, now time.Time) (*records.Set, error) {
	switch {
	case f.plan.path != "": // Read them as replay does.
		model, err := f.plan.load()
		if err != nil {
			return nil, err
		}
		return request.Read(model, firstPeriod, now)
	case len(f.versions) > 0: // Read them as nervousness does.
		return records.Read(request.Files, request.Options)
	default: // Read them as init does.
		return records.Read(request.Files, fit.Reading(request.Options, "", engine.Zone{}, now))
	}
}

// showInspections shows the inspection of each file. There must be at least one.
func (a *App) showInspections(all []records.Inspection) error {
	return show(a, inspectResult{Inspection: all[0], Others: all[1:]}, func(w io.Writer) {
		for i := range all {
			if i > 0 {
				fmt.Fprintln(w)
			}
			report.Inspection(w, &all[i])
		}
	})
}

// checkReadable returns an error about the first file that has unreadable rows.
func checkReadable(files []records.Report) error {
	for _, file := range files {
		for _, skipped := range file.Skipped {
			if skipped.Readable {
				continue
			}
			first := fmt.Sprint("line ", skipped.Lines[0])
			if skipped.Places != nil {
				first = skipped.Places[0]
			}
			return fault.Invalid.Errorf(
				"%s: %s, the first on %s: %s\nCorrect the file, or add --skip-invalid to go on without such rows",
				file.File, format.Count(file.Unreadable(), "unreadable row"), first, skipped.Reason)
		}
	}
	return nil
}
