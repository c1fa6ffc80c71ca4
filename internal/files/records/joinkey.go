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
	possible := s.possibleKeys(heads)
	for _, keys := range possible {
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
	if tried := slices.Concat(possible...); len(tried) > 0 {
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

// maxKeys bounds the keys of one sort that are tried, as each costs a pass over both files.
const maxKeys = 50

// possibleKeys returns three lists of keys, the likeliest first: the columns that may hold an
// order's id in both files, other columns with the same header, and those of products.
// Quantities, dates and statuses are no keys.
func (s *source) possibleKeys(heads *source) [][]*joinKey {
	const byID, byHeader, byProduct = 0, 1, 2
	keys := make([][]*joinKey, 3)
	id := s.kind.idField()
	inHeads := findCandidates(s.kind, heads.table.Header, s.opts.Columns)
	givesDates := inHeads.hasTime() && !s.candidates.hasTime()
	headUses := heads.columnUses()
	for line, use := range s.columnUses() {
		namesParent := id != "" && use.header.NamesParent()
		holdsID := namesParent || (id != "" && use.field == id)
		isValue := use.counts || use.field == "status" || use.field == s.kind.timeField || holdsDates(use.field)
		for head, headUse := range headUses {
			isSame := s.table.Header[line] != "" && strings.EqualFold(s.table.Header[line], heads.table.Header[head])
			// A list of products also has a column such as "No.", whose numbers may be those of orders.
			isOwnID := headUse.namesItself && (namesParent || givesDates)
			isHeadID := isOwnID || slices.Contains(inHeads.columns[id], head)
			var sort int
			switch {
			case holdsID && (isSame || isHeadID):
				sort = byID
			case isSame && !isValue:
				sort = byHeader
			case use.mayBeProduct && (headUse.mayBeProduct || headUse.namesItself):
				sort = byProduct
			default:
				continue
			}
			if len(keys[sort]) < maxKeys {
				key := &joinKey{lineColumns: []int{line}, headColumns: []int{head}, isID: sort == byID}
				keys[sort] = append(keys[sort], key)
			}
		}
	}
	return keys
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
