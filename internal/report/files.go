package report

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/timefence/timefence/internal/records"
	"github.com/timefence/timefence/internal/words"
)

// Skipped accounts for a file's rows, where any were left out.
func Skipped(w io.Writer, r *records.Report) {
	if r.Used == r.Rows {
		return
	}
	fmt.Fprintf(w, "%s: used %s of %s", Plain(r.File), words.Fixed(float64(r.Used), 0), words.Count(r.Rows, "row"))
	if r.Filtered > 0 {
		fmt.Fprintf(w, "; --where left out %s", words.Fixed(float64(r.Filtered), 0))
	}
	if n := r.Unreadable(); n > 0 {
		fmt.Fprintf(w, "; skipped %s", words.Count(n, "unreadable row"))
	}
	fmt.Fprintln(w)
	for _, skipped := range r.Skipped {
		lines := make([]string, len(skipped.Lines))
		for i, line := range skipped.Lines {
			lines[i] = strconv.Itoa(line)
		}
		if skipped.Rows > len(lines) {
			lines = append(lines, "…")
		}
		fmt.Fprintf(w, "  %s: %s (line %s)\n", words.Count(skipped.Rows, "row"), Plain(skipped.Reason), strings.Join(lines, ", "))
	}
}
