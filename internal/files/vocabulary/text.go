package vocabulary

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// maxTextBytes is the most that a header, a unit or the name of a version can have.
// Longer cells are prose, and are not worth the time.
const maxTextBytes = 100

// Fold returns the form in which two values compare equal whatever their case, accents,
// width and spacing.
func Fold(text string) string {
	lower := strings.ToLower(withoutAccents(text))
	return strings.Join(strings.Fields(lower), " ")
}

// withoutAccents also turns full-width letters into plain ones. It keeps the marks that
// are no accents, such as those that tell カ from ガ.
func withoutAccents(text string) string {
	if isASCII(text) {
		return text
	}
	const firstAccent, lastAccent = '\u0300', '\u036f'
	bare := strings.Map(func(r rune) rune {
		if firstAccent <= r && r <= lastAccent {
			return -1
		}
		return r
	}, norm.NFKD.String(text))
	return sharpS.Replace(norm.NFC.String(bare))
}

var sharpS = strings.NewReplacer("ß", "ss", "ẞ", "SS")

func isASCII(text string) bool {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

// phrase is a text without its case, accents and separators.
type phrase struct {
	// letters holds the letters and digits. It is the form in which words are looked up.
	letters string
	// ends holds the place in letters at which each word ends. Japanese and Chinese have
	// no spaces, so each of their characters counts as a word.
	ends []int
}

// signs spells out the signs that carry a meaning.
var signs = strings.NewReplacer(
	"#", " no ", "%", " percent ", "?", " flag ", "&", " and ", "$", " usd ", "€", " eur ",
)

// newPhrase splits a text at separators, between letters and digits, and before the
// capitals of camelCase.
func newPhrase(text string) phrase {
	runes := []rune(signs.Replace(withoutAccents(text)))
	var letters strings.Builder
	letters.Grow(len(text))
	var ends []int
	for i, r := range runes {
		if !isLetterOrDigit(r) {
			continue
		}
		letters.WriteRune(unicode.ToLower(r))
		if endsWord(r, runes[i+1:]) {
			ends = append(ends, letters.Len())
		}
	}
	return phrase{letters: letters.String(), ends: ends}
}

// endsWord reports whether a letter or digit is the last of its word, given what follows.
func endsWord(r rune, rest []rune) bool {
	if len(rest) == 0 {
		return true
	}
	next := rest[0]
	switch {
	case !isLetterOrDigit(next), isUnspaced(r), isUnspaced(next), unicode.IsDigit(r) != unicode.IsDigit(next):
		return true
	case unicode.IsUpper(r) && unicode.IsUpper(next):
		// An abbreviation ends before the last capital, as in "PONumber".
		return len(rest) > 1 && unicode.IsLower(rest[1])
	}
	return unicode.IsUpper(next)
}

func isLetterOrDigit(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

// isUnspaced reports whether a letter is of a script that has no spaces between words.
func isUnspaced(r rune) bool {
	const firstCJK = '\u2e80'
	return r >= firstCJK
}

// lettersOf returns the form in which a text is looked up.
func lettersOf(text string) string { return newPhrase(text).letters }

// withoutUmlauts writes German as systems do that have only ASCII.
var withoutUmlauts = strings.NewReplacer("ä", "ae", "ö", "oe", "ü", "ue")

// spellingsOf returns the forms in which a word of the data may be looked up.
func spellingsOf(word string) []string {
	if plain := withoutUmlauts.Replace(word); plain != word {
		return []string{lettersOf(word), lettersOf(plain)}
	}
	return []string{lettersOf(word)}
}

// cutRemark splits off a remark in brackets at the end of a text, as in "Qty (pcs)".
func cutRemark(text string) (before, remark string) {
	for _, brackets := range [][2]string{{"(", ")"}, {"[", "]"}, {"（", "）"}} {
		rest, closed := strings.CutSuffix(text, brackets[1])
		if start := strings.LastIndex(rest, brackets[0]); closed && start >= 0 {
			return rest[:start], rest[start+len(brackets[0]):]
		}
	}
	return text, ""
}
