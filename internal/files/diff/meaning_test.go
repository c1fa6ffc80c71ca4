package diff_test

import (
	"testing"

	"github.com/timefence/timefence/events"
	"github.com/timefence/timefence/internal/files/diff"
	"github.com/timefence/timefence/internal/files/records"
)

func ordersWith(header string, rows ...string) records.Files {
	return records.Files{Orders: csv(header, rows)}
}

func purchasesWith(columns string, rows ...string) records.Files {
	return records.Files{Purchases: csv("purchase_id,supplier,date,quantity,"+columns, rows)}
}

func TestARowWhoseStatusChanges(t *testing.T) {
	open := imported(orders("A,,2024-05-06,10,2024-09-10,Open"))
	closed := orders("A,,2024-05-06,10,2024-09-10,Closed")
	history := orders("A,,2024-05-06,10,2024-09-10,Closed", "B,,2024-10-07,1,,Open")
	check(t, []comparison{
		{
			name:   "ships in the open period, in a plan that follows shipments",
			before: []step{following, open},
			file:   closed,
			want:   []string{"row 2: ship A up to 10 on 2024-06-30"},
			tally:  diff.Tally{Changed: 1, Shipments: 1, UndatedShipments: 1},
		},
		{
			name:   "is open again if a later export says so",
			before: []step{following, open, imported(closed)},
			file:   orders("A,,2024-05-06,10,2024-09-10,Open"),
			want:   []string{"row 2: ship A up to 0 on 2024-06-30"},
			tally:  diff.Tally{Changed: 1, Corrections: 1},
		},
		{
			name:   "leaves the book of a plan that would build it only later",
			before: []step{open},
			file:   closed,
			want:   []string{"row 2: change A to 0 due 2024-09-10"},
			tally:  diff.Tally{Changed: 1, ClosedUnbuilt: 1},
		},
		{
			name:   "stays demand if that plan builds it now",
			before: []step{imported(orders("A,,2024-05-06,10,2024-06-10,Open"))},
			file:   orders("A,,2024-05-06,10,2024-06-10,Closed"),
			want:   []string{"row 2: ship A up to 10 on 2024-06-10"},
			tally:  diff.Tally{Changed: 1, Shipments: 1},
		},
		{
			name:  "is not booked if it is new, and finished already",
			file:  closed,
			want:  []string{"row 2: place A 0 due 2024-09-10 on 2024-05-06"},
			tally: diff.Tally{New: 1, ClosedUnbuilt: 1},
		},
		{
			name:  "unless it has no later due date",
			file:  orders("A,,2024-06-06,10,,Closed"),
			want:  []string{"row 2: place A 10 on 2024-06-06", "row 2: ship A up to 10 on 2024-06-06"},
			tally: diff.Tally{New: 1, Shipments: 1},
		},
		{
			name:   "stays demand as a part of a history that the plan has still to close",
			before: []step{imported(history)},
			file:   history,
			tally:  diff.Tally{Same: 2},
		},
		{
			name: "and is sent as such",
			file: history,
			want: []string{
				"row 2: place A 10 due 2024-09-10 on 2024-05-06", "row 2: ship A up to 10 on 2024-09-10",
				"row 3: place B 1 on 2024-10-07",
			},
			tally: diff.Tally{New: 2, Shipments: 1},
		},
		{
			name:   "is cut to what has shipped if it was closed short",
			before: []step{following, open},
			file:   shipped("A,,2024-05-06,10,2024-06-03,4,2024-09-10,Closed"),
			want:   []string{"row 2: change A to 4 due 2024-09-10", "row 2: ship A up to 4 on 2024-06-03"},
			tally:  diff.Tally{Changed: 1, Shipments: 1},
		},
		{
			name:   "is cancelled at once, though the part that has shipped is due later",
			before: []step{open},
			file:   shipped("A,,2024-05-06,10,,4,2024-09-10,Cancelled"),
			want:   []string{"row 2: ship A up to 4 on 2024-06-30", "row 2: change A to 0 due 2024-09-10"},
			tally:  diff.Tally{Changed: 1, Shipments: 1},
		},
		{
			name:   "is placed once it is firm",
			before: []step{imported(orders("A,,2024-05-06,10,,Quotation"))},
			file:   orders("A,,2024-05-06,10,,Confirmed"),
			want:   []string{"row 2: place A 10 on 2024-05-06"},
			tally:  diff.Tally{New: 1},
		},
	})
}

