package planfile

import (
	"bytes"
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

// FormatFiles writes the section files alone, as [Format] does.
func FormatFiles(files engine.Files) []byte {
	section := &node{kind: mapping}
	section.add("files", encode(reflect.ValueOf(files), reflect.ValueOf(engine.Files{})))
	var out bytes.Buffer
	writeBlock(&out, section, "", "")
	return out.Bytes()
}

// writeBlock writes a mapping with each key on a line of its own. Lead goes before
// the first key in place of the indent, so that it can hold a list's dash.
//
// A value stays on its key's line, unless it is a top-level section or has a
// mapping inside it. So does an entry of a list stay on the line of its dash.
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
				if hasMapping(entry) {
					writeBlock(out, entry, indent+"  - ", indent+"    ")
				} else {
					fmt.Fprintf(out, "%s  - %s\n", indent, inline(entry))
				}
			}
		default:
			fmt.Fprintf(out, " %s\n", inline(child))
		}
	}
}

// hasMapping reports whether there is a mapping anywhere below n.
func hasMapping(n *node) bool {
	return slices.ContainsFunc(n.children, func(child *node) bool { return child.kind == mapping || hasMapping(child) })
}

// Text goes unquoted only where no YAML reader would take it for anything else.
var (
	plainText = regexp.MustCompile(`^(\pL[\pL\d_./-]*( [\pL\d][\pL\d_./-]*)*|\d{4}-[WQ]?\d+)$`)
	keyword   = regexp.MustCompile(`^(?i)(null|true|false|yes|no|on|off|y|n)$`)
)

// inline writes a value on one line, with brackets and braces.
func inline(n *node) string {
	parts := make([]string, len(n.children))
	for i, child := range n.children {
		parts[i] = inline(child)
		if n.kind == mapping {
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
