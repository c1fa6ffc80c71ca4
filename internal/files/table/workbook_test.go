package table_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/timefence/timefence/internal/files/table"
	"github.com/timefence/timefence/internal/testenv/xlsx"
)

func TestASheetsCells(t *testing.T) {
	noon := time.Date(2024, time.March, 4, 12, 0, 0, 0, time.UTC)
	for _, from1904 := range []bool{false, true} {
		data := xlsx.Workbook(t, from1904, xlsx.Sheet{Name: "S", Rows: [][]any{
			{"Orders"},
			{},
			{"Order\nDate", "stored", "typed", "mixed"},
			{noon, 1.234, "2.345", 1.234},
			{noon, 5, "7", "13,75", "a note"},
			{noon, 1, "1", 2.5},
		}})
		tab, err := table.Read(data, table.Options{})
		if err != nil {
			t.Fatal(err)
		}
		got := []string{tab.Sheet, fmt.Sprint(tab.HeaderLine), tab.Header[0]}
		dates := tab.Dates(0, time.UTC)
		numbers := []*table.Numbers{tab.Numbers(1), tab.Numbers(2), tab.Numbers(3)}
		for row := range tab.Rows() {
			if m, err := dates.Parse(row.Cells[0]); err != nil || row.Err != nil || !m.Time.Equal(noon) {
				t.Errorf("from 1904 %v: line %d has %v (%v, %v)", from1904, row.Line, m.Time, err, row.Err)
			}
			for i, n := range numbers {
				if value, err := n.Parse(row.Cells[i+1]); err != nil {
					got = append(got, err.Error())
				} else {
					got = append(got, fmt.Sprint(value))
				}
			}
		}
		want := []string{
			"S", "3", "Order Date",
			"1.234", `line 4: "2.345" is ambiguous…`, "1.234",
			"5", "7", "13.75",
			"1", "1", "2.5",
		}
		if !slices.EqualFunc(got, want, matches) {
			t.Errorf("got %q\nwant %q", got, want)
		}
	}
}

func TestTheChoiceOfSheet(t *testing.T) {
	sheet := func(name, header string) xlsx.Sheet {
		return xlsx.Sheet{Name: name, Rows: [][]any{{header, "x"}, {name, 1}}, Hidden: name == "Hidden"}
	}
	for _, test := range []struct {
		sheets     []xlsx.Sheet
		flag, want string
	}{
		{
			sheets: []xlsx.Sheet{
				{Name: "Empty"},
				sheet("Notes", "other"),
				sheet("Data", "date"),
				sheet("Hidden", "date"),
			},
			want: "2 Data|1",
		},
		{
			sheets: []xlsx.Sheet{sheet("Forecast", "date"), sheet("Orders", "date")},
			want:   "2 Orders|1",
		},
		{
			sheets: []xlsx.Sheet{sheet("2023", "date"), sheet("2024", "date")},
			want: `fatal: the sheets "2023", "2024" fit equally; choose one with --sheet "orders=2023", ` +
				`or read them all as one table with --sheet "orders=*"`,
		},
		{
			sheets: []xlsx.Sheet{sheet("A", "date"), sheet("Hidden", "date")},
			flag:   "hidden",
			want:   "2 Hidden|1",
		},
		{
			sheets: []xlsx.Sheet{sheet("A", "date")},
			flag:   "B",
			want:   `fatal: --sheet "B" names no sheet; the workbook has "A"`,
		},
		{
			sheets: []xlsx.Sheet{{Name: "Empty"}},
			want:   "fatal: the workbook has no visible sheet with anything in it…",
		},
	} {
		got := dumpWith(xlsx.Workbook(t, false, test.sheets...), table.Options{
			Sheet: test.flag, Subject: "orders", IsHeader: func(cells []string) bool { return cells[0] == "date" },
		})
		if !matches(got[len(got)-1], test.want) {
			t.Errorf("got %q\nwant %q", got, test.want)
		}
	}
}

// withSheet returns a workbook whose only sheet is the given XML. If size is above 0,
// the sheet is empty instead, but the archive says that it unpacks to that size.
func withSheet(tb testing.TB, sheet string, size uint64) []byte {
	tb.Helper()
	data := xlsx.Workbook(tb, false, xlsx.Sheet{Name: "S", Rows: [][]any{{"shared"}}})
	parts, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		tb.Fatal(err)
	}
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for _, part := range parts.File {
		switch {
		case !strings.HasSuffix(part.Name, "sheet1.xml"):
			err = archive.Copy(part)
		case size > 0:
			_, err = archive.CreateRaw(&zip.FileHeader{Name: part.Name, UncompressedSize64: size})
		default:
			err = writePart(archive, part.Name, sheet)
		}
		if err != nil {
			tb.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		tb.Fatal(err)
	}
	return out.Bytes()
}

func writePart(archive *zip.Writer, name, content string) error {
	w, err := archive.Create(name)
	if err != nil {
		return err
	}
	_, err = io.WriteString(w, content)
	return err
}

const (
	sheetStart = `<worksheet><sheetData><row r="1"><c r="A1" t="s"><v>0</v></c></row>`
	sheetEnd   = `</sheetData></worksheet>`
)

func TestBadWorkbooks(t *testing.T) {
	const (
		cutShort = sheetStart + `<row r="2"><c r="A2"><v>1`
		tooWide  = sheetStart + `<row r="2"><c r="XFD2"><v>1</v></c></row>` + sheetEnd
	)
	for want, data := range map[string][]byte{
		"fatal: the workbook unpacks to more than the limit of 512 MiB…": withSheet(t, "", table.MaxUnpacked),
		`fatal: sheet "S" is damaged in row 2 (unexpected EOF)…`:         withSheet(t, cutShort, 0),
		"fatal: the table has more than the limit of 4,000 columns…":     withSheet(t, tooWide, 0),
	} {
		if got := dumpWith(data, table.Options{})[0]; !matches(got, want) {
			t.Errorf("got %s\nwant %s", got, want)
		}
	}
}

func FuzzSheet(f *testing.F) {
	const row = `<row r="3"><c r="B3" t="inlineStr"><is><t>1.234</t></is></c><c t="s"><v>9</v></c></row>`
	f.Add(sheetStart + row + sheetEnd)
	f.Fuzz(func(t *testing.T, sheet string) {
		tab, err := table.Read(withSheet(t, sheet, 0), table.Options{})
		if err != nil {
			return
		}
		for row := range tab.Rows() {
			if len(row.Cells) != len(tab.Header) {
				t.Errorf("line %d has %d cells under %d headers", row.Line, len(row.Cells), len(tab.Header))
			}
		}
	})
}
