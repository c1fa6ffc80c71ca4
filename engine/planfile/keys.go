package planfile

import (
	"encoding"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/timefence/timefence/engine"
)

// nameKey is the key by which the entries of a list are known, as suppliers are.
const nameKey = "name"

var (
	planType     = reflect.TypeFor[engine.Plan]()
	patienceType = reflect.TypeFor[engine.Patience]()
	leadTimeType = reflect.TypeFor[engine.LeadTime]()
)

// field is one key of a struct.
type field struct {
	reflect.StructField
	key      string
	required bool
}

type fields []field

// fieldsOf returns the keys of a struct, from its json tags. It returns nil for a
// type that is not written as a mapping with fixed keys.
func fieldsOf(t reflect.Type) fields {
	if t.Kind() != reflect.Struct || isText(t) {
		return nil
	}
	var all fields
	for _, f := range reflect.VisibleFields(t) {
		key, options, _ := strings.Cut(f.Tag.Get("json"), ",")
		if key != "" && key != "-" {
			optional := strings.Contains(options, "omitzero") || strings.Contains(options, "omitempty")
			all = append(all, field{StructField: f, key: key, required: !optional})
		}
	}
	return all
}

func (fs fields) find(key string) (field, bool) {
	for _, f := range fs {
		if f.key == key {
			return f, true
		}
	}
	return field{}, false
}

func (fs fields) keys() []string {
	keys := make([]string, len(fs))
	for i, f := range fs {
		keys[i] = f.key
	}
	return keys
}

// isText reports whether a value of type t is written as text. Beside strings, that
// holds for types such as a time zone or a duration.
func isText(t reflect.Type) bool {
	unmarshaler := reflect.TypeFor[encoding.TextUnmarshaler]()
	return t.Kind() == reflect.String || reflect.PointerTo(t).Implements(unmarshaler)
}

// kindOf returns the kind of node that holds a value of type t.
func kindOf(t reflect.Type) kind {
	if isText(t) {
		return scalar
	}
	switch t.Kind() {
	case reflect.Struct, reflect.Map:
		return mapping
	case reflect.Slice, reflect.Array:
		return list
	default:
		return scalar
	}
}

// expandShorthand returns the mapping for which a single number stands: a patience
// of 14 is {0: 14}, and a lead time of 7 is {min: 7, max: 7}. It returns any other
// node as it is.
func expandShorthand(n *node, t reflect.Type) *node {
	if n.kind != scalar {
		return n
	}
	switch t {
	case patienceType:
		if _, err := parseNumber(n); err == nil {
			return repeatUnder(n, "0")
		}
	case leadTimeType:
		if _, err := parseWhole(n); err == nil {
			return repeatUnder(n, "min", "max")
		}
	}
	return n
}

// repeatUnder returns a mapping that has the scalar n under each of some keys.
func repeatUnder(n *node, keys ...string) *node {
	long := &node{kind: mapping, key: n.key, line: n.line}
	for _, key := range keys {
		long.children = append(long.children, &node{kind: scalar, key: key, line: n.line, text: n.text})
	}
	return long
}

// howToWrite describes a value of type t, for a message that asks for one.
func howToWrite(t reflect.Type) string {
	switch {
	case t == patienceType:
		return "a number, unlimited, or a table by frozen length such as {1: 20, 3: 14}"
	case t == leadTimeType:
		return "a whole number of periods, {min: 6, max: 10} or {observed: [7, 9, 8]}"
	case isText(t):
		return "text"
	}
	switch t.Kind() {
	case reflect.Pointer:
		return howToWrite(t.Elem())
	case reflect.Bool:
		return "true or false"
	case reflect.Float64:
		return "a number"
	case reflect.Map:
		return "a mapping"
	case reflect.Struct:
		return "a mapping with " + strings.Join(mainKeys(t), ", ")
	case reflect.Array:
		return fmt.Sprintf("a list of %d, such as [0, 1]", t.Len())
	case reflect.Slice:
		return "a list, each entry " + howToWrite(t.Elem())
	default:
		return "a whole number"
	}
}

// mainKeys returns a struct's required keys, or all where none is required.
func mainKeys(t reflect.Type) []string {
	required := slices.DeleteFunc(fieldsOf(t), func(f field) bool { return !f.required })
	if len(required) > 0 {
		return required.keys()
	}
	return fieldsOf(t).keys()
}

// join adds a key to a dotted path, which is empty at the top level.
func join(path, key string) string {
	if path == "" {
		return key
	}
	return path + "." + key
}

// parent returns a dotted key without its last part.
func parent(key string) string {
	dot := strings.LastIndexByte(key, '.')
	if dot < 0 {
		return ""
	}
	return key[:dot]
}
