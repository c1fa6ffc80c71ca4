package vocabulary

import (
	"regexp"
	"slices"
	"sync"
)

var alternativeWords = sync.OnceValue(func() *lexicon { return newLexicon(readEntries("alternatives.txt")) })

var (
	// versionNumber matches the letters of "v3" and "Rev. 2", and of a quantile such as "P90".
	versionNumber = regexp.MustCompile(`^((v|ver|rev)\d{1,3}|p(10|50|90))$`)
	digits        = regexp.MustCompile(`\d+`)
)

// IsAlternative reports whether a cell names a version, a scenario or a key figure, such
// as "Budget", "Projected stock" or "Draft 2". Rows that differ in it must not be added up.
func IsAlternative(value string) bool {
	isNumbered := versionNumber.MatchString(lettersOf(value))
	return isNumbered || hasAny(readAlternative(value), "forecast", "version", "figure")
}

// IsForecast reports whether a cell names a forecast, such as "Sales forecast", and not
// another figure, such as "Actuals" or "Forecast error".
func IsForecast(value string) bool {
	concepts := readAlternative(value)
	return hasAny(concepts, "forecast") && !hasAny(concepts, "figure")
}

// readAlternative returns the concepts of a cell, whatever numbers it has. It returns
// none if a word is unknown, as "Budget pump" is a product.
func readAlternative(value string) []string {
	if len(value) > maxTextBytes {
		return nil
	}
	concepts := alternativeWords().read(newPhrase(digits.ReplaceAllString(withoutAccents(value), " ")))
	if slices.Contains(concepts, unknown) {
		return nil
	}
	return concepts
}
