package records_test

import (
	"testing"
)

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
