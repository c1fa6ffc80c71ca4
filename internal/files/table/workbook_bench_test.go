package table_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/timefence/timefence/internal/files/table"
	"github.com/timefence/timefence/internal/testenv/xlsx"
)

// BenchmarkWorkbook opens a workbook of 100,000 orders, and goes through its rows.
func BenchmarkWorkbook(b *testing.B) {
	const orders = 100_000
	rows := [][]any{{"order_id", "date", "due", "quantity", "product"}}
	for i := range orders {
		date := time.Date(2020, time.January, 1+i/100, 0, 0, 0, 0, time.UTC)
		rows = append(rows, []any{fmt.Sprint("SO-", i), date, date.AddDate(0, 0, i%90), 1 + i%500, "Pump"})
	}
	data := xlsx.Workbook(b, false, xlsx.Sheet{Name: "Orders", Rows: rows})
	b.ReportAllocs()
	for b.Loop() {
		t, err := table.Read(data, table.Options{})
		if err != nil {
			b.Fatal(err)
		}
		count := 0
		for range t.Rows() {
			count++
		}
		if count != orders {
			b.Fatalf("read %d rows", count)
		}
	}
}
