package cli

import (
	"slices"
	"time"

	"github.com/spf13/pflag"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/files/fit"
	"github.com/timefence/timefence/internal/files/records"
	"github.com/timefence/timefence/internal/live/importer"
)

// fitFlags name a history to which plans can be fitted: one plan for all its
// rows, or with --split-by one for each product. Init and import share them.
type fitFlags struct {
	fileFlags
	splitBy, period, zone string
	// fileFlagSet holds the flags of fileFlags alone, so that init can repeat them
	// in the commands that it suggests.
	fileFlagSet *pflag.FlagSet
}

func (f *fitFlags) register(flags *pflag.FlagSet) {
	f.fileFlagSet = pflag.NewFlagSet("files", pflag.ContinueOnError)
	f.fileFlagSet.SortFlags = false // A suggested command then names the files first.
	f.fileFlags.register(f.fileFlagSet)
	flags.AddFlagSet(f.fileFlagSet)

	flags.StringVar(&f.splitBy, "split-by", "", "make one plan for each product that this `COLUMN` names")
	flags.StringVar(&f.period, "period", "",
		"the `LENGTH` of a period in a plan that is fitted to the files: day, week, month or quarter\n"+
			"(default: what suits the history)")
	flags.StringVar(&f.zone, "timezone", "",
		"the time `ZONE` of a plan that is fitted to the files, such as Europe/Oslo (default: UTC)")
}

// request is [fileFlags.request], with the column by which the files are split.
func (f *fitFlags) request() (importer.Request, error) {
	request, err := f.fileFlags.request()
	request.Options.SplitBy = f.splitBy
	return request, err
}

// parse returns the files' records, and the options that all plans fitted to them
// share. Those come from the whole history, so that every product gets the same
// length of period, the same last day and the same kind of shipments. The files are
// read with what some plans remember, which the options then hold.
func (f *fitFlags) parse(
	request *importer.Request, plans []engine.Plan, now time.Time,
) (*records.Set, fit.Options, error) {
	shared, err := f.calendar()
	if err != nil {
		return nil, fit.Options{}, err
	}
	found, err := request.FindProducts(plans, shared.Period, shared.Zone, now)
	if err != nil {
		return nil, fit.Options{}, err
	}
	set := found.Set
	shared.Files = found.Memory
	importer.NoteFuture(set, now)

	if shared.Period == "" {
		shared.Period = fit.PeriodFor(set, shared.Zone)
	}
	_, shared.End = fit.Span(set.Orders, shared.Zone)
	shared.ReportsShipments = set.HasShipments()
	return set, shared, nil
}

// calendar returns the options that --period and --timezone give.
func (f *fitFlags) calendar() (fit.Options, error) {
	options := fit.Options{Period: engine.Unit(f.period)}
	allowed := []engine.Unit{"", engine.Day, engine.Week, engine.Month, engine.Quarter}
	if !slices.Contains(allowed, options.Period) {
		return fit.Options{}, fault.Invalid.Errorf("--period is %q; use day, week, month or quarter", f.period)
	}
	if err := options.Zone.UnmarshalText([]byte(f.zone)); err != nil {
		return fit.Options{}, fault.Invalid.Errorf("--timezone: %w", err)
	}
	return options, nil
}

// maxProducts limits the plans that one --split-by makes. Without it, splitting
// by a column of order numbers would make a plan for every order.
const maxProducts = 5000

// split returns the records of each product, and the products' names in the same order.
func (f *fitFlags) split(set *records.Set) (groups []records.Group, products []string, err error) {
	groups = set.Split()
	if len(groups) > maxProducts {
		return nil, nil, fault.TooLarge.Errorf(
			"--split-by %q would make %s, and the limit is %s; "+
				"split by a product family, or pick some rows with --where",
			f.splitBy, format.Count(len(groups), "plan"), format.Fixed(maxProducts, 0))
	}
	for _, group := range groups {
		products = append(products, group.Name)
	}
	return groups, products, nil
}
