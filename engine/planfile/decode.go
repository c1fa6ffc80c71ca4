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
	// key numbers suppliers, as [engine.Problem] does; shown names them.
	key, shown string
	line       int
}

func (p place) child(key, shown string, line int) place {
	return place{key: join(p.key, key), shown: join(p.shown, shown), line: line}
}

// decoder fills a plan from nodes, and goes on after a problem.
type decoder struct {
	problems []Problem
	places   map[string]place
	// unread holds the keys whose value is not the user's, and their parents.
	unread, incomplete map[string]bool
}

// decodePlan returns the plan and all its problems, by line, without a source.
func decodePlan(root *node) (engine.Plan, []Problem) {
	d := decoder{places: map[string]place{}, unread: map[string]bool{}, incomplete: map[string]bool{}}
	plan := engine.DefaultPlan()
	d.decode(root, reflect.ValueOf(&plan).Elem(), place{line: root.line})
	invalid, _ := errors.AsType[engine.PlanError](plan.Validate())
	for _, problem := range invalid {
		if !d.followsFromUnread(problem.Key) {
			d.report(d.locate(problem.Key), problem.Message)
		}
	}
	slices.SortStableFunc(d.problems, func(a, b Problem) int { return cmp.Compare(a.Line, b.Line) })
	return plan, d.problems
}

func (d *decoder) decode(n *node, v reflect.Value, at place) {
	if len(d.problems) >= maxProblems {
		return
	}
	d.places[at.key] = at
	t := v.Type()
	switch n = expand(n, t); {
	case t.Kind() == reflect.Pointer:
		v.Set(reflect.New(t.Elem()))
		d.decode(n, v.Elem(), at)
	case n.kind != kindOf(t):
		d.fail(v, at, fmt.Sprintf("is %s; write %s", n.describe(), form(t)))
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

// kindOf returns the kind of node that holds a value of type t.
func kindOf(t reflect.Type) kind {
	switch k := t.Kind(); {
	case isText(t):
		return scalar
	case k == reflect.Struct || k == reflect.Map:
		return mapping
	case k == reflect.Slice || k == reflect.Array:
		return list
	default:
		return scalar
	}
}

func decodeScalar(n *node, v reflect.Value) error {
	var fix error
	switch text, ok := reflect.TypeAssert[encoding.TextUnmarshaler](v.Addr()); {
	case ok:
		return text.UnmarshalText([]byte(clip(n.text)))
	case v.Kind() == reflect.String:
		v.SetString(n.text)
	case v.Kind() == reflect.Bool:
		if v.SetBool(strings.EqualFold(n.text, "true")); !v.Bool() && !strings.EqualFold(n.text, "false") {
			fix = errors.New("write true or false")
		}
	case v.CanFloat():
		var number float64
		number, fix = parseNumber(n)
		v.SetFloat(number)
	default:
		var whole int64
		if whole, fix = parseWhole(n); v.OverflowInt(whole) {
			fix = errTooLarge
		}
		v.SetInt(whole)
	}
	if fix != nil {
		return fmt.Errorf("is %s; %w", n.describe(), fix)
	}
	return nil
}

func (d *decoder) decodeList(n *node, v reflect.Value, at place) {
	if v.Kind() == reflect.Slice {
		v.Set(reflect.MakeSlice(v.Type(), len(n.children), len(n.children)))
	} else if len(n.children) != v.Len() {
		d.fail(v, at, fmt.Sprintf("has %d entries; write %s", len(n.children), form(v.Type())))
		return
	}
	for i, child := range n.children {
		d.decode(child, v.Index(i), at.child(strconv.Itoa(i), label(child, i), child.line))
	}
}

func (d *decoder) decodeTable(n *node, v reflect.Value, at place) {
	v.Set(reflect.MakeMap(v.Type()))
	for _, child := range n.children {
		here := at.child(child.key, child.key, child.line)
		key, value := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
		switch {
		case decodeScalar(&node{kind: scalar, text: child.key}, key) != nil:
			d.report(here, "the key must be "+form(key.Type())+"; write "+form(v.Type()))
		case v.MapIndex(key).IsValid():
			d.report(here, "is given twice; keep one")
		case child.kind != null:
			d.decode(child, value, here)
			v.SetMapIndex(key, value)
		}
	}
}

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
			// Reading on under the key that was meant spares a second message.
			if f, ok = known.find(meant); !ok || given[meant] != nil || n.index(meant) >= 0 {
				continue
			}
			here.key = join(at.key, meant)
		}
		if first := given[f.key]; first != nil {
			d.report(here, fmt.Sprintf("is given twice, first on line %d; keep one", max(1, first.line)))
			continue
		}
		if given[f.key] = child; child.kind != null || f.required {
			d.decode(child, v.FieldByIndex(f.Index), here)
		}
	}
	for _, f := range known {
		if f.required && given[f.key] == nil {
			d.fail(v.FieldByIndex(f.Index), at.child(f.key, f.key, at.line), "is missing; add it, as "+form(f.Type))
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
	d.unread[at.key], d.incomplete[parent(at.key)] = true, true
	if v.CanFloat() {
		v.SetFloat(math.NaN())
	}
}

func (d *decoder) followsFromUnread(key string) bool {
	for above := key; above != ""; above = parent(above) {
		if d.unread[above] {
			return true
		}
	}
	return d.unread[""] || d.incomplete[key]
}

// locate returns a key's place, on the line of the nearest parent in the file.
func (d *decoder) locate(key string) place {
	for above := key; above != ""; above = parent(above) {
		if at, ok := d.places[above]; ok {
			at.shown += key[len(above):]
			return at
		}
	}
	return place{shown: key, line: d.places[""].line}
}

func parent(key string) string { return key[:max(0, strings.LastIndexByte(key, '.'))] }
