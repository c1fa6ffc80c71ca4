package planfile

import (
	"cmp"
	"encoding"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/timefence/timefence/engine"
)

// place is where a value stands.
type place struct {
	// key is the dotted key as [engine.Problem] gives it, with suppliers by number.
	key string
	// shown is the dotted key as the user wrote it, with suppliers by name.
	shown string
	line  int
}

// child returns the place of a value inside the one at p.
func (p place) child(key, shown string, line int) place {
	return place{key: join(p.key, key), shown: join(p.shown, shown), line: line}
}

// decoder fills a plan from nodes. It goes on after a problem, so that the user
// learns of all problems at once.
type decoder struct {
	problems []Problem
	// places holds the place of every value that was met, by its key.
	places map[string]place
	// failed holds the keys whose value was missing or could not be read, and
	// hasFailedChild holds their parents. What validation says of these is left out,
	// since it is about a value that the user did not write.
	failed, hasFailedChild map[string]bool
}

// decodePlan decodes and validates a plan. Its problems are sorted by line, and
// have no Source yet.
func decodePlan(root *node) (engine.Plan, []Problem) {
	d := decoder{places: map[string]place{}, failed: map[string]bool{}, hasFailedChild: map[string]bool{}}
	plan := engine.DefaultPlan()
	d.decode(root, reflect.ValueOf(&plan).Elem(), place{line: root.line})
	invalid, _ := errors.AsType[engine.PlanError](plan.Validate())
	for _, problem := range invalid {
		if !d.followsFromFailure(problem.Key) {
			d.report(d.locate(problem.Key), problem.Message)
		}
	}
	slices.SortStableFunc(d.problems, func(a, b Problem) int { return cmp.Compare(a.Line, b.Line) })
	return plan, d.problems
}

// decode stores a node in v, which holds its default so far.
func (d *decoder) decode(n *node, v reflect.Value, at place) {
	if len(d.problems) >= maxProblems {
		return
	}
	d.places[at.key] = at
	t := v.Type()
	if t == patienceType && n.kind == scalar && strings.EqualFold(n.text, engine.UnlimitedWord) {
		v.Set(reflect.ValueOf(engine.UnlimitedPatience()))
		return
	}
	n = expandShorthand(n, t)
	switch {
	case t.Kind() == reflect.Pointer:
		v.Set(reflect.New(t.Elem()))
		d.decode(n, v.Elem(), at)
	case n.kind != kindOf(t):
		d.fail(v, at, fmt.Sprintf("is %s; write %s", n.describe(), howToWrite(t)))
	case n.kind == scalar:
		if err := decodeScalar(n, v); err != nil {
			d.fail(v, at, err.Error())
		}
	case n.kind == list:
		d.decodeList(n, v, at)
	case t.Kind() == reflect.Map:
		d.decodeTable(n, v, at)
	default:
		d.decodeStruct(n, v, at)
	}
}

// decodeScalar stores a scalar in v. Its error gives the cause and the fix.
func decodeScalar(n *node, v reflect.Value) error {
	if unmarshaler, ok := reflect.TypeAssert[encoding.TextUnmarshaler](v.Addr()); ok {
		return unmarshaler.UnmarshalText([]byte(shorten(n.text)))
	}
	if fix := decodeBasic(n, v); fix != nil {
		return fmt.Errorf("is %s; %w", n.describe(), fix)
	}
	return nil
}

// decodeBasic stores a scalar in a string, a bool or a number. Its error is only
// the fix. It replaces v's default even when it fails.
func decodeBasic(n *node, v reflect.Value) error {
	switch {
	case v.Kind() == reflect.String:
		v.SetString(n.text)
		return nil
	case v.Kind() == reflect.Bool:
		truth, fix := parseBool(n)
		v.SetBool(truth)
		return fix
	case v.CanFloat():
		number, fix := parseNumber(n)
		v.SetFloat(number)
		return fix
	default:
		whole, fix := parseWhole(n)
		v.SetInt(whole)
		if v.OverflowInt(whole) {
			return errTooLarge
		}
		return fix
	}
}