func TestADateOfCancellation(t *testing.T) {
	const header = "order_id,date,quantity,cancelled_date"
	cancelledInAugust := ordersWith(header, "A,2024-06-04,10,2024-08-02")
	check(t, []comparison{
		{
			name:  "keeps the order on the book until then",
			file:  cancelledInAugust,
			want:  []string{"row 2: place A 10 on 2024-06-04", "row 2: change A to 0 on 2024-08-02"},
			tally: diff.Tally{New: 1},
		},
		{
			name:  "leaves out an order that no close would see",
			file:  ordersWith(header, "A,2024-07-04,10,2024-07-20", "B,2024-02-04,10,2024-05-20"),
			tally: diff.Tally{Cancelled: 2},
		},
		{
			name:   "empties a known line",
			before: []step{imported(ordersWith(header, "A,2024-05-04,10"))},
			file:   ordersWith(header, "A,2024-05-04,10,2024-06-02"),
			want:   []string{"row 2: change A to 0"},
			tally:  diff.Tally{Changed: 1},
		},
		{
			name:   "can be withdrawn",
			before: []step{imported(cancelledInAugust), closed("2024-08")},
			file:   ordersWith(header, "A,2024-06-04,10"),
			want:   []string{"row 2: change A to 10"},
			tally:  diff.Tally{Changed: 1},
		},
	})
}

func TestTheOpeningBookOfAPlanThatSimulates(t *testing.T) {
	partDelivered := shipped("A,,2023-11-06,50,,10,2024-09-10", "B,,2023-11-06,30,,0,2023-12-10")
	check(t, []comparison{
		{
			name: "holds what is left, and what is overdue",
			file: partDelivered,
			want: []string{
				"row 2: place A 40 due 2024-09-10 on 2023-11-06", "row 3: place B 30 due 2024-01-01 on 2023-11-06",
			},
			tally: diff.Tally{New: 2},
		},
		{
			name:   "stays as it is when the rest ships",
			before: []step{imported(partDelivered)},
			file:   shipped("A,,2023-11-06,50,2024-06-03,50,2024-09-10", "B,,2023-11-06,30,2024-06-03,30,2023-12-10"),
			want:   []string{"row 2: ship A up to 40 on 2024-06-03", "row 3: ship B up to 30 on 2024-06-03"},
			tally:  diff.Tally{Changed: 2, Shipments: 2},
		},
		{
			name:   "still lacks what had left when the quantity is lowered",
			before: []step{imported(partDelivered)},
			file:   shipped("A,,2023-11-06,30,,10,2024-09-10"),
			want:   []string{"row 2: change A to 20 due 2024-09-10"},
			tally:  diff.Tally{Changed: 1, Missing: 1},
		},
		{
			name:  "leaves a plain history alone",
			file:  orders("B,,2023-11-06,30,2023-12-10"),
			want:  []string{"row 2: place B 30 due 2023-12-10 on 2023-11-06"},
			tally: diff.Tally{New: 1},
		},
	})
}

