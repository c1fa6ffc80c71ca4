package table_test

import (
	"slices"
	"testing"

	"github.com/timefence/timefence/internal/files/table"
	"github.com/timefence/timefence/internal/testenv/xlsx"
)

func TestDamagedWorkbooks(t *testing.T) {
	book := xlsx.Workbook(t, false,
		xlsx.Sheet{Name: "Data", Rows: [][]any{{"date", "x"}, {"one", 1}, {"two", 2}}},
		xlsx.Sheet{Name: "Notes", Rows: [][]any{{"three", 3}}})
	zeroFormula := xlsx.Rewritten(t, book, "sheet1.xml", "<v>2</v></c></row>", "<f>1+1</f><v>0</v></c></row>")
	for name, test := range map[string]struct {
		data []byte
		want string
	}{
		"a bare ampersand": {
			xlsx.Rewritten(t, book, "sheet1.xml", `<c r="B3">`, `<c r="B3">R&D`),
			`fatal: sheet "Data" is damaged in row 3…`,
		},
		"a prefixed sheet that is cut off": {
			withSheet(t, `<x:worksheet xmlns:x="x"><x:sheetData><x:row><x:c><x:v>1</x:v></x:c></x:row>`, 0),
			`fatal: sheet "S" is damaged after row 1 (unexpected EOF)…`,
		},
		"a shared string": {
			xlsx.Rewritten(t, book, "sharedStrings.xml", "two", "t\vwo"),
			`fatal: sheet "Data" is damaged in row 3 (cell A3: its text cannot be read…`,
		},
		"another sheet":          {xlsx.Rewritten(t, book, "sheet2.xml", "<row", "<<row"), "3 two|2"},
		"another sheet's string": {xlsx.Rewritten(t, book, "sharedStrings.xml", "three", "&"), "3 two|2"},
		"what follows the rows": {
			xlsx.Rewritten(t, book, "sheet1.xml", "</sheetData>", "</sheetData><headerFooter>&P"), "3 two|2",
		},
		"a formula that gives 0": {zeroFormula, "3 two|0"},
		"a 0 that is not computed": {
			xlsx.Rewritten(t, zeroFormula, "workbook.xml", "<calcPr", `<calcPr fullCalcOnLoad="1"`), "3 two|\x00B3",
		},
		"the header of the only sheet that fits": {
			xlsx.Rewritten(t, book, "sheet1.xml", "<row", "<<row"),
			`fatal: sheet "Data" is damaged before its first row…`,
		},
	} {
		got := dumpWith(test.data, table.Options{IsHeader: func(cells []string) bool { return cells[0] == "date" }})
		if last := got[len(got)-1]; !matches(last, test.want) {
			t.Errorf("%s: got %q\nwant %q", name, last, test.want)
		}
	}
}

func TestRuledLists(t *testing.T) {
	for name, test := range map[string]struct {
		text string
		want []string
	}{
		"psql": {" a | b\n---+---\n x y | 1\n(1 row)\n", []string{"1 a|b", "3 x y|1"}},
		"mysql": {
			"+---+---+\n| a | b |\n+---+---+\n| x | - |\n+---+---+\n1 row in set (0.00 sec)\n",
			[]string{"2 a|b", "4 x|-"},
		},
		"Markdown":     {"# Orders\n| a | b |\n|:--|--:|\n|   | 1 |\n", []string{"2 a|b", "4 |1"}},
		"box drawing":  {"┌───┬───┐\n│ a │ b │\n├───┼───┤\n│ x │ 1 │\n└───┴───┘\n", []string{"2 a|b", "4 x|1"}},
		"sqlcmd's CSV": {"a,b\n-,---\nx,1\n-,-\n\n(2 rows affected)\n", []string{"1 a|b", "3 x|1", "4 -|-"}},
		"aligned columns": {
			"a     b\n----- -----\né, y      1\nz\ntoo long  2\n\n(3 rows affected)\n",
			[]string{"1 a|b", "3 é, y|1", "4 z|", "5 unreadable: a cell runs over…"},
		},
	} {
		if got := dump(test.text); !slices.EqualFunc(got, test.want, matches) {
			t.Errorf("%s: got %q\nwant %q", name, got, test.want)
		}
	}
}
