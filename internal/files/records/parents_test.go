package records_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/timefence/timefence/internal/files/records"
)

var parentCases = map[string]shapeCase{
	"a cancelled order's later lines are cancelled": {
		orders: texts("ID;Date;Status;Customer;Item Code (Items);Quantity (Items)\n" +
			"A;2024-01-05;Cancelled;Oak;fan;1\n;;;;pump;2\nB;2024-01-06;Open;Elm;fan;3\n;;;;pump;4\n"),
		flags: records.Flags{Columns: texts("order_id=ID")},
		want:  "B 2024-01-06 3; B 2024-01-06 4",
		note:  `fills "ID", "Date", "Status", "Customer", which is carried down to 2 later rows, first on line 3`,
	},
	"a later line that equals a sum": {
		orders: texts("order_id,date,product,qty\nA,2024-01-05,fan,5\n,,pump,7\n,,valve,12\n,,,24\n"),
		want:   "A 2024-01-05 5; A 2024-01-05 7; A 2024-01-05 12", account: "3 of 4 used; 1 " + total + " [5]",
	},
	"the only later line, which equals a sum": {
		orders: texts("order_id,date,product,qty\nA,2024-01-05,fan,5\nB,2024-01-06,fan,7\n,,pump,12\n" +
			"C,2024-01-07,fan,1\n"),
		want: twoOrders + "; B 2024-01-06 12; C 2024-01-07 1",
	},
	"later lines as large as their first": {
		orders: texts("order_id,date,product,qty\nA,2024-01-05,fan,1\n,,pump,1\nB,2024-01-06,fan,2\n,,pump,2\n"),
		want:   "A 2024-01-05 1; A 2024-01-05 1; B 2024-01-06 2; B 2024-01-06 2",
	},
	"later lines with only a quantity": {
		orders: texts("Order Reference,Order Date,Order Lines/Quantity\nA,2024-01-05,5\n,,7\nB,2024-01-06,1\n,,13\n"),
		want:   "A 2024-01-05 5; A 2024-01-05 7; B 2024-01-06 1",
	},
	"a subtotal after each order's lines": {
		orders: texts("order_id,date,product,qty\nA,2024-01-05,fan,5\n,,pump,7\n,,,12\n" +
			"B,2024-01-06,fan,3\n,,,3\n,,,15\n"),
		want: "A 2024-01-05 5; A 2024-01-05 7; B 2024-01-06 3", account: "3 of 6 used; 3 " + total + " [4 6 7]",
	},
	"an order's own row, with its sum": {
		orders: texts("order_id,date,product,qty\nA,2024-01-05,,12\n,,fan,5\n,,pump,7\nB,2024-01-06,,3\n,,fan,3\n"),
		want:   "A 2024-01-05 5; A 2024-01-05 7; B 2024-01-06 3",
	},
	"an order's own row, with no quantity": {
		purchases: texts("PO,date,supplier,part,qty\nP1,2024-01-05,north,,\n,,,bolt,5\n,,,nut,7\n"),
		want:      "P1 north 5; P1 north 7", account: "2 of 3 used; 1 a heading, with no quantity [2]",
	},
	"a filter on the order's cell": {
		orders: texts("order_id,date,Plant,product,qty\nA,2024-01-05,10,fan,5\n,,,pump,7\nB,2024-01-06,20,fan,3\n"),
		flags:  records.Flags{Where: texts("Plant=10")},
		want:   "A 2024-01-05 5; A 2024-01-05 7",
	},
	"a due date that some later line has is the line's": {
		orders: texts("order_id,date,due,product,qty\nA,2024-01-05,2024-02-01,fan,5\n,,,pump,7\n,,2024-03-01,cap,1\n"),
		want:   "A 2024-01-05 5 2024-02-01; A 2024-01-05 7; A 2024-01-05 1 2024-03-01",
	},
	"later lines that repeat the id and the date": {
		orders: texts("Name,Financial Status,Created at,Lineitem quantity,Lineitem name,Cancelled at\n" +
			"#1,paid,2024-01-05,1,fan,\n#1,,2024-01-05,2,pump,\n" +
			"#2,paid,2024-01-06,3,fan,2024-01-06\n#2,,2024-01-06,4,pump,\n"),
		want: "#1 2024-01-05 1; #1 2024-01-05 2",
	},
	"an empty status that is the line's own": {
		orders: texts("order_id,line,date,Line Qty,status\nA,1,2024-01-05,1,Cancelled\n" +
			"A,2,2024-01-05,2,\nB,1,2024-01-06,3,\n"),
		want: "A 2024-01-05 2; B 2024-01-06 3",
	},
	"later lines after the first hundred rows": {
		orders: texts("order_id,date,product,qty\n" + strings.Repeat("A,2024-01-05,cap,1\n", 150) +
			"B,2024-01-06,fan,5\n,,pump,7\n"),
		flags: records.Flags{Where: texts("product=pump")},
		want:  "B 2024-01-06 7",
	},
	"later lines in a file without ids": {
		orders: texts("date,customer,product,qty\n2024-01-05,Oak,fan,1\n2024-01-05,Elm,fan,5\n,,pump,7\n"),
		want:   "2024-01-05 1; 2024-01-05 5; 2024-01-05 7",
	},
	"an order of its own without a date": {
		orders: texts("order_id,date,product,qty\nA,2024-01-05,fan,5\n,,pump,7\nB,,fan,12\n"),
		err:    `line 4: column "date": the cell is empty`,
	},
	"another customer's row without a date": {
		orders: texts("order_id,date,customer,product,qty\nA,2024-01-05,Oak,fan,5\n,,Elm,pump,7\n"),
		err:    `line 3: column "date": the cell is empty`,
	},
	"a missing date in a file without ids": {
		orders: texts("date,product,qty\n2024-01-05,fan,5\n,pump,7\n2024-01-06,fan,1\n"),
		err:    `line 3: column "date": the cell is empty`,
	},

	"a pivot table with each date once": {
		orders: texts("date,product,qty\n2024-01-05,fan,5\n,pump,7\n2024-01-06,fan,1\n,pump,2\nGrand Total,,15\n"),
		want:   "2024-01-05 5; 2024-01-05 7; 2024-01-06 1; 2024-01-06 2",
		note:   `an empty cell under "date" takes the value above it`,
	},
	"a pivot table in outline form": {
		orders:  texts("Family,date,qty\nFans,,6\n,2024-01-05,5\n,2024-01-06,1\nPumps,,7\n,2024-01-05,7\n"),
		splitBy: "Family",
		want:    "Fans 2024-01-05 5; Fans 2024-01-06 1; Pumps 2024-01-05 7",
	},
	"a first column that is just empty": {
		orders: texts("Project,date,qty\nMill,2024-01-05,5\n,2024-01-06,1\n,2024-01-07,2\n"),
		flags:  records.Flags{Where: texts("Project=Mill")},
		want:   "2024-01-05 5",
	},
	"a wide forecast with each product once": {
		forecast: texts("Item,Region,2024-01,2024-02\nfan,north,1,2\n,south,3,4\npump,north,5,6\n,south,7,8\n"),
		splitBy:  "Item",
		want:     "fan 2024-01-01 4; fan 2024-02-01 6; pump 2024-01-01 12; pump 2024-02-01 14",
	},
	"forecasts that are known from the start": {
		forecast: texts("as_of,period,quantity\n2024-01-15,2024-02,1\n,2024-02,2\n"),
		want:     "2024-02-01 1; 2024-02-01 2",
	},
	"each year once": {
		forecast: texts("Year,Month,Forecast\n2024,Nov,1\n,Dec,2\n2025,Jan,3\n"),
		want:     "2024-11-01 1; 2024-12-01 2; 2025-01-01 3",
	},
}

