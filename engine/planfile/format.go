package planfile

import (
	"bytes"
	"cmp"
	"encoding"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/timefence/timefence/engine"
)

// Format writes a plan as YAML. [Parse] reads a valid one back to an equal
// plan, provided that its lists of observations keep it within Parse's bounds.
func Format(plan engine.Plan) []byte {
	var out bytes.Buffer
	writeBlock(&out, encodePlan(&plan), "", "")
	return out.Bytes()
}

func encodePlan(plan *engine.Plan) *node {
	return encode(reflect.ValueOf(*plan), reflect.ValueOf(engine.DefaultPlan()))
}

// encode is the reverse of decoding over defaults. It leaves out an optional
// key only where both the value and its default are zero.
func encode(v, defaults reflect.Value) *node {
	t := v.Type()
	if t.Kind() == reflect.Pointer {
		if v.IsNil() {
			return &node{}
		}
		return encode(v.Elem(), reflect.Zero(t.Elem()))
	}
	n := &node{kind: kindOf(t)}
	add := func(key string, child *node) {
		child.key = key
		n.children = append(n.children, child)
	}
	switch {
	case n.kind == scalar:
		n.text, n.quoted = scalarText(v), isText(t)
	case n.kind == list:
		for i := range v.Len() {
			add("", encode(v.Index(i), reflect.Zero(t.Elem())))
		}
	case t.Kind() == reflect.Map:
		for key, value := range v.Seq2() {
			add(scalarText(key), encode(value, reflect.Zero(t.Elem())))
		}
		// Shorter keys go first, which puts whole numbers in order.
		slices.SortFunc(n.children, func(a, b *node) int {
			return cmp.Or(cmp.Compare(len(a.key), len(b.key)), cmp.Compare(a.key, b.key))
		})
		if t == patienceType && len(n.children) == 1 && n.children[0].key == "0" {
			return n.children[0]
		}
	default:
		for _, f := range fieldsOf(t) {
			value, usual := v.FieldByIndex(f.Index), defaults.FieldByIndex(f.Index)
			if f.required || !value.IsZero() || !usual.IsZero() {
				add(f.key, encode(value, usual))
			}
		}
	}
	return n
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

// writeBlock writes a mapping, one key a line. Lead goes before the first key,
// in place of the indent.
func writeBlock(out *bytes.Buffer, n *node, lead, indent string) {
	for _, child := range n.children {
		fmt.Fprintf(out, "%s%s:", lead, child.key)
		lead = indent
		switch {
		case child.kind == mapping && len(child.children) > 0 && (indent == "" || hasMapping(child)):
			out.WriteByte('\n')
			writeBlock(out, child, indent+"  ", indent+"  ")
		case child.kind == list && hasMapping(child):
			out.WriteByte('\n')
			for _, entry := range child.children {
				writeBlock(out, entry, indent+"  - ", indent+"    ")
			}
		default:
			fmt.Fprintf(out, " %s\n", inline(child))
		}
	}
}

func hasMapping(n *node) bool {
	return slices.ContainsFunc(n.children, func(child *node) bool { return child.kind == mapping })
}

// Text goes unquoted only where no YAML reader would take it for anything else.
var (
	plainText = regexp.MustCompile(`^(\pL[\pL\d_./-]*( [\pL\d][\pL\d_./-]*)*|\d{4}-[WQ]?\d+)$`)
	keyword   = regexp.MustCompile(`^(?i)(null|true|false|yes|no|on|off|y|n)$`)
)

func inline(n *node) string {
	parts := make([]string, len(n.children))
	for i, child := range n.children {
		if parts[i] = inline(child); n.kind == mapping {
			parts[i] = child.key + ": " + parts[i]
		}
	}
	switch {
	case n.kind == null:
		return "null"
	case n.kind == list:
		return "[" + strings.Join(parts, ", ") + "]"
	case n.kind == mapping:
		return "{" + strings.Join(parts, ", ") + "}"
	case n.quoted && (!plainText.MatchString(n.text) || keyword.MatchString(n.text)):
		return strconv.Quote(n.text)
	default:
		return n.text
	}
}
