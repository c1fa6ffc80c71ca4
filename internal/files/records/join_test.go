package records_test

import (
	"testing"

	"github.com/timefence/timefence/internal/files/records"
)

const (
	orderLines  = "order_id,product,qty\nA,fan,5\nA,pump,7\nB,fan,1\n"
	orderHeads  = "order_id,date,Plant,Total Qty\nA,2024-01-05,north,12\nB,2024-01-06,south,1\n"
	joinedLines = "A 2024-01-05 5; A 2024-01-05 7; B 2024-01-06 1"
)

var joinCases = map[string]shapeCase{
	"lines, heads and products": {
		orders: texts(orderLines), joins: texts(orderHeads, "Product,Family\nfan,air\npump,water\n"),
		flags: records.Flags{Where: texts("Plant=north")}, splitBy: "Family",
		want: "air A 2024-01-05 5; water A 2024-01-05 7",
	},
	"No. beside Document No.": {
		orders: texts("Document Type,Document No.,No.,Quantity\nOrder,A,fan,5\nOrder,A,pump,7\nOrder,B,fan,1\n"),
		joins:  texts("Document Type,No.,Order Date\nOrder,A,2024-01-05\nOrder,B,2024-01-06\n"),
		want:   joinedLines, note: `joined with j1 by "Document No."`,
	},
	"name beside parent": {
		orders: texts("name,parent,qty\nx1,A,5\nx2,A,7\nx3,B,1\n"),
		joins:  texts("name,transaction_date\nA,2024-01-05\nB,2024-01-06\n"),
		want:   joinedLines,
	},
	"a number with and without its zeros": {
		orders: texts("MANDT,VBELN,KWMENG\n100,0000005001,5\n"),
		joins:  texts("MANDT,VBELN,AUDAT\n100,5001,20240105\n100,5002,20240106\n"),
		want:   "0000005001 2024-01-05 5", note: "no line was found for 1 row",
	},
	"the line's own cell wins": {
		orders: texts("order_id,due,qty\nA,2024-03-01,5\nA,,7\nTotal,,12\n"),
		joins:  texts("order_id,date,due,qty\nA,2024-01-05,2024-02-01,12\n"),
		want:   "A 2024-01-05 5 2024-03-01; A 2024-01-05 7 2024-02-01",
	},
	"heads are not for the forecast": {
		orders: texts(orderLines), joins: texts(orderHeads), forecast: texts("Plant,period,qty\neast,2024-01,9\n"),
		want: joinedLines + "; 2024-01-01 9",
	},
	"products whose numbers are also those of orders": {
		orders:  texts("order_id,date,Product No.,qty\n1,2024-01-05,2,5\n"),
		joins:   texts("No.,Family\n1,air\n2,water\n"),
		splitBy: "Family", want: "water 1 2024-01-05 5",
	},
	"heads are not for purchases with the same numbers": {
		orders: texts(orderLines), joins: texts(orderHeads),
		purchases: texts("order_id,date,supplier,qty\nA,2024-01-01,north,9\nZ,2024-01-01,north,8\n"),
		want:      joinedLines + "; A north 9; Z north 8",
	},
	"heads in two files": {
		orders: texts(orderLines), joins: texts("order_id,date\nA,2024-01-05\n", "date,order_id\n2024-01-06,B\n"),
		want: joinedLines,
	},
	"a line without a head": {
		orders: texts(orderLines + "C,fan,2\n"), joins: texts(orderHeads),
		err: `line 5: j1 has no row for order_id "C"`,
	},
	"a head twice": {
		orders: texts(orderLines), joins: texts(orderHeads + "A,2024-01-09,north,1\n"),
		err: `j1, line 4: order_id "A" is also on line 2`,
	},
	"swapped files": {
		orders: texts("order_id,date\nA,2024-01-05\n"), joins: texts(orderLines),
		err: "give j1 with --orders, and o1 with --join",
	},
	"nothing in common": {
		orders: texts(orderLines), joins: texts("Ticket,date\nA,2024-01-05\n"),
		err: "--join j1 applies to none of the files given",
	},
	"two keys that differ": {
		orders: texts("a,b,qty\n1,2,5\n"), joins: texts("a,b,date\n1,1,2024-01-05\n2,2,2024-01-06\n"),
		err: `Choose with --column "join=a" or --column "join=b"`,
	},
	"a key of two columns, by flag": {
		orders: texts("a,b,qty\n1,2,5\n"), joins: texts("a,c,When\n1,1,2024-01-05\n1,2,2024-01-06\n"),
		flags: records.Flags{Columns: texts("join=a", "join=b:c", "date=When")},
		want:  "2024-01-06 5",
	},
	"a flag that names no key": {
		orders: texts(orderLines), joins: texts(orderHeads), flags: records.Flags{Columns: texts("join=Ticket")},
		err: `--column "join=Ticket" names no column`,
	},
}

