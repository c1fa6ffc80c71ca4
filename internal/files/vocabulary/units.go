package vocabulary

import (
	"strings"
	"sync"
)

// unitNames holds the name of each unit, by the letters of its spellings.
var unitNames = sync.OnceValue(func() map[string]string {
	names := map[string]string{}
	for _, e := range readEntries("units.txt") {
		for _, letters := range lettersOfEach(append(e.values, e.key)) {
			names[letters] = e.key
		}
	}
	return names
})

// Unit gives one name to all spellings of a unit of measure: "EA", "Stk." and "個" are
// all "piece". The name of an unknown unit is its folded text.
func Unit(value string) (name string, known bool) {
	letters := lettersOf(value)
	if name, known = unitNames()[letters]; known {
		return name, true
	}
	// Short codes have no plural: "MS" is not metres.
	const shortestSingular = 3
	singular := strings.TrimSuffix(letters, "s")
	if name, known = unitNames()[singular]; known && len(singular) >= shortestSingular {
		return name, true
	}
	return Fold(value), false
}
