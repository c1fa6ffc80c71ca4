package vocabulary

import (
	"slices"
	"strings"
	"testing"
)

// conceptsOf returns the concepts to which some entries give words.
func conceptsOf(entries []entry) map[string]bool {
	concepts := map[string]bool{}
	for _, e := range entries {
		for concept := range strings.FieldsSeq(e.key) {
			concepts[concept] = true
		}
	}
	return concepts
}

func TestEveryConceptIsNamedInEnglish(t *testing.T) {
	for _, folder := range []string{"words/", "statuses/"} {
		english := folder + "english.txt"
		named := conceptsOf(readEntries(english))
		for concept := range conceptsOf(readEntries(folder + "*.txt")) {
			if !named[concept] {
				t.Errorf("%s has the concept %q, which %s lacks", folder, concept, english)
			}
		}
	}
}

func TestFieldsAndHintsUseOnlyConceptsThatHaveWords(t *testing.T) {
	named := conceptsOf(readEntries("words/english.txt"))
	named[unknown] = true
	var used []string
	for _, rules := range fields() {
		for _, p := range rules.patterns {
			used = slices.Concat(used, p.needs, p.allows)
		}
	}
	for _, h := range hints() {
		used = slices.Concat(used, h.signs, h.unless)
	}
	slices.Sort(used)
	for _, concept := range slices.Compact(used) {
		if !named[concept] {
			t.Errorf("no word has the concept %q", concept)
		}
	}
}

func TestNoWordHasTwoMeanings(t *testing.T) {
	lists := map[string][]entry{
		"headers":               readEntries("words/*.txt"),
		"units":                 readEntries("units.txt"),
		"alternatives":          readEntries("alternatives.txt"),
		"statuses of orders":    statusEntries(ordersFile),
		"statuses of purchases": statusEntries(purchasesFile),
	}
	for _, e := range readEntries("codes.txt") {
		lists[e.sections[0]] = append(lists[e.sections[0]], e)
	}
	for name, entries := range lists {
		keys := map[string]string{}
		for _, e := range entries {
			for _, letters := range lettersOfEach(e.values) {
				if key, seen := keys[letters]; letters == "" || (seen && key != e.key) {
					t.Errorf("%s: %q is both %q and %q", name, letters, key, e.key)
				}
				keys[letters] = e.key
			}
		}
	}
}

func TestEachSortOfStatusHasHeaders(t *testing.T) {
	for _, sort := range statusSorts {
		if rulesOf(anyFile, sort) == noRules {
			t.Errorf("%s has no headers", sort)
		}
	}
	for c, key := range codes() {
		if c.sort != answers && (!slices.Contains(statusSorts, c.sort) || meanings[key] == "" && key != "unsure") {
			t.Errorf("the code %q is listed under [%s] %s, which is unknown", c.letters, c.sort, key)
		}
	}
}
