package records

import (
	"slices"
	"strings"

	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/files/table"
)

const (
	// maxReasons bounds the reasons that a report tells apart. A reason quotes the
	// bad cell, so there could be one for each row. Unreadable rows with any further
	// reason are grouped by column.
	maxReasons = 10
	// maxExamples bounds the lines that are listed for one reason, and the unreadable
	// rows that an error shows.
	maxExamples = 5
)

// tally counts a file's rows while they are read. [source.report] completes it.
type tally struct {
	Report
	// examples describe the first few unreadable rows.
	examples []string
	// notes become the report's [Layout.Notes].
	notes []string
}

func (t *tally) addNote(sentence string) { t.notes = append(t.notes, sentence) }

// skipUnreadable counts a row as skipped for its fault.
func (t *tally) skipUnreadable(r *rowReader) {
	var place string
	if r.faultField != nil {
		place = "column " + table.Quote(r.faultField.header) + ": "
	}
	reason := place + r.fault.Error()
	if len(t.examples) < maxExamples {
		t.examples = append(t.examples, t.Place(r.Line)+": "+reason)
	}

	isNewReason := t.indexOfReason(reason) < 0
	if isNewReason && len(t.Skipped) >= maxReasons {
		reason = place + "unreadable in other ways"
	}
	t.entryFor(reason, false).add(r.Line)
}

// skipReadable counts a row as skipped by rule, and not for a fault.
func (t *tally) skipReadable(line int, reason string) {
	t.entryFor(reason, true).add(line)
	if reason == reasonNotFirm {
		if t.notFirm == nil {
			t.notFirm = map[int]bool{}
		}
		t.notFirm[line] = true
	}
}

// skipUsed counts a row as skipped by rule, after [collect] has counted it as used.
func (t *tally) skipUsed(line int, reason string) {
	t.Used--
	t.skipReadable(line, reason)
}

// entryFor returns the report's entry for a reason, and adds one if there is none.
func (t *tally) entryFor(reason string, readable bool) *Skipped {
	i := t.indexOfReason(reason)
	if i < 0 {
		i = len(t.Skipped)
		t.Skipped = append(t.Skipped, Skipped{Reason: reason, Readable: readable})
	}
	return &t.Skipped[i]
}

// add counts one more row.
func (s *Skipped) add(line int) {
	s.Rows++
	// A wide table has many rows on one line, which is listed only once.
	if len(s.Lines) < maxExamples && !slices.Contains(s.Lines, line) {
		s.Lines = append(s.Lines, line)
	}
}

// listUnreadable writes the number of unreadable rows for a message, and then the
// first few of them, each on a line of its own.
func (t *tally) listUnreadable() string {
	total := t.Unreadable()
	lines := []string{format.Count(total, "unreadable row") + ":"}
	lines = append(lines, t.examples...)
	if more := total - len(t.examples); more > 0 {
		lines = append(lines, "and "+format.Fixed(float64(more), 0)+" more")
	}
	return strings.Join(lines, "\n  ")
}