func TestJoins(t *testing.T) { checkShapes(t, joinCases) }

const january = "order_id,line,date,qty\nA,1,2024-01-05,5\nB,1,2024-01-06,1\n"

var partCases = map[string]shapeCase{
	"another order of columns, separator and encoding": {
		orders: texts(january, "QTY;Date;line;order_id\n2;2024-02-01;1;\xc4\n"),
		want:   "A 2024-01-05 5; B 2024-01-06 1; Ä 2024-02-01 2",
	},
	"the same file twice": {
		orders: texts(january, january),
		want:   "A 2024-01-05 5; B 2024-01-06 1", note: "o2 is the same as o1",
	},
	"another layout": {
		orders: texts(january, "order_id,date,qty,due\nC,2024-02-01,1,\n"),
		err:    `o2, line 1: this cannot be read as one table with o1, as it lacks "line" and also has "due"`,
	},
	"an unreadable row": {
		orders: texts(january, "order_id,line,date,qty\nC,1,2024-02-01,x\n"),
		err:    `line 2 of o2: column "qty"`,
	},
	"a fault of the whole table": {
		orders: texts(january, "order_id,line,date,qty\nC,1,01/02/2024,1\n"),
		err:    `o2, line 2: "01/02/2024" is ambiguous`,
	},
	"overlapping exports": {
		orders:  texts(january, "order_id,line,date,qty\nB,1,2024-01-06,7\nA,1,2024-02-01,-1\n"),
		want:    "A 2024-01-05 4; B 2024-01-06 7",
		account: "3 of 4 used; 1 replaced by the same line in a later file or sheet [3]",
		note:    "has the id of 1 row, first line 3 of o2",
	},
	"a file for each product": {
		orders: texts("order_id,product,date,qty\nA,fan,2024-01-05,5\n",
			"order_id,product,date,qty\nA,pump,2024-01-05,5\n"),
		want: "A 2024-01-05 5; A 2024-01-05 5",
	},
	"an overlap that is in doubt": {
		orders: texts("order_id,date,qty\nA,2024-01-05,5\n", "order_id,date,qty\nA,2024-01-05,7\n"),
		err:    `o2, line 2: line 2 of o1 has the same "order_id", but another quantity`,
	},
	"order books in which a due date has moved": {
		orders: texts("order_id,due,qty\nA,2024-01-05,5\n", "order_id,due,qty\nA,2024-02-05,5\n"),
		err:    "This row may replace that one or add to it",
	},
	"an overlap without ids": {
		orders: texts("date,qty\n2024-01-05,5\n", "date,qty\n2024-01-05,5\n2024-01-06,1\n"),
		want:   "2024-01-05 5; 2024-01-05 5; 2024-01-06 1", note: "repeats 1 row, first line 2 of o1",
	},
	"wide tables for two years": {
		forecast: texts("Item,2024-12,Total 2024\nfan,1,1\n", "Item,2025-01,2025-02\nfan,2,3\n"),
		want:     "2024-12-01 1; 2025-01-01 2; 2025-02-01 3",
	},
}

func TestSeveralFiles(t *testing.T) { checkShapes(t, partCases) }

func TestRowsOfSeveralFilesKeepTheirPlaces(t *testing.T) {
	set, err := shapeCase{orders: texts(
		"date,qty,status\n2024-01-05,1,cancelled\n",
		"date,qty,status\n2024-01-06,1,cancelled\n2024-01-07,1,open\n",
	)}.read()
	if err != nil {
		t.Fatal(err)
	}
	report := &set.Reports[0]
	equal(t, "place", report.Place(set.Orders[2].Row), "line 3 of o2")
	report.CountAsUsed(set.Orders[0].Row, true)
	equal(t, "skipped", report.Skipped, []records.Skipped{
		{Reason: "cancelled", Rows: 1, Lines: []int{2}, Places: texts("line 2 of o2"), Readable: true},
	})
}
