package records_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/files/records"
)

// input is the text of each file, and flags as a user gives them.
type input struct {
	orders, forecast, purchases string
	columns, where              []string
	opts                        records.Options
}

func (in input) read() (*records.Set, error) {
	for _, flag := range in.columns {
		column, err := records.ParseColumn(flag)
		if err != nil {
			return nil, err
		}
		in.opts.Columns = append(in.opts.Columns, column)
	}
	for _, flag := range in.where {
		filter, err := records.ParseFilter(flag)
		if err != nil {
			return nil, err
		}
		in.opts.Where = append(in.opts.Where, filter)
	}
	file := func(name, text string) []records.File {
		if text == "" {
			return nil
		}
		return []records.File{{Name: name, Data: []byte(text)}}
	}
	return records.Read(records.Files{
		Orders: file("o.csv", in.orders), Forecast: file("f.csv", in.forecast), Purchases: file("p.csv", in.purchases),
	}, in.opts)
}

func (in input) mustRead(t *testing.T) *records.Set {
	t.Helper()
	set, err := in.read()
	if err != nil {
		t.Fatal(err)
	}
	return set
}

// accounts writes what became of each file's rows.
func accounts(set *records.Set) (lines []string) {
	for _, r := range set.Reports {
		line := fmt.Sprintf("%d of %d used", r.Used, r.Rows)
		if r.Filtered > 0 {
			line += fmt.Sprintf("; %d filtered", r.Filtered)
		}
		for _, skipped := range r.Skipped {
			line += fmt.Sprintf("; %d %s %v", skipped.Rows, skipped.Reason, skipped.Lines)
		}
		lines = append(lines, line)
	}
	return lines
}

func TestReadsEachKind(t *testing.T) {
	zone := time.FixedZone("east", 2*60*60)
	march := func(day, hour int) time.Time { return time.Date(2024, 3, day, hour, 0, 0, 0, zone) }
	set := input{
		orders: " Order_ID ,LINE,Date,Due,Quantity,Status\n" +
			"A,10,2024-03-05,2024-04-01,2.5,open\n" +
			"A,20,2024-03-01T23:00:00Z,,0,CANCELED\n" +
			"\n" +
			",,2024-03-05,,1,Cancelled\n",
		forecast: "period,quantity,as_of\n2024-W10,5,\n13-Mar-24,6,2024-03-01\n",
		purchases: "purchase_id,date,supplier,quantity,due,received_date,received_quantity\n" +
			"P1,2024-03-01,north,9,2024-03-20,,0\n" +
			"P2,2024-03-01,north,9,,2024-03-08,4\n" +
			"P3,2024-03-01 10:00,south,9,,2024-03-01,\n",
		opts: records.Options{Location: zone, Unit: engine.Week, Suppliers: []string{"north", "south"}},
	}.mustRead(t)

	equal(t, "orders", set.Orders, []records.Order{
		{Row: 2, ID: "A", Line: "10", Time: march(5, 0), Due: day(2024, 4, 1), Quantity: 2.5, ListedOpen: true},
		{Row: 3, ID: "A", Line: "20", Time: march(2, 1), Cancelled: true},
		{Row: 5, Time: march(5, 0), Quantity: 1, Cancelled: true},
	})
	equal(t, "forecasts", set.Forecasts, []records.Forecast{
		{Row: 2, Period: day(2024, 3, 4), Quantity: 5},
		{Row: 3, Period: day(2024, 3, 13), Quantity: 6, AsOf: march(1, 0)},
	})
	equal(t, "purchases", set.Purchases, []records.Purchase{
		{
			Row: 2, ID: "P1", Supplier: "north", Time: march(1, 0), Quantity: 9,
			Due: day(2024, 3, 20), StatesQuantity: true,
		},
		{
			Row: 3, ID: "P2", Supplier: "north", Time: march(1, 0), Quantity: 9,
			Received: march(8, 0), ReceivedQuantity: 4, StatesQuantity: true,
		},
		{
			Row: 4, ID: "P3", Supplier: "south", Time: march(1, 10), Quantity: 9,
			Received: march(1, 10), ReceivedQuantity: 9,
		},
	})
	equal(t, "reports", accounts(set), []string{"1 of 3 used; 2 cancelled [3 5]", "2 of 2 used", "3 of 3 used"})
}

