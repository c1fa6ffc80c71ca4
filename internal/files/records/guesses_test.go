package records_test

import (
	"slices"
	"strings"
	"testing"
)

func TestGuessesByWords(t *testing.T) {
	const purchase = "Order Date,Supplier,Qty,"
	newestFirst := strings.Repeat("2025-02-03,Harbor,10,2025-02-10,0\n", 150)
	for name, c := range map[string]struct {
		in input
		// want holds some of the columns that are read, and unread some that are not.
		want, unread []string
		note         string
	}{
		"other languages": {
			in:   input{orders: "N° commande;Date de la commande;Qté commandée\nC1;2025-01-06;4\n"},
			want: []string{"order_id=N° commande", "date=Date de la commande", "quantity=Qté commandée"},
		},
		"a listed header goes before a better one by words": {
			in:   input{orders: "Created On,ORD_DT,Ordered,ORD_QTY\n2025-01-06,2025-01-07,4,5\n"},
			want: []string{"date=Created On", "quantity=Ordered"},
		},
		"so does a period": {
			in:   input{orders: "Month,ORD_DT,Qty\n2025-01,2025-02-07,4\n"},
			want: []string{"date=Month"},
		},
		"and so do the parts of a date": {
			in:   input{orders: "Year,Week,Monat Nr,ORD_DT,Qty\n2025,2,1,2025-02-07,4\n"},
			want: []string{"date=Year + Week"},
		},
		"parts of a date by words": {
			in:   input{orders: "年,月,日,数量\n2025,1,6,4\n"},
			want: []string{"date=年 + 月 + 日"},
		},
		"a wide table's sums are not its quantity": {
			in:   input{forecast: "Item,Forecast Volume,2025-01,2025-02\nPump,30,10,20\n"},
			want: []string{"period=period", "quantity=quantity"},
		},
		"a due date is no order date": {
			in:   input{orders: "納期,数量\n2025-03-03,4\n"},
			want: []string{"due=納期"},
		},
		"a tie for an optional field does not stop the file": {
			in:     input{orders: "date,qty,Leverdatum,Date de livraison\n2025-01-06,4,2025-02-03,2025-02-04\n"},
			unread: []string{"Leverdatum", "Date de livraison"},
			note:   `fit the due equally, so none is read; choose one, as in --column "due=Leverdatum"`,
		},
		"nor do cells that are no dates": {
			in:     input{orders: "date,qty,納期\n2025-01-06,4,2025-02-03\n2025-01-07,4,至急\n"},
			unread: []string{"納期"},
			note:   "not all of its cells are dates",
		},
		"items that count lines": {
			in:   input{orders: "SD Doc.,Item,Doc. Date,Qty\n51,000010,2025-01-06,4\n51,000020,2025-01-06,5\n"},
			want: []string{"order_id=SD Doc.", "line=Item"},
		},
		"items that are products": {
			in:     input{orders: "Order No,Item,Date,Qty\n51,1100,2025-01-06,4\n51,1110,2025-01-06,5\n"},
			unread: []string{"Item"},
		},
		"lines that are names": {
			in:     input{orders: "Order Reference,Order Lines,Date,Qty\nS1,S1 - Pump,2025-01-06,4\n"},
			unread: []string{"Order Lines"},
		},
		"a ship date beside a due date": {
			in:   input{orders: "date,qty,due_date,ship_date\n2025-01-06,4,2025-01-20,2025-01-13\n"},
			want: []string{"shipped_date=ship_date"},
		},
		"a ship date beside a delivery date": {
			in:     input{orders: "date,qty,Delivery Date,Ship Date\n2025-01-06,4,2025-01-20,2025-01-13\n"},
			unread: []string{"Ship Date"},
			note:   "if it says when orders really left",
		},
		"a bare header over yes and no": {
			in:   input{purchases: purchase + "Received\n2025-01-06,Harbor,10,Yes\n2025-01-07,Harbor,10,No\n"},
			want: []string{"status=Received"},
		},
		"a bare header over dates": {
			in:   input{purchases: purchase + "Received\n2025-01-06,Harbor,10,2025-01-20\n"},
			want: []string{"received_date=Received"},
		},
		"items of purchases that are parts": {
			in:   input{purchases: purchase + "Item\n2025-01-06,Harbor,10,Seal\n"},
			want: []string{"part=Item"},
		},
		"receipts far below the first rows": {
			in: input{purchases: purchase + "Receipt Date,Received\n" + newestFirst +
				"2025-01-06,Harbor,10,2025-01-20,4\n"},
			want: []string{"received_quantity=Received"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			layout := c.in.mustRead(t).Reports[0].Layout
			var got []string
			for _, column := range layout.Columns {
				got = append(got, column.Field+"="+column.Header)
			}
			for _, want := range c.want {
				if !slices.Contains(got, want) {
					t.Errorf("got the columns %q, want %q among them", got, want)
				}
			}
			for _, header := range c.unread {
				if !slices.Contains(layout.Unused, header) {
					t.Errorf("%q is read: %q", header, got)
				}
			}
			if !strings.Contains(strings.Join(layout.Notes, "\n"), c.note) {
				t.Errorf("got the notes %q, want one with %q", layout.Notes, c.note)
			}
		})
	}
}
