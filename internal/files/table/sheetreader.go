package table

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// cellSeparator stands between the cells in the text made of a sheet. It is
// ASCII's unit separator.
const cellSeparator = '\x1f'

// sheetReader writes out a sheet as text, in one pass over its XML. It writes the
// values as they are stored, not as they are shown. Each row becomes one line, so
// that a line's number is the row's number in the sheet.
type sheetReader struct {
	book  *workbook
	sheet sheetEntry
	// rowsLeft is how many more rows with cells are wanted.
	rowsLeft int
	// distrustZeros makes a formula's stored 0 count as no value.
	distrustZeros bool

	text    strings.Builder
	lines   int // that text has
	storage storage
	// lastDateLine holds, for each column, the last row in which it shows a date.
	lastDateLine []int
	hiddenLines  []int
	merges       []Merge
	// hasUncomputed is set once a formula lacks its value, hasDistrusted once that is
	// for distrustZeros, and hasComputed once a formula has a value.
	hasUncomputed, hasDistrusted, hasComputed bool

	// The row and the cell that are being read.
	row       int
	inRow     bool
	rowHidden bool
	cells     []string
	cell      sheetCell
	inline    richText
}

// sheetCell is what the XML says of one cell.
type sheetCell struct {
	column               int
	kind, style, value   string
	hasValue, hasFormula bool
}

// errSampled ends the reading of a sheet of which only the first rows are wanted.
var errSampled = errors.New("the wanted rows have been read")

// readSheet reads a sheet up to a number of rows that have cells. If the sheet is
// damaged, the result holds the rows before the damage, and the error names the row.
func (w *workbook) readSheet(sheet sheetEntry, maxRows int) (*sheetReader, error) {
	// Programs that cannot compute store 0 for every formula.
	r := &sheetReader{book: w, sheet: sheet, rowsLeft: maxRows, distrustZeros: w.computesOnLoad}
	err := r.read()
	if r.hasDistrusted && r.hasComputed {
		r = &sheetReader{book: w, sheet: sheet, rowsLeft: maxRows}
		err = r.read()
	}
	return r, err
}

func (r *sheetReader) read() error {
	r.storage = storage{epoch: r.book.epoch, storedAsText: map[string]bool{}}
	err := r.book.parts.walk(r.sheet.part, xmlVisitor{start: r.start, end: r.end})
	if err == nil || errors.Is(err, errSampled) {
		return nil
	}
	if _, overLimit := errors.AsType[*Error](err); overLimit {
		return err
	}
	place := "before its first row"
	if r.inRow {
		place = fmt.Sprintf("in row %d", r.row)
	} else if r.row > 0 {
		place = fmt.Sprintf("after row %d", r.row)
	}
	return fileErrorf("sheet %s is damaged %s (%.100s), so rows may be lost; export it again, as CSV if need be",
		Quote(r.sheet.name), place, err)
}

// scanner returns a scanner at the start of the sheet's text.
func (r *sheetReader) scanner() scanner {
	return scanner{text: r.text.String(), line: 1, separator: cellSeparator, fromSheet: true}
}

func (r *sheetReader) start(name string, a attributes) error {
	switch name {
	case "row":
		return r.startRow(a)
	case "c":
		return r.startCell(a)
	case "f":
		r.cell.hasFormula = true
	case "mergeCell":
		r.addMerge(a.get("ref"))
	case "hyperlinks", "pageMargins", "headerFooter", "conditionalFormatting", "dataValidations":
		// These follow the rows and the merges, so damage from here on does no harm.
		if r.row > 0 && !r.inRow {
			return errSeenEnough
		}
	}
	r.inline.start(name)
	return nil
}

func (r *sheetReader) end(name string, text []byte) error {
	switch name {
	case "v":
		r.cell.value = string(text)
		r.cell.hasValue = true
	case "c":
		return r.endCell()
	case "row":
		return r.endRow()
	}
	r.inline.end(name, text)
	return nil
}

func (r *sheetReader) startRow(a attributes) error {
	if r.inRow {
		return errors.New("the row has no end")
	}
	// A row need not have a number. It then follows the one before.
	number, _ := strconv.Atoi(a.get("r"))
	r.row = max(number, r.row+1)
	r.inRow = true
	r.rowHidden = a.isTrue("hidden")
	r.cells = r.cells[:0]
	r.cell = sheetCell{column: -1}
	if r.row > MaxRows {
		return tooManyError(MaxRows, "row")
	}
	return nil
}

