package report

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/files/records"
)

// Skipped prints what a user should check about how a file was read: the columns
// that were guessed, the reader's notes, and the rows that were left out. It prints
// nothing for a file that has rows and none of these.
func Skipped(w io.Writer, r *records.Report) {
	file := Plain(r.File)
	var guessed []string
	for _, column := range r.Layout.Columns {
		if column.Guessed {
			guessed = append(guessed, fmt.Sprintf("%s from %q", column.Field, column.Header))
		}
	}
	if len(guessed) > 0 {
		fmt.Fprintf(w, "%s: read %s\n", file, strings.Join(guessed, ", "))
	}
	for _, note := range r.Layout.Notes {
		fmt.Fprintf(w, "%s: %s\n", file, Plain(note))
	}
	if r.Rows == 0 {
		fmt.Fprintf(w, "%s: has a header but no rows\n", file)
	}
	if r.Used == r.Rows {
		return
	}
	fmt.Fprintf(w, "%s: used %s\n", file, rowsUsed(r))
	for _, skipped := range r.Skipped {
		lines := firstLines(skipped)
		if skipped.Places == nil {
			lines = "line " + lines
		}
		fmt.Fprintf(w, "  %s: %s (%s)\n", format.Count(skipped.Rows, "row"), Plain(skipped.Reason), lines)
	}
}

// rowsUsed returns a text such as "98 of 100 rows; skipped 2 unreadable rows".
func rowsUsed(r *records.Report) string {
	text := integer(r.Used) + " of " + format.Count(r.Rows, "row")
	if r.Filtered > 0 {
		text += "; --where left out " + integer(r.Filtered)
	}
	if n := r.Unreadable(); n > 0 {
		text += "; skipped " + format.Count(n, "unreadable row")
	}
	return text
}

// firstLines lists the line numbers of skipped rows, each with its file or sheet if there
// are several. The reader keeps only the first few, so the list may end in an ellipsis.
func firstLines(skipped records.Skipped) string {
	lines := make([]string, len(skipped.Lines))
	for i, line := range skipped.Lines {
		lines[i] = strconv.Itoa(line)
		if skipped.Places != nil {
			lines[i] = Plain(skipped.Places[i])
		}
	}
	if skipped.Rows > len(lines) {
		lines = append(lines, "…")
	}
	return strings.Join(lines, ", ")
}
