package records_test

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"testing"
	"time"

	"github.com/timefence/timefence/internal/records"
)

// BenchmarkRead reads 1,000,000 orders, beside a bare encoding/csv pass over
// the same file. Slashed dates take a second pass to settle their order.
func BenchmarkRead(b *testing.B) {
	const rows = 1_000_000
	for _, format := range []struct{ name, layout string }{{"iso", time.DateOnly}, {"slashed", "1/2/06"}} {
		data := []byte("order_id,date,due,quantity\n")
		for i := range rows {
			date := time.Date(2020, time.January, 1+i/1000, 0, 0, 0, 0, time.UTC)
			data = fmt.Appendf(data, "SO-%07d,%s,%s,%d\n", i, date.Format(format.layout), date.AddDate(0, 0, i%90).Format(format.layout), 1+i%500)
		}

		b.Run(format.name+"/records", func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				set, err := records.Read(records.Files{Orders: &records.File{Name: "orders.csv", Data: data}}, records.Options{})
				if err != nil || len(set.Orders) != rows {
					b.Fatalf("not every row was read: %v", err)
				}
			}
		})
		b.Run(format.name+"/bare", func(b *testing.B) {
			for b.Loop() {
				reader, lines := csv.NewReader(bytes.NewReader(data)), 0
				for _, err := reader.Read(); err == nil; _, err = reader.Read() {
					lines++
				}
				if lines != rows+1 {
					b.Fatalf("read %d lines", lines)
				}
			}
		})
	}
}
