package diff_test

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/planfile"
	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/files/diff"
	"github.com/timefence/timefence/internal/files/records"
	"github.com/timefence/timefence/internal/live/importer"
	"github.com/timefence/timefence/services"
	"github.com/timefence/timefence/services/intake"
)

const planFile = `
name: Test
calendar: {period: month, start: 2024-01}
horizon: {frozen: 1, placing: [1]}
policy:
  flexibility: {alpha: 0.2, beta: 0}
  safety_stock: {alpha: 0.2, beta: 0}
customers: {patience: 0, accept_negotiation: 0}
suppliers:
  - {name: Acme, share: 0.5, lead_time: 1, unit_cost: 1}
  - {name: Brio, share: 0.5, lead_time: 1, unit_cost: 1}
economics: {price: 5, primary_backup: 3, negotiated_backup: 2, holding: 0, manufacturing: 0}
`

// today lies after every period of the tests.
var today = day("2025-01-01")

// plan is a monthly plan whose facts the real intake service judges. It starts
// with June 2024 open, so a fact that is dated in July or later has to wait.
type plan struct {
	t        *testing.T
	periods  engine.Periods
	intake   *services.Local
	open     engine.Period
	verdicts []events.Verdict
	// nextID keeps the ids of the facts apart.
	nextID   int
	settings engine.Plan
}

func newPlan(t *testing.T) *plan {
	settings, err := planfile.Parse("plan.yaml", []byte(planFile))
	if err != nil {
		t.Fatal(err)
	}
	p := &plan{t: t, periods: settings.Calendar.Periods(), settings: settings}
	p.intake = services.NewLocal(p.observe, intake.Service())
	sent("", &events.PlanConfigured{Plan: settings})(p)
	closed("2024-05")(p)
	return p
}

func (p *plan) observe(payload events.Payload) {
	switch event := payload.(type) {
	case *events.Judged:
		p.verdicts = append(p.verdicts, event.Verdicts...)
	case *events.PeriodClosed:
		p.open = event.Cycle + 1
	}
}

// send submits items, and returns the reasons for those that intake rejects.
func (p *plan) send(source string, items ...diff.Item) (rejections []string) {
	before := len(p.verdicts)
	if err := (importer.Sender{Source: source}).Submit(p.intake, p.nextID, items, today); err != nil {
		p.t.Fatal(err)
	}
	p.nextID += len(items)
	for _, verdict := range p.verdicts[before:] {
		if verdict.Status == events.Rejected {
			rejections = append(rejections, verdict.Reason)
		}
	}
	return rejections
}

// compare returns how files differ from the plan, and the reports on their rows.
func (p *plan) compare(files records.Files) (diff.Diff, []records.Report) {
	set, err := records.Read(files, records.Options{Now: today})
	if err != nil {
		p.t.Fatal(err)
	}
	known := diff.NewKnown(p.periods, p.open)
	if p.settings.Customers.Shipments == engine.ReportedShipments {
		known.FollowShipments(today)
	}
	for i := range p.verdicts {
		known.Add(&p.verdicts[i])
	}
	changes := known.Compare(set)
	return changes, set.Reports
}

// step is something that happens to a plan before files are compared with it.
type step func(*plan)

func imported(files records.Files) step {
	return func(p *plan) {
		changes, _ := p.compare(files)
		if rejections := p.send(diff.ImportSource+"earlier", changes.Items...); rejections != nil {
			p.t.Fatalf("an earlier import was rejected: %q", rejections)
		}
	}
}

// sent is an event from an ERP. With an empty date, it has no time.
func sent(date string, data events.FactData) step {
	return func(p *plan) {
		if rejections := p.send("/erp", diff.Item{Time: day(date), Data: data}); rejections != nil {
			p.t.Fatalf("an earlier event was rejected: %q", rejections)
		}
	}
}

// following turns the plan to reported shipments.
func following(p *plan) {
	p.settings.Customers.Shipments = engine.ReportedShipments
	sent("", &events.PlanConfigured{Plan: p.settings})(p)
}

func closed(period string) step { return sent("", &events.PeriodTicked{Period: period}) }

// day returns the start of a day, or the zero time for an empty text.
func day(date string) time.Time {
	t, _ := time.Parse(time.DateOnly, date)
	return t
}

func orders(rows ...string) records.Files {
	return records.Files{Orders: csv("order_id,line,date,quantity,due,status", rows)}
}

func forecasts(rows ...string) records.Files {
	return records.Files{Forecast: csv("as_of,period,quantity", rows)}
}

