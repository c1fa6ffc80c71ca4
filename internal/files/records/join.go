package records

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/timefence/timefence/internal/base/format"
	"github.com/timefence/timefence/internal/files/table"
)

// A joined file has a row for each order, product or the like, called a head. Each row of
// another file, called a line, takes the cells of the head that has its key.

// joinName is what the flags --column and --sheet call a joined file.
const joinName = "join"

// noHeadError is the fault of a line whose key is not in the joined file.
type noHeadError struct{ cause string }

func (e *noHeadError) Error() string { return e.cause }

func lacksItsHead(row *table.Row) bool {
	_, ok := errors.AsType[*noHeadError](row.Err)
	return ok
}

// findJoins returns a source for each table that is to be joined. Files with the same
// headers are the parts of one. A workbook's sheets that are read anyway are passed over.
func findJoins(files []File, opts *Options, read []*source) ([]*source, error) {
	parts, err := findParts(ordersKind, files, opts, func(file File) ([]*table.Table, error) {
		options := table.Options{Conventions: opts.Conventions, Subject: joinName}
		for _, s := range read {
			if s.name == file.Name {
				options.NotSheets = append(options.NotSheets, s.table.Sheet)
			}
		}
		return table.ReadSheets(file.Data, opts.sheetsNamedFor(joinName), options)
	})
	if err != nil {
		return nil, err
	}
	for _, part := range parts {
		part.fillMergedCells(&shape{id: noColumn, time: noColumn, wide: true, columns: part.columnUses()})
	}
	var joins []*source
	for len(parts) > 0 {
		var alike, others []*source
		for _, part := range parts {
			if part.checkSameLayout(parts[0]) == nil {
				alike = append(alike, part)
			} else {
				others = append(others, part)
			}
		}
		heads, err := combine(alike)
		if err != nil {
			return nil, err
		}
		joins, parts = append(joins, heads), others
	}
	return joins, nil
}

// joinAll adds the columns of a joined file to the sources that it is meant for.
func joinAll(sources []*source, heads *source) error {
	if len(sources) > 0 && sources[0].seemsSwappedWith(heads) {
		return fmt.Errorf("%s has no quantities, but %s has, so they seem to be swapped; give %[2]s with --%[3]s, "+
			"and %[1]s with --join", sources[0].place(), heads.place(), sources[0].kind.name)
	}
	keys := make([]*joinKey, len(sources))
	var misfits []error
	closest := unrelated
	for i, s := range sources {
		var err error
		keys[i], err = s.chooseKey(heads)
		if _, isMisfit := errors.AsType[*misfitError](err); isMisfit {
			misfits = append(misfits, err)
		} else if err != nil {
			return err
		}
		closest = max(closest, s.relationBy(keys[i]))
	}
	if closest == unrelated {
		return errors.Join(append(misfits, fmt.Errorf("--join %s applies to none of the files given", heads.name))...)
	}
	for i, s := range sources {
		if s.relationBy(keys[i]) == closest {
			if err := s.join(heads, keys[i]); err != nil {
				return err
			}
		}
	}
	return nil
}

// relation says how closely a joined file belongs to a source. It is joined only to the
// closest, because a forecast's customer or a purchase's number may match by chance.
type relation int

const (
	unrelated relation = iota
	relatedByColumn
	relatedByID
	relatedAndNeeded // by id, and the source has no dates of its own
)

func (s *source) relationBy(key *joinKey) relation {
	switch {
	case key == nil:
		return unrelated
	case !key.isID:
		return relatedByColumn
	case s.candidates.hasTime():
		return relatedByID
	}
	return relatedAndNeeded
}

// seemsSwappedWith reports whether the quantities are in the joined file alone.
func (s *source) seemsSwappedWith(heads *source) bool {
	inHeads := findCandidates(s.kind, heads.table.Header, s.opts.Columns)
	return !s.candidates.has("quantity") && inHeads.has("quantity")
}

