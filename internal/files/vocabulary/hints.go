package vocabulary

import "sync"

// MayBeStatus reports whether a header has a word for a status, and none that rules it out.
func (h Header) MayBeStatus() bool { return h.IsStatus() || h.hintsAt("status") }

// MayBeUnit reports whether a header has a word for a unit of measure, and none that rules it out.
func (h Header) MayBeUnit() bool { return h.hintsAt("unit") }

// MayBeQuantity reports whether a header has a word for a quantity, and none that rules it out.
func (h Header) MayBeQuantity() bool { return h.hintsAt("quantity") }

// NamesAlternatives reports whether a column tells apart rows that must not be added up,
// such as versions, scenarios or key figures.
func (h Header) NamesAlternatives() bool { return h.Fit(anyFile, "alternatives") > 0 }

// hint holds the concepts that speak for and against a column's being of some sort.
type hint struct{ signs, unless []string }

var hints = sync.OnceValue(func() map[string]hint {
	bySort := map[string]hint{}
	for _, e := range readEntries("hints.txt") {
		for _, sort := range e.sections {
			h := bySort[sort]
			if e.key == "unless" {
				h.unless = append(h.unless, e.values...)
			} else {
				h.signs = append(h.signs, e.values...)
			}
			bySort[sort] = h
		}
	}
	return bySort
})

func (h Header) hintsAt(sort string) bool {
	hint := hints()[sort]
	isRuledOut := hasAny(h.concepts, hint.unless...) || h.isRuledOut(rulesOf(anyFile, sort))
	return hasAny(h.concepts, hint.signs...) && !isRuledOut
}
