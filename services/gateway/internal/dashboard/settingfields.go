package dashboard

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/show/terms"
)

// settingField is a setting that has a form field of its own. The template
// "setting-fields" shows it.
type settingField struct {
	// Key is the setting's key in the plan file, and the name of its field.
	Key         string
	Label, Hint string
	// Options are the choices of a setting that is not a number.
	Options []string
	// Text says that the setting may be a word as well as a number.
	Text bool
	// Original is what the field held when the page was first shown. The form sends it
	// back as "was.KEY". Only a field that differs from it is saved, so that saving
	// does not undo what someone else has changed in another field meanwhile.
	Original string
	// Value is what the field holds. It is set by [visit.fillFields].
	Value string
}

// fieldGroup is some settings under a heading.
type fieldGroup struct {
	Name   string
	Fields []settingField
}

// allFieldGroups returns the fields of the settings page.
func allFieldGroups(plan *engine.Plan) []fieldGroup {
	return append(whatIfFieldGroups(plan), limitFields(plan), runningFields(plan))
}

// whatIfFieldGroups returns the fields of the what-if form. It has none for receipts
// or shipments, since a what-if always simulates.
func whatIfFieldGroups(plan *engine.Plan) []fieldGroup {
	return []fieldGroup{policyFields(plan), salesLimitFields(plan), shortageFields(plan)}
}

// policyFields returns the paper's settings.
func policyFields(plan *engine.Plan) fieldGroup {
	periods := string(plan.Calendar.Period) + "s"
	return fieldGroup{Name: "Policy", Fields: []settingField{
		{
			Key:      "horizon.frozen",
			Label:    "Frozen horizon",
			Hint:     periods + " that take no new orders",
			Original: strconv.Itoa(plan.Horizon.Frozen),
		},
		{
			Key:      "supply.interval",
			Label:    "Supply interval",
			Hint:     periods + " between purchases",
			Original: strconv.Itoa(plan.Supply.Interval),
		},
		{
			Key:      "policy.flexibility.alpha",
			Label:    "Flexibility, alpha",
			Hint:     "share over the forecast that may be sold",
			Original: format.Exact(plan.Policy.Flexibility.Alpha),
		},
		{
			Key:      "policy.flexibility.beta",
			Label:    "Flexibility, beta",
			Hint:     "how fast that falls as demand rises",
			Original: format.Exact(plan.Policy.Flexibility.Beta),
		},
		{
			Key:      "policy.safety_stock.alpha",
			Label:    "Safety stock, alpha",
			Hint:     "share over demand that is bought",
			Original: format.Exact(plan.Policy.SafetyStock.Alpha),
		},
		{
			Key:      "policy.safety_stock.beta",
			Label:    "Safety stock, beta",
			Hint:     "how fast that falls as demand rises",
			Original: format.Exact(plan.Policy.SafetyStock.Beta),
		},
	}}
}

// salesLimitFields returns the settings that say how much a period may hold, and what
// becomes of the rest.
func salesLimitFields(plan *engine.Plan) fieldGroup {
	period := string(plan.Calendar.Period)
	return fieldGroup{Name: "Sales limit", Fields: []settingField{
		{
			Key:      "horizon.sales_limit",
			Label:    "Sales limit follows",
			Hint:     "flexibility applies only to the forecast",
			Options:  []string{string(engine.ForecastLimit), string(engine.CapacityLimit)},
			Original: string(cmp.Or(plan.Horizon.SalesLimit, engine.ForecastLimit)),
		},
		{
			Key:      "economics.max_capacity",
			Label:    "Maximum capacity",
			Hint:     "units a " + period + "; empty for no limit",
			Original: optionalText(plan.Economics.MaxCapacity),
		},
		{
			Key:      "horizon.min_sales_limit",
			Label:    "Lowest sales limit",
			Hint:     "units a " + period + ", however low the forecast",
			Original: format.Exact(plan.Horizon.MinSalesLimit),
		},
		{
			Key:      "customers.patience",
			Label:    "Patience",
			Hint:     "units that wait a " + period + ", or “" + engine.UnlimitedWord + "”",
			Text:     true,
			Original: patienceText(plan.Customers.Patience),
		},
	}}
}

