package dashboard

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/planfile"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/files/fit"
	"github.com/timefence/timefence/internal/files/records"
	"github.com/timefence/timefence/internal/live/importer"
	"github.com/timefence/timefence/internal/live/twin"
)

// newPage starts a plan. For a plan of Timefence's own, the user may first have a
// plan file fitted to an export of orders, and then creates the plan from it.
type newPage struct {
	*visit
	// Outside selects the form that starts to monitor another system's plan.
	Outside bool
	// PlanFile is the text of the plan file, whether typed, uploaded or fitted.
	PlanFile string
	// Fitted says how each upload was read, if PlanFile has just been fitted to them.
	Fitted []records.Report
}

// showNew also handles the posted form. A route's act function could not, because
// fitting has a result to put on the page.
func (d *Dashboard) showNew(v *visit) error {
	page := &newPage{visit: v, Outside: v.Field("kind") == "outside", PlanFile: v.RawField("file")}
	if !v.posted() {
		return render("new", page)
	}

	var next string
	var err error
	switch {
	case page.Outside:
		next, err = d.monitorOutsidePlan(v)
	case v.Field("step") == "fit":
		err = page.fitPlanFile(d.Twin.Now())
	default:
		next, err = d.createPlan(page)
	}
	if err != nil {
		d.setProblem(v, err)
	} else if next != "" {
		v.redirect(next)
		return nil
	}
	return render("new", page)
}

// fitPlanFile puts on the page a plan file that suits the uploads. It stores nothing.
func (p *newPage) fitPlanFile(now time.Time) error {
	uploaded, err := p.readUpload()
	if err != nil {
		return err
	}
	if uploaded.Files.Orders == nil {
		return fault.Invalid.Errorf("choose a file of orders to fit the plan to")
	}
	period := engine.Unit(p.Field("period"))
	if !slices.Contains([]engine.Unit{engine.Day, engine.Week, engine.Month, engine.Quarter}, period) {
		return fault.Invalid.Errorf("the period must be a day, a week, a month or a quarter")
	}
	set, err := records.Read(uploaded.Files, fit.Reading(uploaded.Options, period, engine.Zone{}, now))
	if err != nil {
		return fault.Invalid.Wrap(err)
	}
	name := cmp.Or(p.Field("name"), uploaded.Files.Orders[0].Name)
	flags := records.Given(uploaded.Files, uploaded.Options, engine.Files{}, set.Reports)
	text, _, err := fit.Plan(set, fit.Options{Name: name, Period: period, Files: flags})
	if err != nil {
		return err
	}
	p.PlanFile = string(text)
	p.Fitted = set.Reports
	return nil
}

// createPlan creates a plan and imports its uploads. If the plan file or an upload
// is unreadable, it does neither.
func (d *Dashboard) createPlan(page *newPage) (next string, err error) {
	plan, err := d.unusedPlan(page.visit)
	if err != nil {
		return "", err
	}
	settings, err := page.readSettings()
	if err != nil {
		return "", err
	}
	uploaded, err := page.readUpload()
	if err != nil {
		return "", err
	}
	if hasRecords(uploaded.Files) {
		settings.Files, err = d.importHistory(page.visit, plan, settings, uploaded)
		if err != nil {
			return "", err
		}
	}
	if _, _, err := plan.Configure(page.ctx, page.Caller.Name, settings); err != nil {
		return "", err
	}
	return planPath(plan.Name) + "?done=created", nil
}

// unusedPlan returns a handle on the plan that the form names. It is an error if
// that plan exists already.
func (d *Dashboard) unusedPlan(v *visit) (*twin.Plan, error) {
	name := v.Field("name")
	_, err := d.findPlan(v.ctx, name)
	if err == nil {
		return nil, fault.Conflict.Errorf("there is a plan %s already; choose another name", name)
	}
	if fault.KindOf(err) != fault.NotFound {
		return nil, err
	}
	return d.Twin.Plan(name)
}

// readSettings parses the plan file in the text area. If that is blank, the uploaded
// plan file is put there first, so that the user can correct any error in it.
func (p *newPage) readSettings() (engine.Plan, error) {
	if strings.TrimSpace(p.PlanFile) == "" {
		text, err := uploadedPlanFile(p.visit)
		if err != nil {
			return engine.Plan{}, err
		}
		p.PlanFile = text
	}
	return parsePlanFile(p.PlanFile)
}

func uploadedPlanFile(v *visit) (string, error) {
	file, err := v.file("plan")
	switch {
	case err != nil:
		return "", err
	case file == nil:
		return "", fault.Invalid.Errorf("there are no settings yet; fit them to your orders, or give a plan file")
	case len(file.Data) > planfile.MaxSize:
		return "", fault.TooLarge.Errorf("%s is too large to be a plan file", file.Name)
	}
	return strings.ToValidUTF8(string(file.Data), "?"), nil
}

// importHistory checks the uploads, creates the plan and imports them. The plan is
// set to close manually, or the clock would close periods before their orders are
// in. The caller puts the user's own settings in place afterwards, with what the plan
// has come to remember of its files, which is the result.
func (d *Dashboard) importHistory(
	v *visit, plan *twin.Plan, settings engine.Plan, uploaded *importer.Request,
) (engine.Files, error) {
	if err := uploaded.Check(settings, d.Twin.Now()); err != nil {
		return engine.Files{}, err
	}
	settings.Calendar.Close = engine.CloseManually
	if _, _, err := plan.Configure(v.ctx, v.Caller.Name, settings); err != nil {
		return engine.Files{}, err
	}
	if _, err := d.Importer.Import(v.ctx, plan, *uploaded); err != nil {
		return engine.Files{}, err
	}
	model, err := plan.Model(v.ctx)
	if err != nil {
		return engine.Files{}, err
	}
	return model.Files, nil
}

// monitorOutsidePlan starts to monitor another system's plan, from a file of its versions.
func (d *Dashboard) monitorOutsidePlan(v *visit) (next string, err error) {
	plan, err := d.unusedPlan(v)
	if err != nil {
		return "", err
	}
	frozen, err := strconv.Atoi(cmp.Or(v.Field("frozen"), "0"))
	if err != nil || frozen < 0 || frozen > engine.MaxSpan {
		return "", fault.Invalid.Errorf("the frozen periods must be a whole number from 0 to %d", engine.MaxSpan)
	}
	limits, err := importer.ParseLimits(v.lines("limits"))
	if err != nil {
		return "", err
	}
	reported, err := importVersions(v, plan, frozen, limits)
	if err != nil {
		return "", err
	}
	if reported.Facts.Accepted == 0 && len(reported.Rejections) > 0 {
		return "", fault.Invalid.Errorf("no version could be used: %s", reported.Rejections[0].Reason)
	}
	return planPath(plan.Name) + "?done=created", nil
}
