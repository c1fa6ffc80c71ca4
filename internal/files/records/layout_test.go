package records_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/timefence/timefence/internal/files/records"
)

// describeOrders writes each order that is not cancelled as "group id date quantity due".
// It leaves out the parts that are empty.
func describeOrders(set *records.Set) string {
	var orders []string
	for _, o := range set.Orders {
		if o.Cancelled {
			continue
		}
		parts := strings.Fields(fmt.Sprintln(o.Group, o.ID, o.Time.Format("2006-01-02"), o.Quantity, o.Due))
		orders = append(orders, strings.Join(parts, " "))
	}
	return strings.Join(orders, "; ")
}

const total = "a total of other rows"

var layouts = map[string]struct {
	in              input
	orders, account string
}{
	"usual names": {
		in: input{
			orders: "Order No.;Invoice Date;ORDER_DATE;Qty (pcs);Requested Delivery;Delivery Date\n" +
				"A;2024-02-01;2024-01-05;13,75;2024-03-01;2024-04-01\n",
		},
		orders:  "A 2024-01-05 13.75 2024-03-01",
		account: "1 of 1 used",
	},
	"a field turned off": {
		in:      input{orders: "date,qty,Delivery Date\n2024-01-05,1,2024-04-01\n", columns: []string{"due="}},
		orders:  "2024-01-05 1",
		account: "1 of 1 used",
	},
	"a flagged column has no other use": {
		in:      input{orders: "Delivery Date,qty\n2024-01-05,1\n", columns: []string{"date=Delivery Date"}},
		orders:  "2024-01-05 1",
		account: "1 of 1 used",
	},
	"no due date": {
		in:      input{orders: "date,qty,due\n2024-01-05,1,NULL\n"},
		orders:  "2024-01-05 1",
		account: "1 of 1 used",
	},
	"titles, a repeated header and totals": {
		in: input{
			orders: "Date,2024-06-01\n" +
				"Plant,North\n" +
				"\n" +
				"date,qty\n" +
				"2024-01-05,1\n" +
				"2024-01-06,2\n" +
				"January total,3\n" +
				"date,qty\n" +
				"2024-02-01,4\n" +
				",7\n",
		},
		orders:  "2024-01-05 1; 2024-01-06 2; 2024-02-01 4",
		account: "3 of 6 used; 2 " + total + " [7 10]; 1 a repeat of the header [8]",
	},
	"a customer called Total": {
		in:      input{orders: "date,customer,qty\n2024-01-05,Acme,1\n2024-01-06,Total,2\n2024-01-31,Total,3\n"},
		orders:  "2024-01-05 1; 2024-01-06 2",
		account: "2 of 3 used; 1 " + total + " [4]",
	},
	"identical rows": {
		in:      input{orders: "date,qty\n2024-01-05,1\n2024-01-05,1\n"},
		orders:  "2024-01-05 1; 2024-01-05 1",
		account: "2 of 2 used",
	},
	"a foreign code page where it does not matter": {
		in:      input{orders: "date,qty,name\n2024-01-05,1,\xc4\xee\xed\n"},
		orders:  "2024-01-05 1",
		account: "1 of 1 used",
	},
	"year and month": {
		in:      input{orders: "Year,Month,Make,Qty\n2024,1,Total,3\n2024,1,a,3\n24,Feb,a,2\nTotal,,,5\n"},
		orders:  "2024-01-01 3; 2024-02-01 2",
		account: "2 of 4 used; 2 " + total + " [2 5]",
	},
	"year, month and day": {
		in:      input{orders: "day,month,year,qty\n4,3,2024,1\n"},
		orders:  "2024-03-04 1",
		account: "1 of 1 used",
	},
	"year and week": {
		in:      input{orders: "Jahr;KW;Menge\n2025;1;1\n"},
		orders:  "2024-12-30 1",
		account: "1 of 1 used",
	},
	"a whole date and its parts": {
		in:      input{orders: "Order Date,Year,Month,qty\n2024-03-04,2024,3,1\n"},
		orders:  "2024-03-04 1",
		account: "1 of 1 used",
	},
	"a month that has its year": {
		in:      input{orders: "Year,Month,qty\n2024,Mar-24,1\n"},
		orders:  "2024-03-01 1",
		account: "1 of 1 used",
	},
	"parts by flag": {
		in:      input{orders: "FY,Per,qty\n2024,3,1\n", columns: []string{"year=FY", "month=Per"}},
		orders:  "2024-03-01 1",
		account: "1 of 1 used",
	},
	"a column for each period": {
		in: input{
			orders: "Sales\nItem,Jan-24,Feb-24,Total\npump,1,2,3\nfan,-,4,4\nTotal,1,6,7\n",
			opts:   records.Options{SplitBy: "item"},
		},
		orders:  "pump 2024-01-01 1; pump 2024-02-01 2; fan 2024-02-01 4",
		account: "3 of 5 used; 2 " + total + " [5]",
	},
	"a row for each year": {
		in:      input{orders: "Year,Jan,Feb\n2023,,1\n2024,2,3\n"},
		orders:  "2023-02-01 1; 2024-01-01 2; 2024-02-01 3",
		account: "3 of 3 used",
	},
	"a column for each due date": {
		in:      input{orders: "date,2024-03,2024-04\n2024-01-05,1,2\n"},
		orders:  "2024-01-05 1 2024-03-01; 2024-01-05 2 2024-04-01",
		account: "2 of 2 used",
	},
	"a column for each product": {
		in:      input{orders: "Month,Pump,Fan,Total\n2024-01,1,2,3\n2024-02,,4,4\n"},
		orders:  "2024-01-01 1; 2024-01-01 2; 2024-02-01 4",
		account: "3 of 3 used",
	},
	"products beside a status": {
		in:      input{orders: "Month,Status,Pump,Fan\n2024-01,Open,1,2\n2024-02,Void,3,4\n"},
		orders:  "2024-01-01 1; 2024-01-01 2",
		account: "2 of 4 used; 2 cancelled [3]",
	},
	"products to split": {
		in:      input{orders: "Year,Month,Pump,Fan,Note\n2024,1,1,2,x\n", opts: records.Options{SplitBy: "Model"}},
		orders:  "Pump 2024-01-01 1; Fan 2024-01-01 2",
		account: "2 of 2 used",
	},
	"one of the products": {
		in:      input{orders: "Month,Pump,Fan\n2024-01,1,2\n", where: []string{"Model=Fan"}},
		orders:  "2024-01-01 2",
		account: "1 of 2 used; 1 filtered",
	},

	"negative rows": {
		in: input{
			orders: "order_id,date,qty\n" +
				"A,2024-02-01,-4\n" +
				"A,2024-01-05,10\n" +
				"B,2024-02-01,-1\n" +
				",2024-02-01,-1\n" +
				"C,2024-01-05,2\n" +
				"C,2024-01-06,-5\n",
		},
		orders:  "A 2024-01-05 6; C 2024-01-05 0",
		account: "4 of 6 used; 2 a negative quantity, such as a return, that reduces no known order [4 5]",
	},
	"a negative row finds its due date": {
		in: input{
			orders: "order_id,date,qty,due\n" +
				"A,2024-01-05,5,2024-03-01\n" +
				"A,2024-01-05,5,2024-04-01\n" +
				"A,2024-01-09,-2,2024-03-01\n",
		},
		orders:  "A 2024-01-05 3 2024-03-01; A 2024-01-05 5 2024-04-01",
		account: "3 of 3 used",
	},
	"a cancelled line, and later cancellations": {
		in: input{
			orders: "order_id,date,qty,status\n" +
				"A,2024-01-05,10,\n" +
				"A,2024-01-05,5,Cancelled\n" +
				"A,2024-02-01,3,void\n" +
				"B,2024-01-05,4,\n" +
				"B,2024-02-01,,storniert\n",
		},
		orders:  "A 2024-01-05 7; B 2024-01-05 0",
		account: "4 of 5 used; 1 cancelled [3]",
	},
	"a cancelled row names its line": {
		in: input{
			orders: "order_id,line,date,qty,Cancelled\n" +
				"A,1,2024-01-05,10,N\n" +
				"A,2,2024-01-05,5,N\n" +
				"A,2,2024-01-05,5,Y\n" +
				"A,3,2024-02-01,1,Y\n",
		},
		orders:  "A 2024-01-05 10; A 2024-01-05 0",
		account: "3 of 4 used; 1 cancelled [5]",
	},
}

