package records

import (
	"slices"

	"github.com/timefence/timefence/internal/files/table"
	"github.com/timefence/timefence/internal/files/vocabulary"
)

// Report accounts for a file's rows: each is used, filtered or skipped. A line
// whose cells are all empty is no row. In a wide table, each filled cell is a row.
type Report struct {
	File string `json:"file"`
	// Kind is orders, forecast, purchases or versions.
	Kind string `json:"kind"`
	Rows int    `json:"rows"`
	Used int    `json:"used"`
	// Filtered counts the rows that [Options.Where] left out.
	Filtered int `json:"filtered"`
	// Skipped has an entry for each reason, in the order in which they were met.
	Skipped []Skipped `json:"skipped"`
	// Statuses has an entry for each status in a file of orders or purchases.
	Statuses []StatusTotal `json:"statuses,omitzero"`
	Layout   Layout        `json:"layout"`

	// notFirm holds the rows that were skipped as not firm.
	notFirm map[int]bool
	// parts is set if several files or sheets were read as one. A record's Row then counts
	// through all of them.
	parts table.Parts
}

// StatusTotal sums up the rows that have one status.
type StatusTotal struct {
	Status string `json:"status"`
	// Column is the header under which the status stands.
	Column  string             `json:"column,omitzero"`
	Meaning vocabulary.Meaning `json:"meaning"`
	// Unknown is set if the meaning is only assumed.
	Unknown  bool    `json:"unknown,omitzero"`
	Rows     int     `json:"rows"`
	Quantity float64 `json:"quantity"`
}

// Place says for people where a record's Row is, as in "line 7". If several files or
// sheets were read as one, it names the right one too.
func (r *Report) Place(row int) string { return r.parts.Place(row) }

// Skipped describes the rows that were left out for one reason.
type Skipped struct {
	Reason string `json:"reason"`
	Rows   int    `json:"rows"`
	// Lines holds the line numbers of the first few of those rows.
	Lines []int `json:"lines"`
	// Places is set if several files or sheets were read as one. It has an entry for each
	// of the Lines, as in "line 7 of march.csv".
	Places []string `json:"places,omitzero"`
	// Readable is set for rows that are left out by rule, such as totals, and not
	// for a fault. They need no --skip-invalid.
	Readable bool `json:"readable,omitzero"`
}

// The reasons for which readable rows are skipped.
const (
	reasonTotal     = "a total of other rows"
	reasonHeader    = "a repeat of the header"
	reasonReplaced  = "replaced by a later row for the same period"
	reasonCancelled = "cancelled"
	reasonHeading   = "a heading, with no quantity"
	reasonUnits     = "the units of the columns"
	reasonMerged    = "its quantity is a merged cell, which counts in its first row"
	reasonRepeated  = "replaced by the same line in a later file or sheet"
	reasonNotFirm   = "not firm, such as a quotation or a draft"
	reasonNegative  = "a negative quantity, such as a return, that reduces no known order"
)

// CountAsUsed moves the row on a line from the skipped rows to the used ones. The
// row is a negative one unless cancelled is set. It is then cancelled or not firm,
// whichever it was skipped for. Call it when a plan turns out to know the order or
// the purchase that the row refers to.
func (r *Report) CountAsUsed(line int, cancelled bool) {
	reason := reasonNegative
	if r.notFirm[line] {
		reason = reasonNotFirm
	} else if cancelled {
		reason = reasonCancelled
	}
	i := r.indexOfReason(reason)
	if i < 0 {
		return
	}
	r.Used++
	skipped := &r.Skipped[i]
	if listed := slices.Index(skipped.Places, r.Place(line)); listed >= 0 {
		skipped.Lines = slices.Delete(skipped.Lines, listed, listed+1)
		skipped.Places = slices.Delete(skipped.Places, listed, listed+1)
	} else if r.parts == nil {
		skipped.Lines = slices.DeleteFunc(skipped.Lines, func(l int) bool { return l == line })
	}
	skipped.Rows--
	if skipped.Rows == 0 {
		r.Skipped = slices.Delete(r.Skipped, i, i+1)
	}
}

// nameParts turns the rows that are listed as skipped into the lines of their own parts.
func (r *Report) nameParts() {
	if r.parts == nil {
		return
	}
	r.Skipped = slices.Clone(r.Skipped)
	for i := range r.Skipped {
		skipped := &r.Skipped[i]
		rows := skipped.Lines
		skipped.Lines = nil
		for _, row := range rows {
			_, line := r.parts.Locate(row)
			skipped.Lines = append(skipped.Lines, line)
			skipped.Places = append(skipped.Places, r.Place(row))
		}
	}
}

// Unreadable returns the number of rows that were skipped for a fault.
func (r Report) Unreadable() int {
	total := 0
	for _, skipped := range r.Skipped {
		if !skipped.Readable {
			total += skipped.Rows
		}
	}
	return total
}

// Reads reports whether the file has a column for a field.
func (r *Report) Reads(field string) bool {
	return slices.ContainsFunc(r.Layout.Columns, func(c ChosenColumn) bool { return c.Field == field })
}

// indexOfReason returns the index of a reason in r.Skipped, or -1.
func (r *Report) indexOfReason(reason string) int {
	return slices.IndexFunc(r.Skipped, func(skipped Skipped) bool { return skipped.Reason == reason })
}