func (r *sheetReader) startCell(a attributes) error {
	if !r.inRow {
		return errors.New("a cell stands outside any row")
	}
	column := r.cell.column + 1
	if name := a.get("r"); name != "" {
		var ok bool
		column, _, ok = parseCellName(name)
		if !ok {
			return fmt.Errorf("%s names no cell", Quote(name))
		}
	}
	r.cell = sheetCell{column: column, kind: a.get("t"), style: a.get("s")}
	return nil
}

func (r *sheetReader) endCell() error {
	column := r.cell.column
	value, err := r.cellValue()
	switch {
	case err != nil:
		return fmt.Errorf("cell %s: %w", cellName(column, r.row), err)
	case value == "":
		return nil
	case column >= MaxColumns:
		return errTooManyColumns
	}
	r.cells = extendTo(r.cells, column)
	r.cells[column] = value
	if r.showsDate() {
		r.lastDateLine = extendTo(r.lastDateLine, column)
		r.lastDateLine[column] = r.row
	}
	return nil
}

// extendTo adds zero values to a slice until it has the given index.
func extendTo[T any](values []T, index int) []T {
	return append(values, make([]T, max(0, index+1-len(values)))...)
}

// cellValue returns the text of the cell that has just ended.
func (r *sheetReader) cellValue() (value string, err error) {
	c := &r.cell
	value = cellText(c.value)
	if inline := r.inline.take(); inline != "" {
		value = inline
	} else if c.kind == "s" && value != "" {
		value, err = r.book.sharedString(value)
	}
	isText := c.kind == "s" || c.kind == "str" || c.kind == "inlineStr"
	if isText {
		r.storage.addText(value)
	}
	if !c.hasFormula {
		return value, err
	}

	isEmptyText := isText && c.hasValue
	distrusted := r.distrustZeros && value == "0"
	if distrusted || (value == "" && !isEmptyText) {
		r.hasUncomputed = true
		r.hasDistrusted = r.hasDistrusted || distrusted
		return uncomputedMark + cellName(c.column, r.row), err
	}
	r.hasComputed = true
	return value, err
}

// showsDate reports whether the cell that has just ended is a date.
func (r *sheetReader) showsDate() bool {
	if r.cell.kind != "" && r.cell.kind != "n" {
		return r.cell.kind == "d"
	}
	c := cursor{r.cell.style}
	style, _ := c.readNumber()
	return style < len(r.book.isDateStyle) && r.book.isDateStyle[style]
}

// endRow adds the row's line to the text, unless that would break a limit.
func (r *sheetReader) endRow() error {
	r.inRow = false
	if len(r.cells) == 0 {
		return nil
	}
	for ; r.lines < r.row-1; r.lines++ {
		r.text.WriteByte('\n')
	}
	for i, cell := range r.cells {
		if i > 0 {
			r.text.WriteByte(cellSeparator)
		}
		r.text.WriteString(cell)
		// Many cells can share one long string, so a small file can give a huge text.
		if r.text.Len() > MaxSize {
			return fileErrorf("sheet %s holds more than the limit of %d MiB of text; %s",
				Quote(r.sheet.name), MaxSize>>20, adviceExportLess)
		}
	}
	r.text.WriteByte('\n')
	r.lines++
	if r.rowHidden {
		r.hiddenLines = append(r.hiddenLines, r.row)
	}
	r.rowsLeft--
	if r.rowsLeft == 0 {
		return errSampled
	}
	return nil
}

// addMerge takes in a range such as A2:A5. One within a row changes no value.
func (r *sheetReader) addMerge(cells string) {
	from, to, _ := strings.Cut(cells, ":")
	column, first, fromOK := parseCellName(from)
	_, last, toOK := parseCellName(to)
	if fromOK && toOK && last > first {
		r.merges = append(r.merges, Merge{Column: column, FirstLine: first, LastLine: last})
	}
}

// parseCellName reads a name such as C3. Columns count from 0, and rows from 1.
func parseCellName(name string) (column, row int, ok bool) {
	const maxLetters = len("XFD")
	letters := strings.TrimRight(name, "0123456789")
	row, _ = strconv.Atoi(name[len(letters):])
	for _, letter := range strings.ToUpper(letters) {
		if letter < 'A' || letter > 'Z' {
			return 0, 0, false
		}
		column = 26*column + int(letter-'A') + 1
	}
	return column - 1, row, letters != "" && len(letters) <= maxLetters
}

// cellName is the reverse of [parseCellName].
func cellName(column, row int) string {
	letters := ""
	for n := column + 1; n > 0; n = (n - 1) / 26 {
		letters = string(rune('A'+(n-1)%26)) + letters
	}
	return letters + strconv.Itoa(row)
}
