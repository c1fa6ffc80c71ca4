package records

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/timefence/timefence/internal/files/table"
	"github.com/timefence/timefence/internal/files/vocabulary"
)

// joinKey is one way to find each line's head.
type joinKey struct {
	lineColumns, headColumns []int
	// isID is set if the key is the id of an order or a purchase.
	isID bool

	// What trying the key has shown. matches counts the lines that found a head, and
	// usedHeads the heads that they found.
	matches, usedHeads int
	// headLines holds the line of each line's head, or 0.
	headLines []int
	// repeated says which heads share a key, if any do.
	repeated error
}

// misfitError says why a joined file is not for a source. It may yet be for another.
type misfitError struct{ error }

// chooseKey returns the key that flags name, or else the one that the headers and the
// cells leave no doubt about.
func (s *source) chooseKey(heads *source) (*joinKey, error) {
	if key := s.keyInFlags(heads); key != nil {
		key.try(s, heads)
		if key.repeated != nil {
			return nil, &misfitError{key.repeated}
		}
		return key, nil
	}
	var repeated error
	byID, byHeader := s.possibleKeys(heads)
	for _, keys := range [][]*joinKey{byID, byHeader} {
		var best []*joinKey
		for _, key := range keys {
			key.try(s, heads)
			switch {
			case key.matches == 0 && len(key.headLines) > 0:
			case key.repeated != nil:
				repeated = cmp.Or(repeated, key.repeated)
			case best == nil || key.matches > best[0].matches:
				best = []*joinKey{key}
			case key.matches == best[0].matches && !slices.Equal(key.headLines, best[0].headLines):
				best = append(best, key)
			}
		}
		switch {
		case len(best) == 1:
			return best[0], nil
		case len(best) > 1:
			return nil, s.headerErrorf("which column leads to the rows of %s? Choose with %s or %s",
				heads.place(), best[0].flag(s, heads), best[1].flag(s, heads))
		case repeated != nil:
			// If the id repeats, another column is unique only by chance.
			return nil, &misfitError{repeated}
		}
	}
	cause := "shares no header with"
	if tried := slices.Concat(byID, byHeader); len(tried) > 0 {
		cause = "has no value under " + table.List(s.headersOf(tried[0].lineColumns)) + " that is also in"
	}
	return nil, &misfitError{s.headerErrorf("the file %s %s, whose headers are %s; name the key with %s",
		cause, heads.place(), table.List(heads.table.Header), Column{Field: joinName, Header: "HEADER:JOINED HEADER"})}
}

// keyInFlags returns the key that is made of every --column join=… whose headers the two
// files have, or nil.
func (s *source) keyInFlags(heads *source) *joinKey {
	var key joinKey
	for _, flag := range s.opts.Columns {
		if flag.Field != joinName || !flag.isForFile(s.kind) {
			continue
		}
		if line, head := flag.joinColumns(s, heads); line != noColumn {
			key.lineColumns = append(key.lineColumns, line)
			key.headColumns = append(key.headColumns, head)
		}
	}
	if key.lineColumns == nil {
		return nil
	}
	header := vocabulary.ParseHeader(s.table.Header[key.lineColumns[0]])
	key.isID = s.kind.idField() != "" && len(key.lineColumns) == 1 && header.NamesParent()
	return &key
}

// joinColumns returns the columns that join=HEADER or join=HEADER:HEADER names in the two
// files. Both are noColumn unless both are found. A header may have a colon of its own.
func (c Column) joinColumns(lines, heads *source) (line, head int) {
	pairs := [][2]string{{c.Header, c.Header}}
	for i := range len(c.Header) {
		if c.Header[i] == ':' {
			pairs = append(pairs, [2]string{c.Header[:i], c.Header[i+1:]})
		}
	}
	for _, pair := range pairs {
		inLines, inHeads := lines.table.Find(pair[0]), heads.table.Find(pair[1])
		if len(inLines) > 0 && len(inHeads) > 0 {
			return inLines[0], inHeads[0]
		}
	}
	return noColumn, noColumn
}

