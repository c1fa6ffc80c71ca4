package records_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/timefence/timefence/engine"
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

func TestUnitsOfMeasure(t *testing.T) {
	const (
		mixed     = "date,qty,UoM,item\n2024-03-04,2,Box,a\n2024-03-04,7,pcs,b\n2024-03-04,1,EA,b\n"
		converted = "in another unit"
	)
	checkReadings(t, describeOpen, map[string]reading{
		"several are a question": {
			in:       input{orders: mixed},
			question: `has 2 in "Box", 8 in "pcs". To go on, say how many of the plan's units each one is`,
		},
		"a flag converts": {
			in:    input{orders: mixed},
			flags: records.Flags{Units: []string{"boxes=12"}},
			want:  "24 of 24; 7 of 7; 1 of 1",
			notes: []string{converted},
		},
		"each product may have its own": {
			in:   input{orders: mixed, opts: records.Options{SplitBy: "item"}},
			want: "2 of 2; 7 of 7; 1 of 1",
		},
		"they can be added on purpose": {
			in:   input{orders: mixed, columns: []string{"unit="}},
			want: "2 of 2; 7 of 7; 1 of 1",
		},
		"a stock quantity converts what has shipped too": {
			in: input{
				orders: "date,qty,uom,stock_qty,delivered_qty,shipped_date\n2024-03-04,3,Pack,10,1.5,2024-03-05\n",
				opts:   records.Options{Whole: true},
			},
			want:  "5 of 10",
			notes: []string{converted},
		},
		"a quantity that is in stock units is not converted again": {
			in: input{
				orders:  "date,qty,uom,conversion_factor,stock_qty\n2024-03-04,5,Dozen,12,60\n2024-03-04,7,Nos,1,7\n",
				columns: []string{"quantity=stock_qty"},
			},
			want:  "60 of 60; 7 of 7",
			notes: []string{`"qty" is not read`},
		},
		"what is in the warehouse converts nothing": {
			in:    input{orders: "date,qty,Unit,Stock Qty\n2024-03-04,5,pcs,480\n2024-03-04,7,pcs,0\n"},
			want:  "5 of 5; 7 of 7",
			notes: []string{`"Stock Qty" is not read`},
		},
		"a row that lacks its factor": {
			in:       input{orders: "date,qty,uom,conversion_factor\n2024-03-04,5,Box,12\n2024-03-04,2,Pallet,\n"},
			question: `--unit "Pallet=FACTOR"`,
		},
		"a business unit is only noted": {
			in:    input{orders: "date,qty,Unit\n2024-03-04,5,North\n2024-03-04,2,South\n"},
			want:  "5 of 5; 2 of 2",
			notes: []string{"If those are units of measure"},
		},
		"in a forecast": {
			in:       input{forecast: "period,item,qty,uom\n2024-03,a,5,kg\n2024-03,b,2,t\n"},
			question: "different units",
		},
	})
}

func TestScheduleLines(t *testing.T) {
	const (
		header  = "order_id,line,Schedule Line,date,due,Order Quantity,Scheduled Quantity,Qty Shipped,status\n"
		divided = "each counts only for its own part"
	)
	checkReadings(t, describeOpen, map[string]reading{
		"what is not scheduled goes to the last, and the earliest ship first": {
			in: input{orders: header +
				"A,1,2,2024-03-04,2024-06-01,100,30,50,\nA,1,1,2024-03-04,2024-05-01,100,40,50,\n" +
				"A,2,1,2024-03-04,2024-05-01,9,5,0,\n"},
			want:  "50 of 60; 0 of 40; 9 of 9",
			notes: []string{divided, undatedShipment},
		},
		"equal deliveries with quantities of their own": {
			in: input{orders: header +
				"A,1,1,2024-03-04,2024-05-01,50,50,,\nA,1,2,2024-03-04,2024-06-01,50,50,,\n"},
			want: "50 of 50; 50 of 50",
		},
		"a cancelled one leaves the others alone": {
			in: input{orders: header +
				"A,1,1,2024-03-04,2024-05-01,100,70,,\nA,1,2,2024-03-04,2024-06-01,100,30,,deleted\n"},
			want:  "70 of 70",
			notes: []string{divided},
		},
		"two items that have no numbers": {
			in: input{orders: "order_id,Schedule Line,date,qty,Confirmed Qty\n" +
				"A,1,2024-03-04,10,4\nA,2,2024-03-04,10,6\nA,1,2024-03-04,10,1\nA,2,2024-03-04,10,9\n"},
			want:  "4 of 4; 6 of 6; 1 of 1; 9 of 9",
			notes: []string{divided},
		},
		"a repeated quantity alone is a question": {
			in:       input{orders: "order_id,line,Schedule Line,date,qty\nA,1,1,2024-03-04,10\nA,1,2,2024-03-04,10\n"},
			question: `line 2 and line 3 are schedule lines with the same "qty"`,
		},
	})
}

