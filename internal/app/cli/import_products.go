package cli

import (
	"context"
	"maps"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/planfile"
	"github.com/timefence/timefence/internal/app/client"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/files/fit"
	"github.com/timefence/timefence/internal/files/naming"
	"github.com/timefence/timefence/internal/files/records"
	"github.com/timefence/timefence/internal/live/importer"
)

// productPlan is one product's plan on the server, and the settings to send to it.
type productPlan struct {
	remote
	settings engine.Plan
	// isNew says that the server does not have the plan yet.
	isNew bool
	// isFitted says that the settings were fitted to the product's history.
	isFitted bool
}

// productPlans works out the settings that an import with --split-by must send.
// It sends none, so a mistake that it finds leaves every plan as it was.
func (a *App) productPlans(
	ctx context.Context, r *remote, f *importFlags, request *importer.Request,
) ([]productPlan, error) {
	given, err := readGivenSettings(f.plan.path)
	if err != nil {
		return nil, err
	}
	live, damaged, err := r.livePlans(ctx)
	if err != nil {
		return nil, err
	}
	set, options, err := f.files.parse(request, remembering(request, given, live), a.Now())
	if err != nil {
		return nil, err
	}
	if err := request.CheckComplete(set.Reports); err != nil {
		return nil, err
	}
	groups, products, err := f.files.split(set)
	if err != nil {
		return nil, err
	}

	var existing, created []productPlan
	titles := live.titles()
	for i, name := range titles.Assign(products) {
		if own, _ := titles.Find(products[i]); damaged[own] {
			continue // the server passes over its rows, and says why
		}
		product := groups[i]
		present, exists := live[name]
		plan := productPlan{remote: *r, settings: present, isNew: !exists}
		plan.name = name
		chosen, err := plan.chooseSettings(product, given, options, len(f.plan.sets) > 0)
		if err != nil {
			return nil, err
		}
		if !chosen {
			continue
		}
		plan.settings, err = planfile.Apply(plan.settings, f.plan.sets...)
		if err != nil {
			return nil, fault.Invalid.Errorf("plan %s: %w", name, err)
		}
		// The server finds a product's plan by this title.
		plan.settings.Name = product.Name
		plan.keepToProduct(set.Reports, f.files.splitBy)
		if exists {
			existing = append(existing, plan)
		} else {
			created = append(created, plan)
		}
	}
	// Only a plan that exists can refuse valid settings. Those plans go first, so
	// that a refusal comes before any plan is created.
	return append(existing, created...), nil
}

// chooseSettings picks the settings to which --set is then applied. They are those
// that --plan has for the product, or else those of its live plan, or else some
// that are fitted to its history. It returns false if there are none to send:
// a live plan's settings stay as they are, or a new product has no orders to fit.
func (p *productPlan) chooseSettings(
	product records.Group, given givenSettings, options fit.Options, hasSets bool,
) (bool, error) {
	settings, isGiven := given.lookUp(product.Name)
	switch {
	case isGiven:
		remembered := p.settings.Files
		if p.isNew {
			remembered = options.Files // its rows are read as those of the other products are
		}
		settings.Files = settings.Files.Keeping(remembered)
		p.settings = settings
	case !p.isNew && hasSets:
		// It has those of the live plan already.
	case p.isNew && fit.Possible(product.Set):
		options.Name = product.Name
		_, findings, err := fit.Plan(product.Set, options)
		if err != nil {
			return false, err
		}
		p.settings = findings.Settings
		p.isFitted = true
	default:
		return false, nil
	}
	return true, nil
}

// keepToProduct makes the settings remember that only their own product's rows are the
// plan's, even if they were made for another. The reports are those of the files.
func (p *productPlan) keepToProduct(reports []records.Report, splitBy string) {
	files := &p.settings.Files
	switch {
	case p.isNew:
		*files = records.ForProduct(*files, reports, splitBy, p.settings.Name)
	case !files.IsEmpty():
		*files = records.ForProduct(*files, nil, splitBy, p.settings.Name)
	}
}

// livePlans holds the settings of a server's plans, by the plans' names.
type livePlans map[string]engine.Plan

// livePlans also returns the set of the damaged plans, whose settings it leaves empty.
func (r *remote) livePlans(ctx context.Context) (plans livePlans, damaged map[string]bool, err error) {
	statuses, err := r.allPlans(ctx)
	if err != nil {
		return nil, nil, err
	}
	plans, damaged = livePlans{}, map[string]bool{}
	for _, status := range statuses.Items {
		if status.Damage != "" {
			plans[status.Plan], damaged[status.Plan] = engine.Plan{}, true
			continue
		}
		model, err := client.Call[*engine.Model](ctx, &r.client, client.Request{Path: client.PlanPath(status.Plan)})
		if err != nil {
			return nil, nil, err
		}
		plans[status.Plan] = model.Plan
	}
	return plans, damaged, nil
}

func (l livePlans) titles() naming.Titles {
	titles := naming.Titles{}
	for name, settings := range l {
		titles[name] = settings.Name
	}
	return titles
}

// remembering returns the plans whose memory may suit the request's files: those that
// --plan gives or, if they remember nothing, the live ones that are split in the same way.
func remembering(request *importer.Request, given givenSettings, live livePlans) []engine.Plan {
	var plans []engine.Plan
	titles := live.titles()
	add := func(product string, settings engine.Plan) {
		if name, exists := titles.Find(product); exists {
			settings.Files = settings.Files.Keeping(live[name].Files)
		}
		if !settings.Files.IsEmpty() {
			plans = append(plans, settings)
		}
	}
	for _, product := range slices.Sorted(maps.Keys(given.byProduct)) {
		add(product, given.byProduct[product].settings)
	}
	if given.forAll != nil {
		add(given.forAll.Name, *given.forAll)
	}
	if plans != nil {
		return plans
	}
	for _, name := range slices.Sorted(maps.Keys(live)) {
		if settings := live[name]; request.SplitsAs(&settings) {
			plans = append(plans, settings)
		}
	}
	return plans
}

// givenSettings are the settings that --plan gives to products, before --set.
// At most one of the fields is set.
type givenSettings struct {
	// forAll is set if --plan names a file.
	forAll *engine.Plan
	// byProduct is set if --plan names a folder.
	byProduct planFolder
}

// readGivenSettings reads a plan file or a folder of them. An empty path gives no settings.
func readGivenSettings(path string) (givenSettings, error) {
	if path == "" {
		return givenSettings{}, nil
	}
	if !isFolder(path) {
		model, err := loadPlan(path)
		if err != nil {
			return givenSettings{}, err
		}
		return givenSettings{forAll: &model.Plan}, nil
	}

	folder, err := readPlanFolder(path)
	if err != nil {
		return givenSettings{}, err
	}
	if len(folder) == 0 {
		return givenSettings{}, fault.Invalid.Errorf(
			"%s holds no plan file; 'timefence init --split-by' writes them", path)
	}
	return givenSettings{byProduct: folder}, nil
}

func (g givenSettings) lookUp(product string) (settings engine.Plan, found bool) {
	if g.forAll != nil {
		return *g.forAll, true
	}
	saved, found := g.byProduct[product]
	return saved.settings, found
}
