package planfile

import (
	"cmp"
	"encoding"
	"fmt"
	"reflect"
	"slices"
	"strconv"

	"github.com/timefence/timefence/engine"
)

// encodePlan returns a tree that decodes to the plan.
func encodePlan(plan *engine.Plan) *node {
	return encode(reflect.ValueOf(*plan), reflect.ValueOf(engine.DefaultPlan()))
}

// encode returns the node of a value. Defaults is what the default plan has in the
// value's place.
func encode(v, defaults reflect.Value) *node {
	t := v.Type()
	switch {
	case t.Kind() == reflect.Pointer && v.IsNil():
		return &node{kind: null}
	case t.Kind() == reflect.Pointer:
		return encode(v.Elem(), reflect.Zero(t.Elem()))
	case kindOf(t) == scalar:
		return &node{kind: scalar, text: scalarText(v), quoted: isText(t)}
	case kindOf(t) == list:
		return encodeList(v)
	case t.Kind() == reflect.Map:
		return encodeTable(v)
	default:
		return encodeStruct(v, defaults)
	}
}

func encodeList(v reflect.Value) *node {
	n := &node{kind: list}
	for i := range v.Len() {
		n.add("", encode(v.Index(i), reflect.Zero(v.Type().Elem())))
	}
	return n
}

func encodeTable(v reflect.Value) *node {
	if patience, ok := reflect.TypeAssert[engine.Patience](v); ok && patience.Unlimited() {
		return &node{kind: scalar, text: engine.UnlimitedWord}
	}
	n := &node{kind: mapping}
	for key, value := range v.Seq2() {
		n.add(scalarText(key), encode(value, reflect.Zero(v.Type().Elem())))
	}
	// Shorter keys go first, which puts whole numbers in order.
	slices.SortFunc(n.children, func(a, b *node) int {
		return cmp.Or(cmp.Compare(len(a.key), len(b.key)), cmp.Compare(a.key, b.key))
	})
	// This undoes [expandShorthand] for a patience that is a single number.
	if v.Type() == patienceType && len(n.children) == 1 && n.children[0].key == "0" {
		return n.children[0]
	}
	return n
}

// encodeStruct leaves out an optional key only if both its value and its default
// are zero. A zero that differs from the default must be written to be read back.
func encodeStruct(v, defaults reflect.Value) *node {
	n := &node{kind: mapping}
	for _, f := range fieldsOf(v.Type()) {
		value := v.FieldByIndex(f.Index)
		defaultValue := defaults.FieldByIndex(f.Index)
		if f.required || !value.IsZero() || !defaultValue.IsZero() {
			n.add(f.key, encode(value, defaultValue))
		}
	}
	return n
}

// add appends a child under a key, which is empty in a list.
func (n *node) add(key string, child *node) {
	child.key = key
	n.children = append(n.children, child)
}

func scalarText(v reflect.Value) string {
	if marshaler, ok := reflect.TypeAssert[encoding.TextMarshaler](v); ok {
		text, _ := marshaler.MarshalText() // a plan's types always have a text
		return string(text)
	}
	if v.CanFloat() {
		return strconv.FormatFloat(v.Float(), 'f', -1, 64)
	}
	return fmt.Sprint(v)
}
