package vocabulary

import (
	"slices"
	"strings"
	"sync"
	"unicode"
)

// shapeWords holds the lists of shapes.txt by their keys.
var shapeWords = sync.OnceValue(func() map[string][]string {
	lists := map[string][]string{}
	for _, e := range readEntries("shapes.txt") {
		lists[e.key] = e.values
	}
	return lists
})

// labelOf returns a cell as the words for totals are written. It returns "" for a cell
// that cannot be a label, which spares most numbers and dates any further test.
func labelOf(cell string) string {
	if len(cell) > maxTextBytes || !strings.ContainsFunc(cell, unicode.IsLetter) {
		return ""
	}
	label := strings.ToLower(strings.Trim(cell, "*:： "))
	return strings.ReplaceAll(strings.ReplaceAll(label, "-", " "), "\u3000", "")
}

// IsTotalLabel is true of "Total", "小計" and "Pumps Total", but not of "Total Care".
func IsTotalLabel(cell string) bool {
	label := labelOf(cell)
	if label == "" {
		return false
	}
	if isTotalWord(label) {
		return true
	}
	for _, word := range shapeWords()["last"] {
		before, found := strings.CutSuffix(label, word)
		if found && (strings.HasSuffix(before, " ") || !isASCII(word)) {
			return true
		}
	}
	return false
}

func isTotalWord(label string) bool {
	words := shapeWords()["alone"]
	if slices.Contains(words, label) {
		return true
	}
	for _, prefix := range []string{"grand", "sub"} {
		if rest, found := strings.CutPrefix(label, prefix); found {
			return slices.Contains(words, strings.TrimPrefix(rest, " "))
		}
	}
	return false
}

// MentionsTotal is the looser test, which is also true of "Total for March".
func MentionsTotal(cell string) bool {
	label := labelOf(cell)
	for word := range strings.FieldsFuncSeq(label, func(r rune) bool { return !isLetterOrDigit(r) && r != '_' }) {
		if isTotalWord(word) || slices.Contains(shapeWords()["weak"], word) {
			return true
		}
	}
	// Japanese and Chinese have no spaces between their words.
	return !isASCII(label) && slices.ContainsFunc(shapeWords()["last"], func(word string) bool {
		return !isASCII(word) && strings.Contains(label, word)
	})
}

// IsOfLine reports whether a header says that its column belongs to an order's lines, as
// "Order Lines/Quantity" and "Lineitem status" do.
func (h Header) IsOfLine() bool { return hasAny(h.concepts, "line", "item") }

// MayBeProduct reports whether a header is that of products' names or numbers.
func (h Header) MayBeProduct() bool {
	return hasAny(h.concepts, "part", "item") && !hasAny(h.concepts, "money", "weight", "date") &&
		!h.MayBeQuantity() && !h.MayBeStatus() && !h.MayBeUnit()
}

// NamesParent reports whether a line may name its order under a header, such as "parent".
func (h Header) NamesParent() bool { return h.isAmong("of line") }

// NamesItself reports whether an order may have its own id under a header, such as "No.".
func (h Header) NamesItself() bool { return h.isAmong("of head") }

func (h Header) isAmong(list string) bool {
	return slices.Contains(lettersOfEach(shapeWords()[list]), h.letters)
}
