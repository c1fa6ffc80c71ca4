package records_test

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/timefence/timefence/internal/files/records"
)

// BenchmarkRead reads 1,000,000 orders, in turns with a bare encoding/csv pass
// over the same file. Its x-bare is the median of the ratios of their times.
func BenchmarkRead(b *testing.B) {
	const rows = 1_000_000
	for _, format := range []struct{ name, date, due, quantity string }{
		{"iso", time.DateOnly, time.DateOnly, "%d"},
		{"slashed", "1/2/06", "1/2/06", "%d"},
		{"stamps", time.DateTime, time.DateOnly, "%d"},
		{"decimals", "02.01.2006", "02.01.2006", `"%d,25"`},
	} {
		b.Run(format.name, func(b *testing.B) {
			data := []byte("order_id,date,due,quantity\n")
			for i := range rows {
				date := time.Date(2020, time.January, 1, 0, 0, 86*i, 0, time.UTC)
				due := date.AddDate(0, 0, i%90)
				data = fmt.Appendf(data, "SO-%07d,%s,%s,"+format.quantity+"\n",
					i, date.Format(format.date), due.Format(format.due), 1+i%500)
			}
			files := records.Files{Orders: []records.File{{Name: "orders.csv", Data: data}}}
			var ratios []float64
			b.ReportAllocs()
			for b.Loop() {
				b.StopTimer()
				runtime.GC()
				bare := barePass(b, data, rows+1)
				b.StartTimer()

				start := time.Now()
				set, err := records.Read(files, records.Options{})
				if err != nil || len(set.Orders) != rows {
					b.Fatalf("not every row was read: %v", err)
				}
				ratios = append(ratios, time.Since(start).Seconds()/bare.Seconds())
			}
			slices.Sort(ratios)
			b.ReportMetric(ratios[len(ratios)/2], "x-bare")
		})
	}
}

// barePass returns the time that encoding/csv takes to read the lines of a file.
func barePass(b *testing.B, data []byte, want int) time.Duration {
	start := time.Now()
	reader := csv.NewReader(bytes.NewReader(data))
	lines := 0
	for _, err := reader.Read(); err == nil; _, err = reader.Read() {
		lines++
	}
	if lines != want {
		b.Fatalf("read %d lines", lines)
	}
	return time.Since(start)
}
