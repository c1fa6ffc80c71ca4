// Package importer brings a running plan to what users' files hold. It reads the
// files, compares them with what the plan has been told, sends the differences as
// facts, and reports what became of each.
//
// An [Importer] does all of that, for one plan or for the plans of many products.
// Its steps can also be used alone: [Read] reads files by a plan's calendar, and a
// [Sender] turns items into facts. [ImportVersions] takes the plan versions of another
// system, which need no comparison, since intake drops those that it already has.
package importer

import (
	"context"
	"sync"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/files/diff"
	"github.com/timefence/timefence/internal/files/records"
	"github.com/timefence/timefence/internal/live/twin"
)

// Importer imports files into the plans of a twin. It is safe for concurrent use.
type Importer struct {
	twin *twin.Twin

	mu sync.Mutex
	// planLocks keeps two imports into one plan from both finding the same rows new.
	planLocks map[string]*sync.Mutex
}

// New returns an importer. All imports of a process should share one, since only imports
// through the same importer wait for each other.
func New(t *twin.Twin) *Importer {
	return &Importer{twin: t, planLocks: map[string]*sync.Mutex{}}
}

// Request names the files to import, and says how to read them.
type Request struct {
	// By names who asks.
	By      string
	Files   records.Files
	Options records.Options
	// DryRun asks to compare the files with the plan, and to send nothing.
	DryRun bool
}

// Import says what importing some files did.
type Import struct {
	// Tally adds up the files.
	diff.Tally
	Files []ImportedFile `json:"files"`
	// Facts counts the verdicts on the facts that the differences became.
	Facts events.Counts `json:"facts"`
	// Rejections holds the first few of the rejected facts.
	Rejections []Rejection `json:"rejections"`
}

// ImportedFile accounts for one file's rows.
type ImportedFile struct {
	records.Report
	diff.Tally
}

// Import sends the facts that bring a plan to what the files hold. Importing the same
// files again changes nothing.
//
// The error is [fault.NotFound] if the plan does not exist, and [fault.Invalid] if a file
// cannot be read; then nothing is sent. A rejected row is no error. After an error of the
// bus, some of the facts may be stored, and importing again sends the rest.
func (im *Importer) Import(ctx context.Context, plan *twin.Plan, request Request) (*Import, error) {
	model, err := plan.Model(ctx)
	if err != nil {
		return nil, err
	}
	read := func(open engine.Period) (*records.Set, error) {
		return Read(request.Files, request.Options, model, open, im.twin.Now())
	}
	return im.importRecords(ctx, plan, model, request, read)
}

// readFunc returns the records to import. Which dates are valid depends on the
// plan's open period, which is known only once earlier imports have been judged.
type readFunc func(open engine.Period) (*records.Set, error)

// importRecords compares records with all that the plan has been told, and sends the
// differences. It runs for one request of a plan at a time.
func (im *Importer) importRecords(
	ctx context.Context, plan *twin.Plan, model *engine.Model, request Request, read readFunc,
) (*Import, error) {
	lock := im.lockOf(plan.Name)
	lock.Lock()
	defer lock.Unlock()

	// A comparison with half of an earlier import would send the rest twice.
	open, err := plan.AwaitVerdicts(ctx)
	if err != nil {
		return nil, err
	}
	set, err := read(open)
	if err != nil {
		return nil, fault.Invalid.Wrap(err)
	}
	known := NewKnown(model, open, im.twin.Now())
	for verdict, err := range plan.Verdicts(ctx) {
		if err != nil {
			return nil, err
		}
		known.Add(verdict)
	}
	changes := known.Compare(set)
	result := newImport(set.Reports, &changes)
	if request.DryRun {
		return result, nil
	}
	sender := newSender(diff.ImportSource, request.By)
	result.Facts, result.Rejections, err = sender.Feed(ctx, plan, changes.Items)
	return result, err
}

// NewKnown returns a [diff.Known] that holds nothing yet, for a plan whose given period is open.
func NewKnown(m *engine.Model, open engine.Period, now time.Time) *diff.Known {
	known := diff.NewKnown(m.Periods, open)
	if m.FollowsShipments() {
		known.FollowShipments(now)
	}
	return known
}

// lockOf returns a plan's lock. It is called only for plans that exist, so mistyped
// names take no memory.
func (im *Importer) lockOf(plan string) *sync.Mutex {
	im.mu.Lock()
	defer im.mu.Unlock()
	if im.planLocks[plan] == nil {
		im.planLocks[plan] = new(sync.Mutex)
	}
	return im.planLocks[plan]
}

// newImport pairs each file's report with the tally of its kind of records.
func newImport(reports []records.Report, changes *diff.Diff) *Import {
	result := new(Import)
	tallies := map[string]diff.Tally{
		"orders":    changes.Orders,
		"forecast":  changes.Forecast,
		"purchases": changes.Purchases,
	}
	for _, report := range reports {
		result.Files = append(result.Files, ImportedFile{Report: report, Tally: tallies[report.Kind]})
		result.Add(tallies[report.Kind])
	}
	return result
}
