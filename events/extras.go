package events

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// The extras of an order or a purchase are the members of its data that the first
// release did not know, and so ignored. A feed may send them in a form of its own, such
// as a priority of "high". That must not cost it the order.
var extraNames = map[FactType][]string{
	TypeOrderPlaced:    {"customer", "priority", "reason"},
	TypeOrderChanged:   {"customer", "priority", "reason"},
	TypePurchasePlaced: {"line", "part"},
}

type extras struct {
	Customer string `json:"customer"`
	Priority *int   `json:"priority"`
	Reason   string `json:"reason"`
	Line     Line   `json:"line"`
	Part     string `json:"part"`
}

func (x *extras) check() error {
	return cmp.Or(checkText("customer", x.Customer), checkPriority(x.Priority), checkText("reason", x.Reason),
		checkText("line", string(x.Line)), checkText("part", x.Part))
}

func checkPriority(priority *int) error {
	if priority != nil && (*priority < -MaxPriority || *priority > MaxPriority) {
		return fmt.Errorf("priority is %d; it must be from %d to %d", *priority, -MaxPriority, MaxPriority)
	}
	return nil
}

func (t FactType) hasExtras() bool { return extraNames[t] != nil }

// Ignored says which extras of a fact could not be read, and why. It returns "" for
// nearly all data.
func Ignored(data FactData) string {
	switch d := data.(type) {
	case *OrderPlaced:
		return d.ignored
	case *OrderChanged:
		return d.ignored
	case *PurchasePlaced:
		return d.ignored
	}
	return ""
}

// decodeWithoutBadExtras decodes a fact that has failed to decode whole. It returns
// nil if the extras were not the only fault.
func (f *Fact) decodeWithoutBadExtras() FactData {
	var problems []string
	trimmed := f.without(func(name string, value jsontext.Value) bool {
		err := checkExtra(name, value)
		if err != nil {
			problems = append(problems, err.Error())
		}
		return err != nil
	})
	data, err := trimmed.decodeData()
	if err != nil {
		return nil
	}
	ignored := "ignored: " + strings.Join(problems, "; ")
	switch d := data.(type) {
	case *OrderPlaced:
		d.ignored = ignored
	case *OrderChanged:
		d.ignored = ignored
	case *PurchasePlaced:
		d.ignored = ignored
	}
	return data
}

// checkExtra returns what is wrong with one extra by itself.
func checkExtra(name string, value jsontext.Value) error {
	var one extras
	object := fmt.Appendf(nil, "{%q:%s}", name, value)
	if err := json.Unmarshal(object, &one); err != nil {
		return explain("data", err)
	}
	return one.check()
}

// without returns a copy of the fact that lacks the extras for which drop is true.
// Data that is no JSON object stays as it is.
func (f *Fact) without(drop func(name string, value jsontext.Value) bool) *Fact {
	var members map[string]jsontext.Value
	if json.Unmarshal(f.Data, &members) != nil {
		return f
	}
	for _, name := range extraNames[f.Type] {
		if value, given := members[name]; given && drop(name, value) {
			delete(members, name)
		}
	}
	trimmed := *f
	trimmed.Data, _ = json.Marshal(members, json.Deterministic(true)) // what was read can be written
	return &trimmed
}

// DecodeFormat1 is [Fact.Decode] as the first release had it. That knew no extras,
// and none of the types of fact that came with format 2.
func (f *Fact) DecodeFormat1() (FactData, error) {
	newTypes := []FactType{TypeOrderShipped, TypeLimitOverridden, TypeSimulatedDropped, TypePurchaseReturned}
	if slices.Contains(newTypes, f.Type) {
		return nil, fmt.Errorf("type %q was unknown when this fact came", f.Type)
	}
	if f.Type.hasExtras() {
		f = f.without(func(string, jsontext.Value) bool { return true })
	}
	// It held settings to the size of any other fact, and did not mind how they are stored.
	if f.Type == TypePlanConfigured && len(f.Data) > MaxDataSize {
		return nil, fmt.Errorf("data has %d bytes; the limit is %d", len(f.Data), MaxDataSize)
	}
	data, err := f.Decode()
	if errors.Is(err, errSettingsTooLarge) {
		return data, nil
	}
	if changed, ok := data.(*OrderChanged); ok && err == nil {
		err = checkChange(changed.Quantity, changed.Due)
	}
	return data, err
}
