package dashboard

import (
	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/files/records"
	"github.com/timefence/timefence/internal/live/importer"
	"github.com/timefence/timefence/internal/live/twin"
)

// dataPage takes uploads, counts the plan's facts and offers downloads.
type dataPage struct {
	*visit
	// Import is the outcome of uploading an export. Stored is false if that was
	// only a preview.
	Import *importer.Import
	Stored bool
	// Reported is the outcome of uploading versions of another system's plan.
	Reported *importer.Reported

	Counts events.Counts
	// Rejected are the latest of the rejected facts, newest first.
	Rejected []twin.Fact
}

// showData also handles the posted upload. Its outcome has no address, so a route's
// act function could not redirect to it.
func (d *Dashboard) showData(v *visit) error {
	page := &dataPage{visit: v, Stored: v.Field("step") == "import" || v.Field("step") == "force"}
	if v.posted() {
		if err := page.importUpload(d.Importer); err != nil {
			d.setProblem(v, err)
		}
	}

	var err error
	page.Counts, err = v.Plan.Counts(v.ctx)
	if err != nil {
		return err
	}
	if page.Counts.Rejected > 0 {
		page.Rejected, err = v.Plan.LatestRejections(v.ctx, pageSize)
		if err != nil {
			return err
		}
	}
	return render("data", page)
}

// remembered is what the plan remembers of one kind of file, as the form's fields would say it.
type remembered struct{ Kind, Fields string }

// Remembered lists what the plan remembers of its files.
func (p *dataPage) Remembered() []remembered {
	var all []remembered
	for _, kind := range engine.FileKinds() {
		if reading := p.Plan.State.Model.Files.Of(kind); !reading.IsEmpty() {
			all = append(all, remembered{Kind: kind, Fields: flagsToLabels.Replace(records.FlagsOf(*reading))})
		}
	}
	return all
}

// HasWork reports whether the previewed import would change anything.
func (p *dataPage) HasWork() bool {
	return p.Import.New+p.Import.Changed > 0 || p.Import.Closed.Any() || p.checked("remember")
}

// importUpload imports or previews the posted files, and puts the outcome on the page.
func (p *dataPage) importUpload(imports *importer.Importer) error {
	if latest := p.Plan.Outside; latest != nil {
		// New versions keep the frozen length and the limits of the latest one.
		reported, err := importVersions(p.visit, p.Plan.Plan, latest.Frozen, latest.Limits)
		if err != nil {
			return err
		}
		p.Reported = reported
		return nil
	}

	request, err := p.readUpload()
	if err != nil {
		return err
	}
	if !hasRecords(request.Files) {
		return errNoFile
	}
	request.DryRun = !p.Stored
	request.IgnoreRemembered = p.checked("ignore_remembered")
	request.Remember = p.checked("remember")
	request.Complete = p.checked("complete")
	request.Force = p.Field("step") == "force"
	outcome, err := imports.Import(p.ctx, p.Plan.Plan, *request)
	if err != nil {
		return err
	}
	p.Import = outcome
	return nil
}
