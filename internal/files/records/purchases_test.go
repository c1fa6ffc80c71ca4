package records_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/timefence/timefence/internal/files/records"
)

// describePurchases writes each purchase as "kept and open of ordered", with its receipts' days.
func describePurchases(set *records.Set) string {
	var texts []string
	for _, p := range set.Purchases {
		text := fmt.Sprint(p.ReceivedQuantity, " and ", p.Open(), " of ", p.Quantity)
		for _, receipt := range p.Earlier {
			text += fmt.Sprint(", ", receipt.Total, " on ", receipt.Time.Format("01-02"))
		}
		if !p.Received.IsZero() {
			text += ", last on " + p.Received.Format("01-02")
		}
		texts = append(texts, text)
	}
	return strings.Join(texts, "; ")
}

func TestWhatIsOpenOfAPurchase(t *testing.T) {
	const (
		header   = "purchase_id,supplier,date,quantity,"
		receipts = header + "received_date,received_quantity\n"
		undated  = "no date of receipt"
		rejected = "a rejected quantity"
	)
	checkReadings(t, describePurchases, map[string]reading{
		"finished ones arrive when due, or on their own day if that is still to come": {
			in: input{purchases: header + "due,status\n" +
				"A,x,2024-01-04,5,2024-02-01,To Bill\nB,x,2024-03-04,6,2024-06-01,Closed\n" +
				"C,x,2024-03-05,7,2024-06-01,Shipped\nD,x,2024-03-05,8,,RFQ\n"},
			want:  "5 and 0 of 5, last on 02-01; 6 and 0 of 6, last on 03-04; 0 and 7 of 7",
			notes: []string{undated},
		},
		"closed short": {
			in: input{purchases: header + "Qty Received,status\n" +
				"A,x,2024-01-04,10,4,Closed\nB,x,2024-01-04,9,0,Closed\n"},
			want:  "4 and 0 of 10, last on 01-04; 0 and 0 of 9",
			notes: []string{undated},
		},
		"the open quantity limits what is on order": {
			in:    input{purchases: header + "received_date,Received Qty,Open Qty\nA,x,2024-01-04,10,2024-01-09,4,1\n"},
			want:  "4 and 1 of 10, last on 01-09",
			notes: []string{"do not add up"},
		},
		"what is not accepted is rejected": {
			in: input{purchases: header + "received_date,Received Qty,Accepted Qty\n" +
				"A,x,2024-01-04,10,2024-01-09,8,5\n"},
			want:  "5 and 2 of 10, last on 01-09",
			notes: []string{rejected},
		},
		"rejected goods that are to be replaced": {
			in: input{purchases: header + "received_date,Received Qty,Rejected Qty,Open Qty\n" +
				"A,x,2024-01-04,10,2024-01-09,10,3,3\n"},
			want:  "7 and 3 of 10, last on 01-09",
			notes: []string{rejected},
		},
		"a column of returns": {
			in: input{purchases: header + "received_date,Received Qty,Returned Qty\n" +
				"A,x,2024-01-04,10,2024-01-09,10,-4\n"},
			want:  "6 and 4 of 10, last on 01-09",
			notes: []string{"it comes off the received one"},
		},
		"a return that is replaced, in any order of rows": {
			in: input{purchases: receipts +
				"A,x,2024-01-04,10,2024-01-20,3\nA,x,2024-01-04,10,2024-01-15,-3\nA,x,2024-01-04,10,2024-01-09,10\n"},
			want:  "10 and 0 of 10, 10 on 01-09, 7 on 01-15, last on 01-20",
			notes: []string{"one purchase with several receipts"},
		},
		"a return order lowers the quantity": {
			in: input{purchases: receipts +
				"A,x,2024-01-04,10,2024-01-09,10\nA,x,2024-02-02,-2,,\nZ,x,2024-02-02,-1,,\n"},
			want: "8 and 0 of 8, 10 on 01-09, last on 02-02",
		},
		"a received quantity that lacks the returns already": {
			in: input{purchases: header + "received_date,Received Qty,Returned Qty,Open Qty\n" +
				"A,x,2024-01-04,10,2024-01-09,7,3,3\n"},
			want: "7 and 3 of 10, last on 01-09",
		},
		"two equal lines, of which one goes back": {
			in: input{purchases: receipts +
				"A,x,2024-01-04,10,2024-01-09,10\nA,x,2024-01-04,10,2024-01-09,10\nA,x,2024-01-04,10,2024-01-15,-10\n"},
			want: "10 and 0 of 10, last on 01-09; 0 and 10 of 10, 10 on 01-09, last on 01-15",
		},
		"too much of one line": {
			in: input{purchases: header + "line,received_date,received_quantity\n" +
				"A,x,2024-01-04,100,1,2024-01-09,60\nA,x,2024-01-04,100,1,2024-01-11,42\n"},
			want:  "102 and 0 of 100, 60 on 01-09, last on 01-11",
			notes: []string{"several receipts"},
		},
		"rows for different parts are different lines": {
			in: input{purchases: header + "received_date,received_quantity,Part Number\n" +
				"A,x,2024-01-04,10,2024-01-09,5,bolt\nA,x,2024-01-04,10,2024-01-11,5,nut\n"},
			want: "5 and 5 of 10, last on 01-09; 5 and 5 of 10, last on 01-11",
		},
		"a bare header over dates": {
			in:   input{purchases: header + "Received\nA,x,2024-01-04,10,2024-01-09\nB,x,2024-01-04,3,00/00/0000\n"},
			want: "10 and 0 of 10, last on 01-09; 0 and 3 of 3",
		},
		"ways to write no date": {
			in: input{purchases: header + "received_date\nA,x,2024-01-04,1,1753-01-01\nB,x,2024-01-04,2,__.__.____\n" +
				"C,x,2024-01-04,3,FALSE\nD,x,2024-01-04,4,0001-01-01T00:00:00\nE,x,2024-01-04,5,#N/A\n"},
			want: "0 and 1 of 1; 0 and 2 of 2; 0 and 3 of 3; 0 and 4 of 4; 0 and 5 of 5",
		},
	})
}
