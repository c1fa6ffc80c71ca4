package fit

import (
	"bytes"
	_ "embed"
	"math"
	"strconv"
	"strings"
	"text/template"
	"unicode"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/engine/planfile"
	"github.com/timefence/timefence/internal/base/format"
)

// draft is what the plan file's template shows.
type draft struct {
	Options
	*Findings
	// Whole says that the plan is to count whole units.
	Whole bool
	// OpeningStock is a placeholder that lasts until the first purchase arrives.
	OpeningStock float64
}

//go:embed plan.yaml.tmpl
var planText string

var planTemplate = template.Must(template.New("plan").Funcs(template.FuncMap{
	"quote":    quote,
	"oneLine":  oneLine,
	"number":   format.Exact,
	"list":     list,
	"quantity": format.Quantity,
	"count":    format.Count,
}).Parse(planText))

// write returns the text of the plan file.
func (d *draft) write() ([]byte, error) {
	var text bytes.Buffer
	err := planTemplate.Execute(&text, d)
	return text.Bytes(), err
}

// ShareOfDemand returns a quantity of a plausible size for an example: a share of a
// period's demand, rounded up.
func (d *draft) ShareOfDemand(share float64) float64 { return math.Ceil(share * d.Demand.Mean) }

// FilesSection returns the section that says how files are read, or "" if that needs no flag.
func (d *draft) FilesSection() string {
	if d.Files.IsEmpty() {
		return ""
	}
	return strings.TrimSuffix(string(planfile.FormatFiles(d.Files)), "\n")
}

// Holding returns a placeholder for the cost of keeping a unit for one period.
func (d *draft) Holding() float64 {
	return map[engine.Unit]float64{engine.Day: 0.03, engine.Week: 0.2, engine.Month: 0.9, engine.Quarter: 2.7}[d.Period]
}

// LateCost returns an example of what a unit costs that is one period late.
func (d *draft) LateCost() float64 {
	return map[engine.Unit]float64{engine.Day: 0.3, engine.Week: 2, engine.Month: 10, engine.Quarter: 30}[d.Period]
}

// quote writes any text as a YAML string.
func quote(text string) string { return strconv.Quote(strings.ToValidUTF8(text, "?")) }

// oneLine replaces line breaks and other unprintable characters, so that a text
// stays within its comment.
func oneLine(text string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return '?'
		}
		return r
	}, text)
}

// list writes numbers in brackets, on lines of about a hundred characters. Each
// line after the first begins with indent spaces.
func list(values []float64, indent int) string {
	const width = 100
	var text strings.Builder
	column := indent + len("observed: [") // the longest key that stands before a list
	for i, value := range values {
		switch {
		case i > 0 && column > width:
			text.WriteString(",\n" + strings.Repeat(" ", indent))
			column = indent
		case i > 0:
			text.WriteString(", ")
		}
		digits := format.Exact(value)
		text.WriteString(digits)
		column += len(digits) + len(", ")
	}
	return "[" + text.String() + "]"
}