// join adds the columns of the heads to the source's table. Under a header that both have,
// the line's own cell wins if it is filled.
func (s *source) join(heads *source, key *joinKey) error {
	// from and to pair each column of the heads with the one that it fills.
	var from, to, added []int
	// A head's quantity is that of the whole order, and would count once for each line.
	asLines := source{kind: s.kind, opts: s.opts, table: heads.table}
	asLines.candidates = findCandidates(s.kind, heads.table.Header, s.opts.Columns)
	for column, use := range asLines.columnUses() {
		header := heads.table.Header[column]
		if header == "" || use.counts || slices.Contains(key.headColumns, column) {
			continue
		}
		from = append(from, column)
		if own := s.table.Find(header); len(own) > 0 {
			to = append(to, own[0])
		} else {
			to = append(to, len(s.table.Header)+len(added))
			added = append(added, column)
		}
	}
	wider, headTable := s.table.Widen(heads.table, added)
	cellsByKey, err := heads.indexHeads(headTable, key, from)
	if err != nil {
		return err
	}

	keyHeaders := s.headersOf(key.lineColumns)
	s.table = wider.Edit(func() func(*table.Row) {
		return func(row *table.Row) {
			cells, found := cellsByKey[keyText(row.Cells, key.lineColumns)]
			if !found && row.Err == nil {
				row.Err = faultOfUnknownKey(row.Cells[key.lineColumns[0]], keyHeaders[0], heads)
			}
			for i, cell := range cells {
				if row.Cells[to[i]] == "" {
					row.Cells[to[i]] = cell
				}
			}
		}
	})
	s.noteJoin(heads, key, len(cellsByKey))
	s.matchJoinedColumns(key)
	return nil
}

// faultOfUnknownKey returns the fault of a line whose key no head has.
func faultOfUnknownKey(cell, header string, heads *source) error {
	if cell == header {
		return errHeaderRow
	}
	return &noHeadError{fmt.Sprintf("%s has no row for %s %s", heads.place(), header, table.Quote(cell))}
}

// indexHeads returns some cells of each head by its key. Of several parts, the last wins.
func (s *source) indexHeads(t *table.Table, key *joinKey, columns []int) (map[string][]string, error) {
	cellsByKey := map[string][]string{}
	for row := range t.Rows() {
		if row.Err != nil && !s.opts.SkipInvalid {
			return nil, s.withPlace(&table.Error{Line: row.Line, Cause: causeOf(row.Err)})
		}
		if text := keyText(row.Cells, key.headColumns); text != "" && row.Err == nil {
			cells := make([]string, len(columns))
			for i, column := range columns {
				cells[i] = row.Cells[column]
			}
			cellsByKey[text] = cells
		}
	}
	return cellsByKey, nil
}

// causeOf returns an error's text without its line.
func causeOf(err error) string {
	if tableErr, ok := errors.AsType[*table.Error](err); ok {
		return tableErr.Cause
	}
	return err.Error()
}

func (s *source) noteJoin(heads *source, key *joinKey, count int) {
	note := fmt.Sprintf("joined with %s by %s", heads.place(), table.List(s.headersOf(key.lineColumns)))
	if unused := count - key.usedHeads; key.isID && unused > 0 {
		note += fmt.Sprintf(", where no line was found for %s", format.Count(unused, "row"))
	}
	s.tally.addNote(note)
	for _, note := range heads.allNotes() {
		s.tally.addNote("in " + heads.place() + ": " + note)
	}
}

// matchJoinedColumns matches the headers with the fields again, now that there are more.
// A key such as "parent" is the order's id, though its header alone does not say so.
func (s *source) matchJoinedColumns(key *joinKey) {
	if id := s.kind.idField(); key.isID && !s.hasFlagFor(id) {
		flag := Column{File: s.kind.name, Field: id, Header: s.table.Header[key.lineColumns[0]]}
		s.opts.Columns = append(s.opts.Columns, flag)
	}
	before := s.candidates
	s.candidates = findCandidates(s.kind, s.table.Header, s.opts.Columns)
	if s.unpivoted {
		maps.Copy(s.candidates.columns, before.columns)
	}
}

// keyText returns the key in some cells, or "" if they are empty. One export may pad a
// number with zeros, or add ".0", where the other does not.
func keyText(cells []string, columns []int) string {
	if len(columns) == 1 {
		return withoutPadding(cells[columns[0]])
	}
	parts := make([]string, len(columns))
	for i, column := range columns {
		parts[i] = withoutPadding(cells[column])
	}
	return strings.TrimRight(strings.Join(parts, "\x00"), "\x00")
}

func withoutPadding(cell string) string {
	whole := strings.TrimSuffix(cell, ".0")
	if whole == "" || strings.Trim(whole, "0123456789") != "" {
		return cell
	}
	return cmp.Or(strings.TrimLeft(whole, "0"), "0")
}
