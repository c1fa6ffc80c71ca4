package planfile

import (
	"encoding"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"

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

func isText(t reflect.Type) bool {
	return t.Kind() == reflect.String || reflect.PointerTo(t).Implements(reflect.TypeFor[encoding.TextUnmarshaler]())
}

// expand writes out the settings for which a single number may stand.
func expand(n *node, t reflect.Type) *node {
	if n.kind != scalar {
		return n
	}
	var keys []string
	if _, err := parseNumber(n); err == nil && t == patienceType {
		keys = []string{"0"}
	} else if _, err := parseWhole(n); err == nil && t == leadTimeType {
		keys = []string{"min", "max"}
	} else {
		return n
	}
	long := &node{kind: mapping, key: n.key, line: n.line}
	for _, key := range keys {
		long.children = append(long.children, &node{kind: scalar, key: key, line: n.line, text: n.text})
	}
	return long
}

// form says how a value of type t is written.
func form(t reflect.Type) string {
	switch {
	case t == patienceType:
		return "a number, or a table by frozen length such as {1: 20, 3: 14}"
	case t == leadTimeType:
		return "a whole number of periods, {min: 6, max: 10} or {observed: [7, 9, 8]}"
	case isText(t):
		return "text"
	}
	switch t.Kind() {
	case reflect.Pointer:
		return form(t.Elem())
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
		return "a list, each entry " + form(t.Elem())
	default:
		return "a whole number"
	}
}

// mainKeys returns a struct's required keys, or all where none is required.
func mainKeys(t reflect.Type) []string {
	if required := slices.DeleteFunc(fieldsOf(t), func(f field) bool { return !f.required }); len(required) > 0 {
		return required.keys()
	}
	return fieldsOf(t).keys()
}

func keysToAdd(t reflect.Type) string { return "add " + strings.Join(mainKeys(t), ", ") }

// unknownKey says what to write for a key that is not among known. Meant is
// the key that was misspelt, where there is little doubt.
func unknownKey(key string, known fields) (message, meant string) {
	closest, edits := nearest(key, known.keys())
	parents := homes()[key]
	switch {
	case edits <= 1 && len(key) > 2, edits <= len(closest)/3 && parents == nil:
		return fmt.Sprintf("unknown key; did you mean %q?", closest), closest
	case parents != nil:
		return "unknown key here; it belongs " + strings.Join(parents, " or "), ""
	case key != "" && strings.Trim(key, "0123456789.") == "":
		return "unknown key; if it is the end of a number, write that without a comma, like 1000 or 1.5", ""
	}
	if first, rest, dotted := strings.Cut(key, "."); dotted && homes()[first] != nil {
		return fmt.Sprintf("unknown key; in a file, write %s indented under %s", rest, first), ""
	}
	return fmt.Sprintf("unknown key; the nearest is %q, of %s", closest, strings.Join(known.keys(), ", ")), ""
}

// homes says, for each key, where in a plan it may stand.
var homes = sync.OnceValue(func() map[string][]string {
	places := map[string][]string{}
	var visit func(t reflect.Type, path, place string)
	visit = func(t reflect.Type, path, place string) {
		switch t.Kind() {
		case reflect.Pointer:
			visit(t.Elem(), path, place)
		case reflect.Slice:
			visit(t.Elem(), join(path, "NAME"), "in an entry of "+path)
		default:
			for _, f := range fieldsOf(t) {
				places[f.key] = append(places[f.key], place)
				visit(f.Type, join(path, f.key), "under "+join(path, f.key))
			}
		}
	}
	visit(planType, "", "at the top level")
	return places
})

// nearest returns the choice that the fewest edits make of word.
func nearest(word string, choices []string) (closest string, edits int) {
	for i, choice := range choices {
		if d := distance(strings.ToLower(clip(word)), strings.ToLower(clip(choice))); i == 0 || d < edits {
			closest, edits = choice, d
		}
	}
	return closest, edits
}

// distance counts the bytes to insert, delete, replace or swap to make b of a.
func distance(a, b string) int {
	older, last, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		older, last, row = last, row, older
		row[0] = i + 1
		for j := range len(b) {
			row[j+1] = min(last[j], last[j+1], row[j]) + 1
			if a[i] == b[j] {
				row[j+1] = last[j]
			} else if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}

func join(path, key string) string {
	if path == "" {
		return key
	}
	return path + "." + key
}

// label returns how a list's entry is shown in a key.
func label(entry *node, index int) string {
	if name := entry.name(); strings.TrimSpace(name) != "" {
		return clip(name)
	}
	return strconv.Itoa(index)
}
