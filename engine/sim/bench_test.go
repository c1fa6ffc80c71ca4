package sim_test

import (
	"testing"

	"github.com/timefence/timefence/engine/sim"
)

// The time includes drawing each replication's demand.
func BenchmarkCycle(b *testing.B) {
	m := pickup(b)
	run := sim.Sampled{Draws: sim.Draws{Count: 2000}, Workers: 1}
	cycles := run.Count * m.Simulation.Periods
	b.ReportAllocs()
	for b.Loop() {
		if _, err := run.Run(b.Context(), m); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*cycles), "ns/cycle")
}
