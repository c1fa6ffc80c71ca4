package importer

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/base/fault"
	"github.com/timefence/timefence/internal/files/fit"
	"github.com/timefence/timefence/internal/files/naming"
	"github.com/timefence/timefence/internal/files/records"
	"github.com/timefence/timefence/internal/live/twin"
)

// product is one product's records, and the plan that they are for.
type product struct {
	records.Group
	plan  *twin.Plan
	model *engine.Model
}

// splitFiles are the files of many products, divided among their plans.
type splitFiles struct {
	// whole is the first reading, whose reports stand for the files.
	whole *records.Set
	// flags are the request's options, by kind of file.
	flags    engine.Files
	products []product
	// leftOut lists the products that have no plan.
	leftOut []string
	// damaged says why the plans of some products take no writes.
	damaged []string
}

// sharedMemory returns what a product's plan remembers that also holds for the other
// products in the request's files.
func (r *Request) sharedMemory(settings *engine.Plan) engine.Files {
	return records.ForAllProducts(r.memory(settings), r.Options.SplitBy)
}

// readToFit reads the files with a memory, for plans of the given calendar. The period may
// be empty, while it is not known.
func (r *Request) readToFit(
	memory engine.Files, period engine.Unit, zone engine.Zone, now time.Time,
) (*records.Set, error) {
	set, err := records.ReadRemembered(r.Files, fit.Reading(r.options(), period, zone, now), memory, records.Read)
	return set, fault.Invalid.Wrap(err)
}

// readProducts reads the request's files, and pairs each product's records with its plan.
func (im *Importer) readProducts(ctx context.Context, request *Request) (*splitFiles, error) {
	plans, damaged, err := im.plans(ctx)
	if err != nil {
		return nil, err
	}
	titles := naming.Titles{}
	for name := range damaged {
		titles[name] = "" // its title may be lost, but its name is still taken
	}
	var splitAlike []engine.Plan
	for _, name := range slices.Sorted(maps.Keys(plans)) {
		settings := &plans[name].model.Plan
		titles[name] = settings.Name
		if request.SplitsAs(settings) {
			splitAlike = append(splitAlike, *settings)
		}
	}
	found, err := request.FindProducts(splitAlike, "", engine.Zone{}, im.twin.Now())
	if err != nil {
		return nil, err
	}
	for i := range splitAlike {
		// A product's last open row may have gone from a complete export, and with it its name.
		settings := &splitAlike[i]
		_, hasPlan := titles.Find(settings.Name)
		isCovered := request.choosesProduct(settings.Name) && sameMemory(request.sharedMemory(settings), found.Memory)
		if request.Complete && hasPlan && isCovered {
			found.names[settings.Name] = true
		}
	}

	// A filter that chooses products leaves each of them all its rows.
	flags := records.Given(request.Files, request.Options, found.Memory, found.Set.Reports)
	split := &splitFiles{whole: found.Set, flags: records.ForAllProducts(flags, request.Options.SplitBy)}
	for _, name := range slices.Sorted(maps.Keys(found.names)) {
		planName, hasPlan := titles.Find(name)
		if damage := damaged[planName]; damage != nil {
			split.damaged = append(split.damaged, damage.Error())
			continue
		}
		if !hasPlan {
			split.leftOut = append(split.leftOut, name)
			continue
		}
		p := plans[planName]
		p.Name = name
		split.products = append(split.products, p)
	}
	return split, im.readByCalendar(split.products, request, found)
}

// SplitsAs reports whether a plan remembers that its files are split as the request's are.
func (r *Request) SplitsAs(settings *engine.Plan) bool {
	return strings.EqualFold(settings.Files.SplitBy, r.Options.SplitBy)
}

// choosesProduct reports whether a product passes the request's filters on the products' column.
func (r *Request) choosesProduct(name string) bool {
	var chosen []string
	for _, filter := range r.Options.Where {
		if strings.EqualFold(filter.Header, r.Options.SplitBy) {
			chosen = append(chosen, filter.Value)
		}
	}
	return chosen == nil || slices.Contains(chosen, name)
}

