package analysis_test

import (
	"testing"

	"github.com/go-json-experiment/json"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/analysis"
	"github.com/timefence/timefence/internal/testenv"
)

// These are cut down from what the first release stored.
const (
	storedFigures    = `"summary": {"profit": 7}, "interval": {"profit": [6, 8]}`
	storedDifference = `"difference": {"profit": {"mean": 1}}`
	storedSide       = `{` + storedFigures + `, "periods": [{"stock": 3}]}`
	storedSearch     = storedFigures + `, "baseline": {` + storedFigures + `}, ` + storedDifference
	storedResult     = `{
		"simulation": {` + storedFigures + `},
		"whatif": {"baseline": ` + storedSide + `, "candidate": ` + storedSide + `, ` + storedDifference + `,
			"actual": {"summary": {"profit": 9}, "movement": {"churn": 0.5}}},
		"optimum": {` + storedSearch + `, "curve": [{` + storedSearch + `}]}}`
)

func TestFiguresThatAStoredResultLacksAreUnknown(t *testing.T) {
	var result analysis.Result
	testenv.Check(t, json.Unmarshal([]byte(storedResult), &result))
	// A backup writes it and reads it again.
	var restored analysis.Result
	testenv.Check(t, json.Unmarshal(testenv.JSON(t, result), &restored))

	const (
		figures = `"summary": {"profit": 7, "late_pct": null, "on_time_pct": null},
			"interval": {"profit": [6, 8], "late_pct": [null, null]}`
		quantities = `"quantities": {"backlog": {"mean": null}, "stock": {"mean": null}}`
		difference = `"difference": {"profit": {"mean": 1}, "on_time_pct": {"mean": null}}`
		side       = `{` + figures + `, ` + quantities + `, "periods": [{"stock": 3, "backlog": null}]}`
		search     = figures + `, "baseline": {` + figures + `}, ` + difference
	)
	testenv.MatchJSON(t, testenv.JSON(t, restored), []byte(`{
		"simulation": {`+figures+`, `+quantities+`},
		"whatif": {"baseline": `+side+`, "candidate": `+side+`, `+difference+`,
			"quantity_difference": {"backup": {"mean": null}},
			"actual": {"summary": {"profit": 9, "on_time_pct": null}, "movement": {"churn": 0.5}, "stock": null}},
		"optimum": {`+search+`, "curve": [{`+search+`}]}}`))

	// Its "actual" was the plan's own ledger, which the model had decided.
	if restored.Comparison.HasActual() {
		t.Error("the stored ledger counts as what really happened")
	}
	for _, m := range restored.Comparison.Measures() {
		if m.Actual.Defined() || (m.KPI != engine.Profit && (m.Before.Defined() || m.Verdict != "")) {
			t.Errorf("%s is shown as %+v", m.Name, m)
		}
	}
}