func TestABookWithOnlyDueDates(t *testing.T) {
	const header = "order_id,due,quantity"
	check(t, []comparison{
		{
			name:   "moves a line, and adds one in the open period",
			before: []step{imported(ordersWith(header, "A,2024-09-10,5"))},
			file:   ordersWith(header, "A,2024-11-10,5", "B,2024-10-10,7"),
			want:   []string{"row 2: change A to 5 due 2024-11-10", "row 3: place B 7 due 2024-10-10"},
			tally:  diff.Tally{New: 1, Changed: 1},
		},
		{
			name:   "ships in the open period what has left before it is due",
			before: []step{following},
			file:   ordersWith(header+",shipped_quantity", "A,2024-09-10,5,2", "B,2025-09-10,7,7"),
			want: []string{
				"row 2: place A 5 due 2024-09-10", "row 2: ship A up to 2 on 2024-06-30",
				"row 3: place B 7 due 2025-09-10", "row 3: ship B up to 7 on 2024-06-30",
			},
			tally: diff.Tally{New: 2, Shipments: 2},
		},
		{
			name:   "finds the lines of an export that had order dates",
			before: []step{imported(orders("A,,2024-03-04,5,2024-09-10"))},
			file:   ordersWith(header, "A,2024-09-10,5"),
			tally:  diff.Tally{Same: 1},
		},
	})
}

func TestRowsAreFoundWhenMoreOfTheirColumnsAreRead(t *testing.T) {
	check(t, []comparison{
		{
			name:   "ids and due dates",
			before: []step{imported(ordersWith("date,quantity", "2024-05-06,5", "2024-05-06,5"))},
			file:   orders("A,,2024-05-06,5", "B,,2024-05-06,5,2024-09-10", "C,,2024-05-06,5"),
			want:   []string{"row 3: change 2024-05-06_q5/#2 to 5 due 2024-09-10", "row 4: place C 5 on 2024-05-06"},
			tally:  diff.Tally{New: 1, Changed: 1, Same: 1},
		},
		{
			name:   "an id, and then an edit",
			before: []step{imported(orders(",,2024-05-06,5"))},
			file:   orders("A,,2024-05-06,4", "A,,2024-06-03,-1"),
			want:   []string{"row 2: change 2024-05-06_q5 to 4", "row 3: change 2024-05-06_q5 to 3 on 2024-06-03"},
			tally:  diff.Tally{Changed: 2},
		},
		{
			name:   "a status that puts the delivery before the start adds no stock",
			before: []step{imported(purchases("P,Acme,2023-05-06,5,2023-08-01,,,Z9"))},
			file:   purchases("P,Acme,2023-05-06,5,2023-08-01,,,Closed"),
			want:   []string{"row 2: receive P up to 5 on 2023-08-01"},
			tally:  diff.Tally{Changed: 1},
		},
		{
			name:   "nor any production",
			before: []step{following, imported(orders("A,,2023-05-06,5,2023-08-01,Z9"))},
			file:   orders("A,,2023-05-06,5,2023-08-01,Closed"),
			want:   []string{"row 2: ship A up to 5 on 2023-08-01"},
			tally:  diff.Tally{Changed: 1, Shipments: 1},
		},
		{
			name:   "lines",
			before: []step{imported(orders("A,,2024-05-06,5", "A,,2024-05-06,7"))},
			file:   orders("A,20,2024-05-06,7", "A,10,2024-05-06,6"),
			want:   []string{"row 3: change A to 6"},
			tally:  diff.Tally{Changed: 1, Same: 1},
		},
		{
			name:   "a purchase's id",
			before: []step{imported(purchases(",Acme,2024-05-06,5"))},
			file:   purchases("P,Acme,2024-05-06,5", "Q,Acme,2024-05-06,5"),
			want:   []string{"row 3: buy Q 5 from Acme on 2024-05-06"},
			tally:  diff.Tally{New: 1, Same: 1},
		},
		{
			name:   "a purchase's lines",
			before: []step{imported(purchases("P,Acme,2024-05-06,5", "P,Acme,2024-05-06,7"))},
			file:   purchasesWith("line", "P,Acme,2024-05-06,7,20", "P,Acme,2024-05-06,5,10"),
			tally:  diff.Tally{Same: 2},
		},
	})
}