// plans returns the server's plans by name, each as a product without records. Of a
// damaged plan it returns only the damage.
func (im *Importer) plans(ctx context.Context) (plans map[string]product, damaged map[string]error, err error) {
	names, err := im.twin.Names(ctx)
	if err != nil {
		return nil, nil, err
	}
	plans, damaged = map[string]product{}, map[string]error{}
	for _, name := range names {
		plan, err := im.twin.Plan(name)
		if err != nil {
			continue // no plan can have this name
		}
		if damage := plan.Standing().Damage; damage != nil {
			damaged[name] = damage
			continue
		}
		model, err := plan.Model(ctx)
		if fault.KindOf(err) == fault.NotFound {
			continue
		}
		if err != nil {
			return nil, nil, err
		}
		plans[name] = product{plan: plan, model: model}
	}
	return plans, damaged, nil
}

// Found is the outcome of the first readings of split files.
type Found struct {
	// Set is the reading that used the most rows, and Memory is what it reused.
	Set    *records.Set
	Memory engine.Files
	// names holds the products of all readings.
	names map[string]bool
}

// FindProducts reads split files with what each of some plans remembers. Plans that were
// made from one export agree in that, so there are few readings. It fails only if no memory
// suits the files, since another export may feed some of the plans. The error is [fault.Invalid].
func (r *Request) FindProducts(
	plans []engine.Plan, period engine.Unit, zone engine.Zone, now time.Time,
) (*Found, error) {
	if plans == nil {
		plans = []engine.Plan{{}}
	}
	found := &Found{names: map[string]bool{}}
	var tried []engine.Files
	var firstErr error
	for i := range plans {
		memory := r.sharedMemory(&plans[i])
		if slices.ContainsFunc(tried, func(other engine.Files) bool { return sameMemory(memory, other) }) {
			continue
		}
		tried = append(tried, memory)
		set, err := r.readToFit(memory, period, zone, now)
		if err != nil {
			firstErr = cmp.Or(firstErr, err)
			continue
		}
		for _, group := range set.Split() {
			found.names[group.Name] = true
		}
		if found.Set == nil || set.Reports[0].Used > found.Set.Reports[0].Used {
			found.Set = set
			found.Memory = memory
		}
	}
	if found.Set == nil {
		return nil, firstErr
	}
	return found, nil
}

// readByCalendar reads each product's records again, in the time zone and the periods of
// its plan, and with its memory. Plans that agree in these, as most do, share one reading.
func (im *Importer) readByCalendar(products []product, request *Request, found *Found) error {
	type reading struct {
		byProduct map[string]*records.Set
		skipped   bool
	}
	readings := map[string]*reading{}
	for i := range products {
		p := &products[i]
		calendar := &p.model.Calendar
		memory := request.sharedMemory(&p.model.Plan)
		if p.model.Files.IsEmpty() {
			memory = found.Memory
		}
		key := fmt.Sprintf("%s %s %#v", calendar.Timezone, calendar.Period, memory)
		if readings[key] == nil {
			whole, err := request.readToFit(memory, calendar.Period, calendar.Timezone, im.twin.Now())
			if err == nil {
				err = request.CheckComplete(whole.Reports)
			}
			if err != nil {
				return fmt.Errorf("for plan %s: %w", p.plan.Name, err)
			}
			readings[key] = &reading{byProduct: map[string]*records.Set{}, skipped: hasSkipped(whole)}
			for _, group := range whole.Split() {
				readings[key].byProduct[group.Name] = group.Set
			}
		}
		p.Set = readings[key].byProduct[p.Name]
		if p.Set == nil && readings[key].skipped {
			return fault.Invalid.Errorf("plan %s counts in %ss, and can read none of the rows of %q",
				p.plan.Name, calendar.Period, p.Name)
		}
		p.Set = cmp.Or(p.Set, new(records.Set))
	}
	return nil
}

func hasSkipped(set *records.Set) bool {
	return slices.ContainsFunc(set.Reports, func(r records.Report) bool { return r.Unreadable() > 0 })
}
