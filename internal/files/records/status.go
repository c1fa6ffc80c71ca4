package records

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/files/table"
	"github.com/timefence/timefence/internal/files/vocabulary"
)

// A file may tell a row's status in several columns: one for the order and one for the
// line, one for its delivery, or a flag such as "Closed". All of them are read, and the
// meaning that leaves the least open wins.

// meaningsByStrength lists the meanings so that each overrules those before it.
var meaningsByStrength = []vocabulary.Meaning{
	vocabulary.Open, vocabulary.Finished, vocabulary.NotFirm, vocabulary.Cancelled,
}

// maxStatuses bounds the statuses that are kept apart in one column, in case it holds
// free text. The rest are summed up by meaning, under the name otherStatuses.
const (
	maxStatuses   = 100
	otherStatuses = "(others)"
)

// status is one value of one column, with the rows that it has decided.
type status struct {
	StatusTotal
	// rank is higher for a status that overrules another in the same row.
	rank int
}

// isListedOpen reports whether the status says in so many words that its row is open.
func (s *status) isListedOpen() bool { return s.rank == rankOfOpen }

// isNoDemand reports whether the row was never firm, or has been called off.
func (s *status) isNoDemand() bool {
	return s.Meaning == vocabulary.Cancelled || s.Meaning == vocabulary.NotFirm
}

// The ranks of the statuses that count as open. An unknown one goes before a known one,
// so that it is warned of. Every other meaning ranks above these.
const (
	rankOfSilence = iota
	rankOfOpen
	rankOfUnknown
)

// statusColumn is one of the columns of statuses.
type statusColumn struct {
	index        int
	header       string
	words        vocabulary.Header
	isOfDelivery bool
	// byCell holds the statuses that have been met, as looking one up is slow.
	byCell map[string]*status
}

// statusReader tells what each row's statuses mean, and sums the rows up by status.
type statusReader struct {
	source  *source
	columns []statusColumn
	// all holds the statuses in the order in which they were met.
	all []*status
	// none is the status of every row in a file that has no statuses.
	none status
	// undelivered holds the finished rows whose delivery has a status that is open, and
	// overruling is the status that has finished the first of them.
	undelivered Skipped
	overruling  string
}

// isGuessedStatus reports whether a header will be read as a status, unless a field takes it.
func (s *source) isGuessedStatus(header string) bool {
	return s.couldRead("status") && !s.candidates.explicit["status"] && vocabulary.ParseHeader(header).IsStatus()
}

// bindStatuses binds the columns that flags name for the status. Without such a flag, it
// binds the unused ones whose headers say that they hold one. The first
// becomes the field, and the others are marked as read.
func (s *source) bindStatuses() {
	const name = "status"
	guessed := !s.candidates.explicit[name]
	if guessed {
		headers := vocabulary.ParseHeaders(s.table.Header)
		for _, column := range s.unusedColumns() {
			if headers[column].IsStatus() {
				s.candidates.columns[name] = append(s.candidates.columns[name], column)
			}
		}
	}
	for i, column := range s.candidates.columns[name] {
		if i == 0 {
			s.fields[name] = s.newField(column, false)
		} else {
			s.markRead(name, column, guessed)
		}
	}
}

func (s *source) newStatusReader() *statusReader {
	sr := &statusReader{source: s}
	sr.none.Meaning = vocabulary.Open
	headers := vocabulary.ParseHeaders(s.table.Header)
	for _, index := range s.candidates.columns["status"] {
		header := strings.Clone(s.table.Header[index])
		sr.columns = append(sr.columns, statusColumn{
			index:        index,
			header:       header,
			words:        headers[index],
			isOfDelivery: headers[index].IsDeliveryStatus(),
			byCell:       map[string]*status{},
		})
	}
	return sr
}

// read returns the status that decides a row.
func (sr *statusReader) read(r *rowReader) *status {
	deciding := &sr.none
	for i := range sr.columns {
		column := &sr.columns[i]
		found := sr.lookUp(column, r.Cells[column.index])
		if i == 0 || found.rank > deciding.rank {
			deciding = found
		}
	}
	return deciding
}

// lookUp returns the status of a cell.
func (sr *statusReader) lookUp(column *statusColumn, cell string) *status {
	if known := column.byCell[cell]; known != nil {
		return known
	}
	found := sr.interpret(column, cell)
	key := found.Status
	if len(column.byCell) >= maxStatuses {
		found.Status = otherStatuses
		key = fmt.Sprint(otherStatuses, found.rank)
		if others := column.byCell[key]; others != nil {
			return others
		}
	}
	column.byCell[key] = found
	sr.all = append(sr.all, found)
	return found
}