func TestFlagsAcrossFiles(t *testing.T) {
	set := input{
		orders: "Day,Qty,Item,Site\n2024-01-01,1,a,x\n2024-01-01,2,b,x\nnever,3,c,x\n2024-01-01,4,a,y\n",
		// The forecast has neither Qty nor Item.
		forecast:  "period,quantity\n2024-01,5\n",
		purchases: "Day,supplier,Qty,Packs,Item\n2024-01-01,north,60,6,b\n2024-01-01,north,70,7,c\n",
		columns:   []string{"purchases.quantity=Packs", "Date = day", "quantity=Qty"},
		where:     []string{"item=a", "Item=b", "Site=x"},
	}.mustRead(t)

	equal(t, "reports", accounts(set), []string{"2 of 4 used; 2 filtered", "1 of 1 used", "1 of 2 used; 1 filtered"})
	equal(t, "quantities",
		[]float64{set.Orders[0].Quantity, set.Orders[1].Quantity, set.Forecasts[0].Quantity, set.Purchases[0].Quantity},
		[]float64{1, 2, 5, 6})
}

func TestSkippedRowsAreGrouped(t *testing.T) {
	orders := "date,quantity\n2024-01-01,1\n" + strings.Repeat("2024-01-01,\n", 7)
	for i := range 100 {
		orders += fmt.Sprintf("2024-01-01,x%d\n", i)
	}
	skipped := input{orders: orders, opts: records.Options{SkipInvalid: true}}.mustRead(t).Reports[0].Skipped
	equal(t, "groups", len(skipped), 11)
	equal(t, "first", skipped[0], records.Skipped{
		Reason: `column "quantity": the cell is empty`, Rows: 7, Lines: []int{3, 4, 5, 6, 7},
	})
	equal(t, "last", skipped[10], records.Skipped{
		Reason: `column "quantity": unreadable in other ways`, Rows: 91, Lines: []int{19, 20, 21, 22, 23},
	})
}

