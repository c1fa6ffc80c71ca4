package records_test

import (
	"testing"

	"github.com/timefence/timefence/internal/files/records"
)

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
