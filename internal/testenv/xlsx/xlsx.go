// Package xlsx makes workbooks for tests.
package xlsx

import (
	"fmt"
	"strings"
	"testing"

	"github.com/timefence/timefence/internal/testenv"

	"github.com/xuri/excelize/v2"
)

// Sheet is a name, and rows of strings, numbers and times.
type Sheet struct {
	Name   string
	Rows   [][]any
	Hidden bool
	// Merged are ranges such as "A2:A4".
	Merged     []string
	HiddenRows []int
	// Formulas holds a formula for each of some cells. No value is stored for it.
	Formulas map[string]string
}

// Workbook returns an xlsx file, which counts its days from 1900 or from 1904.
func Workbook(tb testing.TB, from1904 bool, sheets ...Sheet) []byte {
	tb.Helper()
	book := excelize.NewFile()
	defer book.Close()
	testenv.Check(tb, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}))
	testenv.Check(tb, book.SetSheetName("Sheet1", sheets[0].Name))
	for _, sheet := range sheets {
		_, err := book.NewSheet(sheet.Name)
		testenv.Check(tb, err)
		for i := range sheet.Rows {
			testenv.Check(tb, book.SetSheetRow(sheet.Name, fmt.Sprint("A", i+1), &sheet.Rows[i]))
		}
		for _, cells := range sheet.Merged {
			from, to, _ := strings.Cut(cells, ":")
			testenv.Check(tb, book.MergeCell(sheet.Name, from, to))
		}
		for _, row := range sheet.HiddenRows {
			testenv.Check(tb, book.SetRowVisible(sheet.Name, row, false))
		}
		for cell, formula := range sheet.Formulas {
			testenv.Check(tb, book.SetCellFormula(sheet.Name, cell, formula))
		}
		testenv.Check(tb, book.SetSheetVisible(sheet.Name, !sheet.Hidden))
	}
	data, err := book.WriteToBuffer()
	testenv.Check(tb, err)
	return data.Bytes()
}
