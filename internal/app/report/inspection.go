package report

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/files/records"
)

// Inspection prints how a file was read: its format, the column chosen for each field,
// its totals, and the rows that were skipped.
func Inspection(w io.Writer, in *records.Inspection) {
	layout := &in.Layout
	header := "no header"
	if layout.HeaderLine > 0 {
		header = "header on line " + strconv.Itoa(layout.HeaderLine)
	}
	fmt.Fprintf(w, "%s (%s): %s, %s\n", Plain(in.File), in.Kind, fileFormat(layout), header)
	for _, note := range layout.Notes {
		fmt.Fprintf(w, "%s.\n", upperFirst(Plain(note)))
	}
	fmt.Fprintln(w)

	columns := Table{Header: []string{"Field", "Column", "Written as"}, Text: []int{0, 1, 2}}
	for _, column := range layout.Columns {
		columns.Add(column.Field, column.Header, column.Format)
	}
	columns.Write(w)
	if len(layout.Unused) > 0 {
		fmt.Fprintf(w, "Not read: %s. Choose another column with --column FIELD=HEADER.\n\n",
			listHeaders(layout.Unused))
	}

	if in.Shipments == nil {
		writeMonths(w, "Month", in.Months)
	} else {
		writeMonths(w, "Ordered", in.Months)
		writeMonths(w, "Shipped", in.Shipments.Months)
	}
	writeStatuses(w, in.Statuses)
	if len(in.Versions) > 0 {
		versions := Table{Header: []string{"Version", "Quantity"}, Text: []int{0}}
		for _, name := range slices.Sorted(maps.Keys(in.Versions)) {
			versions.Add(name, format.Quantity(in.Versions[name]))
		}
		versions.Write(w)
	}
	if len(in.Skipped) > 0 {
		skipped := Table{Header: []string{"Skipped", "Reason", "Lines"}, Text: []int{1, 2}}
		for _, group := range in.Skipped {
			skipped.Add(integer(group.Rows), group.Reason, firstLines(group))
		}
		skipped.Write(w)
	}
	fmt.Fprintf(w, "Used %s. The total quantity is %s.\n", rowsUsed(&in.Report), format.Quantity(in.Quantity))
	writeOpen(w, in)
}

// writeStatuses prints the quantity under each status, and what the status was taken to mean.
func writeStatuses(w io.Writer, statuses []records.StatusTotal) {
	if len(statuses) == 0 {
		return
	}
	t := Table{Header: []string{"Status", "Column", "Means", "Rows", "Quantity"}, Text: []int{0, 1, 2}}
	for _, status := range statuses {
		meaning := string(status.Meaning)
		if status.Unknown {
			meaning += " (not known)"
		}
		name := cmp.Or(status.Status, "(empty)")
		t.Add(name, status.Column, meaning, integer(status.Rows), format.Quantity(status.Quantity))
	}
	t.Write(w)
}

// writeOpen prints how much of the orders or purchases is done, and how much is open.
func writeOpen(w io.Writer, in *records.Inspection) {
	switch {
	case in.Shipments != nil:
		fmt.Fprintf(w, "Shipped: %s, on %s. Still to ship: %s.\n",
			format.Quantity(in.Shipments.Quantity), format.Count(in.Shipments.Rows, "line"), format.Quantity(*in.Open))
	case in.Received != nil && *in.Rejected > 0:
		fmt.Fprintf(w, "Received: %s, of which %s were rejected. Still on order: %s.\n",
			format.Quantity(*in.Received), format.Quantity(*in.Rejected), format.Quantity(*in.Open))
	case in.Received != nil:
		fmt.Fprintf(w, "Received: %s. Still on order: %s.\n", format.Quantity(*in.Received), format.Quantity(*in.Open))
	case len(in.Statuses) > 0:
		fmt.Fprintf(w, "Still to ship: %s.\n", format.Quantity(*in.Open))
	}
}

// fileFormat describes the workbook's sheet, or the text's separator and encoding.
func fileFormat(layout *records.Layout) string {
	switch {
	case layout.Sheet != "":
		return fmt.Sprintf("workbook, sheet %q", layout.Sheet)
	case layout.EncodingGuessed:
		return fmt.Sprintf("%s-separated text, taken for %s (change that with --encoding)",
			layout.Separator, layout.Encoding)
	}
	return fmt.Sprintf("%s-separated text in %s", layout.Separator, Plain(layout.Encoding))
}

// listHeaders names the first few headers, and counts the rest.
func listHeaders(headers []string) string {
	const maxHeaders = 12
	listed := headers[:min(len(headers), maxHeaders)]
	text := Plain(strings.Join(listed, ", "))
	if more := len(headers) - len(listed); more > 0 {
		text += " and " + strconv.Itoa(more) + " more"
	}
	return text
}

// writeMonths prints quantities whose keys are months, such as 2024-03. Each year is a
// column, so that a long history fits on a screen.
func writeMonths(w io.Writer, title string, months map[string]float64) {
	const yearsPerTable = 8
	var years []string
	for _, month := range slices.Sorted(maps.Keys(months)) {
		years = append(years, month[:len("2024")])
	}
	years = slices.Compact(years)
	for group := range slices.Chunk(years, yearsPerTable) {
		monthsTable(title, months, group).Write(w)
	}
}

// monthsTable has a row for each month of some years, and a last row of their totals.
func monthsTable(title string, months map[string]float64, years []string) *Table {
	t := &Table{Header: append([]string{title}, years...), Text: []int{0}}
	totals := make([]float64, len(years))
	for month, name := range strings.Fields("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec") {
		row := []string{name}
		for i, year := range years {
			quantity, found := months[fmt.Sprintf("%s-%02d", year, month+1)]
			if !found {
				row = append(row, emptyCell)
				continue
			}
			row = append(row, format.Quantity(quantity))
			totals[i] += quantity
		}
		t.Add(row...)
	}
	row := []string{"Year"}
	for _, total := range totals {
		row = append(row, format.Quantity(total))
	}
	t.Add(row...)
	return t
}