// decodeList stores a list in a slice, or in an array of the same length.
func (d *decoder) decodeList(n *node, v reflect.Value, at place) {
	if v.Kind() == reflect.Slice {
		v.Set(reflect.MakeSlice(v.Type(), len(n.children), len(n.children)))
	}
	if len(n.children) != v.Len() {
		d.fail(v, at, fmt.Sprintf("has %d entries; write %s", len(n.children), howToWrite(v.Type())))
		return
	}
	for i, child := range n.children {
		d.decode(child, v.Index(i), at.child(strconv.Itoa(i), entryLabel(child, i), child.line))
	}
}

// decodeTable stores a mapping in a map. It leaves out an entry that is null.
func (d *decoder) decodeTable(n *node, v reflect.Value, at place) {
	v.Set(reflect.MakeMap(v.Type()))
	for _, child := range n.children {
		here := at.child(child.key, child.key, child.line)
		key := reflect.New(v.Type().Key()).Elem()
		value := reflect.New(v.Type().Elem()).Elem()
		keyErr := decodeScalar(&node{kind: scalar, text: child.key}, key)
		switch {
		case keyErr != nil:
			d.report(here, "the key must be "+howToWrite(key.Type())+"; write "+howToWrite(v.Type()))
		case v.MapIndex(key).IsValid():
			d.report(here, "is given twice; keep one")
		case child.kind != null:
			d.decode(child, value, here)
			v.SetMapIndex(key, value)
		}
	}
}

// decodeStruct stores a mapping in a struct. An optional field that is absent or
// null keeps its default.
func (d *decoder) decodeStruct(n *node, v reflect.Value, at place) {
	known := fieldsOf(v.Type())
	given := map[string]*node{}
	for _, child := range n.children {
		if len(d.problems) >= maxProblems {
			return
		}
		here := at.child(child.key, child.key, child.line)
		f, ok := known.find(child.key)
		if !ok {
			message, meant := unknownKey(child.key, known)
			d.report(here, message)
			// Read the value under the key that was meant, unless that key is given
			// too. This spares the user a second message, that the key is missing.
			f, ok = known.find(meant)
			if !ok || given[meant] != nil || n.index(meant) >= 0 {
				continue
			}
			here.key = join(at.key, meant)
		}
		if first := given[f.key]; first != nil {
			d.report(here, fmt.Sprintf("is given twice, first on line %d; keep one", max(1, first.line)))
			continue
		}
		given[f.key] = child
		if child.kind != null || f.required {
			d.decode(child, v.FieldByIndex(f.Index), here)
		}
	}
	for _, f := range known {
		if f.required && given[f.key] == nil {
			here := at.child(f.key, f.key, at.line)
			d.fail(v.FieldByIndex(f.Index), here, "is missing; add it, as "+howToWrite(f.Type))
		}
	}
}

func (d *decoder) report(at place, message string) {
	if len(d.problems) < maxProblems {
		d.problems = append(d.problems, Problem{Line: at.line, Key: at.shown, Message: message})
	}
}

// fail reports a value that cannot be read. A number becomes NaN, which keeps
// validation from finding fault with a sum that it is part of.
func (d *decoder) fail(v reflect.Value, at place, message string) {
	d.report(at, message)
	d.failed[at.key] = true
	d.hasFailedChild[parent(at.key)] = true
	if v.CanFloat() {
		v.SetFloat(math.NaN())
	}
}

// followsFromFailure reports whether a key lies at or below a value that could not
// be read, or is the parent of one.
func (d *decoder) followsFromFailure(key string) bool {
	for above := key; above != ""; above = parent(above) {
		if d.failed[above] {
			return true
		}
	}
	return d.failed[""] || d.hasFailedChild[key]
}

// locate returns the place at which to report a key. A key that is not in the file
// gets the line of its nearest parent that is.
func (d *decoder) locate(key string) place {
	for above := key; above != ""; above = parent(above) {
		if at, ok := d.places[above]; ok {
			at.shown += key[len(above):]
			return at
		}
	}
	return place{shown: key, line: d.places[""].line}
}

// entryLabel returns how an entry of a list is shown in a key: by its name if it
// has one, and else by its index.
func entryLabel(entry *node, index int) string {
	if name := entry.name(); strings.TrimSpace(name) != "" {
		return shorten(name)
	}
	return strconv.Itoa(index)
}
