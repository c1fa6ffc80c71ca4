package planfile

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/timefence/timefence/engine"
)

// set applies one KEY=VALUE to the tree. It checks the key; the value is
// checked when the tree is decoded.
func (r *reader) set(root *node, set string) *Problem {
	key, text, found := strings.Cut(set, "=")
	key, text = strings.TrimSpace(key), strings.TrimSpace(text)
	if !found || key == "" {
		return &Problem{Message: "is not KEY=VALUE; write it like horizon.frozen=4"}
	}
	if text == "" || text[0] == '#' {
		return &Problem{Key: clip(key), Message: "has no value; give one, or null to leave the key out"}
	}
	value, problem := r.read(text)
	if problem != nil {
		problem.Key = clip(key)
		return problem
	}
	changed, problem := assign(root, reflect.ValueOf(engine.DefaultPlan()), "", key, value)
	if problem == nil {
		*root = *changed
	}
	return problem
}

// assign returns a copy of n in which key, a dotted key below path, holds the
// value. Defaults has n's type, and gives the keys that the file left out.
func assign(n *node, defaults reflect.Value, path, key string, value *node) (*node, *Problem) {
	if defaults.Kind() == reflect.Pointer {
		defaults = reflect.Zero(defaults.Type().Elem())
	}
	t := defaults.Type()
	if kindOf(t) == scalar {
		return nil, &Problem{Key: path, Message: fmt.Sprintf("has no key %q; set it to %s", clip(key), form(t))}
	}
	if n = new(*expand(n, t)); n.kind == null {
		n.kind = kindOf(t)
	} else if n.kind != kindOf(t) {
		return n, nil // which decoding reports
	}
	n.children = slices.Clone(n.children)

	s, problem := findStep(n, defaults, path, key, value)
	if problem != nil {
		return nil, problem
	}
	if s.deeper {
		if value, problem = assign(s.from, s.defaults, join(path, s.key), s.rest, value); problem != nil {
			return nil, problem
		}
	} else if s.named && value.kind == mapping && value.index(nameKey) < 0 {
		value.children = append(value.children, &node{kind: scalar, key: nameKey, text: s.key})
	}
	if n.kind == mapping {
		value.key = s.key
	}
	switch {
	case s.index < 0:
		n.children = append(n.children, value)
	case n.kind == list && value.kind == null:
		n.children = slices.Delete(n.children, s.index, s.index+1)
	default:
		n.children[s.index] = value
	}
	return n, nil
}

// step is the first part of a dotted key.
type step struct {
	key, rest string
	// deeper says that the rest follows, and named that key is a supplier's name.
	deeper, named bool
	// index is the child that the step leads to, or -1 for a new one.
	index    int
	from     *node
	defaults reflect.Value
}

func findStep(n *node, defaults reflect.Value, path, key string, value *node) (step, *Problem) {
	t := defaults.Type()
	s := step{from: &node{}}
	s.key, s.rest, s.deeper = strings.Cut(key, ".")
	var fault string
	if t.Kind() == reflect.Struct {
		fault = s.findField(n, defaults)
	} else {
		s.defaults = reflect.Zero(t.Elem())
		entryKeys := fieldsOf(t.Elem())
		if _, s.named = entryKeys.find(nameKey); t.Kind() == reflect.Map {
			s.index = n.index(s.key)
		} else if s.named {
			fault = s.findName(n, entryKeys, key, value)
		} else {
			fault = s.findNumber(n)
		}
	}
	if fault != "" {
		return s, &Problem{Key: join(path, clip(s.key)), Message: fault}
	}
	if s.index >= 0 && n.children[s.index].kind != null {
		s.from = n.children[s.index]
	}
	return s, nil
}

func (s *step) findField(n *node, defaults reflect.Value) (fault string) {
	known := fieldsOf(defaults.Type())
	f, ok := known.find(s.key)
	if !ok {
		fault, _ = unknownKey(s.key, known)
		return fault
	}
	s.index, s.defaults = n.index(s.key), defaults.FieldByIndex(f.Index)
	if !f.required && f.Type.Kind() == reflect.Struct {
		s.from = encode(s.defaults, s.defaults)
	}
	return ""
}

func (s *step) findNumber(n *node) (fault string) {
	index, err := strconv.Atoi(s.key)
	if err != nil || index < 0 || index >= len(n.children) {
		return fmt.Sprintf("is not among the list's %d entries, which count from 0; set the whole list", len(n.children))
	}
	s.index = index
	return ""
}

// findName takes the longest name that starts the key, since a name may hold
// dots. A value that is an entry of its own is added under the whole key.
func (s *step) findName(n *node, entryKeys fields, key string, value *node) (fault string) {
	s.index = -1
	names := make([]string, len(n.children))
	for i, entry := range n.children {
		names[i] = entry.name()
		if strings.HasPrefix(key+".", names[i]+".") && (s.index < 0 || len(names[i]) > len(s.key)) {
			s.index, s.key = i, names[i]
			s.rest, s.deeper = strings.CutPrefix(key[len(s.key):], ".")
		}
	}
	isEntry := slices.ContainsFunc(entryKeys, func(f field) bool { return value.index(f.key) >= 0 })
	if isEntry && (s.index < 0 || s.deeper) {
		s.index, s.key, s.deeper = -1, key, false
		return ""
	}
	if s.index >= 0 {
		return ""
	}
	s.key = key
	for _, f := range entryKeys {
		name, _, _ := strings.Cut(s.key+".", "."+f.key+".")
		s.key = strings.TrimSuffix(name, ".")
	}
	const toAdd = "To add one, set the name to a mapping of its keys"
	if len(names) == 0 {
		return "unknown name; the list is empty. " + toAdd
	}
	closest, _ := nearest(s.key, names)
	return fmt.Sprintf("unknown name; did you mean %q? %s", clip(closest), toAdd)
}