// shortageFields returns the settings that say how a shortage of parts is avoided or met.
func shortageFields(plan *engine.Plan) fieldGroup {
	period := string(plan.Calendar.Period)
	return fieldGroup{Name: "Shortage", Fields: []settingField{
		{
			Key:      "policy.cover",
			Label:    "Cover",
			Hint:     period + "s of usual demand kept as a buffer",
			Original: format.Exact(plan.Policy.Cover),
		},
		{
			Key:      "supply.max_backup",
			Label:    "Most backup",
			Hint:     "units a " + period + "; empty for no limit",
			Original: optionalText(plan.Supply.MaxBackup),
		},
		{
			Key:      "economics.late",
			Label:    "Cost of lateness",
			Hint:     "for a unit and a " + period + " in the backlog",
			Original: format.Exact(plan.Economics.Late),
		},
	}}
}

// optionalText writes a number that may be absent.
func optionalText(value *float64) string {
	if value == nil {
		return ""
	}
	return format.Exact(*value)
}

// patienceText writes the patience as a plan file does: a word, a number, or a table
// by frozen length.
func patienceText(patience engine.Patience) string {
	if patience.Unlimited() {
		return engine.UnlimitedWord
	}
	_, hasZero := patience[0]
	if len(patience) == 0 || (len(patience) == 1 && hasZero) {
		return format.Exact(patience[0])
	}
	var entries []string
	for _, frozen := range slices.Sorted(maps.Keys(patience)) {
		entries = append(entries, strconv.Itoa(frozen)+": "+format.Exact(patience[frozen]))
	}
	return "{" + strings.Join(entries, ", ") + "}"
}

// limitFields returns a field for each KPI that can have a limit. The field is
// empty if the KPI has none.
func limitFields(plan *engine.Plan) fieldGroup {
	group := fieldGroup{Name: "Limits, each optional"}
	for _, kpi := range engine.LimitedKPIs() {
		field := settingField{Key: "limits." + string(kpi), Label: terms.For(kpi).Name, Hint: limitUnit(kpi, plan)}
		if limit := plan.Limits.On(kpi); limit.Defined() {
			field.Original = format.Exact(float64(limit))
		}
		group.Fields = append(group.Fields, field)
	}
	return group
}

func limitUnit(kpi engine.KPI, plan *engine.Plan) string {
	if kpi == engine.DelayedPct || kpi == engine.LostPct || kpi == engine.LatePct {
		return "% of demand"
	}
	return cmp.Or(terms.Unit(kpi, plan), "a ratio")
}

// runningFields returns the settings that say how the live plan is operated.
func runningFields(plan *engine.Plan) fieldGroup {
	return fieldGroup{Name: "Running", Fields: []settingField{
		{
			Key:      "calendar.close",
			Label:    "Closing",
			Hint:     "auto closes every period that has ended",
			Options:  []string{string(engine.CloseManually), string(engine.CloseAutomatically)},
			Original: string(plan.Calendar.Close),
		},
		{
			Key:      "supply.receipts",
			Label:    "Receipts",
			Hint:     "reported waits for approvals, and drops open simulated purchases",
			Options:  []string{string(engine.SimulatedReceipts), string(engine.ReportedReceipts)},
			Original: string(plan.Supply.Receipts),
		},
		{
			Key:      "customers.shipments",
			Label:    "Shipments",
			Hint:     "reported counts only what has shipped",
			Options:  []string{string(engine.SimulatedShipments), string(engine.ReportedShipments)},
			Original: string(cmp.Or(plan.Customers.Shipments, engine.SimulatedShipments)),
		},
		{
			Key:      "supply.netting",
			Label:    "Netting",
			Hint:     "projected leaves out what backup covers",
			Options:  []string{string(engine.PositionNetting), string(engine.ProjectedNetting)},
			Original: string(plan.Supply.Netting),
		},
	}}
}

// fillFields gives each field what the posted form holds for it, or else the plan's
// present value. It changes the groups in place, and returns them.
func (v *visit) fillFields(groups ...fieldGroup) []fieldGroup {
	for _, group := range groups {
		for i := range group.Fields {
			field := &group.Fields[i]
			if v.r.PostForm.Has(field.Key) {
				field.Value = v.Field(field.Key)
				field.Original = v.Field("was." + field.Key)
			} else {
				field.Value = field.Original
			}
		}
	}
	return groups
}

// changedSettings returns the fields that the user has changed, as KEY=VALUE. An
// emptied field becomes KEY=null, which removes the setting.
func (v *visit) changedSettings(groups ...fieldGroup) []string {
	var changes []string
	for _, group := range v.fillFields(groups...) {
		for _, field := range group.Fields {
			if field.Value != field.Original {
				changes = append(changes, field.Key+"="+cmp.Or(field.Value, "null"))
			}
		}
	}
	return changes
}
