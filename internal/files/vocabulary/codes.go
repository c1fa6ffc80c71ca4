package vocabulary

import (
	"regexp"
	"strings"
	"sync"
)

// code is a whole value, by its letters, in one sort of column.
type code struct{ sort, letters string }

// answers is the section of data/codes.txt that holds the words for yes, no and nothing.
const answers = "answers"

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

// isBlank reports whether a cell is empty, or holds a placeholder such as "-" or "NULL".
func isBlank(value, letters string) bool {
	if letters == "" {
		// A tick or a cross says something.
		return isASCII(value) || strings.Trim(value, "–— ") == ""
	}
	return codes()[code{answers, letters}] == "blank"
}

var (
	// someDate matches a cell that starts with a date in any of the usual forms, or holds
	// a workbook's serial number for one.
	someDate = regexp.MustCompile(`^(\d{1,4}[-./年]\d{1,2}[-./月]\d|\d{1,2}[-. ]+\pL{3,9}[-., ]+\d\d|` +
		`\pL{3,9}\.? \d{1,2}, \d{4}|20\d\d[01]\d[0-3]\d$|[3-5]\d{4}(\.\d+)?$)`)
	// nullYear matches the years that databases and spreadsheets write for no date.
	nullYear = regexp.MustCompile(`\b(0001|1753|1899|1900|1970|2999|9999)\b`)
)

// isNo reports whether a cell of a flag says no. Zeros and a null date do.
func isNo(value, letters string) bool {
	isZeros := letters != "" && strings.Trim(letters, "0") == ""
	isNullDate := someDate.MatchString(value) && nullYear.MatchString(value)
	return isZeros || isNullDate || codes()[code{answers, letters}] == "no"
}

// isYes reports whether a cell of a flag says yes, given that it does not say no. A date does.
func isYes(value, letters string) bool {
	return codes()[code{answers, letters}] == "yes" || someDate.MatchString(value)
}
