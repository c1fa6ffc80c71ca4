package cli

import (
	"context"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/analysis"
	"github.com/timefence/timefence/internal/base/fault"
)

type optimizeFlags struct {
	questionFlags
	from, demand        string
	evaluations, warmup int
	// frozen and interval are lists of lengths, for parseLengths.
	frozen, interval  string
	salesLimit, sweep string
	values            []float64
}

func (a *App) optimizeCommand() *cobra.Command {
	var f optimizeFlags
	cmd := &cobra.Command{
		Use:   "optimize --plan FILE",
		Short: "Search for the policy and supplier shares that earn most within the plan's limits",
		Long: "Optimize tries many settings on random demand or, if there is a history, on that\n" +
			"history's earlier periods. It then tests the best settings on demand that the search\n" +
			"did not see: on new random demand, or on the history's later periods.\n\n" +
			"It varies the flexibility, the safety stock, the cover and the suppliers' shares, and\n" +
			"tries both kinds of sales limit: forecast and capacity.",
		Example: "  timefence optimize --plan examples/cases/pickup.yaml\n" +
			"  timefence optimize --plan plan.yaml --orders orders.csv --frozen 2..5 --sweep lost_pct",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return a.runOptimize(cmd.Context(), &f) },
	}
	flags := cmd.Flags()
	f.register(flags)
	flags.IntVar(&f.evaluations, "evaluations", 0,
		"try at most `N` candidates (default: 1,500 for each frozen length, interval and kind of sales limit)")
	flags.StringVar(&f.from, "from", "",
		"search on the history before this `PERIOD`, and test on the rest (default: test on the last third)")
	flags.IntVar(&f.warmup, "warmup", 0, "leave the history's first `N` periods out of the search")
	flags.StringVar(&f.demand, "demand", "", recordedDemandUsage)
	flags.StringVar(&f.frozen, "frozen", "", "also try these `LENGTHS` of the frozen horizon, such as 2..5 or 2,4")
	flags.StringVar(&f.interval, "interval", "", "also try these `INTERVALS` between purchases, such as 1..3 or 1,2")
	flags.StringVar(&f.salesLimit, "sales-limit", "",
		"the `KINDS` of sales limit to try: own keeps the plan's, or both (default: both, but own for a\n"+
			"forecast limit on sampled demand if the plan has no economics.max_capacity)")
	flags.StringVar(&f.sweep, "sweep", "",
		"also show how the best profit changes with one `SETTING`: frozen, or a limit such as lost_pct")
	flags.Float64SliceVar(&f.values, "values", nil, "the `NUMBERS` that --sweep tries, such as 1,2,5")
	return cmd
}

func (a *App) runOptimize(ctx context.Context, f *optimizeFlags) error {
	frozen, err := parseLengths("--frozen", f.frozen)
	if err != nil {
		return err
	}
	interval, err := parseLengths("--interval", f.interval)
	if err != nil {
		return err
	}
	return a.runQuestion(ctx, &f.questionFlags, analysis.Request{
		Kind:        analysis.Optimize,
		Demand:      analysis.Demand(f.demand),
		From:        f.from,
		Warmup:      f.warmup,
		Evaluations: f.evaluations,
		Frozen:      frozen,
		Interval:    interval,
		SalesLimit:  analysis.KindsToTry(f.salesLimit),
		Sweep:       f.sweep,
		Values:      f.values,
	})
}

// parseLengths reads a list of numbers and ranges, such as 1..3,6. The flag's name
// is for the error.
func parseLengths(flag, text string) ([]int, error) {
	var lengths []int
	for part := range strings.SplitSeq(text, ",") {
		if part == "" {
			continue
		}
		first, last, ok := parseRange(strings.TrimSpace(part))
		if !ok {
			return nil, fault.Invalid.Errorf("%s: %q is no length or range; write it like 3 or 2..5", flag, part)
		}
		for length := first; length <= last; length++ {
			lengths = append(lengths, length)
		}
	}
	return lengths, nil
}

// parseRange reads a range such as 2..5, or a single number, from 0 to [engine.MaxSpan].
func parseRange(text string) (first, last int, ok bool) {
	firstText, lastText, isRange := strings.Cut(text, "..")
	if !isRange {
		lastText = firstText
	}
	first, firstErr := strconv.Atoi(firstText)
	last, lastErr := strconv.Atoi(lastText)
	if firstErr != nil || lastErr != nil {
		return 0, 0, false
	}
	return first, last, 0 <= first && first <= last && last <= engine.MaxSpan
}
