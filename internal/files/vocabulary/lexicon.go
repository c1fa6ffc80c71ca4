package vocabulary

import (
	"slices"
	"strings"
)

// Two concepts that every lexicon has.
const (
	// filler is for words that say nothing, such as "of". A reading leaves them out.
	filler = "filler"
	// unknown stands in a reading for a word that the lexicon lacks.
	unknown = "unknown"
)

// lexicon gives the concepts that words and phrases stand for, in any language.
type lexicon struct {
	// concepts is keyed by [phrase.letters].
	concepts map[string][]string
	// longest is the length of the longest key.
	longest int
}

// newLexicon takes each entry's key for the concepts of its values.
func newLexicon(entries []entry) *lexicon {
	l := &lexicon{concepts: map[string][]string{}}
	for _, e := range entries {
		concepts := strings.Fields(e.key)
		for _, word := range e.values {
			for _, letters := range spellingsOf(word) {
				l.concepts[letters] = concepts
				l.longest = max(l.longest, len(letters))
			}
		}
	}
	return l
}

// step is the last piece of the best way found to read a phrase up to some place.
type step struct {
	from     int
	concepts []string
	// cost is that of the whole way. It is 0 for a place that no way has reached.
	cost int
}

// The costs make a reading prefer known words, then long pieces, then whole words.
const (
	unknownCost = 1000
	pieceCost   = 10
	splitCost   = 1
)

var unknownWord = []string{unknown}

// read returns the concepts of a phrase in their order, without fillers.
//
// A piece that the lexicon knows may span words, as "sales order" does, or be part of
// one, as in "Auftragsmenge". A word is only split if all of its parts are known, so
// that "mandate" is no date.
func (l *lexicon) read(p phrase) []string {
	size := len(p.letters)
	isEdge := make([]bool, size+1)
	isEdge[0] = true
	for _, end := range p.ends {
		isEdge[end] = true
	}
	steps := make([]step, size+1)
	steps[0].cost = 1
	reach := func(from, to int, concepts []string, cost int) {
		cost += steps[from].cost
		if steps[to].cost == 0 || cost < steps[to].cost {
			steps[to] = step{from: from, concepts: concepts, cost: cost}
		}
	}

	for from := range size {
		if steps[from].cost == 0 {
			continue
		}
		wordEnd := from + 1 + slices.Index(isEdge[from+1:], true)
		if isEdge[from] {
			reach(from, wordEnd, unknownWord, unknownCost)
		} else if p.letters[from] == 's' {
			// An s makes a plural, or links the parts of a German or Dutch word.
			reach(from, from+1, nil, pieceCost)
		}
		for to := from + 1; to <= min(size, from+l.longest); to++ {
			isWhole := isEdge[from] && isEdge[to]
			if !isWhole && to > wordEnd {
				continue
			}
			concepts, known := l.concepts[p.letters[from:to]]
			switch {
			case known && isWhole:
				reach(from, to, concepts, pieceCost)
			case known && mayBePartOfWord(to-from, concepts):
				reach(from, to, concepts, pieceCost+splitCost)
			}
		}
	}

	var concepts []string
	for at := size; at > 0; at = steps[at].from {
		concepts = slices.Insert(concepts, 0, steps[at].concepts...)
	}
	return slices.DeleteFunc(concepts, func(concept string) bool { return concept == filler })
}

// mayBePartOfWord rules out the short pieces that turn up in words by chance. Those for
// a number are let through, for the likes of "Auftragsnr" and "ORDERID".
func mayBePartOfWord(length int, concepts []string) bool {
	const shortestPart = 3
	if concepts[0] == filler {
		return length > shortestPart
	}
	return length >= shortestPart || concepts[0] == "number" || concepts[0] == "id"
}

// hasAny reports whether any of the wanted concepts is among some.
func hasAny(concepts []string, wanted ...string) bool {
	return slices.ContainsFunc(wanted, func(concept string) bool { return slices.Contains(concepts, concept) })
}
