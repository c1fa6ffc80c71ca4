package table_test

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/timefence/timefence/internal/table"
)

// outcome writes an error so that a test sees whether it ends the file.
func outcome(err error) string {
	if _, fatal := errors.AsType[*table.Error](err); fatal {
		return "fatal: " + err.Error()
	}
	return "unreadable: " + err.Error()
}

// dump writes the header and each row as "line cell|cell".
func dump(text string) []string {
	t, err := table.Read([]byte(text))
	if err != nil {
		return []string{outcome(err)}
	}
	lines := []string{fmt.Sprint(t.HeaderLine, " ", strings.Join(t.Header, "|"))}
	for row := range t.Rows() {
		if row.Err != nil {
			lines = append(lines, fmt.Sprint(row.Line, " ", outcome(row.Err)))
		} else {
			lines = append(lines, fmt.Sprint(row.Line, " ", strings.Join(row.Cells, "|")))
		}
	}
	return lines
}

// matches compares texts, where a final … in want stands for any ending.
func matches(got, want string) bool {
	prefix, open := strings.CutSuffix(want, "…")
	return got == want || open && strings.HasPrefix(got, prefix)
}

var files = []struct {
	name, text string
	want       []string
}{
	{"LF", "a,b\n1,2\n3,4\n", []string{"1 a|b", "2 1|2", "3 3|4"}},
	{"CRLF and BOM", "\ufeff\"a\",b\r\n1,2\r\n3,4", []string{"1 a|b", "2 1|2", "3 3|4"}},
	{"bare CR", "a,b\r1,2\r3,4\r", []string{"1 a|b", "2 1|2", "3 3|4"}},
	{"blank lines", "\n a , b \n\n , \r\n1,2\n\n", []string{"2 a|b", "5 1|2"}},
	{"quotes", "a,b\n\"1,\"\"x\"\"\", \"2\" \n12\" pipe,\"\"", []string{"1 a|b", `2 1,"x"|2`, `3 12" pipe|`}},
	{"line ends in a cell", "a,b\n\"1\r\n2\r3\",4\n5,6", []string{"1 a|b", "2 1\r\n2\r3|4", "5 5|6"}},
	{"short row", "a,b,c\n1,2,3\n4", []string{"1 a|b|c", "2 1|2|3", "3 4||"}},
	{"unquoted comma", "a,b\n13,75,\n1,2", []string{"1 a|b", "2 unreadable: the row has 3 cells but the header has 2…", "3 1|2"}},
	{"text after a quote", "a,b\n\"1\"x,2\n3,4", []string{"1 a|b", "2 unreadable: a cell goes on…", "3 3|4"}},
	{"open quote", "a,b\n1,\"2\n3,4\n", []string{"1 a|b", "2 fatal: line 2: a quote opens…"}},
	{"open quote before another", "a,b\n1,\"2\n3,4\n5,\"6\"\n", []string{"1 a|b", "2 fatal: line 2: a quote opens…"}},
	{"bad header", "\"a\"x,b\n", []string{"fatal: line 1: a cell goes on…"}},
	{"empty", "\ufeff\n", []string{"fatal: line 1: the file is empty…"}},
	{"UTF-16", "\xff\xfea\x00", []string{"fatal: line 1: the file is UTF-16…"}},
	{"UTF-16 without a BOM", "a\x00,\x00", []string{"fatal: line 1: the file holds a zero byte…"}},
	{"Windows-1252", "a\r\n\ufffd\r\nC\xf4te", []string{"fatal: line 3: the file is not UTF-8…"}},
	{"xlsx", "PK\x03\x04", []string{"fatal: line 1: the file is an Excel workbook…"}},
	{"semicolons", "\"a,b,c\";\"d\"\n", []string{"fatal: line 1: the file's cells are separated by semicolons…"}},
	{"tabs", "a\tb\n", []string{"fatal: line 1: the file's cells are separated by tabs…"}},
	{"semicolons in a header", "\"a;b;c\",d\n", []string{"1 a;b;c|d"}},
}

func TestRead(t *testing.T) {
	for _, test := range files {
		t.Run(test.name, func(t *testing.T) {
			if got := dump(test.text); !slices.EqualFunc(got, test.want, matches) {
				t.Errorf("got %q\nwant %q", got, test.want)
			}
		})
	}
}

// FuzzRows holds the scanner to encoding/csv on the files that both accept.
func FuzzRows(f *testing.F) {
	for _, file := range files {
		f.Add(file.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got := dump(text)
		reader := csv.NewReader(strings.NewReader(text))
		var want []string
		for {
			cells, err := reader.Read()
			if errors.Is(err, io.EOF) {
				break
			}
			if err != nil {
				return
			}
			for i := range cells {
				cells[i] = strings.TrimSpace(cells[i])
			}
			if line, _ := reader.FieldPos(0); strings.Join(cells, "") != "" {
				want = append(want, fmt.Sprint(line, " ", strings.Join(cells, "|")))
			}
		}
		if strings.ContainsAny(text, "\r\ufeff") || strings.HasPrefix(got[0], "fatal") {
			return
		}
		if !slices.Equal(got, want) {
			t.Errorf("got %q\nwant %q", got, want)
		}
	})
}
