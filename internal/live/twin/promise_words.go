package twin

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/base/format"
)

// promiseWords writes the reason of a promise. Each of its methods returns whole
// sentences, or "" if it has nothing to say.
type promiseWords struct {
	*Promise
	state *State
	// first is the first period that was tried, and end follows the last of the schedule.
	first, end engine.Period
}

func (w *promiseWords) reason() string {
	sentences := []string{w.answer(), w.decision()}
	if w.NeedsPurchase {
		sentences = append(sentences, "It "+w.purchase())
	}
	sentences = append(sentences, w.normalSupply(), w.overdue())
	isEmpty := func(sentence string) bool { return sentence == "" }
	return strings.Join(slices.DeleteFunc(sentences, isEmpty), " ")
}

func (w *promiseWords) label(j engine.Period) string { return w.state.Model.Periods.Label(j) }

// answer says when the quantity can be built, and how much of it rests on backup.
func (w *promiseWords) answer() string {
	quantity := format.Quantity(w.Quantity)
	backup := ""
	if w.Backup > 0 {
		backup = ", but only with " + format.Quantity(w.Backup) + " from backup supply"
	}
	if w.Unplaced > 0 {
		shortfall := fmt.Sprintf("The %d years from %s have no room for %s of the %s.",
			promiseYears, w.label(w.first), format.Quantity(w.Unplaced), quantity)
		if len(w.Schedule) == 0 {
			return shortfall
		}
		return fmt.Sprintf("%s The rest can be built by %s%s.", shortfall, w.label(w.end-1), backup)
	}
	if len(w.Schedule) == 1 {
		return fmt.Sprintf("%s can be built in %s%s.", quantity, w.Complete, backup)
	}
	var slots []string
	for _, slot := range w.Schedule {
		slots = append(slots, format.Quantity(slot.Quantity)+" in "+slot.Period)
	}
	return fmt.Sprintf("%s can be built by %s%s: %s.", quantity, w.Complete, backup, firstFew(slots))
}

// firstFew joins the first items of a list, and hints at the rest.
func firstFew(items []string) string {
	const listed = 6
	if len(items) > listed {
		return strings.Join(items[:listed], ", ") + ", and so on"
	}
	return strings.Join(items, ", ")
}

// decision says which limit decides.
func (w *promiseWords) decision() string {
	model := w.state.Model
	ahead := "the booked orders"
	if w.Backlog > 0 {
		ahead = "the backlog of " + format.Quantity(w.Backlog) + " and " + ahead
	}
	switch w.DecidedBy {
	case engine.FrozenConstraint:
		return "The frozen horizon decides: " + w.label(w.first) + " is the first period that takes new orders."
	case engine.SalesLimitConstraint:
		return "The sales limit decides; it follows the forecast."
	case engine.OverrideConstraint:
		return "An override decides: " + firstFew(w.overrides()) + "."
	case engine.CapacityConstraint:
		return fmt.Sprintf("Capacity decides: a %s builds at most %s, and %s go first.",
			model.Periods.Unit(), format.Quantity(*model.Economics.MaxCapacity), ahead)
	case engine.PartsConstraint:
		return fmt.Sprintf("Parts decide: %s get theirs first, and %s.", ahead, w.backupLimit())
	default:
		return ""
	}
}

// overrides lists those of the periods that the order has to pass.
func (w *promiseWords) overrides() []string {
	var overrides []string
	limits := w.state.Book.Overrides
	for _, j := range slices.Sorted(maps.Keys(limits)) {
		if j >= w.first && (j < w.end || w.Unplaced > 0) {
			overrides = append(overrides, w.label(j)+" is limited to "+format.Quantity(limits[j]))
		}
	}
	return overrides
}

// backupLimit words supply.max_backup. Parts can decide only in a plan that sets it.
func (w *promiseWords) backupLimit() string {
	model := w.state.Model
	most := *model.Supply.MaxBackup
	if most == 0 {
		return "the plan has no backup supply"
	}
	return fmt.Sprintf("backup brings at most %s a %s", format.Quantity(most), model.Periods.Unit())
}

// purchase ends a sentence about a schedule that needs a new purchase.
func (w *promiseWords) purchase() string {
	cycle, arrival := w.state.Model.NextPurchase(w.state.Open)
	return fmt.Sprintf("needs parts that are not ordered yet; those bought at the close of %s arrive in %s.",
		w.label(cycle), w.label(arrival))
}

// normalSupply says what could be promised without backup.
func (w *promiseWords) normalSupply() string {
	normal := w.WithoutBackup
	if normal == nil {
		return ""
	}
	text := ""
	if w.state.Model.Supply.MaxBackup == nil {
		text = "The plan assumes that backup never runs out; supply.max_backup limits it. "
	}
	if normal.Unplaced > 0 {
		return text + fmt.Sprintf("On normal supply alone, %s of the %s find no room in %d years.",
			format.Quantity(normal.Unplaced), format.Quantity(w.Quantity), promiseYears)
	}
	text += "Normal supply alone could do it by " + normal.Complete + "."
	if normal.NeedsPurchase && !w.NeedsPurchase {
		text += " That " + w.purchase()
	}
	return text
}

func (w *promiseWords) overdue() string {
	if w.Overdue == 0 {
		return ""
	}
	return "The " + format.Quantity(w.Overdue) + " on order that are overdue are not counted."
}
