package schemas_test

import (
	"io/fs"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/timefence/timefence/engine/planfile"
	"github.com/timefence/timefence/internal/testenv"
)

func TestExamplePlansAreValid(t *testing.T) {
	t.Parallel()
	plan, found := published().compile(t, planFile), 0
	testenv.Check(t, filepath.WalkDir(testenv.Case(), func(path string, _ fs.DirEntry, err error) error {
		if err == nil && filepath.Ext(path) == ".yaml" {
			found++
			if invalid := plan.Validate(parseYAML(t, read(t, path))); invalid != nil {
				t.Errorf("%s: %v", path, invalid)
			}
		}
		return err
	}))
	if found == 0 {
		t.Error("found no plan in examples/cases")
	}
}

func TestPlanSchemaAgreesWithTheParser(t *testing.T) {
	t.Parallel()
	plan, pickup := published().compile(t, planFile), read(t, testenv.Case("pickup.yaml"))
	for _, c := range []struct {
		name, from, to string
		valid          bool
	}{
		{"one lead time", "{min: 6, max: 10}", "7", true},
		{"observed lead times", "{min: 6, max: 10}", "{observed: [7, 9]}", true},
		{"one patience", "{1: 20, 2: 16, 3: 14, 4: 13, 5: 12, 6: 10, 7: 8}", "12", true},
		{"unlimited patience", "{1: 20, 2: 16, 3: 14, 4: 13, 5: 12, 6: 10, 7: 8}", "unlimited", true},
		{"endless patience", "{1: 20, 2: 16, 3: 14, 4: 13, 5: 12, 6: 10, 7: 8}", "endless", false},
		{"grace", "period: month", "period: month, grace: 1h30m", true},
		{"misspelt section", "limits:", "limit:", false},
		{"misspelt key", "moving_average", "moving_avrage", false},
		{"misspelt key of a supplier", "min_order", "minorder", false},
		{"misspelt key of a lead time", "max: 10", "mx: 10", false},
		{"misspelt choice", "period: month", "period: monthly", false},
		{"missing key", "  price: 1380000\n", "", false},
		{"fraction of a period", "frozen: 3", "frozen: 3.5", false},
		{"patience by a word", "{1: 20,", "{one: 20,", false},
		{"grace in words", "period: month", "period: month, grace: 2 days", false},
		{"range of three", "[75, 125]", "[75, 100, 125]", false},
	} {
		t.Run(c.name, func(t *testing.T) {
			text := edit(t, pickup, c.from, c.to)
			if err := plan.Validate(parseYAML(t, text)); (err == nil) != c.valid {
				t.Errorf("the schema says %v, want valid = %t", err, c.valid)
			}
			if _, err := planfile.Parse("plan", text); (err == nil) != c.valid {
				t.Errorf("the parser says %v, want valid = %t", err, c.valid)
			}
		})
	}
}

func TestPlanSchemaCarriesDefaults(t *testing.T) {
	t.Parallel()
	plan := parseJSON(t, read(t, planFile))
	for key, want := range map[string]string{
		"properties/units":                                `"fractional"`,
		"$defs/engine.Calendar/properties/timezone":       `"UTC"`,
		"$defs/engine.Horizon/properties/moving_average":  `6`,
		"$defs/engine.Horizon/properties/frozen":          `null`,
		"$defs/engine.Economics/properties/holding":       `0`,
		"$defs/engine.Economics/properties/capacity":      `null`,
		"$defs/engine.Search/properties/flexibility":      `{"alpha": [0, 0.5], "beta": [0, 0.5]}`,
		"$defs/engine.Simulation/properties/replications": `50`,
	} {
		property, ok := lookUp(plan, key).(object)
		if !ok || !reflect.DeepEqual(property["default"], parseJSON(t, []byte(want))) {
			t.Errorf("%s is %v, want the default %s", key, property, want)
		}
	}
}
