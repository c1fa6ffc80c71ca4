package diff_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/files/diff"
	"github.com/timefence/timefence/internal/files/records"
)

func shipped(rows ...string) records.Files {
	const header = "order_id,line,date,quantity,shipped_date,shipped_quantity,due,status"
	return records.Files{Orders: csv(header, rows)}
}

func shipEvent(date string, quantity float64) step {
	return sent(date, &events.OrderShipped{OrderID: "A", Quantity: &quantity})
}

func TestANewerExportShipsTheDifference(t *testing.T) {
	open := imported(shipped("A,,2024-06-01,10"))
	four := imported(shipped("A,,2024-06-01,10,2024-06-05,4"))
	all := imported(shipped("A,,2024-06-01,10,2024-06-10"))
	more := diff.Tally{Changed: 1, Shipments: 1}
	corrected := diff.Tally{Changed: 1, Corrections: 1}
	check(t, []comparison{
		{
			name:   "a new row, shipped in a closed period",
			before: []step{following},
			file:   shipped("A,7,2024-05-01,10,2024-05-10"),
			want:   []string{"row 2: place A/7 10 on 2024-05-01", "row 2: ship A/7 up to 10 on 2024-05-10"},
			tally:  diff.Tally{New: 1, Shipments: 1, LateShipments: 1},
		},
		{
			name:   "more",
			before: []step{four},
			file:   shipped("A,,2024-06-01,10,2024-06-10"),
			want:   []string{"row 2: ship A up to 10 on 2024-06-10"},
			tally:  more,
		},
		{
			name:   "less undoes each shipment on its own day",
			before: []step{four, all},
			file:   shipped("A,,2024-06-01,10,2024-06-05,3"),
			want:   []string{"row 2: ship A up to 4 on 2024-06-10", "row 2: ship A up to 3 on 2024-06-05"},
			tally:  corrected,
		},
		{
			name:   "a date that is blank again",
			before: []step{all},
			file:   shipped("A,,2024-06-01,10"),
			want:   []string{"row 2: ship A up to 0 on 2024-06-10"},
			tally:  corrected,
		},
		{
			name:   "there and back again",
			before: []step{all, open},
			file:   shipped("A,,2024-06-01,10,2024-06-10"),
			want:   []string{"row 2: ship A up to 10 on 2024-06-10"},
			tally:  more,
		},
		{
			name:   "a corrected date moves only the last shipment",
			before: []step{four, all},
			file:   shipped("A,,2024-06-01,10,2024-07-02"),
			want:   []string{"row 2: ship A up to 4 on 2024-06-10", "row 2: ship A up to 10 on 2024-07-02"},
			tally:  corrected,
		},
		{
			name:   "a date before the order's",
			before: []step{open},
			file:   shipped("A,,2024-06-01,10,2024-04-10"),
			want:   []string{"row 2: ship A up to 10 on 2024-06-01"},
			tally:  more,
		},
		{
			name:   "a raised line is raised before it ships",
			before: []step{four},
			file:   shipped("A,,2024-06-01,12,2024-06-10"),
			want:   []string{"row 2: change A to 12", "row 2: ship A up to 12 on 2024-06-10"},
			tally:  more,
		},
		{
			name:   "a lowered line is lowered after its correction",
			before: []step{all},
			file:   shipped("A,,2024-06-01,8,2024-06-10"),
			want:   []string{"row 2: ship A up to 8 on 2024-06-10", "row 2: change A to 8"},
			tally:  corrected,
		},
		{
			name:   "a file without such columns undoes nothing",
			before: []step{all},
			file:   orders("A,,2024-06-01,10"),
			tally:  diff.Tally{Same: 1},
		},
		{
			name:   "a return leaves the shipment alone",
			before: []step{all},
			file:   shipped("A,,2024-06-01,10,2024-06-10", "A,,2024-06-20,-3"),
			want:   []string{"row 3: change A to 7 on 2024-06-20"},
			tally:  diff.Tally{Same: 1, Changed: 1},
		},
		{
			name:   "rows that are alike keep their own shipments",
			before: []step{imported(shipped(",,2024-06-01,10,2024-06-05", ",,2024-06-01,10,2024-06-07"))},
			file:   shipped(",,2024-06-01,10", ",,2024-06-01,10,2024-06-07", ",,2024-06-01,10,2024-06-05"),
			want:   []string{"row 2: place 2024-06-01_q10/#3 10 on 2024-06-01"},
			tally:  diff.Tally{New: 1, Same: 2},
		},
		{
			name:   "a cancelled row keeps what has left",
			before: []step{following, imported(shipped(",,2024-06-01,10"))},
			file:   shipped(",,2024-06-01,10,2024-06-05,4,,cancelled"),
			want: []string{
				"row 2: change 2024-06-01_q10 to 4",
				"row 2: ship 2024-06-01_q10 up to 4 on 2024-06-05",
			},
			tally: more,
		},
		{
			name:  "a cancelled row is no demand where shipments are simulated",
			file:  shipped("A,,2024-06-01,10,2024-06-05,4,,cancelled"),
			tally: diff.Tally{Cancelled: 1},
		},
		{
			name:   "a cancelled row with blank cells undoes nothing",
			before: []step{following, four},
			file:   shipped("A,,2024-06-01,10,,,,cancelled"),
			want:   []string{"row 2: change A to 0"},
			tally:  diff.Tally{Changed: 1},
		},
	})
}

