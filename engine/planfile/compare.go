package planfile

import (
	"maps"
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/timefence/timefence/engine"
)

// Difference is one setting that two plans do not share.
type Difference struct {
	// Key is dotted, as in a set.
	Key string `json:"key"`
	// From and To are the two values as JSON. A setting that is left out is null.
	From string `json:"from"`
	To   string `json:"to"`
}

// Compare lists the settings in which two valid plans differ, sorted by key. It
// matches suppliers by name, so their order makes no difference.
func Compare(from, to engine.Plan) []Difference {
	// The first release lists a section that one plan lacks as a single difference. A
	// default that both plans share must not fill the section, and so change the keys.
	if from.Customers.Shipments == to.Customers.Shipments {
		from.Customers.Shipments = ""
		to.Customers.Shipments = ""
	}
	return compareValues("", comparableJSON(from), comparableJSON(to))
}

// compareValues returns the differences at a key and below it. It compares two
// objects member by member, and any other values as wholes.
func compareValues(key string, from, to jsontext.Value) []Difference {
	if string(from) == string(to) {
		return nil
	}
	before := members(from)
	after := members(to)
	if before == nil || after == nil {
		return []Difference{{Key: key, From: orNull(from), To: orNull(to)}}
	}
	names := slices.AppendSeq(slices.Collect(maps.Keys(before)), maps.Keys(after))
	slices.Sort(names)
	var differences []Difference
	for _, name := range slices.Compact(names) {
		differences = append(differences, compareValues(join(key, name), before[name], after[name])...)
	}
	return differences
}

// comparableJSON encodes a plan with its suppliers as an object, keyed by name.
func comparableJSON(plan engine.Plan) jsontext.Value {
	suppliers := map[string]engine.Supplier{}
	for _, supplier := range plan.Suppliers {
		suppliers[supplier.Name] = supplier
	}
	byName := struct {
		engine.Plan
		Suppliers map[string]engine.Supplier `json:"suppliers"` // hides the plan's list
	}{plan, suppliers}
	encoded, _ := json.Marshal(byName, json.Deterministic(true)) // only NaN could fail, and a valid plan has none
	return encoded
}

// members returns the members of a JSON object, and nil for any other value.
func members(value jsontext.Value) map[string]jsontext.Value {
	var object map[string]jsontext.Value
	if json.Unmarshal(value, &object) != nil {
		return nil
	}
	return object
}

func orNull(value jsontext.Value) string {
	if len(value) == 0 {
		return "null"
	}
	return string(value)
}