func TestLinesAndReturnsOfPurchases(t *testing.T) {
	const receipts = "received_date,received_quantity,rejected_quantity"
	allReceived := imported(purchasesWith(receipts, "P,Acme,2024-05-06,10,2024-05-20,10"))
	check(t, []comparison{
		{
			name:   "a new line never takes the place of one that the export has dropped",
			before: []step{imported(purchasesWith("line", "P,Acme,2024-05-06,5,1"))},
			file:   purchasesWith("line", "P,Acme,2024-05-06,5,2"),
			want:   []string{"row 2: buy P#2 5 from Acme on 2024-05-06"},
			tally:  diff.Tally{New: 1},
		},
		{
			name:   "a purchase that has finished arrives in the open period",
			before: []step{imported(purchases("P,Acme,2024-05-06,10,2024-09-02,,,Open"))},
			file:   purchases("P,Acme,2024-05-06,10,2024-09-02,,,Received"),
			want:   []string{"row 2: receive P up to 10"},
			tally:  diff.Tally{Changed: 1},
		},
		{
			name:   "even if it was overdue at the start",
			before: []step{imported(purchases("P,Acme,2023-05-06,10,2023-09-02,,,Open"))},
			file:   purchases("P,Acme,2023-05-06,10,2023-09-02,,,Received"),
			want:   []string{"row 2: receive P up to 10"},
			tally:  diff.Tally{Changed: 1},
		},
		{
			name:   "an open status undoes what a finished one had implied",
			before: []step{imported(purchases("P,Acme,2024-05-06,10,,,,Closed"))},
			file:   purchases("P,Acme,2024-05-06,10,,,,Open"),
			want:   []string{"row 2: return 10 of P"},
			tally:  diff.Tally{Changed: 1},
		},
		{
			name:   "but not a receipt that was stated",
			before: []step{allReceived},
			file:   purchases("P,Acme,2024-05-06,10,,,,Open"),
			tally:  diff.Tally{Same: 1},
		},
		{
			name:   "a line that drops out leaves its receipts",
			before: []step{imported(purchases("P,Acme,2024-05-06,9,,,8", "P,Acme,2024-05-06,9,,,0"))},
			file:   purchases("P,Acme,2024-05-06,9,,,2"),
			want:   []string{"row 2: receive P#2 up to 2"},
			tally:  diff.Tally{Changed: 1},
		},
		{
			name:   "and its part",
			before: []step{imported(purchasesWith("part", "P,Acme,2024-05-06,9,bolt", "P,Acme,2024-05-06,9,nut"))},
			file:   purchasesWith("part", "P,Acme,2024-05-06,12,nut"),
			want:   []string{"row 2: change P#2 to 12"},
			tally:  diff.Tally{Changed: 1},
		},
		{
			name: "one that an event has closed is not changed",
			before: []step{
				imported(purchases("P,Acme,2024-05-06,10")), sent("", &events.PurchaseClosed{PurchaseID: "P"}),
			},
			file:  purchases("P,Acme,2024-05-06,10,,,0,Closed"),
			tally: diff.Tally{Same: 1},
		},
		{
			name:   "a return counts on its own date",
			before: []step{allReceived},
			file:   purchasesWith(receipts, "P,Acme,2024-05-06,10,2024-05-20,10", "P,Acme,2024-05-06,10,2024-07-03,-3"),
			want:   []string{"row 3: return 3 of P on 2024-07-03"},
			tally:  diff.Tally{Changed: 1},
		},
		{
			name:   "a later rejection counts at once",
			before: []step{allReceived},
			file:   purchasesWith(receipts, "P,Acme,2024-05-06,10,2024-05-20,10,4"),
			want:   []string{"row 2: change P to 6", "row 2: return 4 of P"},
			tally:  diff.Tally{Changed: 1},
		},
		{
			name:   "so does a running total that has fallen",
			before: []step{imported(purchasesWith(receipts, "P,Acme,2024-05-06,10,,10"))},
			file:   purchasesWith(receipts, "P,Acme,2024-05-06,10,,7"),
			want:   []string{"row 2: return 3 of P"},
			tally:  diff.Tally{Changed: 1},
		},
	})
}
