package twin

import (
	"context"

	"github.com/timefence/timefence/engine/nervousness"
)

// Nervousness is how steady a plan has been over its latest versions.
type Nervousness struct {
	Versions []nervousness.Figures `json:"versions"`
	// Mean is the mean of those versions' figures.
	Mean nervousness.Figures `json:"mean"`
	// Forecast and Purchases are known only for Timefence's own plans.
	Forecast  []nervousness.Accuracy `json:"forecast,omitzero"`
	Purchases []nervousness.Swing    `json:"purchases,omitzero"`
}

// NewNervousness measures the latest of some versions. Window says how many, and 0
// stands for all. It leaves Purchases unset, since those come from the ledger.
func NewNervousness(versions []nervousness.Version, window int) *Nervousness {
	first := 0
	if window > 0 {
		first = max(0, len(versions)-window)
	}
	figures := nervousness.Measure(versions)[first:]
	return &Nervousness{
		Versions: figures,
		Mean:     nervousness.Mean(figures),
		Forecast: nervousness.ForecastAccuracy(versions[first:]),
	}
}

// Nervousness measures the plan's latest versions. Window says how many, and 0 stands for all.
func (p *Plan) Nervousness(ctx context.Context, window int) (*Nervousness, error) {
	versions, err := p.Versions(ctx)
	if err != nil {
		return nil, err
	}
	n := NewNervousness(versions, window)
	// Reading the versions has refreshed the ledger. Another system's plan has no rows.
	rows, _ := p.cycles.last(p)
	if len(rows) >= len(versions) {
		measured := lastOf(rows[:len(versions)], len(n.Versions))
		n.Purchases = nervousness.PurchaseSwing(measured)
	}
	return n, nil
}
