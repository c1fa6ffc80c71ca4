package table_test

import (
	"fmt"
	"strings"
	"testing"
	"time"
	_ "time/tzdata"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/table"
)

// column returns a table of one column with the given cells.
func column(t *testing.T, cells []string) *table.Table {
	t.Helper()
	tab, err := table.Read([]byte("x\n\"" + strings.Join(cells, "\"\n\"") + "\"\n"))
	if err != nil {
		t.Fatal(err)
	}
	return tab
}

func TestDates(t *testing.T) {
	const notADate = "is not a date; write it like 2024-03-31"
	for _, test := range []struct {
		column string // cells between bars, of which the first is read
		zone   string
		want   string
	}{
		{"2024-02-29", "", "2024-02-29T00:00:00Z"},
		{"2024/3/4", "Europe/Oslo", "2024-03-04T00:00:00+01:00"},
		{"2024-03-31 16:16", "Europe/Oslo", "2024-03-31T16:16:00+02:00"},
		{"2024-03-31T23:30:00.25Z", "Europe/Oslo", "2024-04-01T01:30:00.25+02:00"},
		{"2024-03-31T23:30:00-05:30", "", "2024-04-01T05:00:00Z"},
		{"2024-03-31 10:00:00 +0200", "", "2024-03-31T08:00:00Z"},
		{"2024-03-31 10:00:00+02", "", "2024-03-31T08:00:00Z"},
		{"2018-11-04", "America/Sao_Paulo", "2018-11-04T01:00:00-02:00"},
		{"2018-11-04 00:30", "America/Sao_Paulo", "2018-11-04T01:00:00-02:00"},
		{"2-Jun-06", "", "2006-06-02T00:00:00Z"},
		{"2 JUNE 69", "", "1969-06-02T00:00:00Z"},
		{"Sept 2, 2024", "", "2024-09-02T00:00:00Z"},
		{"8/27/14 12:05 AM", "", "2014-08-27T00:05:00Z"},
		{"8/27/14 1:05:09 pm", "", "2014-08-27T13:05:09Z"},
		{"3/4/14|n/a|8/27/14", "", "2014-03-04T00:00:00Z"},
		{"03.04.2024|27.08.2024", "", "2024-04-03T00:00:00Z"},
		{"03-04-2024|27-08-2024", "", "2024-04-03T00:00:00Z"},
		{"1/1/2024|2/2/2024", "", "2024-01-01T00:00:00Z"},
		{"03/04/2024|2024-08-27|31/02/2024", "", `fatal: line 2: "03/04/2024" could have the day or the month first…`},
		{"8/27/14|27/8/14", "", `fatal: line 3: column "x" has the day first in "27/8/14", but the month first in "8/27/14" on line 2…`},
		{"2023-02-29", "", "is not a day of the calendar"},
		{"13/13/2024", "", "is not a day of the calendar"},
		{"0001-01-01", "", "is not within the years 1000 to 9999"},
		{"9999-12-31T23:00:00-05:00", "", "is not within the years 1000 to 9999"},
		{"24-03-15", "", notADate},
		{"2024-03", "", notADate},
		{"Mar-24", "", notADate},
		{"45382", "", notADate},
		{"3/27/202", "", notADate},
		{"2024-03-31 25:00", "", notADate},
		{"2024-03-31 10:00 CET", "", notADate},
		{"2024-03-31x", "", notADate},
	} {
		t.Run(test.column, func(t *testing.T) {
			location, err := time.LoadLocation(test.zone)
			if err != nil {
				t.Fatal(err)
			}
			cells := strings.Split(test.column, "|")
			instant, day, err := column(t, cells).Dates(0, location).Parse(cells[0])
			if err == nil && day != engine.DateOf(instant) {
				t.Errorf("%v is not on %v", instant, day)
			}
			checkCell(t, cells[0], instant.Format(time.RFC3339Nano), err, test.want)
		})
	}
}

func TestNumbers(t *testing.T) {
	for cells, want := range map[string]string{
		"13.75": "13.75", "-2": "-2", "-0": "0", "+.5": "0.5", "1e+05": "100000", "1000000000000": "1e+12",
		"1.234|2.5":       "1.234",
		"1.234|1,234":     "1.234",
		"1.25|13,75":      "1.25",
		"1.234|13,75":     "may have a thousands mark…",
		"1.234|1.234.567": "may have a thousands mark…",
		"13,75":           "has a comma…",
		"1,234":           "has a comma…",
		"1000000000001":   "is too large; the most is 1,000,000,000,000",
		"-1e999":          "is too large…",
		"NaN":             "is not a number",
		"Inf":             "is not a number",
		"0x1p4":           "is not a number",
		"1_000":           "is not a number",
		"1.2.3":           "is not a number",
		"12 kg":           "is not a number",
	} {
		t.Run(cells, func(t *testing.T) {
			cells := strings.Split(cells, "|")
			value, err := column(t, cells).Numbers(0).Parse(cells[0])
			checkCell(t, cells[0], fmt.Sprint(value), err, want)
		})
	}
}

// checkCell compares a cell's value, or what its error says of it, with want.
func checkCell(t *testing.T, cell, got string, err error, want string) {
	t.Helper()
	if err != nil {
		got = strings.TrimPrefix(outcome(err), fmt.Sprintf("unreadable: %q ", cell))
	}
	if !matches(got, want) {
		t.Errorf("got %s\nwant %s", got, want)
	}
}