// interpret works out what a cell means, by the user's rules or else by its words.
func (sr *statusReader) interpret(column *statusColumn, cell string) *status {
	meaning, known := sr.source.opts.ruledMeaning(cell)
	isSilent := !known && (isPlaceholder(cell) || !column.canSayFinished(sr.source.kind))
	if !known {
		meaning, known = column.words.Meaning(sr.source.kind.name, cell)
	}
	if !known {
		meaning = vocabulary.Open
	}
	found := &status{StatusTotal: StatusTotal{Status: strings.Clone(cell), Column: column.header, Meaning: meaning}}
	switch {
	case meaning != vocabulary.Open:
		found.rank = rankOfUnknown + slices.Index(meaningsByStrength, meaning)
	case !known && !isPlaceholder(cell):
		found.Unknown = true
		found.rank = rankOfUnknown
	case isSilent:
		found.rank = rankOfSilence
	default:
		found.rank = rankOfOpen
	}
	return found
}

// canSayFinished reports whether the column would tell if a row were finished. A no under
// "Cancelled" does not say that the row is still open, and nor does a type of document.
func (c *statusColumn) canSayFinished(k *kind) bool {
	meaning, isFlag := c.words.Meaning(k.name, "yes")
	if !isFlag {
		meaning, _ = c.words.Meaning(k.name, "closed")
	}
	return meaning == vocabulary.Finished
}

// ruledMeaning returns the meaning that the last --status for a cell gives it, if any does.
func (o *Options) ruledMeaning(cell string) (vocabulary.Meaning, bool) {
	for _, rule := range slices.Backward(o.Statuses) {
		if vocabulary.Fold(rule.Value) == vocabulary.Fold(cell) {
			return rule.Meaning, true
		}
	}
	return "", false
}

// count adds a row to the status that has decided it.
func (s *status) count(quantity float64) {
	s.Rows++
	s.Quantity += quantity
}

// checkDelivered takes in a row that gives a record, and the status that has decided it.
func (sr *statusReader) checkDelivered(r *rowReader, deciding *status) {
	if deciding.Meaning != vocabulary.Finished {
		return
	}
	for i := range sr.columns {
		column := &sr.columns[i]
		if column.isOfDelivery && sr.lookUp(column, r.Cells[column.index]).isListedOpen() {
			sr.overruling = cmp.Or(sr.overruling, deciding.Status)
			sr.undelivered.add(r.Line)
			return
		}
	}
}

// report puts the sums into the file's report, and warns of the statuses that are not known.
func (sr *statusReader) report() {
	tally := &sr.source.tally
	var unknown []StatusTotal
	for _, found := range sr.all {
		if found.Rows == 0 {
			continue
		}
		tally.Statuses = append(tally.Statuses, found.StatusTotal)
		if found.Unknown {
			unknown = append(unknown, found.StatusTotal)
		}
	}
	if len(unknown) > 0 {
		tally.addNote(describeUnknownStatuses(unknown))
	}
	reopen := StatusRule{Value: sr.overruling, Meaning: vocabulary.Open}
	sr.source.noteRows(sr.undelivered, "a finished status, though not all is delivered by another",
		"no more is expected. If the rest is still to come, add "+reopen.String())
}

// describeUnknownStatuses names the first few with their quantities, and the flag that settles them.
func describeUnknownStatuses(unknown []StatusTotal) string {
	const maxNamed = 8
	var named []string
	total := 0.0
	for _, u := range unknown {
		total += u.Quantity
		if len(named) < maxNamed {
			named = append(named, fmt.Sprintf("%s under %s (%s)",
				table.Quote(u.Status), table.Quote(u.Column), format.Quantity(u.Quantity)))
		}
	}
	if more := len(unknown) - len(named); more > 0 {
		named = append(named, fmt.Sprintf("and %d more", more))
	}
	example := StatusRule{Value: unknown[0].Status, Meaning: "MEANING"}
	return fmt.Sprintf("a quantity of %s counts as open, as its status is not known: %s. "+
		"Say what each means, with %s: open, finished, not-firm, or cancelled for what is no demand",
		format.Quantity(total), strings.Join(named, ", "), example)
}
