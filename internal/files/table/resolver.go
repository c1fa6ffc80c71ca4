package table

// question is something that must be decided once for a whole column, such as
// whether the day or the month comes first. It has two possible answers. The
// fields are phrases for error messages.
type question struct {
	// first and second are the answers. Each completes "the column has …".
	first, second string
	// either names both, and completes "it could have …".
	either string
	// flags are the flags with which a user gives the answer.
	flags string
}

// evidence is what one cell shows about the answer to a question.
type evidence uint8

const (
	// noEvidence comes from a cell that reads the same under both answers, or that
	// cannot be read under either.
	noEvidence evidence = iota
	// fitsFirst and fitsSecond come from a cell that can be read only under that
	// answer, as 27/08/24 can only have the day first.
	fitsFirst
	fitsSecond
	// fitsBoth comes from a cell that has a different value under each answer, as
	// 03/04/24 has. It cannot be read until the answer is known.
	fitsBoth
)

// evidenceFrom returns the evidence of a cell that does not read the same under
// both answers, given under which of them it can be read.
func evidenceFrom(readsAsFirst, readsAsSecond bool) evidence {
	switch {
	case readsAsFirst && readsAsSecond:
		return fitsBoth
	case readsAsFirst:
		return fitsFirst
	case readsAsSecond:
		return fitsSecond
	}
	return noEvidence
}

// resolver answers a question for one column, from the evidence of its cells as
// they are read. It searches the column only when a cell needs an answer that is
// not yet known, and then stops at the first cell that gives it. So most columns
// cost only one pass.
type resolver struct {
	question   *question
	table      *Table
	column     int
	evidenceOf func(cell string) evidence
	// model, if set, is asked when no cell of the column gives an answer.
	model *resolver

	// answer is fitsFirst or fitsSecond, or noEvidence while it is not known.
	answer evidence
	// answerNeeded is set once a cell has been observed that fits both answers.
	answerNeeded bool
	// err is set if the column gives no answer, or both. It is never cleared.
	err error
}

// observe takes in the evidence of a cell that is being read. If it returns nil,
// the answer is known wherever the cell needs it. Any error is an [*Error].
func (r *resolver) observe(e evidence) error {
	if r.err != nil {
		return r.err
	}
	switch e {
	case fitsBoth:
		r.answerNeeded = true
		if r.answer == noEvidence {
			r.err = r.search(untilAnswered)
		}
	case fitsFirst, fitsSecond:
		if r.answer == noEvidence {
			r.answer = e
		} else if r.answer != e {
			// The column contradicts itself. The search finds the examples for the error.
			r.err = r.search(wholeColumn)
		}
	}
	return r.err
}

// checkWholeColumn makes sure that no cell contradicts the answer, including the
// cells that were never observed. It does nothing if no cell needed the answer.
func (r *resolver) checkWholeColumn() error {
	if r.err == nil && r.answerNeeded {
		r.err = r.search(wholeColumn)
	}
	return r.err
}

// searchExtent says how far [resolver.search] reads.
type searchExtent int

const (
	untilAnswered searchExtent = iota
	wholeColumn
)

// example is a cell to show in a message. Its line is 0 if there is none.
type example struct {
	line int
	cell string
}

// search reads the column from its top, and sets the answer. It returns an
// [*Error] if it finds cells for both answers, or for neither.
func (r *resolver) search(extent searchExtent) error {
	var examples [fitsBoth + 1]example // the first cell with each kind of evidence
	for row := range r.table.rows {
		if row.Err != nil {
			continue
		}
		cell := row.Cells[r.column]
		e := r.evidenceOf(cell)
		if examples[e].line == 0 {
			examples[e] = example{line: row.Line, cell: cell}
		}
		if e == fitsFirst || e == fitsSecond {
			r.answer = e
			if extent == untilAnswered {
				break
			}
		}
	}

	first := examples[fitsFirst]
	second := examples[fitsSecond]
	switch {
	case first.line > 0 && second.line > 0:
		return r.contradictionError(first, second)
	case first.line == 0 && second.line == 0:
		r.answer = r.modelAnswer()
		if r.answer == noEvidence {
			return r.ambiguityError(examples[fitsBoth])
		}
	}
	return nil
}

// modelAnswer returns the answer of the model's column, or noEvidence.
func (r *resolver) modelAnswer() evidence {
	if r.model == nil {
		return noEvidence
	}
	// The search runs on a copy, so that it does not affect how that column is read.
	model := *r.model
	if err := model.search(untilAnswered); err != nil {
		return noEvidence
	}
	return model.answer
}

func (r *resolver) contradictionError(first, second example) error {
	q := r.question
	return lineErrorf(first.line,
		"column %s has %s in %s, but %s in %s on %s; correct the file, or say which is right with %s",
		Quote(r.header()), q.first, Quote(first.cell), q.second, Quote(second.cell),
		r.table.Parts.Place(second.line), q.flags)
}

func (r *resolver) ambiguityError(ambiguous example) error {
	return lineErrorf(ambiguous.line,
		"%s is ambiguous: it could have %s, and nothing in column %s settles it; add %s",
		Quote(ambiguous.cell), r.question.either, Quote(r.header()), r.question.flags)
}

func (r *resolver) header() string { return r.table.Header[r.column] }
