// Package fit writes a first plan file from a user's history. It measures what
// the history can tell, and marks the rest for the user to supply.
package fit

import (
	"bytes"
	_ "embed"
	"slices"
	"strconv"
	"strings"
	"text/template"

	"github.com/go-json-experiment/json"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/planfile"
	"github.com/timefence/timefence/internal/fault"
	"github.com/timefence/timefence/internal/records"
	"github.com/timefence/timefence/internal/words"
)

// Options is what the history cannot tell.
type Options struct {
	Name string
	// Period is by default the month, or a shorter one for a short history.
	Period engine.Unit
	Zone   engine.Zone
	// Command replays the history under the plan. It goes into a comment.
	Command string
}

// fitted is what the template shows.
type fitted struct {
	Options
	Start, Last string
	Orders      int
	Whole       bool
	Demand      demand
	Horizon     horizon
	Suppliers   []supplier
	// SuppliersMeasured is false where there is only a placeholder.
	SuppliersMeasured bool
}

//go:embed plan.yaml.tmpl
var planText string

var planTemplate = template.Must(template.New("plan").Funcs(template.FuncMap{
	"quote": func(text string) (string, error) {
		quoted, err := json.Marshal(strings.ToValidUTF8(text, "?"))
		return string(quoted), err
	},
	"line":     func(text string) string { return strings.Join(strings.Fields(text), " ") },
	"number":   number,
	"list":     list,
	"quantity": words.Quantity,
	"count":    words.Count,
}).Parse(planText))

// Plan returns a commented plan file, and its settings.
func Plan(set *records.Set, options Options) ([]byte, engine.Plan, error) {
	orders := slices.DeleteFunc(slices.Clone(set.Orders), func(o records.Order) bool { return o.Cancelled || o.Quantity < 0 })
	if len(orders) == 0 {
		return nil, engine.Plan{}, fault.Invalid.Errorf("%s: there is no order to fit a plan to", options.Name)
	}
	byTime := func(a, b records.Order) int { return a.Time.Compare(b.Time) }
	day := func(o records.Order) engine.Date { return engine.DateOf(o.Time.In(options.Zone.Location())) }
	first, last := day(slices.MinFunc(orders, byTime)), day(slices.MaxFunc(orders, byTime))
	if options.Period == "" {
		options.Period = PeriodFor(set.Orders, options.Zone)
	}
	calendar := engine.Calendar{Period: options.Period, Start: options.Period.Label(first), Timezone: options.Zone}
	periods := calendar.Periods()

	f := fitted{Options: options, Start: calendar.Start, Last: options.Period.Label(last), Orders: len(orders), Horizon: fitHorizon(orders, periods)}
	f.Demand = fitDemand(orders, set.Forecasts, periods, &f.Horizon, last)
	f.Suppliers, f.SuppliersMeasured = fitSuppliers(set.Purchases, periods)
	f.Whole = f.Demand.Mean >= 10 && !slices.ContainsFunc(set.Orders, func(o records.Order) bool { return !engine.IsWhole(o.Quantity) }) &&
		!slices.ContainsFunc(set.Purchases, func(p records.Purchase) bool {
			return !engine.IsWhole(p.Quantity) || !engine.IsWhole(p.ReceivedQuantity)
		})

	var text bytes.Buffer
	if err := planTemplate.Execute(&text, &f); err != nil {
		return nil, engine.Plan{}, err
	}
	plan, err := planfile.Parse("the plan for "+strconv.Quote(options.Name), text.Bytes())
	return text.Bytes(), plan, fault.Invalid.Wrap(err)
}

// PeriodFor returns the longest period, up to a month, of which some orders span
// at least six. Orders that all fall on a month's first day are monthly totals.
func PeriodFor(orders []records.Order, zone engine.Zone) engine.Unit {
	var first, last engine.Date
	monthly := true
	for i, order := range orders {
		local := order.Time.In(zone.Location())
		day := engine.DateOf(local)
		if monthly = monthly && local.Day() == 1; i == 0 {
			first, last = day, day
		}
		first, last = min(first, day), max(last, day)
	}
	switch days := last - first; {
	case monthly || days > 5*31:
		return engine.Month
	case days > 5*7:
		return engine.Week
	}
	return engine.Day
}

func number(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }

// list writes numbers in brackets, on lines of about a hundred characters.
func list(values []float64, indent int) string {
	var text strings.Builder
	column := 30
	for i, value := range values {
		if i > 0 && column > 100 {
			text.WriteString(",\n" + strings.Repeat(" ", indent))
			column = indent
		} else if i > 0 {
			text.WriteString(", ")
		}
		text.WriteString(number(value))
		column += len(number(value)) + 2
	}
	return "[" + text.String() + "]"
}
