// Package xlsx makes workbooks for tests.
package xlsx

import (
	"fmt"
	"testing"

	"github.com/xuri/excelize/v2"
)

// Sheet is a name, and rows of strings, numbers and times.
type Sheet struct {
	Name   string
	Rows   [][]any
	Hidden bool
}

// Workbook returns an xlsx file, which counts its days from 1900 or from 1904.
func Workbook(tb testing.TB, from1904 bool, sheets ...Sheet) []byte {
	tb.Helper()
	check := func(err error) {
		tb.Helper()
		if err != nil {
			tb.Fatal(err)
		}
	}
	book := excelize.NewFile()
	defer book.Close()
	check(book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}))
	check(book.SetSheetName("Sheet1", sheets[0].Name))
	for _, sheet := range sheets {
		_, err := book.NewSheet(sheet.Name)
		check(err)
		for i := range sheet.Rows {
			check(book.SetSheetRow(sheet.Name, fmt.Sprint("A", i+1), &sheet.Rows[i]))
		}
		check(book.SetSheetVisible(sheet.Name, !sheet.Hidden))
	}
	data, err := book.WriteToBuffer()
	check(err)
	return data.Bytes()
}