func TestCellsThatAreWrittenOnce(t *testing.T) { checkShapes(t, parentCases) }

func TestALaterLineTakesNoShipment(t *testing.T) {
	set := input{orders: "order_id,date,Shipped Date,product,qty\n" +
		"A,2024-01-05,2024-01-09,fan,5\n,,,pump,7\n"}.mustRead(t)
	equal(t, "shipped", []float64{set.Orders[0].ShippedQuantity, set.Orders[1].ShippedQuantity}, []float64{5, 0})
}

const twoOrders = "A 2024-01-05 5; B 2024-01-06 7"

var groupCases = map[string]shapeCase{
	"counted groups within groups": {
		orders: texts("order_id,date,qty\nOak (3),2024-01-07,13\nfan (2),2024-01-06,12\n" +
			"A,2024-01-05,5\nB,2024-01-06,7\n" +
			"pump (1),2024-01-07,1\nC,2024-01-07,1\n"),
		want: twoOrders + "; C 2024-01-07 1", account: "3 of 6 used; 3 " + total + " [2 3 6]",
	},
	"a product with a number in brackets": {
		orders: texts("product,date,qty\nfan,2024-01-04,9\nKit (2),2024-01-05,2\nfan,2024-01-06,1\nfan,2024-01-07,1\n"),
		want:   "2024-01-04 9; 2024-01-05 2; 2024-01-06 1; 2024-01-07 1",
	},
	"sums above their rows, and one at the end": {
		orders: texts("product,order_id,date,qty\nfan,,,12\nfan,A,2024-01-05,5\nfan,B,2024-01-06,7\n" +
			"pump,,,1\npump,C,2024-01-07,1\n,,,13\n"),
		want: twoOrders + "; C 2024-01-07 1",
	},
	"dated sums below their rows": {
		orders: texts("order_id,date,qty\nC,2024-01-04,1\n,2024-01-04,1\nA,2024-01-05,5\n" +
			"B,2024-01-06,7\n,2024-01-06,12\n"),
		want: "C 2024-01-04 1; " + twoOrders,
	},
	"one dated row that equals a sum": {
		orders: texts("order_id,date,qty\nA,2024-01-05,5\nB,2024-01-06,7\n,2024-01-07,12\n"),
		want:   twoOrders + "; 2024-01-07 12", note: "line 4 has no id",
	},
	"an order that equals a sum": {
		orders: texts("order_id,date,qty\nC,2024-01-04,12\nA,2024-01-05,5\nB,2024-01-06,7\nD,2024-01-07,24\n"),
		want:   "C 2024-01-04 12; " + twoOrders + "; D 2024-01-07 24",
	},
	"stars": {
		orders: texts(";date;order_id;qty\n;2024-01-05;A;5\n*;2024-01-05;;5\n;2024-01-06;B;7\n" +
			"*;2024-01-06;;7\n**;;;12\n"),
		want: twoOrders,
	},
	"totals in other languages": {
		orders: texts("order_id,date,qty\nA,2024-01-05,5\n小計,,4\nSous-total,,4\nB,2024-01-06,7\n" +
			",总计,11\nTotale complessivo,,11\nEindtotaal,,11\n"),
		want: twoOrders,
	},
	"headings and units": {
		orders: texts("order_id,date,qty\n,,[pcs]\nCustomer: Oak\nA,2024-01-05,5\nCustomer:,Elm\nB,2024-01-06,7\n"),
		want:   twoOrders, account: "2 of 5 used; 1 the units of the columns [2]; 2 a heading, with no quantity [3 5]",
	},
	"a row that is cut off": {
		orders: texts("order_id,date,qty\nA,2024-01-05,5\nB"),
		err:    `line 3: column "date": the cell is empty`,
	},
	"sums in a wide table": {
		forecast: texts("Family,Item,2024-01,2024-02\nFans,a,1,2\nFans,b,3,4\nFans,,4,6\n" +
			"Pumps,c,4,6\nPumps,,4,6\n,,8,12\n"),
		want: "2024-01-01 8; 2024-02-01 12",
	},
	"a pivot table in compact form": {
		forecast: texts("Row Labels,2024-01,2024-02\nPumps,4,6\na,1,2\nb,3,4\nFans,5,7\nc,5,7\nGrand Total,9,13\n"),
		want:     "2024-01-01 9; 2024-02-01 13",
	},
	"a product that equals a sum in a wide table": {
		forecast: texts("Item,2024-01,2024-02\na,4,6\nb,1,2\nc,3,4\nGrand Total,8,12\n"),
		want:     "2024-01-01 8; 2024-02-01 12",
	},
	"dated subtotals of single lines": {
		orders: texts("order_id,date,product,qty\nA,2024-01-05,fan,5\nA,2024-01-05,Subtotal,5\n" +
			"B,2024-01-06,fan,7\nB,2024-01-06,Subtotal,7\n"),
		want: twoOrders,
	},
	"a customer called Total, with the quantity of the row above": {
		orders: texts("date,customer,qty\n2024-01-05,Oak,5\n2024-01-06,Total,5\n"),
		want:   "2024-01-05 5; 2024-01-06 5",
	},
	"sums that a filter picks": {
		forecast: texts("Level,Item,2024-01,2024-02\nitem,a,1,2\nitem,b,3,4\nfamily,,4,6\n"),
		flags:    records.Flags{Where: texts("Level=family")},
		want:     "2024-01-01 4; 2024-02-01 6",
	},
	"a list with pages": {
		orders: texts("05.02.2024   List of orders   1\n-------------------------\n|Order|Date      |Qty  |\n" +
			"|-----------------------|\n|A    |2024-01-05|   5 |\n-------------------------\n" +
			"\f05.02.2024   List of orders   2\n-------------------------\n|Order|Date      |Qty  |\n" +
			"|-----------------------|\n|B    |2024-01-06|   7 |\n|*    |          |  12 |\n" +
			"-------------------------\n"),
		want: twoOrders, account: "2 of 4 used; 1 a repeat of the header [9]; 1 " + total + " [12]",
	},
}

func TestGroupsAndTotals(t *testing.T) { checkShapes(t, groupCases) }

// With small quantities, many later lines equal some sum by chance.
func TestSmallQuantitiesAreNeitherLostNorDoubled(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		text, want := "order_id,date,product,qty\n", 0
		hasSubtotals := random.IntN(2) == 0
		for order := range 3 + random.IntN(10) {
			key, sum := fmt.Sprintf("S%d,2024-01-05", order), 0
			for line := range 1 + random.IntN(3) + max(0, 2-order) {
				quantity := 1 + random.IntN(4)/3
				text += fmt.Sprintf("%s,P%d,%d\n", key, line, quantity)
				key, sum = ",", sum+quantity
			}
			if hasSubtotals {
				text += fmt.Sprintf(",,,%d\n", sum)
			}
			want += sum
		}
		set, err := input{orders: text}.read()
		if err != nil {
			t.Fatalf("%v in\n%s", err, text)
		}
		if got := set.Inspect()[0].Quantity; got != float64(want) {
			t.Fatalf("got %v, want %d from\n%s", got, want, text)
		}
	}
}
