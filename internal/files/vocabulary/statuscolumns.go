package vocabulary

import "strings"

// The sorts of column that tell whether a row is open. Each is a field in
// data/fields/statuses.txt, and may have values of its own in data/codes.txt.
const (
	plainStatus    = "status"
	documentType   = "document_type"
	rejectedReason = "rejection_reason"
	cancelledFlag  = "cancelled_flag"
	finishedFlag   = "finished_flag"
	shippedFlag    = "shipped_flag"
	deletionFlag   = "deletion_flag"
	draftFlag      = "draft_flag"
)

// statusSorts is in the order in which a header is tried, from the narrowest sort on.
var statusSorts = []string{
	"docstatus", "state", "approval_status", "rejection_status", "progress_status", deletionFlag, draftFlag,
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
	case hasAny(h.concepts, "open", "not", "partly", "date", "billing", "payment"):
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
	// Some programs export whole numbers as 1.0.
	letters := lettersOf(strings.TrimSuffix(value, ".0"))
	if isBlank(value, letters) {
		return Open, true
	}
	sort := h.namedStatusSort()
	if key, listed := codes()[code{sort, letters}]; listed {
		return meaningOfKey(key)
	}
	if ofYes, isFlag := h.meaningOfYes(file, sort); isFlag {
		switch {
		case isNo(value, letters):
			return Open, true
		case isYes(value, letters) || sort == rejectedReason:
			return ofYes, true
		}
	}
	if sort == documentType {
		return Open, true
	}
	meaning, known = meaningOfWords(file, value)
	if meaning == Finished && hasAny(h.concepts, "billing", "payment") {
		return Open, false // what is paid for need not have been delivered
	}
	return meaning, known
}

// meaningOfYes returns what a yes says in a column of yes and no.
func (h Header) meaningOfYes(file, sort string) (meaning Meaning, isFlag bool) {
	switch sort {
	case shippedFlag:
		if file == purchasesFile {
			return Open, true // what the supplier has shipped is still on its way
		}
		return Finished, true
	case finishedFlag:
		return Finished, true
	case draftFlag:
		return NotFirm, true
	case rejectedReason:
		if file == purchasesFile && hasAny(h.concepts, "rejected") {
			return Open, true // a buyer rejects some of the goods, and not the purchase
		}
		return Cancelled, true
	case cancelledFlag, deletionFlag:
		return Cancelled, true
	}
	return Open, false
}
