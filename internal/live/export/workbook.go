package export

import (
	"io"
	"strconv"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"github.com/timefence/timefence/internal/base/fault"
)

// numberFormats holds Excel's format codes, in which "@" means text.
var numberFormats = map[Format]string{
	Label:    "@",
	Sentence: "@",
	Quantity: "#,##0.0#;-#,##0.0#;0",
	Money:    "#,##0",
	Ratio:    "0.000",
	Phrase:   "@",
	Integer:  "0",
	Measure:  "#,##0.0##",
}

// minWidths holds the narrowest that a column may be, in characters.
var minWidths = map[Format]float64{
	Label: 14, Phrase: 26, Sentence: 90, Quantity: 11, Money: 15, Ratio: 11, Integer: 8, Measure: 20,
}

// fillColours holds the backgrounds of highlighted cells.
var fillColours = map[highlight]string{
	frozen:  "E3E7EB", // grey
	raised:  "FBE2C8", // orange
	lowered: "D3E5F7", // blue
}

// workbook is a file that is being written.
type workbook struct {
	file *excelize.File
	// styleIDs holds the styles of cells that have been added to the file so far.
	styleIDs map[cellStyle]int
}

// cellStyle is all that decides how a cell below the header looks.
type cellStyle struct {
	format    Format
	highlight highlight
}

// WriteWorkbook writes the tables as the sheets of an xlsx file. Text is stored as
// text, so none of it can run as a formula. It returns a [fault.TooLarge] error, and
// writes nothing, if a table does not fit on a sheet.
func WriteWorkbook(w io.Writer, tables ...*Table) error {
	book := workbook{file: excelize.NewFile(), styleIDs: map[cellStyle]int{}}
	defer book.file.Close()
	for i, t := range tables {
		if !t.fitsOnSheet() {
			return fault.TooLarge.Errorf("%s has more rows or columns than a workbook can hold; export it as CSV",
				t.Name)
		}
		if err := book.addSheet(i, t.Name); err != nil {
			return err
		}
		if err := book.writeSheet(t); err != nil {
			return err
		}
	}
	return book.file.Write(w)
}

func (t *Table) fitsOnSheet() bool {
	return t.headerRow()+len(t.Rows) <= excelize.TotalRows && len(t.Columns) <= excelize.MaxColumns
}

// headerRow returns the number of the header's row on a sheet, counting from 1.
func (t *Table) headerRow() int {
	if t.Note != "" {
		return 2
	}
	return 1
}

// addSheet makes the sheet at an index. A new file already has one sheet, which
// becomes the first.
func (b workbook) addSheet(index int, name string) error {
	if index == 0 {
		return b.file.SetSheetName(b.file.GetSheetName(0), name)
	}
	_, err := b.file.NewSheet(name)
	return err
}

// writeSheet fills the table's sheet. Excelize's stream writer needs the panes and
// the widths before any row, and then the rows from the top down.
func (b workbook) writeSheet(t *Table) error {
	sheet, err := b.file.NewStreamWriter(t.Name)
	if err != nil {
		return err
	}
	if err := layOutSheet(sheet, t); err != nil {
		return err
	}
	if err := b.writeHeader(sheet, t); err != nil {
		return err
	}
	values := make([]any, len(t.Columns))
	for i, row := range t.Rows {
		for j, cell := range row {
			values[j], err = b.cellValue(cell, t.Columns[j].Format)
			if err != nil {
				return err
			}
		}
		if err := sheet.SetRow(cellName("A", t.headerRow()+1+i), values); err != nil {
			return err
		}
	}
	return sheet.Flush()
}

// layOutSheet keeps the header and the first column in view, and sets the widths.
func layOutSheet(sheet *excelize.StreamWriter, t *Table) error {
	panes := &excelize.Panes{
		Freeze:      true,
		XSplit:      1,
		YSplit:      t.headerRow(),
		TopLeftCell: cellName("B", t.headerRow()+1),
		ActivePane:  "bottomRight",
	}
	if err := sheet.SetPanes(panes); err != nil {
		return err
	}
	for i, column := range t.Columns {
		if err := sheet.SetColWidth(i+1, i+1, column.width()); err != nil {
			return err
		}
	}
	return nil
}

// width returns the width of the column's format, or more if the header needs it.
func (c Column) width() float64 {
	const padding, maxHeaderWidth = 3, 40
	headerWidth := min(utf8.RuneCountInString(c.Key)+padding, maxHeaderWidth)
	return max(minWidths[c.Format], float64(headerWidth))
}

// writeHeader writes the table's note, if it has one, and the header below it.
func (b workbook) writeHeader(sheet *excelize.StreamWriter, t *Table) error {
	headerStyle, err := b.file.NewStyle(&excelize.Style{
		Font:      &excelize.Font{Bold: true, Color: "FFFFFF"},
		Fill:      solidFill("1F3A5F"),
		Alignment: &excelize.Alignment{Horizontal: "center"},
	})
	if err != nil {
		return err
	}
	if t.Note != "" {
		noteStyle, err := b.file.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true, Color: "A33A00"}})
		if err != nil {
			return err
		}
		if err := sheet.SetRow("A1", []any{excelize.Cell{Value: t.Note, StyleID: noteStyle}}); err != nil {
			return err
		}
	}
	header := make([]any, len(t.Columns))
	for i, column := range t.Columns {
		header[i] = excelize.Cell{Value: column.Key, StyleID: headerStyle}
	}
	return sheet.SetRow(cellName("A", t.headerRow()), header)
}

// cellValue returns a cell as the stream writer takes it, which is nil for an empty one.
func (b workbook) cellValue(c Cell, format Format) (any, error) {
	if !c.isNumber && c.text == "" {
		return nil, nil
	}
	id, err := b.styleID(cellStyle{format: format, highlight: c.highlight})
	if err != nil {
		return nil, err
	}
	if c.isNumber {
		return excelize.Cell{Value: c.number, StyleID: id}, nil
	}
	return excelize.Cell{Value: c.text, StyleID: id}, nil
}

// styleID returns a style's id in the file, and adds the style when it is first used.
func (b workbook) styleID(style cellStyle) (int, error) {
	if id, known := b.styleIDs[style]; known {
		return id, nil
	}
	definition := &excelize.Style{CustomNumFmt: new(numberFormats[style.format])}
	if style.highlight != noHighlight {
		definition.Fill = solidFill(fillColours[style.highlight])
		// The font tells raised from lowered where the colours cannot be seen.
		definition.Font = &excelize.Font{Bold: style.highlight == raised, Italic: style.highlight == lowered}
	}
	id, err := b.file.NewStyle(definition)
	if err != nil {
		return 0, err
	}
	b.styleIDs[style] = id
	return id, nil
}

func solidFill(colour string) excelize.Fill {
	return excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{colour}}
}

// cellName returns a name such as B2.
func cellName(column string, row int) string { return column + strconv.Itoa(row) }
