package vocabulary

import (
	"slices"
	"strings"
	"sync"
)

// The grades of [Header.Fit]. Within a grade, a higher number is a better fit.
const (
	// LikelyFit is the least fit of a field's likely headers, such as "Order Date".
	LikelyFit = 2 * PossibleFit
	// PossibleFit is the least fit of its possible headers, such as "Created On". Both
	// sorts are listed letter for letter. A lower fit rests on the header's words alone.
	PossibleFit = 100 * rankStep

	// rankStep is what lies between the ranks of a field's patterns. Fits below it are
	// weak, as the header has an unknown word.
	rankStep = 100
	// topRank is the rank of a field's first line of patterns.
	topRank = PossibleFit/rankStep - 1
)

// anyFile stands in the data for all kinds of file.
const anyFile = "any"

// fieldRules says which headers a field has. data/README.txt describes each part.
type fieldRules struct {
	// usual holds the grade of each likely and possible header, by its [usualKey].
	usual map[string]int
	// patterns are in order from the best to the worst.
	patterns []pattern
	// spelled are headers that fit, and ruledOut those that do not, in some company.
	spelled, ruledOut []spelling
}

// pattern is a set of concepts that makes a header fit.
type pattern struct {
	rank int
	// needs are the concepts that the header must have, and allows those that it may have too.
	needs, allows []string
}

// spelling is a list of headers that are compared letter for letter.
type spelling struct {
	rank    int
	letters []string
	// beside are headers of which the file must have one. If it is empty, any file will do.
	beside []string
}

type fieldOfFile struct{ file, field string }

var fields = sync.OnceValue(func() map[fieldOfFile]*fieldRules {
	builders := map[string]*rulesBuilder{}
	all := map[fieldOfFile]*fieldRules{}
	for _, e := range readEntries("fields/*.txt") {
		for _, section := range e.sections {
			if builders[section] == nil {
				rules := &fieldRules{usual: map[string]int{}}
				builders[section] = &rulesBuilder{rules: rules, rank: topRank}
				file, field, _ := strings.Cut(section, " ")
				all[fieldOfFile{file, field}] = rules
			}
			builders[section].add(e)
		}
	}
	return all
})

var noRules = &fieldRules{}

func rulesOf(file, field string) *fieldRules {
	for _, name := range []string{file, anyFile} {
		if rules := fields()[fieldOfFile{name, field}]; rules != nil {
			return rules
		}
	}
	return noRules
}

// rulesBuilder holds what a line of a field's data leaves for the lines after it.
type rulesBuilder struct {
	rules  *fieldRules
	rank   int
	allows []string
	beside []string
}

func (b *rulesBuilder) add(e entry) {
	switch e.key {
	case "likely":
		b.addUsual(e.values, LikelyFit)
	case "possible":
		b.addUsual(e.values, PossibleFit)
	case "allow":
		b.allows = e.values
	case "words":
		for _, text := range e.values {
			for _, needs := range expandChoices(strings.Fields(text)) {
				b.rules.patterns = append(b.rules.patterns, pattern{rank: b.rank, needs: needs, allows: b.allows})
			}
		}
		b.rank--
	case "beside":
		b.beside = lettersOfEach(e.values)
	case "spelled":
		b.rules.spelled = append(b.rules.spelled, b.takeSpelling(e.values))
		b.rank--
	case "never":
		b.rules.ruledOut = append(b.rules.ruledOut, b.takeSpelling(e.values))
	default:
		panic("vocabulary: a field has no key " + e.key)
	}
}

func (b *rulesBuilder) addUsual(headers []string, grade int) {
	for _, header := range headers {
		b.rules.usual[usualKey(header)] = grade
	}
}

// takeSpelling uses up the last "beside", which holds for one line only.
func (b *rulesBuilder) takeSpelling(headers []string) spelling {
	s := spelling{rank: b.rank, letters: lettersOfEach(headers), beside: b.beside}
	b.beside = nil
	return s
}

func lettersOfEach(texts []string) []string {
	var letters []string
	for _, text := range texts {
		letters = append(letters, spellingsOf(text)...)
	}
	return letters
}

// expandChoices turns "a|b c" into "a c" and "b c".
func expandChoices(words []string) [][]string {
	if len(words) == 0 {
		return [][]string{nil}
	}
	var sets [][]string
	for choice := range strings.SplitSeq(words[0], "|") {
		for _, rest := range expandChoices(words[1:]) {
			sets = append(sets, append([]string{choice}, rest...))
		}
	}
	return sets
}

// Fit says how well a header fits a field. It is 0 if the header is not one of the
// field's, and higher for a better fit. The file is "orders", "forecast", "purchases" or
// "versions".
func (h Header) Fit(file, field string) int {
	if h.letters == "" {
		return 0
	}
	rules := rulesOf(file, field)
	if h.isRuledOut(rules) {
		return 0
	}
	best := 0
	for _, s := range rules.spelled {
		if h.isSpelled(s) {
			best = max(best, s.rank*rankStep)
		}
	}
	if len(h.concepts) > 0 && h.unknownWords <= 1 {
		for _, p := range rules.patterns {
			best = max(best, h.fitPattern(p))
		}
	}
	return rules.usual[h.usualKey] + best
}

func (h Header) isRuledOut(rules *fieldRules) bool {
	return slices.ContainsFunc(rules.ruledOut, h.isSpelled)
}

func (h Header) isSpelled(s spelling) bool {
	if !slices.Contains(s.letters, h.letters) {
		return false
	}
	return len(s.beside) == 0 || slices.ContainsFunc(s.beside, func(other string) bool { return h.row[other] })
}

// fitPattern returns the fit that one pattern gives. Within the pattern's rank, a line's
// column is better than its order's, and a short header is better than a long one.
func (h Header) fitPattern(p pattern) int {
	for _, concept := range p.needs {
		if !slices.Contains(h.concepts, concept) {
			return 0
		}
	}
	for _, concept := range h.concepts {
		if !slices.Contains(p.needs, concept) && !slices.Contains(p.allows, concept) {
			return 0
		}
	}
	if h.unknownWords > 0 {
		if slices.Contains(p.allows, unknown) {
			return p.rank
		}
		return 0
	}
	fit := p.rank*rankStep + rankStep/2 - (len(h.concepts) - len(p.needs))
	if hasAny(h.concepts, "line", "item") {
		fit += rankStep / 4
	}
	return fit
}