func TestLayouts(t *testing.T) {
	for name, test := range layouts {
		t.Run(name, func(t *testing.T) {
			set := test.in.mustRead(t)
			equal(t, "orders", describeOrders(set), test.orders)
			equal(t, "account", accounts(set)[0], test.account)
		})
	}
}

func TestTheReportSaysHowAFileWasRead(t *testing.T) {
	const file = "Auftr\xe4ge\nDatum;Menge;Kunde;due;Werk\n13.01.2024;1.200,5;M\xfcller;45382;Ulm\n"
	set := input{orders: file}.mustRead(t)
	equal(t, "layout", set.Reports[0].Layout, records.Layout{
		Encoding:        "Windows-1252",
		EncodingGuessed: true,
		Separator:       "semicolon",
		HeaderLine:      2,
		Unused:          []string{"Werk"},
		Columns: []records.ChosenColumn{
			{Field: "date", Header: "Datum", Guessed: true, Format: "day/month/year"},
			{Field: "quantity", Header: "Menge", Guessed: true, Format: "numbers with a decimal comma"},
			{Field: "due", Header: "due", Format: "Excel dates from 1900"},
			{Field: "customer", Header: "Kunde", Guessed: true},
		},
	})
}

func TestForecastsOfProductsAddUpAndRepeatsDoNot(t *testing.T) {
	set := input{forecast: "Item,2024-01,2024-02\npump,1,2\nfan,10,20\nfan,30,\n"}.mustRead(t)
	equal(t, "forecasts", set.Forecasts, []records.Forecast{
		{Row: 2, Period: day(2024, 1, 1), Quantity: 31},
		{Row: 2, Period: day(2024, 2, 1), Quantity: 22},
	})
	equal(t, "account", accounts(set), []string{"4 of 5 used; 1 replaced by a later row for the same period [3]"})
	equal(t, "notes", len(set.Reports[0].Layout.Notes), 2)
}

