package dashboard

import (
	"slices"

	"github.com/timefence/timefence/engine/nervousness"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/live/twin"
	"github.com/timefence/timefence/internal/show/chart"
)

// waterfallRows is how many versions fit a laptop's screen, with a usual horizon.
const waterfallRows = 10

// waterfallPage shows how each version of a plan differs from the one before. These
// fields of the query choose what it shows:
//
//   - show=booked puts the booked quantities in the grid, in place of the expected ones.
//   - through names the last version in the grid.
//   - version and period name the cell to explain.
//   - from and to name the versions to compare.
type waterfallPage struct {
	*visit
	Booked bool
	Grid   grid
	// Earlier and Later are the values of "through" that page the grid. They are ""
	// where there are no more versions.
	Earlier, Later string
	// Cell is nil unless the user has chosen one.
	Cell *cellDetail

	// Comparison is nil until there are two versions. VersionNames are those that the
	// user can compare, newest first.
	Comparison   *nervousness.Comparison
	VersionNames []string
	// CauseKinds are the columns that explain the comparison.
	CauseKinds []causeKind

	Accuracy      []nervousness.Accuracy
	AccuracyChart chart.Chart
	// Swings is nil for another system's plan, whose purchases are not known.
	Swings     []nervousness.Swing
	SwingChart chart.Chart
}

func showWaterfall(v *visit) error {
	versions, err := v.Plan.Versions(v.ctx)
	if err != nil {
		return err
	}
	page := &waterfallPage{visit: v, Booked: v.Field("show") == "booked"}
	if len(versions) == 0 {
		return render("waterfall", page)
	}
	if err := page.addGrid(versions); err != nil {
		return err
	}
	if err := page.addCellDetail(versions); err != nil {
		return err
	}
	if err := page.addComparison(versions); err != nil {
		return err
	}
	page.addCharts(versions)
	return render("waterfall", page)
}

// findVersion returns the index of the version that a field names. If the field is
// empty, it returns the fallback.
func (p *waterfallPage) findVersion(versions []nervousness.Version, field string, fallback int) (int, error) {
	name := p.RawField(field)
	if name == "" {
		return fallback, nil
	}
	i := slices.IndexFunc(versions, func(version nervousness.Version) bool { return version.Name == name })
	if i < 0 {
		return 0, fault.NotFound.Errorf("plan %s has no version %.80q", p.Plan.Name, name)
	}
	return i, nil
}

func (p *waterfallPage) addGrid(versions []nervousness.Version) error {
	newest := len(versions) - 1
	last, err := p.findVersion(versions, "through", newest)
	if err != nil {
		return err
	}
	first := max(0, last+1-waterfallRows)
	if first > 0 {
		p.Earlier = versions[first-1].Name
	}
	if last < newest {
		p.Later = versions[min(newest, last+waterfallRows)].Name
	}
	p.Grid = newGrid(versions[:last+1], first, p.Booked)
	p.linkCells()
	return nil
}

// linkCells gives each cell the address that explains it, and marks the chosen one.
func (p *waterfallPage) linkCells() {
	chosenVersion := p.RawField("version")
	chosenPeriod := p.RawField("period")
	for _, row := range p.Grid.Rows {
		for column, c := range row.Cells {
			if c == nil {
				continue
			}
			period := p.Grid.Periods[column]
			c.Link = p.URLWith("version", row.Version, "period", period, "after", "") + "#cell"
			c.Chosen = row.Version == chosenVersion && period == chosenPeriod
		}
	}
}

// cellDetail says why one version changed one period.
type cellDetail struct {
	Version, Period  string
	Booked, Expected float64
	// Change is nil if the version before does not hold the period.
	Change *nervousness.Change
	// Causes and Orders are empty for another system's plan.
	Causes []cause
	Orders twin.Page[twin.OrderMove]
}

// addCellDetail explains the cell that the user has chosen, if any.
func (p *waterfallPage) addCellDetail(versions []nervousness.Version) error {
	const none = -1
	i, err := p.findVersion(versions, "version", none)
	if err != nil || i == none {
		return err
	}
	version := &versions[i]
	period := p.RawField("period")
	offset := slices.Index(version.Periods, period)
	if offset < 0 {
		return fault.NotFound.Errorf("version %s does not hold a period %.80q", version.Name, period)
	}

	p.Cell = &cellDetail{
		Version:  version.Name,
		Period:   period,
		Booked:   version.Plan[offset],
		Expected: version.Expected[offset],
	}
	if i > 0 {
		for _, change := range nervousness.Compare(versions[i-1 : i+1]).Periods {
			if change.Period == period {
				p.Cell.Change = &change
				p.Cell.Causes = sumCauses(change)
			}
		}
	}
	if p.Plan.Outside != nil {
		return nil
	}
	p.Cell.Orders, err = p.Plan.Movements(p.ctx, version.Name, period, p.paging())
	return err
}

// addComparison compares two versions, by default the last two. The user may name
// them in either order.
func (p *waterfallPage) addComparison(versions []nervousness.Version) error {
	to, err := p.findVersion(versions, "to", len(versions)-1)
	if err != nil {
		return err
	}
	from, err := p.findVersion(versions, "from", max(0, to-1))
	if err != nil {
		return err
	}
	if len(versions) < 2 {
		return nil
	}
	older, newer := min(from, to), max(from, to)
	p.Comparison = new(nervousness.Compare(versions[older : newer+1]))
	p.CauseKinds = kindsOfCause(p.Comparison.Periods)
	p.VersionNames = labelsOf(versions, func(version nervousness.Version) string { return version.Name })
	slices.Reverse(p.VersionNames)
	return nil
}

// addCharts adds the forecast's accuracy and the swing in purchases, over the latest versions.
func (p *waterfallPage) addCharts(versions []nervousness.Version) {
	p.Accuracy = nervousness.ForecastAccuracy(lastOf(versions, trendLength))
	p.AccuracyChart = accuracyChart(p.Accuracy)
	if p.Plan.Outside != nil {
		return
	}
	rows := lastOf(p.Plan.State.Rows, trendLength)
	p.Swings = nervousness.PurchaseSwing(rows)
	p.SwingChart = swingChart(rows, p.Swings)
}
