package table

import (
	"strings"
	"unicode/utf8"
)

const saveAsCSV = "; save it as CSV UTF-8 (comma delimited)"

// signatures are the first bytes of files that are often taken for CSV.
var signatures = []struct{ prefix, kind string }{
	{"\xff\xfe", "UTF-16 text"},
	{"\xfe\xff", "UTF-16 text"},
	{"PK\x03\x04", "an Excel workbook or a zip archive"},
	{"\xd0\xcf\x11\xe0", "an Excel workbook"},
	{"\x1f\x8b", "a gzip archive"},
	{"%PDF-", "a PDF document"},
}

// decode returns a file's text, without a byte order mark.
func decode(data []byte) (string, error) {
	text := strings.TrimPrefix(string(data), "\ufeff")
	for _, signature := range signatures {
		if strings.HasPrefix(text, signature.prefix) {
			return "", &Error{1, "the file is " + signature.kind + saveAsCSV}
		}
	}
	if before, _, found := strings.Cut(text, "\x00"); found {
		return "", &Error{countLineEnds(before) + 1, "the file holds a zero byte, so it is UTF-16 or not text" + saveAsCSV}
	}
	if !utf8.ValidString(text) {
		return "", &Error{countLineEnds(validPrefix(text)) + 1, "the file is not UTF-8 text" + saveAsCSV}
	}
	return text, nil
}

func validPrefix(text string) string {
	for i, r := range text {
		if r == utf8.RuneError && !strings.HasPrefix(text[i:], string(utf8.RuneError)) {
			return text[:i]
		}
	}
	return text
}

// checkSeparator refuses a header that another separator divides more often
// than commas do.
func checkSeparator(header string, line int) error {
	var counts [utf8.RuneSelf]int
	quoted := false
	for _, r := range strings.TrimSpace(header) {
		if r == '"' {
			quoted = !quoted
		} else if !quoted && r < utf8.RuneSelf {
			counts[r]++
		}
	}
	for _, other := range []struct {
		separator byte
		name      string
	}{{';', "semicolons"}, {'\t', "tabs"}, {'|', "vertical bars"}} {
		if counts[other.separator] > counts[','] {
			return &Error{line, "the file's cells are separated by " + other.name + ", not commas" + saveAsCSV}
		}
	}
	return nil
}