func TestVersionsAsAWaterfall(t *testing.T) {
	for text, want := range map[string]string{
		"Version,Jan-24,Feb-24\nDec-23,1,2\nJan-24,,3\n":   "2023-12 2024-01 1; 2023-12 2024-02 2; 2024-01 2024-02 3; ",
		"period,2023-12-15,2024-01-15\n2024-W09,1,2\n":     "2023-12-15 2024-W09 1; 2024-01-15 2024-W09 2; ",
		"version,1,2\n202412,5,6\n202413,7,\nTotal,12,6\n": "202412 1 5; 202412 2 6; 202413 1 7; ",
	} {
		files := records.Files{Versions: []records.File{{Name: "v.csv", Data: []byte(text)}}}
		var got strings.Builder
		for _, p := range read(t, files, records.Options{}).Versions {
			fmt.Fprintf(&got, "%s %s %v; ", p.Version, p.Period, p.Quantity)
		}
		equal(t, text, got.String(), want)
	}
}

func TestSplitKeepsReductionsWithTheirOrders(t *testing.T) {
	set := input{
		orders: "item,order_id,date,qty\nfan,A,2024-01-05,9\npump,A,2024-01-05,5\npump,A,2024-02-05,-2\n",
		opts:   records.Options{SplitBy: "item"},
	}.mustRead(t)
	pump := set.Split()[1].Set
	equal(t, "orders", describeOrders(pump), "pump A 2024-01-05 3")
	equal(t, "reductions", pump.Reductions, []records.Reduction{
		{Row: 4, Group: "pump", ID: "A", Time: day(2024, 2, 5).UTC(), Quantity: 2, Order: 0},
	})
}