func TestBadInput(t *testing.T) {
	const (
		good     = "date,quantity,due,order_id,item\n2024-01-01,1,,A,pump\n"
		purchase = "date,supplier,quantity,received_date,received_quantity\n"
	)
	skip := records.Options{SkipInvalid: true}
	soon := records.Options{CheckDate: func(d engine.Date) error {
		if d > day(2100, 1, 1) {
			return errors.New(d.String() + " is far off")
		}
		return nil
	}}
	for name, test := range map[string]struct {
		in   input
		want string
	}{
		// The whole file is unusable.
		"not CSV": {
			in:   input{orders: "%PDF-1.7"},
			want: "o.csv: the file is a PDF document",
		},
		"missing column": {
			in: input{orders: "When,quantity\n"},
			want: `o.csv, line 1: there is no column for date; add --column "date=HEADER", ` +
				`where HEADER is one of "When", "quantity"`,
		},
		"repeated header": {
			in:   input{orders: "date,quantity,Date\n"},
			want: `o.csv, line 1: columns 1 and 3 are both headed "date"`,
		},
		"no rows": {
			in:   input{orders: "date,quantity\n"},
			want: "o.csv, line 1: the file has a header but no rows",
		},
		"no usable row": {
			in:   input{orders: "date,quantity\nx,1\n", opts: skip},
			want: "o.csv: no row is usable",
		},
		"open day order": {
			in: input{orders: good + "03/04/2024,1\n", opts: skip},
			want: `o.csv, line 3: "03/04/2024" is ambiguous: it could have the day or the month first, ` +
				`and nothing in column "date" settles it; add --date-order dmy`,
		},
		"open period order": {
			in:   input{forecast: "period,quantity\n01/04/2024,1\n", opts: skip},
			want: `f.csv, line 2: "01/04/2024" is ambiguous`,
		},
		"open quote": {
			in:   input{orders: good + "\"x,1\n" + good, opts: skip},
			want: "o.csv, line 3: a quote opens",
		},

		// One row is unreadable.
		"NaN": {
			in: input{orders: good + "2024-01-01,NaN\n"},
			want: "o.csv: 1 unreadable row:\n" +
				"  line 3: column \"quantity\": \"NaN\" is not a number\n" +
				"Correct the file, or add --skip-invalid",
		},
		"negative": {
			in:   input{forecast: "period,quantity\n2024-01,-1\n"},
			want: `line 2: column "quantity": "-1" is negative`,
		},
		"fraction": {
			in:   input{orders: good + "2024-01-01,1.5\n", opts: records.Options{Whole: true}},
			want: `"1.5" has a fraction`,
		},
		"no date": {
			in:   input{orders: good + ",1\n"},
			want: `line 3: column "date": the cell is empty`,
		},
		"bad due": {
			in:   input{orders: good + "2024-01-01,1,soon\n"},
			want: `line 3: column "due": "soon" is not a date`,
		},
		"long id": {
			in:   input{orders: good + "2024-01-01,1,," + strings.Repeat("é", 101)},
			want: `é…" is longer than 200 bytes`,
		},
		"two-line id": {
			in:   input{orders: good + "2024-01-01,1,,\"A\nB\""},
			want: `"A\nB" holds a line break`,
		},
		"slipped cells": {
			in:   input{orders: good + "2024-01-01,13,75,,A,pump\n", where: []string{"item=pump"}},
			want: "line 3: the row has 6 cells",
		},
		"far date": {
			in:   input{orders: good + "2206-01-01,1\n", opts: soon},
			want: `line 3: column "date": 2206-01-01 is far off`,
		},
		"far due": {
			in:   input{orders: good + "2024-01-01,1,2206-01-01\n", opts: soon},
			want: `column "due": 2206-01-01 is far off`,
		},
		"far period": {
			in:   input{forecast: "period,quantity\n2206-01,1\n", opts: soon},
			want: `column "period": 2206-01-01 is far off`,
		},
		"bad period": {
			in:   input{orders: "date,quantity\n2024-Q1,1\n", opts: records.Options{Unit: engine.Month}},
			want: `"2024-Q1" is not a month; write it like 2024-03`,
		},
		"other supplier": {
			in: input{
				purchases: purchase + "2024-01-01,west,1\n",
				opts:      records.Options{Suppliers: []string{"north"}},
			},
			want: `"west" is not a supplier of the plan, which has "north"`,
		},
		"early receipt": {
			in:   input{purchases: purchase + "2024-01-02,west,1,2024-01-01\n"},
			want: `"2024-01-01" is before the purchase was placed`,
		},

		// The columns or their formats cannot be settled.
		"two that fit": {
			in: input{orders: "Order Date,Qty,Order Quantity\n"},
			want: `which column is the quantity? "Qty", "Order Quantity" fit equally; ` +
				`choose with --column "quantity=Qty" or`,
		},
		"no dates": {
			in:   input{orders: "weekday;quantity\n4;20\n"},
			want: "the file has no dates",
		},
		"dates elsewhere": {
			in:   input{orders: "Booked,quantity\n2024-01-01,1\n"},
			want: `Dates are under "Booked"`,
		},
		"open decimals": {
			in:   input{orders: "date;quantity\n2024-01-01;1,234\n", opts: skip},
			want: `o.csv, line 2: "1,234" is ambiguous`,
		},
		"mixed order, filtered": {
			in: input{
				orders: "date,quantity,item\n13/1/2024,1,a\n1/13/2024,1,a\n2/3/2024,1,b\n",
				where:  []string{"item=b"},
			},
			want: "has the day first in",
		},
		"foreign code page": {
			in:   input{orders: good + "2024-01-01,1,,\xc4\xee\xed\n", opts: skip},
			want: "line 3: \"Äîí\" looks garbled, as the file is not UTF-8; name its code page, as in --encoding",
		},
		"month in a weekly plan": {
			in:   input{orders: "year,month,quantity\n2024,3,1\n", opts: records.Options{Unit: engine.Week}},
			want: `"2024-3" is not a week`,
		},
		"months and quarters": {
			in:   input{orders: "item,Jan 2024,Q1 2024\na,1,1\n"},
			want: `column "Jan 2024" is a month but "Q1 2024" is a quarter`,
		},
		"dates both ways": {
			in:   input{forecast: "Date,2024-01,2024-02\n2023-12-01,1,1\n"},
			want: `say what the column is, with --column "period=Date" or --column "as_of=Date"`,
		},
		"money is no product": {
			in:   input{orders: "date,Stk,Net Value\n2024-01-01,1,900\n"},
			want: "there is no column for quantity",
		},
		"lines are no pivot": {
			in:   input{orders: "date,a,b\n2024-01-01,1,9\n2024-01-01,1,9\n"},
			want: `If each column is a product, name them, as in --where "product=a"`,
		},

		// A flag is wrong.
		"column form": {
			in:   input{columns: []string{"date"}},
			want: "is not FIELD=HEADER",
		},
		"unknown field": {
			in:   input{columns: []string{"orders.qty=Q"}},
			want: `there is no field "qty"; use a field of orders: date, quantity,`,
		},
		"unknown file": {
			in:   input{columns: []string{"sales.date=D"}},
			want: `there is no file "sales"`,
		},
		"file not given": {
			in:   input{orders: good, columns: []string{"period=date"}},
			want: `--column "period=date" applies to none of the files given`,
		},
		"unknown header": {
			in:   input{orders: good, columns: []string{"due=Wanted"}},
			want: `o.csv, line 1: --column "due=Wanted" names no column`,
		},
		"two headers": {
			in:   input{orders: good, columns: []string{"date=date", "date=due"}},
			want: `both --column "date=date" and --column "date=due" apply`,
		},
		"filter form": {
			in:   input{where: []string{"item"}},
			want: "is not HEADER=VALUE",
		},
		"filter header": {
			in:   input{orders: good, where: []string{"site=x"}},
			want: `o.csv, line 1: --where "site=x" names no column`,
		},
		"filter value": {
			in:   input{orders: good, where: []string{"item=pump", "item=pmup"}},
			want: `--where "item=pmup" matches no row; the column has "pump"`,
		},
		"filter, no sale": {
			in:   input{orders: good, forecast: "period,quantity,item\n2024-01,1,fan\n", where: []string{"item=fan"}},
			want: `o.csv, line 1: --where "item=fan" matches no row`,
		},
		"filters clash": {
			in:   input{orders: good + "2024-01-01,1,,B,fan\n", where: []string{"item=fan", "order_id=A"}},
			want: "no row matches all the --where flags",
		},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := test.in.read()
			wantError(t, err, test.want)
		})
	}
}

