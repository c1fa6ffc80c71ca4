package vocabulary

import (
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

var headerWords = sync.OnceValue(func() *lexicon { return newLexicon(readEntries("words/*.txt")) })

// Header is the header of a column, reduced to what it says. The zero value is a header
// that says nothing.
type Header struct {
	// concepts holds what the known words stand for, each once.
	concepts []string
	// unknownWords counts the other words.
	unknownWords int
	// letters is the whole header as [phrase.letters], and usualKey its [usualKey].
	letters, usualKey string
	// row holds the letters of all headers of the file. It is nil if they are not known.
	row map[string]bool
}

// ParseHeader reads one header by itself.
func ParseHeader(text string) Header {
	if len(text) > maxTextBytes || !strings.ContainsFunc(text, unicode.IsLetter) {
		return Header{}
	}
	words := newPhrase(text)
	h := Header{letters: words.letters, usualKey: usualKey(text)}
	if bare := withoutAffixes(text); bare != text {
		words = newPhrase(bare)
	}
	for _, concept := range headerWords().read(words) {
		if concept == unknown {
			h.unknownWords++
		} else if !slices.Contains(h.concepts, concept) {
			h.concepts = append(h.concepts, concept)
		}
	}
	return h
}

// ParseHeaders reads all headers of a file. Prefer it to [ParseHeader], as some headers
// depend on their neighbours: "State" beside "City" is no status, and "Name" beside
// "Lineitem quantity" is the number of a Shopify order.
func ParseHeaders(texts []string) []Header {
	headers := make([]Header, len(texts))
	row := map[string]bool{}
	for i, text := range texts {
		headers[i] = ParseHeader(text)
		headers[i].row = row
		row[headers[i].letters] = true
	}
	return headers
}

// tableAlias matches the letter that stands for a table in "o_orderdate" or "l.quantity".
var tableAlias = regexp.MustCompile(`^[a-zA-Z][_.][a-zA-Z]{3}`)

// withoutAffixes drops what surrounds a header without adding to its meaning: a table's
// alias, the "_id" of a link in Odoo's "order_id/date_order", and a unit in brackets.
func withoutAffixes(text string) string {
	// "N.ordine" and "Q_ordered" begin with a word of one letter.
	if tableAlias.MatchString(text) && !strings.ContainsAny(text[:1], "nNqQ") {
		text = text[2:]
	}
	text = strings.ReplaceAll(text, "_id/", "/")
	before, remark := cutRemark(text)
	if _, isUnit := Unit(remark); isUnit {
		return before
	}
	return text
}

// abbreviations brings the spellings of a word to one, also inside other words.
var abbreviations = strings.NewReplacer(
	"quantity", "qty",
	"number", "no",
	"num", "no",
	"nbr", "no",
	"nr", "no",
	"#", "no",
)

// usualKey returns the form in which a header is compared with a field's likely and
// possible headers. "Order No.", "order_number" and "ORDER # (ERP)" all give "orderno".
func usualKey(text string) string {
	text, _ = cutRemark(norm.NFC.String(text))
	return strings.Map(func(r rune) rune {
		if isLetterOrDigit(r) {
			return r
		}
		return -1
	}, abbreviations.Replace(strings.ToLower(text)))
}
