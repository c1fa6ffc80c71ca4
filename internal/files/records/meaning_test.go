package records_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/timefence/timefence/internal/files/records"
)

// reading is a file, and what it must be taken to mean.
type reading struct {
	in    input
	flags records.Flags
	// want is the file's records, as the test's own function describes them.
	want string
	// notes are parts of the notes, one for each. question is a part of the error, if there must be one.
	notes    []string
	question string
}

func checkReadings(t *testing.T, describe func(*records.Set) string, cases map[string]reading) {
	t.Helper()
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			flags, err := c.flags.Options()
			if err != nil {
				t.Fatal(err)
			}
			c.in.opts.Statuses = flags.Statuses
			c.in.opts.Units = flags.Units
			c.in.opts.Now = time.Date(2024, time.December, 1, 0, 0, 0, 0, time.UTC)
			if c.question != "" {
				_, err := c.in.read()
				wantError(t, err, c.question)
				return
			}
			set := c.in.mustRead(t)
			equal(t, "records", describe(set), c.want)
			checkCounted(t, set.Reports[0])
			notes := set.Reports[0].Layout.Notes
			if len(notes) != len(c.notes) {
				t.Fatalf("the notes are %q, want %q", notes, c.notes)
			}
			for i, part := range c.notes {
				if !strings.Contains(notes[i], part) {
					t.Errorf("note %q lacks %q", notes[i], part)
				}
			}
		})
	}
}

// describeOpen writes each order that is demand as "open of ordered".
func describeOpen(set *records.Set) string {
	var texts []string
	for _, order := range set.Orders {
		if !order.Cancelled {
			texts = append(texts, fmt.Sprint(order.Open(), " of ", order.Quantity))
		}
	}
	return strings.Join(texts, "; ")
}

const undatedShipment = "no ship date"