// possibleKeys pairs the columns that may hold an order's id in both files, and then the
// other columns that have the same header. Quantities, dates and statuses are no keys.
func (s *source) possibleKeys(heads *source) (byID, byHeader []*joinKey) {
	id := s.kind.idField()
	headIDs := findCandidates(s.kind, heads.table.Header, s.opts.Columns).columns[id]
	headHeaders := vocabulary.ParseHeaders(heads.table.Header)
	for line, use := range s.columnUses() {
		holdsID := id != "" && (use.field == id || use.header.NamesParent())
		isValue := use.counts || use.field == "status" || use.field == s.kind.timeField || holdsDates(use.field)
		for head, header := range heads.table.Header {
			key := &joinKey{lineColumns: []int{line}, headColumns: []int{head}}
			isSame := header != "" && strings.EqualFold(header, s.table.Header[line])
			isProduct := use.mayBeProduct && headHeaders[head].MayBeProduct()
			if holdsID && (isSame || slices.Contains(headIDs, head) || headHeaders[head].NamesItself()) {
				key.isID = true
				byID = append(byID, key)
			} else if (isSame || isProduct) && !isValue {
				byHeader = append(byHeader, key)
			}
		}
	}
	return byID, byHeader
}

// try looks up each line's head. A head may be there twice only if both rows are the same,
// or if they are in different parts.
func (k *joinKey) try(lines, heads *source) {
	type head struct {
		line  int
		cells string
	}
	byKey := map[string]head{}
	for row := range heads.table.Rows() {
		text := keyText(row.Cells, k.headColumns)
		if text == "" || row.Err != nil || isTotalLabel(text) || isStars(text) {
			continue
		}
		this := head{line: row.Line, cells: strings.Join(row.Cells, "\x00")}
		other, seen := byKey[text]
		thisPart, _ := heads.table.Parts.Locate(this.line)
		otherPart, _ := heads.table.Parts.Locate(other.line)
		if seen && k.repeated == nil && other.cells != this.cells && thisPart == otherPart {
			k.repeated = heads.repeatedKeyError(row, k.headColumns[0], other.line)
		}
		byKey[text] = this
	}
	used := map[int]bool{}
	for row := range lines.table.Rows() {
		found := byKey[keyText(row.Cells, k.lineColumns)]
		k.headLines = append(k.headLines, found.line)
		if found.line > 0 {
			k.matches++
			used[found.line] = true
		}
	}
	k.usedHeads = len(used)
}

// repeatedKeyError returns the error for a head whose key is also on another line.
func (s *source) repeatedKeyError(row *table.Row, column, otherLine int) error {
	return s.withPlace(&table.Error{Line: row.Line, Cause: fmt.Sprintf(
		"%s %s is also on %s, but a joined file must have one row for each. Remove one, name the key with %s "+
			"(once for each of its columns), or swap the files if this one has the lines",
		s.table.Header[column], table.Quote(row.Cells[column]), s.placeOfLine(otherLine),
		Column{Field: joinName, Header: "HEADER"})})
}

// flag returns the flag that chooses a key of one column.
func (k *joinKey) flag(lines, heads *source) Column {
	header := lines.table.Header[k.lineColumns[0]]
	if other := heads.table.Header[k.headColumns[0]]; !strings.EqualFold(header, other) {
		header += ":" + other
	}
	return Column{Field: joinName, Header: header}
}

// checkJoinFlagsApply refuses a --column join=… that names no pair of columns.
func checkJoinFlagsApply(sources, joins []*source, flags []Column) error {
	for _, flag := range flags {
		applies := flag.Field != joinName
		for _, s := range sources {
			for _, heads := range joins {
				line, _ := flag.joinColumns(s, heads)
				applies = applies || (line != noColumn && flag.isForFile(s.kind))
			}
		}
		if !applies {
			return fmt.Errorf("%s names no column that a file shares with a --join file; "+
				"for different headers, write join=HEADER:JOINED HEADER", flag)
		}
	}
	return nil
}