func TestUnreadColumnsThatMayMatter(t *testing.T) {
	checkReadings(t, describeOpen, map[string]reading{
		"a status by its cells": {
			in:    input{orders: "date,qty,ZZ1\n2024-03-04,5,Delivered\n2024-03-04,2,Open\n"},
			want:  "5 of 5; 2 of 2",
			notes: []string{`looks like a status; if it says which rows are open, add --column "status=ZZ1"`},
		},
		"units by their cells": {
			in:    input{orders: "date,qty,ZZ2\n2024-03-04,5,kg\n2024-03-04,2,pcs\n"},
			want:  "5 of 5; 2 of 2",
			notes: []string{`add --column "unit=ZZ2"`},
		},
		"a quantity by its cells": {
			in:    input{orders: "date,qty,ZZ3\n2024-03-04,5,5\n2024-03-04,8,3\n2024-03-04,2,0\n"},
			want:  "5 of 5; 8 of 8; 2 of 2",
			notes: []string{`add --column "shipped_quantity=ZZ3" or --column "open_quantity=ZZ3"`},
		},
		"a quantity by its header": {
			in:    input{orders: "date,qty,Picked Qty\n2024-03-04,5,1\n"},
			want:  "5 of 5",
			notes: []string{`"Picked Qty" is not read`},
		},
		"prices, discounts, places and a single unit do not matter": {
			in: input{orders: "date,qty,Unit Price,Discount,City,State,ZZ2\n" +
				"2024-03-04,5,5,0,Reno,NV,kg\n2024-03-04,8,3,0.1,Waco,TX,KG\n"},
			want: "5 of 5; 8 of 8",
		},
	})
}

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

// describeForecasts writes each forecast as its first day and its quantity.
func describeForecasts(set *records.Set) string {
	var texts []string
	for _, f := range set.Forecasts {
		texts = append(texts, fmt.Sprintf("%s %.4g", f.Period.UTC().Format("01-02"), f.Quantity))
	}
	return strings.Join(texts, "; ")
}

func TestForecastsInLongerPeriodsAreSpread(t *testing.T) {
	by := func(unit engine.Unit, rows string) input {
		return input{forecast: "Week Ending,forecast\n" + rows, opts: records.Options{Unit: unit}}
	}
	const february = "02-01 4; 02-05 7; 02-12 7; 02-19 7; 02-26 4"
	checkReadings(t, describeForecasts, map[string]reading{
		"a month by its name": {in: by(engine.Week, "Feb-24,29\n"), want: february, notes: []string{"by the month"}},
		"months by their last days": {
			in:    by(engine.Week, "2024-02-29,29\n2024-03-31,31\n"),
			want:  february + "; 03-01 3; 03-04 7; 03-11 7; 03-18 7; 03-25 7",
			notes: []string{"by the month"},
		},
		"one month by its first day": {
			in: by(engine.Week, "2024-02-01,29\n"), want: february, notes: []string{"by the month"},
		},
		"a quarter": {
			in:    by(engine.Month, "Q1 2024,91\n"),
			want:  "01-01 31; 02-01 29; 03-01 31",
			notes: []string{"by the quarter"},
		},
		"weeks by their last days": {
			in: by(engine.Day, "2024-03-10,7\n2024-03-17,14\n"),
			want: "03-04 1; 03-05 1; 03-06 1; 03-07 1; 03-08 1; 03-09 1; 03-10 1; " +
				"03-11 2; 03-12 2; 03-13 2; 03-14 2; 03-15 2; 03-16 2; 03-17 2",
			notes: []string{"by the week"},
		},
		"months by their first working days": {
			in:    by(engine.Week, "2024-02-01,29\n2024-03-01,0\n2024-04-02,0\n"),
			want:  february + "; 03-01 0; 03-04 0; 03-11 0; 03-18 0; 03-25 0; 04-01 0; 04-08 0; 04-15 0; 04-22 0; 04-29 0",
			notes: []string{"by the month"},
		},
		"weeks stay weeks": {in: by(engine.Week, "2024-01-01,5\n2024-01-08,6\n"), want: "01-01 5; 01-08 6"},
		"two months a quarter apart stay months": {
			in: by(engine.Month, "2024-01-01,5\n2024-04-01,6\n"), want: "01-01 5; 04-01 6",
		},
	})
}