func TestAQuantityWithoutADate(t *testing.T) {
	open := imported(shipped("A,,2024-02-01,10,,0,2024-03-15"))
	check(t, []comparison{
		{
			name:   "has left since the last export",
			before: []step{following, open},
			file:   shipped("A,,2024-02-01,10,,4,2024-03-15"),
			want:   []string{"row 2: ship A up to 4 on 2024-06-30"},
			tally:  diff.Tally{Changed: 1, Shipments: 1, UndatedShipments: 1},
		},
		{
			name:   "may be old if the plan did not follow shipments",
			before: []step{open, following},
			file:   shipped("A,,2024-02-01,10,,4,2024-03-15", "B,,2024-06-03,1"),
			want:   []string{"row 2: ship A up to 4 on 2024-03-15", "row 3: place B 1 on 2024-06-03"},
			tally:  diff.Tally{New: 1, Changed: 1, Shipments: 1, LateShipments: 1},
		},
	})
}

func TestShipmentsThatCameAsEvents(t *testing.T) {
	open := imported(shipped("A,,2024-05-01,10"))
	check(t, []comparison{
		{
			name:   "are not sent again",
			before: []step{open, shipEvent("2024-06-05", 4), shipEvent("2024-06-11", 6)},
			file:   shipped("A,,2024-05-01,10,2024-06-10"),
			tally:  diff.Tally{Same: 1},
		},
		{
			name:   "are not sent again while they wait",
			before: []step{open, shipEvent("2024-07-05", 4), sent("", &events.OrderShipped{OrderID: "A"})},
			file:   shipped("A,,2024-05-01,10,2024-07-10"),
			tally:  diff.Tally{Same: 1},
		},
		{
			name:   "move to the export's period",
			before: []step{open, shipEvent("2024-06-01", 10)},
			file:   shipped("A,,2024-05-01,10,2024-05-31"),
			want:   []string{"row 2: ship A up to 0 on 2024-06-01", "row 2: ship A up to 10 on 2024-05-31"},
			tally:  diff.Tally{Changed: 1, Corrections: 1},
		},
		{
			name:   "outlast blank cells",
			before: []step{open, shipEvent("2024-05-01", 10)},
			file:   shipped("A,,2024-05-01,10"),
			tally:  diff.Tally{Same: 1, KeptShipments: 1},
		},
		{
			name:   "outlast an older export",
			before: []step{open, shipEvent("2024-06-05", 4), shipEvent("2024-06-11", 6)},
			file:   shipped("A,,2024-05-01,10,2024-06-05,4"),
			tally:  diff.Tally{Same: 1, KeptShipments: 1},
		},
		{
			name:   "are corrected by a newer export",
			before: []step{open, shipEvent("2024-06-05", 10)},
			file:   shipped("A,,2024-05-01,10,2024-06-05,4"),
			want:   []string{"row 2: ship A up to 4 on 2024-06-05"},
			tally:  diff.Tally{Changed: 1, Corrections: 1},
		},
	})
}

func TestShipmentsThatWaitAreCorrected(t *testing.T) {
	august := imported(shipped("A,,2024-06-01,10,2024-08-10"))
	corrected := diff.Tally{Changed: 1, Corrections: 1}
	check(t, []comparison{
		{
			name:   "to a later period",
			before: []step{august},
			file:   shipped("A,,2024-06-01,10,2024-09-03"),
			want:   []string{"row 2: ship A up to 0 on 2024-08-10", "row 2: ship A up to 10 on 2024-09-03"},
			tally:  corrected,
		},
		{
			name:   "to less, in an earlier period",
			before: []step{august},
			file:   shipped("A,,2024-06-01,10,2024-07-03,6"),
			want:   []string{"row 2: ship A up to 6 on 2024-07-03", "row 2: ship A up to 6 on 2024-08-10"},
			tally:  corrected,
		},
	})
}

// Whatever exports and events came before, the plan ends with the last export's total,
// and that export sends nothing when it comes again.
func TestAnyRunOfExportsEndsAtTheLast(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 1))
		anyDay := func() string { return day("2024-05-01").AddDate(0, 0, 10*random.IntN(15)).Format(time.DateOnly) }
		p := newPlan(t)
		following(p)
		ordered := []string{"2024-05-05", "2024-07-15"}[seed%2]
		var last records.Files
		total := 0
		for i := range 6 {
			if i > 0 && random.IntN(4) == 0 {
				shipEvent(anyDay(), 1)(p)
			}
			if random.IntN(4) == 0 {
				closed(p.periods.Label(p.open))(p)
			}
			total = 2 * random.IntN(6)
			// The second row shows that the export is newer than every event.
			last = shipped(fmt.Sprintf("A,,%s,10,%s,%d", ordered, anyDay(), total), "B,,2024-12-01,1")
			imported(last)(p)
			if again, _ := p.compare(last); len(again.Items) > 0 {
				t.Fatalf("seed %d: export %d sends %q the second time", seed, i, describeAll(again.Items))
			}
		}
		closed("2024-12")(p)
		got := 0.0
		for _, v := range p.verdicts {
			if v.Order != nil && v.Order.Shipment != nil {
				got += v.Order.Shipment.Quantity
			}
		}
		if got != float64(total) {
			t.Fatalf("seed %d: %v have shipped, want %d", seed, got, total)
		}
	}
}
