package records_test

import (
	"testing"
	"time"

	"github.com/timefence/timefence/internal/files/records"
	"github.com/timefence/timefence/internal/testenv/xlsx"
)

func TestWorkbooks(t *testing.T) {
	book := func(sheets ...xlsx.Sheet) []string { return texts(string(xlsx.Workbook(t, false, sheets...))) }
	jan := func(day int) time.Time { return time.Date(2024, time.January, day, 0, 0, 0, 0, time.UTC) }
	header := []any{"order_id", "date", "qty", "product"}
	first := xlsx.Sheet{Name: "East", Rows: [][]any{header, {"A", jan(5), 5, "fan"}}}
	second := xlsx.Sheet{Name: "West", Rows: [][]any{header, {"B", jan(6), 7, "fan"}}}
	notes := xlsx.Sheet{Name: "Notes", Rows: [][]any{{"by", "Sales"}, {"for", "Planning"}}}
	withFormulas := func(formulas map[string]string) []string {
		rows := [][]any{header, {"A", jan(5), 5, "fan"}, {"B", jan(6), 7}, {"Total"}}
		return book(xlsx.Sheet{Name: "S", Rows: rows, Formulas: formulas})
	}
	linesAndHeads := book(
		xlsx.Sheet{Name: "Heads", Rows: [][]any{{"order_id", "date"}, {"A", jan(5)}, {"B", jan(6)}}},
		xlsx.Sheet{Name: "Lines", Rows: [][]any{{"order_id", "qty"}, {"A", 5}, {"B", 7}}})

	checkShapes(t, map[string]shapeCase{
		"dates under an unknown header": {
			orders: book(xlsx.Sheet{Name: "S", Rows: [][]any{{"Stamp A", "qty"}, {jan(5), 5}}}),
			err:    `Dates are under "Stamp A"`,
		},
		"dates only in another sheet": {
			orders: book(notes, first), flags: records.Flags{Sheets: texts("Notes")},
			err: "the sheet has no dates",
		},
		"merged cells": {
			orders: book(xlsx.Sheet{Name: "S", Merged: texts("A2:A4", "B2:B4", "C3:C4"), Rows: [][]any{
				header, {"A", jan(5), 5, "fan"}, {nil, nil, 7, "pump"}, {nil, nil, nil, "its manual"},
			}}),
			want:    "A 2024-01-05 5; A 2024-01-05 7",
			account: "2 of 3 used; 1 its quantity is a merged cell, which counts in its first row [4]",
		},
		"merged years and products": {
			forecast: book(xlsx.Sheet{Name: "S", Merged: texts("A1:A2", "B1:C1", "A3:A4", "B3:B4"), Rows: [][]any{
				{"Item", 2024}, {nil, "Nov", "Dec"}, {"fan", 1}, {nil, nil, 2},
			}}),
			splitBy: "Item", want: "fan 2024-11-01 1; fan 2024-12-01 2",
		},
		"hidden rows": {
			orders: book(xlsx.Sheet{Name: "S", HiddenRows: []int{3}, Rows: append(first.Rows, second.Rows[1])}),
			want:   twoOrders, note: "hides 1 row, first on line 3",
		},
		"a quantity with no stored value": {
			orders: book(xlsx.Sheet{Name: "S", Formulas: map[string]string{"C2": "1+1"}, Rows: [][]any{
				header, {"A", jan(5)},
			}}),
			err: "line 2: cell C2 has a formula with no stored value",
		},
		"a total and an unread cell with no stored value": {
			orders: withFormulas(map[string]string{"C4": "SUM(C2:C3)", "C5": "C4", "D3": "D2"}),
			want:   twoOrders, note: "no value is stored for 1 formula, first in cell D3",
		},
		"a filtered cell with no stored value": {
			orders: withFormulas(map[string]string{"D3": "D2"}), flags: records.Flags{Where: texts("product=fan")},
			err: "cell D3 has a formula",
		},
		"all sheets that fit": {
			orders: book(first, notes, second), flags: records.Flags{Sheets: texts("*")}, want: twoOrders,
		},
		"named sheets": {
			orders: book(second, first), flags: records.Flags{Sheets: texts("east", "west")}, want: twoOrders,
		},
		"two date systems and a text file": {
			orders: append(book(first), string(xlsx.Workbook(t, true, second)),
				"order_id,date,qty,product\nC,45298,1,\n"),
			want: twoOrders + "; C 2024-01-07 1",
		},
		"a sheet of heads": {
			orders: linesAndHeads, joins: linesAndHeads, flags: records.Flags{Sheets: texts("join=Heads")},
			want: twoOrders,
		},
	})
}
