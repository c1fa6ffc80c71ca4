package records_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/timefence/timefence/internal/files/records"
)

func TestStatusesOfOrders(t *testing.T) {
	const codes = "date,qty,status\n2024-03-04,1,Z9\n2024-03-04,2,z9\n2024-03-04,4,Z1\n2024-03-04,8,\n"
	checkReadings(t, describeOpen, map[string]reading{
		"each meaning": {
			in: input{orders: "Datum;Menge;Status\n2024-03-04;1;offen\n2024-03-04;2;Geliefert\n" +
				"2024-03-04;4;Angebot\n2024-03-04;8;storniert\n"},
			want:  "1 of 1; 0 of 2",
			notes: []string{undatedShipment},
		},
		"unknown ones count as open": {
			in:    input{orders: codes},
			want:  "1 of 1; 2 of 2; 4 of 4; 8 of 8",
			notes: []string{`a quantity of 7 counts as open, as its status is not known: "Z9" under "status" (1), `},
		},
		"a flag settles them in any case, and the empty one too": {
			in:    input{orders: codes},
			flags: records.Flags{Statuses: []string{"Z9=finished", "z1=open", "=not firm"}},
			want:  "0 of 1; 0 of 2; 4 of 4",
			notes: []string{undatedShipment},
		},
		"a flag overrules the usual meaning": {
			in:    input{orders: "date,qty,status\n2024-03-04,5,Draft\n"},
			flags: records.Flags{Statuses: []string{"draft=open"}},
			want:  "5 of 5",
		},
		"of several columns, the one that leaves least open wins": {
			in: input{orders: "date,qty,Order Status,Delivery Status,Cancelled\n" +
				"2024-03-04,1,Confirmed,Not Delivered,N\n2024-03-04,2,Confirmed,Fully Delivered,N\n" +
				"2024-03-04,4,Draft,Fully Delivered,N\n2024-03-04,8,Confirmed,Not Delivered,Y\n"},
			want:  "1 of 1; 0 of 2",
			notes: []string{undatedShipment},
		},
		"a named column is the only one": {
			in: input{
				orders:  "date,qty,Status,Phase\n2024-03-04,1,Draft,open\n2024-03-04,2,Open,lost\n",
				columns: []string{"status=Phase"},
			},
			want:  "1 of 1",
			notes: []string{`add --column "status=Phase" --column "status=Status"`},
		},
		"yes and no under a bare header": {
			in:    input{orders: "date,qty,Delivered\n2024-03-04,3,Yes\n2024-03-04,5,No\n"},
			want:  "0 of 3; 5 of 5",
			notes: []string{undatedShipment},
		},
		"a quotation takes nothing off the order that shares its id": {
			in:   input{orders: "order_id,date,qty,status\nA,2024-03-04,5,Open\nA,2024-04-04,2,Quote\n"},
			want: "5 of 5",
		},
		"a line that was closed short": {
			in:    input{orders: "date,qty,Qty Shipped,shipped_date,status\n2024-03-04,10,4,2024-03-09,Closed\n"},
			want:  "0 of 10",
			notes: []string{"though not all has shipped"},
		},
		"a part that was cancelled": {
			in:   input{orders: "date,qty,Qty Cancelled\n2024-03-04,10,3\n2024-03-04,5,\n"},
			want: "7 of 10; 5 of 5",
		},
		"dates of cancellation, of which one is to come": {
			in: input{orders: "date,qty,Cancellation Date\n2024-03-04,1,2024-03-05\n2024-03-04,2,0\n" +
				"2024-03-04,4,2025-03-05\n"},
			want: "2 of 2; 4 of 4",
		},
	})
}

func TestEveryRowCountsUnderOneStatus(t *testing.T) {
	var file strings.Builder
	file.WriteString("date,qty,status\n2024-03-04,1000,Closed\n")
	for i := range 300 {
		fmt.Fprintf(&file, "2024-03-04,1,remark %d\n", i)
	}
	file.WriteString("2024-03-04,7,Cancelled\nTotal,1307,\n")
	byMeaning := map[string]float64{}
	statuses := input{orders: file.String()}.mustRead(t).Reports[0].Statuses
	for _, status := range statuses {
		byMeaning[string(status.Meaning)] += status.Quantity
	}
	equal(t, "quantities", byMeaning, map[string]float64{"finished": 1000, "open": 300, "cancelled": 7})
	equal(t, "entries", len(statuses), 102)
}

func TestMalformedRules(t *testing.T) {
	_, err := records.Flags{Statuses: []string{"Z9=gone"}, Units: []string{"Box=0"}}.Options()
	wantError(t, err, `--status "Z9=gone" is not VALUE=MEANING`)
	wantError(t, err, `--unit "Box=0" is not NAME=FACTOR`)
}

func TestRowsThatContradictThemselvesAreNoted(t *testing.T) {
	checkReadings(t, describeOpen, map[string]reading{
		"an open status beside a ship date": {
			in:    input{orders: "date,qty,shipped_date,status\n2024-03-04,5,2024-04-01,Partially Shipped\n"},
			want:  "0 of 5",
			notes: []string{"an open status, but a ship date"},
		},
		"a finished status beside an open delivery": {
			in:    input{orders: "date,qty,Status,Delivery Status\n2024-03-04,5,Done,Not Delivered\n"},
			want:  "0 of 5",
			notes: []string{`add --status "Done=open"`, undatedShipment},
		},
		"an empty open quantity": {
			in:    input{orders: "date,qty,Open Qty\n2024-03-04,5,5\n2024-03-04,7,\n"},
			want:  "5 of 5; 7 of 7",
			notes: []string{"If an empty cell means 0"},
		},
	})
}
