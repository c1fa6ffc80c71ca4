package importer

import (
	"context"
	"reflect"
	"slices"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/files/records"
)

// memory returns what the request reuses of what a plan remembers.
func (r *Request) memory(settings *engine.Plan) engine.Files {
	if r.IgnoreRemembered {
		return engine.Files{}
	}
	return settings.Files
}

// options returns the options that the request gives.
func (r *Request) options() records.Options {
	options := r.Options
	options.AllowEmpty = r.Complete
	return options
}

// Read is the function [Read], with what the plan remembers of its files.
func (r *Request) Read(m *engine.Model, open engine.Period, now time.Time) (*records.Set, error) {
	read := func(files records.Files, options records.Options) (*records.Set, error) {
		return Read(files, options, m, open, now)
	}
	return records.ReadRemembered(r.Files, r.options(), r.memory(&m.Plan), read)
}

// Check reads the files as a new plan with the given settings would, so that a bad request
// can be refused before the settings are stored. The settings must be valid.
func (r *Request) Check(settings engine.Plan, now time.Time) error {
	set, err := r.Read(engine.RecordedModel(settings), 0, now)
	if err != nil {
		return fault.Invalid.Wrap(err)
	}
	return r.CheckComplete(set.Reports)
}

// heard holds the kinds of file of whose records a plan has heard, by import or by event.
type heard map[string]bool

func (h heard) add(v *events.Verdict) {
	if v.Status == events.Rejected {
		return
	}
	switch v.Type {
	case events.TypeOrderPlaced:
		h["orders"] = true
	case events.TypeForecastRevised:
		h["forecast"] = true
	case events.TypePurchasePlaced:
		h["purchases"] = true
	}
}

// lesson is what a plan makes of the flags of one import.
type lesson struct {
	// memory is what the plan is to remember from now on.
	memory engine.Files
	// learned holds the flags that are new in it, and oneOff those that hold for this
	// import alone.
	learned, oneOff engine.Files
}

// learn works out what a plan remembers of an import.
//
// The flags of a plan's first import say which rows are the plan's, and how its exports
// look. So do those of its first file of another kind. Later ones may be for one odd file,
// so they are remembered only on request.
func (r *Request) learn(job *importJob, reports []records.Report, h heard) lesson {
	before := job.model.Files
	l := lesson{memory: before}
	var taught []records.Report
	for _, report := range reports {
		kind := report.Kind
		isFirst := len(h) == 0 || (!h[kind] && before.Of(kind).IsEmpty())
		flags := *job.flags.Of(kind)
		fresh := records.Unremembered(flags, *before.Of(kind))
		switch {
		case r.Remember && r.IgnoreRemembered:
			*l.memory.Of(kind) = flags
		case r.Remember || (isFirst && !r.IgnoreRemembered):
			*l.memory.Of(kind) = records.With(*before.Of(kind), fresh)
		default:
			*l.oneOff.Of(kind) = fresh
			continue
		}
		*l.learned.Of(kind) = fresh
		taught = append(taught, report)
	}
	if r.Options.SplitBy != "" && taught != nil {
		l.memory = records.ForProduct(l.memory, taught, r.Options.SplitBy, job.product)
	}
	return l
}

// note says in each report what becomes of its flags. Reports that several plans share
// get each note once.
func (l *lesson) note(reports []records.Report, dryRun bool) {
	for i := range reports {
		kind := reports[i].Kind
		notes := &reports[i].Layout.Notes
		add := func(before string, flags engine.Reading, after string) {
			if note := before + records.FlagsOf(flags) + after; !flags.IsEmpty() && !slices.Contains(*notes, note) {
				*notes = append(*notes, note)
			}
		}
		if dryRun {
			add("importing will make the plan remember, for later imports: ", *l.learned.Of(kind), "")
		} else {
			add("the plan now remembers, for later imports: ", *l.learned.Of(kind), "")
		}
		add("for this import only: ", *l.oneOff.Of(kind), "; to keep that for later ones, add --remember")
	}
}

// store makes a new version of the plan's settings, if it has anything new to remember.
func (l *lesson) store(ctx context.Context, job *importJob, by string) error {
	if sameMemory(l.memory, job.model.Files) {
		return nil
	}
	// The settings are read again, as they may have changed while the files were read.
	model, err := job.plan.Model(ctx)
	if err != nil {
		return err
	}
	settings := model.Plan
	settings.Files = l.memory
	_, _, err = job.plan.Configure(ctx, by, settings)
	return err
}

func sameMemory(a, b engine.Files) bool { return reflect.DeepEqual(a, b) }