func purchases(rows ...string) records.Files {
	const header = "purchase_id,supplier,date,quantity,due,received_date,received_quantity,status,proposal_id"
	return records.Files{Purchases: csv(header, rows)}
}

// csv makes a file, and fills short rows up with empty cells. The first of the
// rows is row 2 of the file.
func csv(header string, rows []string) []records.File {
	lines := []string{header}
	for _, row := range rows {
		lines = append(lines, row+strings.Repeat(",", strings.Count(header, ",")-strings.Count(row, ",")))
	}
	return []records.File{{Name: "export.csv", Data: []byte(strings.Join(lines, "\n"))}}
}

// comparison is one case of a table test.
type comparison struct {
	name   string
	before []step
	file   records.Files
	// want holds the items, as describe writes them.
	want  []string
	tally diff.Tally
	// rejected is how many of the items intake must reject.
	rejected int
}

// check runs each case. Where intake takes all the items, the same file must
// give none the second time.
func check(t *testing.T, cases []comparison) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			p := newPlan(t)
			for _, step := range c.before {
				step(p)
			}
			changes, _ := p.compare(c.file)
			if got := describeAll(changes.Items); !slices.Equal(got, c.want) {
				t.Errorf("the items are\n%q, want\n%q", got, c.want)
			}
			if got := cmp.Or(changes.Orders, changes.Forecast, changes.Purchases); got != c.tally {
				t.Errorf("the tally is %+v, want %+v", got, c.tally)
			}
			rejections := p.send(diff.ImportSource+"latest", changes.Items...)
			if len(rejections) != c.rejected {
				t.Errorf("intake rejected %q, want %d rejections", rejections, c.rejected)
			}
			if again, _ := p.compare(c.file); c.rejected == 0 && len(again.Items) > 0 {
				t.Errorf("a second import sends %q", describeAll(again.Items))
			}
		})
	}
}

func describeAll(items []diff.Item) (texts []string) {
	for _, item := range items {
		texts = append(texts, describe(item))
	}
	return texts
}

// describe writes an item like "row 2: place A/10 5 due 2024-03-01 on 2024-01-05",
// and leaves out each part that the item lacks.
func describe(item diff.Item) string {
	var text string
	switch d := item.Data.(type) {
	case *events.OrderPlaced:
		text = fmt.Sprintf("place %s%s %v%s", d.OrderID, part("/", d.Line), d.Quantity, part(" due ", d.Due))
		text += describeLabels(d.Customer, d.Priority)
	case *events.OrderShipped:
		text = fmt.Sprintf("ship %s%s up to %v", d.OrderID, part("/", d.Line), *d.Total)
	case *events.OrderChanged:
		if d.Quantity == nil {
			text = "label " + d.OrderID + part("/", d.Line) + describeLabels(d.Customer, d.Priority)
			break
		}
		text = fmt.Sprintf("change %s%s to %v%s", d.OrderID, part("/", d.Line), *d.Quantity, part(" due ", d.Due))
		text += part(" reinstate=", d.Reinstate)
	case *events.ForecastRevised:
		text = "forecast " + strings.TrimPrefix(fmt.Sprint(d.Periods), "map")
	case *events.PurchasePlaced:
		text = fmt.Sprintf("buy %s %v from %s", d.PurchaseID, d.Quantity, d.Supplier)
		text += part(" due ", d.Due) + part(" for ", d.ProposalID)
	case *events.PurchaseChanged:
		text = fmt.Sprintf("change %s to %v%s", d.PurchaseID, *d.Quantity, part(" due ", d.Due))
	case *events.PurchaseReceived:
		text = fmt.Sprintf("receive %s up to %v", d.PurchaseID, *d.Total)
	case *events.PurchaseReturned:
		text = fmt.Sprintf("return %v of %s", d.Quantity, d.PurchaseID)
	case *events.PeriodTicked:
		return "close " + d.Period + part(" force=", d.Force)
	}
	if !item.Time.IsZero() {
		text += " on " + item.Time.Format(time.DateOnly)
	}
	return fmt.Sprintf("row %d: %s", item.Row, text)
}

func describeLabels(customer string, priority *int) string {
	if priority == nil {
		return part(" for ", customer)
	}
	return fmt.Sprint(part(" for ", customer), " at ", *priority)
}

// part writes a value after a label, or nothing for the zero value.
func part[T comparable](label string, value T) string {
	var zero T
	if value == zero {
		return ""
	}
	return fmt.Sprint(label, value)
}
