package vocabulary

import (
	"regexp"
	"slices"
	"strings"
	"sync"
)

// The sorts of column that tell whether a row is open. Each is a field in
// data/fields/statuses.txt, and may have values of its own in data/codes.txt.
const (
	plainStatus    = "status"
	documentType   = "document_type"
	rejectedReason = "rejection_reason"
	cancelledFlag  = "cancelled_flag"
	finishedFlag   = "finished_flag"
	shippedFlag    = "shipped_flag"
)

// statusSorts is in the order in which a header is tried, from the narrowest sort on.
var statusSorts = []string{
	"docstatus", "state", "approval_status", "rejection_status", "progress_status", "deletion_flag", "draft_flag",
	cancelledFlag, finishedFlag, shippedFlag, rejectedReason, documentType, plainStatus,
}

// IsStatus reports whether a column tells whether its row is open. A file may have several.
func (h Header) IsStatus() bool { return h.statusSort() != "" }

// statusSort returns one of [statusSorts], or "".
func (h Header) statusSort() string {
	for _, sort := range statusSorts {
		if h.Fit(anyFile, sort) > 0 {
			return sort
		}
	}
	return ""
}

// namedStatusSort is [Header.statusSort] for a column that is known to be a status, as a
// flag has named it. One word is then enough to say what a yes means.
func (h Header) namedStatusSort() string {
	switch sort := h.statusSort(); {
	case sort != "":
		return sort
	case strings.Contains(h.letters, "cancel") || hasAny(h.concepts, "cancelled", "cancellation", "rejected"):
		return cancelledFlag
	case hasAny(h.concepts, "open", "not", "partly"):
		return plainStatus
	case hasAny(h.concepts, "closed", "complete", "delivered", "received"):
		return finishedFlag
	case hasAny(h.concepts, "shipped"):
		return shippedFlag
	}
	return plainStatus
}

// Meaning returns what a cell under this header says about its row. The header need not
// be a known one. An empty cell is open. An unknown value is open too, but not known.
func (h Header) Meaning(file, value string) (meaning Meaning, known bool) {
	letters := lettersOf(value)
	if isBlank(value, letters) {
		return Open, true
	}
	sort := h.namedStatusSort()
	if key, listed := codes()[code{sort, letters}]; listed {
		return meaningOfKey(key)
	}
	if ofYes, isFlag := meaningOfYes(file, sort); isFlag {
		switch {
		case codes()[code{answers, letters}] == "no" || noDate.MatchString(value):
			return Open, true
		case codes()[code{answers, letters}] == "yes" || someDate.MatchString(value) || sort == rejectedReason:
			return ofYes, true
		}
	}
	if sort == documentType {
		return Open, true
	}
	return meaningOfWords(file, value)
}

// isBlank reports whether a cell is empty, or holds a placeholder such as "-" or "NULL".
func isBlank(value, letters string) bool {
	if letters == "" {
		// A tick or a cross says something.
		return isASCII(value) || strings.Trim(value, "–— ") == ""
	}
	return codes()[code{answers, letters}] == "blank"
}

// meaningOfYes returns what a yes says in a column of yes and no.
func meaningOfYes(file, sort string) (meaning Meaning, isFlag bool) {
	switch {
	case sort == shippedFlag && file == purchasesFile:
		return Open, true // what the supplier has shipped is still on its way
	case sort == shippedFlag || sort == finishedFlag:
		return Finished, true
	case sort == "draft_flag":
		return NotFirm, true
	case slices.Contains([]string{cancelledFlag, "deletion_flag", rejectedReason}, sort):
		return Cancelled, true
	}
	return Open, false
}

var (
	// someDate matches a cell that starts with a date in any of the usual forms.
	someDate = regexp.MustCompile(`^(\d{1,4}[-./年]\d{1,2}[-./月]\d|\d{1,2}[-. ]+\pL{3,9}[-., ]+\d\d|` +
		`\pL{3,9}\.? \d{1,2}, \d{4}|20\d\d[01]\d[0-3]\d$)`)
	// noDate matches zeros, and the dates that databases and spreadsheets write for none.
	noDate = regexp.MustCompile(`^[-0./: ]+$|\b(0001|1753|1899|19\d\d|2999|9999)\b`)
)

// answers is the section of data/codes.txt that holds the words for yes, no and nothing.
const answers = "answers"

// code is a whole value, by its letters, in one sort of column.
type code struct{ sort, letters string }

// codes holds the key under which each code is listed.
var codes = sync.OnceValue(func() map[code]string {
	keys := map[code]string{}
	for _, e := range readEntries("codes.txt") {
		for _, letters := range lettersOfEach(e.values) {
			for _, sort := range e.sections {
				keys[code{sort, letters}] = e.key
			}
		}
	}
	return keys
})
