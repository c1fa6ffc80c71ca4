package vocabulary

import (
	"regexp"
	"slices"
	"strings"
	"sync"
)

const (
	ordersFile    = "orders"
	purchasesFile = "purchases"
)

// The words of statuses depend on the file: "Received" finishes a purchase, and starts an order.
var (
	orderStatusWords    = sync.OnceValue(func() *lexicon { return newLexicon(statusEntries(ordersFile)) })
	purchaseStatusWords = sync.OnceValue(func() *lexicon { return newLexicon(statusEntries(purchasesFile)) })

	// cancelledStarts holds the starts that make a status cancelled whatever follows.
	cancelledStarts = sync.OnceValue(func() []string {
		var starts []string
		for _, e := range statusEntries("starts") {
			starts = append(starts, lettersOfEach(e.values)...)
		}
		return starts
	})
)

func statusEntries(section string) []entry {
	return slices.DeleteFunc(readEntries("statuses/*.txt"), func(e entry) bool {
		return !slices.Contains(e.sections, section)
	})
}

// meanings holds the meaning of each key in the data that gives one.
var meanings = map[string]Meaning{
	"open": Open, "finished": Finished, "notfirm": NotFirm, "cancelled": Cancelled, "cancellation": Cancelled,
}

// meaningOfKey returns Open and false for a key that gives no meaning, such as "unsure".
func meaningOfKey(key string) (meaning Meaning, known bool) {
	if meaning, known = meanings[key]; known {
		return meaning, true
	}
	return Open, false
}

var (
	// leadingCode matches the code before a label, as in "40 - Delivered".
	leadingCode = regexp.MustCompile(`^(\d{1,3}|[A-Z]) ?[-:=.)] ?(\pL{2})`)
	// subject matches the word that may stand before one of the [cancelledStarts].
	subject = regexp.MustCompile(`^(order|line|customer) `)
)

// meaningOfWords reads a status by its words. A wrong "finished" loses demand in silence,
// so every word must be known, unless the status starts by saying that it is cancelled.
func meaningOfWords(file, value string) (meaning Meaning, known bool) {
	words := orderStatusWords
	if file == purchasesFile {
		words = purchaseStatusWords
	}
	value = leadingCode.ReplaceAllString(value[:min(len(value), maxTextBytes)], "$2")
	concepts := words().read(newPhrase(value))
	switch {
	case len(concepts) == 0 || concepts[0] == "unsure":
		return Open, false
	case isPartlyCancelled(concepts):
		return Open, true
	case concepts[0] == "cancelled" && !hasAny(concepts, unknown, "not", "pending"), startsCancelled(value):
		return Cancelled, true
	case hasAny(concepts, unknown, "unsure"):
		return Open, false
	case hasAny(concepts, "not", "partly", "pending"):
		// "Not approved" and "Awaiting quote" may or may not be firm.
		deniesOpen := hasAny(concepts, "not") && hasAny(concepts, "open")
		return Open, !deniesOpen && !hasAny(concepts, "notfirm")
	case hasAny(concepts, "delivery") && hasAny(concepts, "cancelled", "cancellation"):
		return Open, false // a delivery that was called off or rejected may be made again
	}
	return agreedMeaning(concepts)
}

// isPartlyCancelled reports whether a status starts as a cancelled one, but goes on to say
// that this holds for a part, or has only been asked for.
func isPartlyCancelled(concepts []string) bool {
	if concepts[0] == "cancellation" {
		return hasAny(concepts, "partly", "pending")
	}
	return slices.Equal(concepts, []string{"cancelled", "partly"})
}

func startsCancelled(value string) bool {
	letters := lettersOf(subject.ReplaceAllString(Fold(value), ""))
	return slices.ContainsFunc(cancelledStarts(), func(start string) bool { return strings.HasPrefix(letters, start) })
}

// agreedMeaning returns the meaning on which the words of a status agree. "Closed, lost"
// is cancelled, but nobody can tell what "Open, delivered" is.
func agreedMeaning(concepts []string) (meaning Meaning, known bool) {
	var found []Meaning
	for _, concept := range concepts {
		if m, gives := meanings[concept]; gives && !slices.Contains(found, m) {
			found = append(found, m)
		}
	}
	switch {
	case len(found) == 1:
		return found[0], true
	case slices.Contains(found, Cancelled) && !slices.Contains(found, Open):
		return Cancelled, true
	}
	return Open, false
}
