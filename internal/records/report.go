package records

import (
	"fmt"
	"slices"
	"strings"

	"github.com/timefence/timefence/internal/table"
	"github.com/timefence/timefence/internal/words"
)

// Report accounts for a file's rows: each is used, filtered or skipped. A line
// with nothing in any cell is no row.
type Report struct {
	File     string `json:"file"`
	Rows     int    `json:"rows"`
	Used     int    `json:"used"`
	Filtered int    `json:"filtered"`
	// Skipped is in order of first appearance.
	Skipped []Skipped `json:"skipped"`
}

// Skipped is the rows that are unreadable for one reason.
type Skipped struct {
	Reason string `json:"reason"`
	Rows   int    `json:"rows"`
	// Lines are those of the first few rows.
	Lines []int `json:"lines"`
}

// Unreadable returns the number of rows skipped.
func (r Report) Unreadable() int {
	total := 0
	for _, group := range r.Skipped {
		total += group.Rows
	}
	return total
}

const (
	// maxReasons bounds the reasons that are told apart. Rows with any further
	// reason are grouped by column.
	maxReasons = 10
	firstFew   = 5
)

// tally builds a report.
type tally struct {
	Report
	examples []string // the first few unreadable rows
}

func (t *tally) skip(r *row) {
	var place string
	if r.faulty != nil {
		place = "column " + table.Quote(r.faulty.header) + ": "
	}
	reason := place + r.fault.Error()
	if len(t.examples) < firstFew {
		t.examples = append(t.examples, fmt.Sprintf("line %d: %s", r.Line, reason))
	}

	if len(t.Skipped) >= maxReasons && t.index(reason) < 0 {
		reason = place + "unreadable in other ways"
	}
	i := t.index(reason)
	if i < 0 {
		i = len(t.Skipped)
		t.Skipped = append(t.Skipped, Skipped{Reason: reason})
	}
	group := &t.Skipped[i]
	group.Rows++
	if len(group.Lines) < firstFew {
		group.Lines = append(group.Lines, r.Line)
	}
}

func (t *tally) index(reason string) int {
	return slices.IndexFunc(t.Skipped, func(group Skipped) bool { return group.Reason == reason })
}

// unreadable returns the error for the skipped rows, if there are any.
func (t *tally) unreadable() error {
	if len(t.Skipped) == 0 {
		return nil
	}
	return fmt.Errorf("%s: %s\nCorrect the file, or add --skip-invalid to go on without such rows", t.File, t.listUnreadable())
}

func (t *tally) listUnreadable() string {
	total := t.Unreadable()
	lines := append([]string{words.Count(total, "unreadable row") + ":"}, t.examples...)
	if more := total - len(t.examples); more > 0 {
		lines = append(lines, "and "+words.Fixed(float64(more), 0)+" more")
	}
	return strings.Join(lines, "\n  ")
}
