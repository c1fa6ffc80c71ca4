package sim

import (
	"math"
	"math/rand/v2"

	"github.com/timefence/timefence/engine"
)

// draws is one replication's demand and forecast, by period.
type draws struct{ demand, forecast []float64 }

// fill draws a replication. A period's values depend only on the seed, the
// replication and the distributions, so every candidate meets the same ones,
// however far ahead it looks.
func (d *draws) fill(m *engine.Model, replication, periods int, source *rand.PCG, random *rand.Rand) {
	source.Seed(uint64(engine.NewLuck(m.Simulation.Seed, replication, "")), 0)
	d.demand, d.forecast = d.demand[:0], d.forecast[:0]
	for range periods {
		demand := engine.Positive(draw(&m.Simulation.Demand, random))
		if m.Units == engine.WholeUnits {
			demand = math.Round(demand)
		}
		d.demand = append(d.demand, demand)
		d.forecast = append(d.forecast, engine.Positive(demand+draw(&m.Simulation.ForecastError, random)))
	}
}

func draw(d *engine.Distribution, random *rand.Rand) float64 {
	switch {
	case d.Uniform != nil:
		return d.Uniform[0] + (d.Uniform[1]-d.Uniform[0])*random.Float64()
	case d.Normal != nil:
		return d.Normal.Mean + d.Normal.SD*random.NormFloat64()
	case len(d.Observed) > 0:
		return d.Observed[random.IntN(len(d.Observed))]
	}
	return 0
}
