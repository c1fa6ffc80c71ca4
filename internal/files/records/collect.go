package records

import (
	"errors"
	"slices"
)

// collect goes through a file's rows, and returns a record for each one that is
// wanted and readable. It counts every row in the source's tally.
//
// The function read fills in one record. It reports a fault through the rowReader,
// and the record is then dropped. Only a fault of the whole file is an error.
func collect[Record any](s *source, read func(*rowReader, *Record)) ([]Record, error) {
	// The slice is allocated once, because growing it would allocate several times
	// its final size. The second bound keeps a file of blank lines from claiming much.
	const shortestRow = len("1/1/24,1\n")
	records := make([]Record, 0, min(s.table.MaxRows(), s.size/shortestRow))

	s.uncomputed = uncomputedCells{}
	r := rowReader{source: s}
	for row := range s.table.Rows() {
		s.tally.Rows++
		if s.conditions != nil && s.isFilteredOut(row) {
			s.tally.Filtered++
			continue
		}
		r.start(row)
		if s.table.HasUncomputed {
			r.checkFormulas()
		}

		// The record is filled in its place in the slice. A local one would escape
		// through read, and cost an allocation for each row.
		last := len(records)
		records = slices.Grow(records, 1)[:last+1]
		if r.fault == nil {
			read(&r, &records[last])
		}
		if r.fault != nil && isFatal(r.fault) {
			return nil, s.withPlace(r.fault)
		}
		if !s.acceptOrSkip(&r) {
			clear(records[last:]) // the next row expects a blank record
			records = records[:last]
		}
	}
	s.tally.Used = len(records)
	s.noteUncomputed()

	if err := s.checkWholeColumns(); err != nil {
		return nil, err
	}
	// If most of the slice went unused, a copy lets its memory go.
	if len(records) < cap(records)/2 {
		records = append([]Record(nil), records...)
	}
	return records, nil
}

// acceptOrSkip reports whether a row that has been read gives a record. If it does
// not, the row is counted as skipped, with the reason.
func (s *source) acceptOrSkip(r *rowReader) bool {
	if r.Err != nil && isLeftOut(r.Row) {
		s.tally.skipReadable(r.Line, r.Err.Error())
		s.sums.startGroup()
		return false
	}
	if s.isTotalRow(r) {
		s.tally.skipReadable(r.Line, reasonTotal)
		s.sums.startGroup()
		return false
	}
	if r.fault == nil {
		s.sums.add(r.mainQuantity)
		r.countForgiven()
		if s.onAccept != nil {
			s.onAccept(r)
		}
		return true
	}
	if reason := s.leftOutReason(r); reason != "" {
		s.tally.skipReadable(r.Line, reason)
	} else {
		s.tally.skipUnreadable(r)
	}
	return false
}

// checkWholeColumns looks, once the rows are read, for signs that a column's dates
// or numbers were all misread in the same way.
func (s *source) checkWholeColumns() error {
	partial := s.tally.Used < s.tally.Rows
	for _, name := range s.kind.recordFields() {
		f := s.fields[name]
		if f == nil {
			continue
		}
		err := errors.Join(f.dates.Check(partial), f.numbers.Check(partial))
		if err != nil && !f.lenient {
			return s.withPlace(err)
		}
		if err != nil {
			f.unread.fatal = err
		}
	}
	return nil
}
