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
	"cmp"
	"context"
	"sync"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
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
	// IgnoreRemembered asks to read the files without what the plan remembers of them.
	// Remember asks the plan to remember the options, as it does those of its first import.
	IgnoreRemembered, Remember bool
	// Complete says that the orders and the purchases hold all open rows, so that the
	// missing ones are closed. Force allows that for an empty file, or a large share.
	Complete, Force bool
}

// Import says what importing some files did.
type Import struct {
	// Tally adds up the files.
	diff.Tally
	Files []ImportedFile `json:"files"`
	// Facts counts the verdicts on the facts that the differences became.
	Facts events.Counts `json:"facts"`
	Late
	// Rejections holds the first few of the rejected facts.
	Rejections []Rejection `json:"rejections"`
	// Matches holds the new purchases that were taken to carry out approvals.
	Matches []diff.Match `json:"matches,omitempty"`
	// Closed is set for a complete export.
	Closed ClosedRows `json:"closed,omitzero"`
	// NeedsForce says, after a dry run, why the import would be refused without force.
	NeedsForce string `json:"needs_force,omitzero"`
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
// cannot be read, or would close too much; then nothing is sent. A rejected row is no error.
// After an error of the bus, some of the facts may be stored, and importing again sends the rest.
func (im *Importer) Import(ctx context.Context, plan *twin.Plan, request Request) (*Import, error) {
	model, err := plan.Model(ctx)
	if err != nil {
		return nil, err
	}
	job := &importJob{plan: plan, model: model}
	job.read = func(open engine.Period) (*records.Set, error) {
		set, err := request.Read(model, open, im.twin.Now())
		if err == nil {
			job.flags = records.Given(request.Files, request.Options, request.memory(&model.Plan), set.Reports)
		}
		return set, err
	}
	return im.importRecords(ctx, job, &request)
}

// importJob is the part of a request that concerns one plan.
type importJob struct {
	plan  *twin.Plan
	model *engine.Model
	// product is the plan's value in the column by which the files are split, if they are.
	product string
	// read returns the records to import. Which dates are valid depends on the plan's
	// open period, which is known only once earlier imports have been judged.
	read func(open engine.Period) (*records.Set, error)
	// flags are the request's options by kind of file. They are set once read has returned.
	flags engine.Files
}

// importRecords compares records with all that the plan has been told, and sends the
// differences. It runs for one request of a plan at a time.
func (im *Importer) importRecords(ctx context.Context, job *importJob, request *Request) (*Import, error) {
	lock := im.lockOf(job.plan.Name)
	lock.Lock()
	defer lock.Unlock()

	c, err := im.compare(ctx, job, request)
	if err != nil {
		return nil, err
	}
	if !request.Force {
		c.result.NeedsForce = c.doubtOfEmptiness()
		// A single product may well turn over, so split files are judged as a whole.
		if request.Options.SplitBy == "" {
			c.result.NeedsForce = cmp.Or(c.result.NeedsForce, c.result.Closed.doubtOfShare())
		}
	}
	switch {
	case request.DryRun:
		return c.result, nil
	case c.result.NeedsForce != "":
		return nil, Refusal(c.result.NeedsForce)
	}
	return c.result, c.send(ctx, request.By)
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
