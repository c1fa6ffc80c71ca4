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
	// From and To are the values as JSON, which is null for one that is left out.
	From string `json:"from"`
	To   string `json:"to"`
}

// Compare lists, by key, the settings in which two valid plans differ.
func Compare(from, to engine.Plan) []Difference {
	var differences []Difference
	var walk func(key string, from, to jsontext.Value)
	walk = func(key string, from, to jsontext.Value) {
		before, after := members(from), members(to)
		switch {
		case string(from) == string(to):
		case before == nil || after == nil:
			differences = append(differences, Difference{Key: key[1:], From: orNull(from), To: orNull(to)})
		default:
			names := slices.AppendSeq(slices.Collect(maps.Keys(before)), maps.Keys(after))
			slices.Sort(names)
			for _, name := range slices.Compact(names) {
				walk(key+"."+name, before[name], after[name])
			}
		}
	}
	walk("", bySupplierName(from), bySupplierName(to))
	return differences
}

// bySupplierName encodes a plan with its suppliers as an object.
func bySupplierName(plan engine.Plan) jsontext.Value {
	suppliers := map[string]engine.Supplier{}
	for _, supplier := range plan.Suppliers {
		suppliers[supplier.Name] = supplier
	}
	encoded, _ := json.Marshal(struct { // only NaN could fail, and a valid plan has none
		engine.Plan
		Suppliers map[string]engine.Supplier `json:"suppliers"`
	}{plan, suppliers}, json.Deterministic(true))
	return encoded
}

// members returns nil for any value but an object.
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
