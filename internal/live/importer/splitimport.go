package importer

import (
	"context"
	"fmt"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/files/diff"
	"github.com/timefence/timefence/internal/files/fit"
	"github.com/timefence/timefence/internal/files/naming"
	"github.com/timefence/timefence/internal/files/records"
	"github.com/timefence/timefence/internal/live/twin"
)

// SplitImport says what importing the files of many products did.
type SplitImport struct {
	// Tally and Facts add up the plans.
	diff.Tally
	Facts events.Counts    `json:"facts"`
	Files []records.Report `json:"files"`
	Plans []ProductImport  `json:"plans"`
	// LeftOut lists the products that have no plan.
	LeftOut []string `json:"left_out"`
}

// ProductImport is one product's part of a [SplitImport].
type ProductImport struct {
	Product string `json:"product"`
	Plan    string `json:"plan"`
	diff.Tally
	Facts      events.Counts `json:"facts"`
	Rejections []Rejection   `json:"rejections"`
}

// product is one product's records, and the plan that they are for.
type product struct {
	records.Group
	plan  *twin.Plan
	model *engine.Model
}

// ImportSplit splits the files' rows by [records.Options.SplitBy], and imports each
// product's rows into the plan that is named after the product, and has it as its
// title. It creates no plan.
//
// The error is [fault.Invalid] if a file cannot be read; then nothing is sent. The plans
// are imported one after another, so after any other error the earlier ones are done.
func (im *Importer) ImportSplit(ctx context.Context, request Request) (*SplitImport, error) {
	// This first reading finds the products. Their plans' calendars are not known yet.
	whole, err := records.Read(request.Files, fit.Reading(request.Options, "", engine.Zone{}, im.twin.Now()))
	if err != nil {
		return nil, fault.Invalid.Wrap(err)
	}
	products, leftOut, err := im.findPlans(ctx, whole.Split())
	if err != nil {
		return nil, err
	}
	if err := im.readByCalendar(products, request.Files, request.Options); err != nil {
		return nil, err
	}

	result := &SplitImport{Files: whole.Reports, LeftOut: leftOut}
	for _, p := range products {
		// The comparison recounts some rows in the set's reports, and the result must show that.
		p.Set.Reports = result.Files
		alreadyRead := func(engine.Period) (*records.Set, error) { return p.Set, nil }
		imported, err := im.importRecords(ctx, p.plan, p.model, request, alreadyRead)
		if err != nil {
			return nil, fmt.Errorf("plan %s: %w", p.plan.Name, err)
		}
		result.add(p, imported)
	}
	noteSimulatingPlans(whole, products)
	return result, nil
}

func (s *SplitImport) add(p product, imported *Import) {
	s.Plans = append(s.Plans, ProductImport{
		Product:    p.Name,
		Plan:       p.plan.Name,
		Tally:      imported.Tally,
		Facts:      imported.Facts,
		Rejections: imported.Rejections,
	})
	s.Add(imported.Tally)
	s.Facts.Accepted += imported.Facts.Accepted
	s.Facts.Waiting += imported.Facts.Waiting
	s.Facts.Duplicate += imported.Facts.Duplicate
	s.Facts.Rejected += imported.Facts.Rejected
}

// findPlans pairs groups of records with their plans, and names the groups that have none.
func (im *Importer) findPlans(
	ctx context.Context, groups []records.Group,
) (products []product, leftOut []string, err error) {
	names, err := im.twin.Names(ctx)
	if err != nil {
		return nil, nil, err
	}
	titles := naming.Titles{}
	byPlanName := map[string]product{}
	for _, name := range names {
		plan, err := im.twin.Plan(name)
		if err != nil {
			continue // no plan can have this name
		}
		model, err := plan.Model(ctx)
		if fault.KindOf(err) == fault.NotFound {
			continue
		}
		if err != nil {
			return nil, nil, err
		}
		titles[name] = model.Name
		byPlanName[name] = product{plan: plan, model: model}
	}

	for _, group := range groups {
		name, found := titles.Find(group.Name)
		if !found {
			leftOut = append(leftOut, group.Name)
			continue
		}
		p := byPlanName[name]
		p.Group = group
		products = append(products, p)
	}
	return products, leftOut, nil
}

// readByCalendar reads each product's records again, in the time zone and the periods of
// its plan. Plans that agree in these, as most do, share one reading of the files.
func (im *Importer) readByCalendar(products []product, files records.Files, options records.Options) error {
	type calendarKey struct {
		zone   string
		period engine.Unit
	}
	readings := map[calendarKey]map[string]*records.Set{} // each holds the sets by product
	for i := range products {
		p := &products[i]
		calendar := &p.model.Calendar
		key := calendarKey{zone: calendar.Timezone.String(), period: calendar.Period}
		if readings[key] == nil {
			whole, err := records.Read(files, fit.Reading(options, calendar.Period, calendar.Timezone, im.twin.Now()))
			if err != nil {
				return fault.Invalid.Errorf("for plan %s: %w", p.plan.Name, err)
			}
			readings[key] = map[string]*records.Set{}
			for _, group := range whole.Split() {
				readings[key][group.Name] = group.Set
			}
		}
		p.Set = readings[key][p.Name]
		if p.Set == nil {
			return fault.Invalid.Errorf("plan %s counts in %ss, and can read none of the rows of %q",
				p.plan.Name, calendar.Period, p.Name)
		}
	}
	return nil
}