func FuzzRead(f *testing.F) {
	f.Add("2024-03-31,1.5,2-Jun-06,A\r8/27/14 1:05 PM,0,\"March 3, 2024\",\"B\"\"\"\r\n")
	f.Add("2024-03-31T23:30:00.25-05:30,1e3\n2024-W13,NaN\n03/04/2024,\"13,75\"\n2024-03,1.234,,,\n")
	f.Add("9999-12-31,1\n\"open")
	f.Fuzz(func(t *testing.T, rows string) {
		set, err := input{
			orders:    "date,quantity,due,order_id\n2024-01-01,1\n" + rows,
			forecast:  "period,quantity,as_of\n" + rows,
			purchases: "date,quantity,received_date,supplier\n" + rows,
			opts:      records.Options{SkipInvalid: true},
		}.read()
		if err != nil {
			wantError(t, err, ".csv")
			return
		}
		for _, report := range set.Reports {
			checkCounted(t, report)
		}
		for _, order := range set.Orders {
			_, dateErr := engine.ParseDate(engine.DateOf(order.Time).String())
			inRange := order.Quantity >= 0 && order.Quantity <= engine.MaxQuantity
			if dateErr != nil || order.Time.IsZero() || !inRange || len(order.ID) > engine.MaxNameLength {
				t.Errorf("unusable order %+v", order)
			}
		}
	})
}

// checkCounted checks that each row of a file is used, filtered or skipped.
func checkCounted(t *testing.T, report records.Report) {
	t.Helper()
	counted := report.Used + report.Filtered
	for _, skipped := range report.Skipped {
		counted += skipped.Rows
	}
	equal(t, "rows counted", counted, report.Rows)
}

// FuzzLayout gives whole files, so that it reaches the headers and the wide tables.
func FuzzLayout(f *testing.F) {
	for _, test := range layouts {
		f.Add(test.in.orders)
	}
	f.Add("order_id,date,quantity,status\nA,2024-01-01,5,\nA,2024-01-02,-2,\nA,2024-01-03,,void\n")
	f.Add("version,1,2\na,3,4\n")
	f.Fuzz(func(t *testing.T, text string) {
		file := []records.File{{Name: "f.csv", Data: []byte(text)}}
		for _, files := range []records.Files{{Orders: file}, {Forecast: file}, {Purchases: file}, {Versions: file}} {
			set, err := records.Read(files, records.Options{SkipInvalid: true})
			if err != nil {
				wantError(t, err, "f.csv")
				continue
			}
			checkCounted(t, set.Inspect()[0].Report)
			set.Split()
		}
	})
}
