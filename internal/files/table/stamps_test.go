package table_test

import (
	"testing"
	"time"

	"github.com/timefence/timefence/internal/files/table"
	"github.com/timefence/timefence/internal/testenv"
)

// The reader keeps the day of the cell before, so the order of these cells matters.
func TestTimeStampsThatShareTheirDay(t *testing.T) {
	file, err := table.Read([]byte("date,x\n2024-03-01,1\n"), table.Options{})
	testenv.Check(t, err)
	dates := file.Dates(0, time.UTC)
	for _, c := range []struct{ cell, want string }{
		{"2024-03-1 08:00:59", "2024-03-01T08:00:59Z"},
		{"2024-03-1T23:59:00", "2024-03-01T23:59:00Z"},
		{"2024-03-12 08:00:00", "2024-03-12T08:00:00Z"},
		{"2024-03-12 23:30:00-02:00", "2024-03-13T01:30:00Z"},
		{"2024-03-12 9:05 PM", "2024-03-12T21:05:00Z"},
		{"2024-03-12 24:00:00", ""},
		{"2024-03-12 08:6x:00", ""},
		{"2024-03-12", "2024-03-12T00:00:00Z"},
	} {
		got := ""
		if moment, err := dates.Parse(c.cell); err == nil {
			got = moment.Time.Format(time.RFC3339)
		}
		if got != c.want {
			t.Errorf("%q gives %q, want %q", c.cell, got, c.want)
		}
	}
}