func TestAlternativesAreNeverSummedUnasked(t *testing.T) {
	const scenarios = "Szenario;Monat;Menge\nA;2024-03;10\nB;2024-03;20\n"
	checkReadings(t, describeForecasts, map[string]reading{
		"by the header": {in: input{forecast: scenarios}, question: `as in --where "Szenario=B"`},
		"by the cells": {
			in:       input{forecast: "Row,2024-03\nBudget,10\nForecast,20\nActuals,5\n"},
			question: `as in --where "Row=Forecast"`,
		},
		"under no header": {
			in:       input{forecast: ",2024-03,2024-04\nForecast,10,10\nClosing stock,20,20\n"},
			question: `as in --where "1=Forecast"`,
		},
		"products that have one version each": {
			in:    input{forecast: "Product,Version,period,quantity\npump,V1,2024-03,7\nvalve,V2,2024-03,9\n"},
			want:  "03-01 16",
			notes: []string{"added up"},
		},
		"one is chosen": {in: input{forecast: scenarios, where: []string{"Szenario=A"}}, want: "03-01 10"},
		"both are chosen": {
			in:    input{forecast: scenarios, where: []string{"Szenario=A", "Szenario=B"}},
			want:  "03-01 30",
			notes: []string{"added up"},
		},
		"those for different periods do not meet": {
			in:   input{forecast: "Version,period,quantity\nActual,2024-02,7\nForecast,2024-03,9\n"},
			want: "02-01 7; 03-01 9",
		},
		"nor do dated versions": {
			in:   input{forecast: "Version,as_of,period,quantity\nv1,2024-01-05,2024-03,7\nv2,2024-02-05,2024-03,9\n"},
			want: "03-01 7; 03-01 9",
		},
		"revisions of an order line": {
			in:       input{orders: "order_id,line,Version,date,qty\nA,1,1,2024-03-04,5\nA,1,2,2024-03-09,6\n"},
			question: `Column "Version" has "1", "2"`,
		},
		"two orders of one day are just two orders": {
			in: input{orders: "Version,date,qty\nv1,2024-03-04,5\nv2,2024-03-04,6\n"},
		},
	})
}

func TestQuantitiesThatMeanSomethingElse(t *testing.T) {
	checkReadings(t, describeOpen, map[string]reading{
		"a backorder is not all that is open": {
			in:    input{orders: "date,qty,Qty Backordered\n2024-03-04,20,0\n2024-03-04,30,5\n"},
			want:  "20 of 20; 30 of 30",
			notes: []string{`"Qty Backordered" is not read`},
		},
		"an open quantity in the base unit is not converted again": {
			in: input{orders: "date,Quantity,UOM,Quantity (Base),Outstanding Qty. (Base)\n" +
				"2024-03-04,5,BOX,60,36\n"},
			want:  "36 of 60",
			notes: []string{"in another unit", undatedShipment},
		},
		"stock units may differ too": {
			in: input{orders: "date,qty,uom,conversion_factor,stock_uom\n" +
				"2024-03-04,5,Box,12,Nos\n2024-03-04,700,Kg,1,Kg\n"},
			question: `column "stock_uom" has 60 in "Nos", 700 in "Kg"`,
		},
		"the open quantity may be the only one": {
			in:   input{orders: "date,Open Qty,Delivered Qty\n2024-03-04,6,4\n"},
			want: "6 of 6",
		},
		"a row for each shipment": {
			in: input{orders: "order_id,line,date,qty,shipped_date,shipped_quantity\n" +
				"A,1,2024-03-04,100,2024-04-01,40\nA,1,2024-03-04,100,2024-05-01,50\n"},
			want:  "0 of 40; 10 of 60",
			notes: []string{"its own part"},
		},
		"equal quantities of two products are no schedule": {
			in: input{orders: "order_id,Product,date,qty,Confirmed Qty\n" +
				"A,pump,2024-03-04,100,100\nA,valve,2024-03-04,100,0\n"},
			want: "100 of 100; 100 of 100",
		},
		"a schedule line whose earlier one has left the export": {
			in:    input{orders: "order_id,line,Schedule Line,date,qty,Confirmed Qty\nA,10,2,2024-03-04,100,60\n"},
			want:  "60 of 60",
			notes: []string{"its own part"},
		},
		"a quotation needs no date": {
			in:   input{orders: "order_id,date,qty,status\nA,2024-03-04,5,Open\nB,,9,Quotation\n"},
			want: "5 of 5",
		},
	})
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
