package planfile_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/planfile"
)

const withoutFiles = `calendar: {start: 2024-01}
horizon: {frozen: 1, placing: [1]}
suppliers: [{name: acme, share: 1, lead_time: 3, unit_cost: 10}]
economics: {price: 30, primary_backup: 14, negotiated_backup: 13}
`

func TestAnyTextOfAFileSurvivesThePlanFile(t *testing.T) {
	texts := []string{"", "007", "null", "a: b # c", "two\nlines\tand a tab", `"q" 'r' \`, "受注日", "[x], {y}", " "}
	files := engine.Files{SplitBy: "No.", Forecast: engine.Reading{Sheets: texts, Where: []engine.RowFilter{}}}
	files.Orders.Where = []engine.RowFilter{{Column: "*Item", Values: texts}}
	files.Orders.Columns = []engine.FieldColumn{{Field: "status"}, {Field: "date", Header: texts[4]}}
	files.Purchases.Units = []engine.UnitFactor{{Unit: "m²", Factor: 0.25}}

	plan, err := planfile.Parse("plan", append([]byte(withoutFiles), planfile.FormatFiles(files)...))
	if err != nil || !reflect.DeepEqual(plan.Files, files) {
		t.Errorf("got %+v and %v from:\n%s", plan.Files, err, planfile.FormatFiles(files))
	}
}

func TestAPlanWithoutFilesIsStoredWithoutTheKey(t *testing.T) {
	plan, err := planfile.Parse("plan", []byte(withoutFiles+"files: {orders: {}}\n"))
	if err != nil {
		t.Fatal(err)
	}
	stored, err := json.Marshal(plan)
	if err != nil || strings.Contains(string(stored)+string(planfile.Format(plan)), "files") {
		t.Errorf("got %s and %v", stored, err)
	}
}

func TestMistakesUnderFilesHaveTheirLines(t *testing.T) {
	_, err := planfile.Parse("plan.yaml", []byte(withoutFiles+`files:
  orders:
    columns: [{field: Booked on, header: date}]
    where:
      - {column: Plant, values: [A]}
      - {column: plant, values: []}
    statuses: [{status: Z9, meaning: done}]
    units: [{unit: Box, factor: 0}]
    date_order: dym
`))
	for _, want := range []string{
		`plan.yaml:7: files.orders.columns.0.field: is "Booked on"`,
		`plan.yaml:10: files.orders.where.1.column: "plant" is listed twice`,
		"plan.yaml:10: files.orders.where.1.values: has 0 entries",
		`plan.yaml:11: files.orders.statuses.0.meaning: is "done"`,
		"plan.yaml:12: files.orders.units.0.factor: is 0",
		`plan.yaml:13: files.orders.date_order: is "dym"`,
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q is not in:\n%v", want, err)
		}
	}
}
