package diff_test

import (
	"testing"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/files/diff"
	"github.com/timefence/timefence/internal/files/records"
)

func labelled(rows ...string) records.Files {
	return records.Files{Orders: csv("order_id,line,date,quantity,customer,priority,due", rows)}
}

func TestCustomersAndPriorities(t *testing.T) {
	first := imported(labelled("A,,2024-06-01,10,Acme,2,2024-09-01"))
	planner := sent("", &events.OrderChanged{OrderID: "A", Priority: new(0)})
	check(t, []comparison{
		{
			name:  "come with a new row",
			file:  labelled("A,,2024-08-01,10,Acme,0"),
			want:  []string{"row 2: place A 10 for Acme at 0 on 2024-08-01"},
			tally: diff.Tally{New: 1},
		},
		{
			name:   "change without touching the line",
			before: []step{first},
			file:   labelled("A,,2024-06-01,10,Brio,3,2024-09-01"),
			want:   []string{"row 2: label A for Brio at 3"},
			tally:  diff.Tally{Changed: 1},
		},
		{
			name:   "change while the order waits",
			before: []step{imported(labelled("A,5,2024-08-01,10,Acme,2"))},
			file:   labelled("A,5,2024-08-01,10,Acme,3"),
			want:   []string{"row 2: label A/5 at 3"},
			tally:  diff.Tally{Changed: 1},
		},
		{
			name:   "change back",
			before: []step{first, imported(labelled("A,,2024-06-01,10,Brio,3"))},
			file:   labelled("A,,2024-06-01,10,Acme,2"),
			want:   []string{"row 2: label A for Acme at 2"},
			tally:  diff.Tally{Changed: 1},
		},
		{
			name:   "blank cells leave a planner's priority",
			before: []step{first, planner},
			file:   labelled("A,,2024-06-01,10,,,2024-09-01"),
			tally:  diff.Tally{Same: 1},
		},
		{
			name:   "so does the priority that was listed before",
			before: []step{first, planner},
			file:   labelled("A,,2024-06-01,10,Acme,2,2024-09-01"),
			tally:  diff.Tally{Same: 1},
		},
		{
			name:   "a newly listed one replaces it",
			before: []step{first, planner},
			file:   labelled("A,,2024-06-01,10,Acme,5"),
			want:   []string{"row 2: label A at 5"},
			tally:  diff.Tally{Changed: 1},
		},
		{
			name:   "a priority for a whole order adds no line",
			before: []step{imported(labelled("A,1,2024-06-01,10", "A,2,2024-06-01,5")), planner},
			file:   labelled("A,1,2024-06-01,10,,0", "A,2,2024-06-01,5,,0"),
			tally:  diff.Tally{Same: 2},
		},
		{
			name: "the line without a name changes alone",
			before: []step{
				imported(labelled("A,,2024-06-01,10,Acme,2", "A,,2024-06-01,5,Acme,2")),
				sent("", &events.OrderChanged{OrderID: "A", Line: "#2", Priority: new(0)}),
			},
			file: labelled("A,,2024-06-01,10,Acme,3", "A,,2024-06-01,5,Acme,2", "A,,2024-06-01,7"),
			want: []string{
				"row 4: place A/#3 7 on 2024-06-01",
				"row 2: label A at 3",
				"row 2: label A/#2 at 0",
				"row 2: label A/#3 at 1",
			},
			tally: diff.Tally{New: 1, Changed: 1, Same: 1},
		},
		{
			name:   "rows that are alike keep their own customers",
			before: []step{imported(labelled(",,2024-06-01,10,Acme", ",,2024-06-01,10,Brio"))},
			file:   labelled(",,2024-06-01,10,Brio", ",,2024-06-01,10,Acme"),
			tally:  diff.Tally{Same: 2},
		},
	})
}
