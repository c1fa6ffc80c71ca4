package records_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/timefence/timefence/internal/files/records"
)

// describeExtras writes each order's quantity, and then what it has of the extras.
func describeExtras(set *records.Set) string {
	var texts []string
	for _, order := range set.Orders {
		text := fmt.Sprint(order.Quantity)
		if order.ShippedQuantity > 0 {
			text += fmt.Sprintf(" shipped %v on %s", order.ShippedQuantity, order.ShippedDate.Format(time.DateOnly))
		}
		if order.Customer != "" {
			text += " for " + order.Customer
		}
		if order.Priority != nil {
			text += fmt.Sprint(" at ", *order.Priority)
		}
		texts = append(texts, text)
	}
	return strings.Join(texts, "; ")
}

func TestShipmentsCustomersAndPriorities(t *testing.T) {
	for name, c := range map[string]struct {
		in   input
		want string
		// note is a part of the only note, or empty if there must be none.
		note string
	}{
		"a date alone means all": {
			in: input{orders: "date,qty,Date Shipped\n" +
				"2024-01-05,10,2024-02-01\n2024-01-05,7,\n2024-01-05,8,NULL\n2024-01-05,9,1900-01-01\n"},
			want: "10 shipped 10 on 2024-02-01; 7; 8; 9",
		},
		"a shipped quantity": {
			in: input{orders: "date,qty,shipped_date,Qty Shipped\n" +
				"2024-01-05,10,2024-02-01,4\n2024-01-05,7,2024-02-01,0\n2024-01-05,8,2024-02-01,\n"},
			want: "10 shipped 4 on 2024-02-01; 7; 8 shipped 8 on 2024-02-01",
		},
		"an open quantity": {
			in: input{orders: "date,qty,shipped_date,Open Qty\n" +
				"2024-01-05,10,2024-02-01,4\n2024-01-05,7,,7\n2024-01-05,8,2024-02-01,-1\n"},
			want: "10 shipped 6 on 2024-02-01; 7; 8 shipped 9 on 2024-02-01",
		},
		"quantities that disagree": {
			in:   input{orders: "date,qty,shipped_date,shipped_quantity,open_quantity\n2024-01-05,10,2024-02-01,4,0\n"},
			want: "10 shipped 4 on 2024-02-01",
			note: "do not add up",
		},
		"no date, in a history": {
			in: input{orders: "date,qty,due,open_quantity\n" +
				"2024-01-05,10,2024-03-01,0\n2024-01-06,7,,0\n2024-01-07,8,2025-01-01,0\n"},
			want: "10 shipped 10 on 2024-03-01; 7 shipped 7 on 2024-01-06; 8 shipped 8 on 2024-01-07",
			note: "3 rows with a quantity that has left, but no ship date",
		},
		"no date, in a snapshot that was taken in March": {
			in: input{orders: "date,qty,due,open_quantity\n" +
				"2024-01-05,10,2024-03-01,0\n2024-03-06,7,,2\n2024-01-07,8,2024-05-01,3\n"},
			want: "10 shipped 10 on 2024-03-01; 7 shipped 5 on 2024-03-06; 8 shipped 5 on 2024-01-07",
			note: "3 rows with a quantity that has left, but no ship date",
		},
		"a date in the future": {
			in:   input{orders: "date,qty,shipped_date\n2024-01-05,10,2024-07-01\n"},
			want: "10",
			note: "in the future, first on line 2",
		},
		"a date before the order": {
			in:   input{orders: "date,qty,shipped_date\n2024-01-05,10,2023-12-01\n"},
			want: "10 shipped 10 on 2024-01-05",
			note: "counts on the order's day",
		},
		"a cut before the shipment, and a return after it": {
			in: input{orders: "order_id,date,qty,shipped_date\n" +
				"A,2024-01-05,10,2024-02-01\nA,2024-01-20,-3,\nA,2024-03-01,-2,\n"},
			want: "5 shipped 7 on 2024-02-01",
		},
		"a cancelled row is not open, and has not left": {
			in:   input{orders: "date,qty,open_quantity,status\n2024-01-05,10,0,cancelled\n"},
			want: "10",
		},
		"ship dates follow the order of the order dates": {
			in:   input{orders: "date,qty,shipped_date\n01/01/2024,10,02/03/2024\n01/25/2024,5,\n"},
			want: "10 shipped 10 on 2024-02-03; 5",
		},
		"a Ship Date may be a plan": {
			in:   input{orders: "date,qty,Ship Date\n2024-01-05,10,2024-02-01\n"},
			want: "10",
			note: `add --column "shipped_date=Ship Date"`,
		},
		"a due date is no ship date": {
			in:   input{orders: "date,qty,Shipped On\n2024-01-05,10,2024-02-01\n", columns: []string{"due=Shipped On"}},
			want: "10",
		},
		"labels": {
			in:   input{orders: "date,qty,Customer No,Client,Prio\n2024-01-05,10,7,Acme,0\n2024-01-05,5,8,NA,\n"},
			want: "10 for Acme at 0; 5",
		},
		"an unreadable priority": {
			in:   input{orders: "date,qty,Priority\n2024-01-05,10,High\n2024-01-05,5,2-HIGH\n2024-01-05,3,2\n"},
			want: "10; 5; 3 at 2",
			note: `gives no priority in 2 rows, first on line 2: "High"`,
		},
		"a long customer": {
			in:   input{orders: "date,qty,customer,priority\n2024-01-05,10," + strings.Repeat("x", 300) + ",2\n"},
			want: "10 at 2",
			note: "gives no customer in 1 row",
		},
		"an unreadable quantity does not mean all": {
			in:   input{orders: "date,qty,shipped_date,shipped_quantity\n2024-01-05,10,2024-02-01,some\n"},
			want: "10",
			note: "gives no shipped_quantity",
		},
		"a column that contradicts itself": {
			in: input{orders: "date,qty,shipped_date,shipped_quantity\n" +
				"2024-01-05,10,25/01/2024,4\n2024-01-05,5,01/26/2024,5\n"},
			want: "10; 5",
			note: "is not read as the shipped_date",
		},
		"two columns that fit equally": {
			in:   input{orders: "date,qty,shipped_date,Qty Shipped,Shipped Qty\n2024-01-05,10,2024-02-01,4,5\n"},
			want: "10",
			note: "fit the shipped_quantity equally",
		},
		"a product that is named like a field": {
			in:   input{orders: "date,Priority,Economy\n2024-01,10,20\n2024-02,30,40\n"},
			want: "10; 20; 30; 40",
			note: "read as a wide table",
		},
	} {
		t.Run(name, func(t *testing.T) {
			c.in.opts.Now = time.Date(2024, time.June, 15, 12, 0, 0, 0, time.UTC)
			set := c.in.mustRead(t)
			equal(t, "orders", describeExtras(set), c.want)
			notes := set.Reports[0].Layout.Notes
			if len(notes) != min(len(c.note), 1) || !strings.Contains(strings.Join(notes, ""), c.note) {
				t.Errorf("the notes are %q, want %q", notes, c.note)
			}
		})
	}
}

func TestAColumnThatAFlagNamesMustBeReadable(t *testing.T) {
	for want, in := range map[string]input{
		`line 2: column "Rank": "High" is not a priority`: {
			orders:  "date,qty,Rank\n2024-01-05,10,High\n2024-01-05,10,1\n",
			columns: []string{"priority=Rank"},
		},
		`line 2: column "Out": "-4" is negative`: {
			orders:  "date,qty,Out\n2024-01-05,10,-4\n2024-01-05,10,1\n",
			columns: []string{"shipped_quantity=Out"},
		},
		"cannot be read in a wide table": {
			orders:  "Out,2024-01,2024-02\n4,10,20\n",
			columns: []string{"shipped_quantity=Out"},
		},
	} {
		_, err := in.read()
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
}
