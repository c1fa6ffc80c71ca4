package sim

import "github.com/timefence/timefence/engine"

// Period is one replayed period. Its figures are means over the replications.
type Period struct {
	Period        string  `json:"period"`
	Arrived       float64 `json:"arrived"`
	Delayed       float64 `json:"delayed"`
	Lost          float64 `json:"lost"`
	Production    float64 `json:"production"`
	Received      float64 `json:"received"`
	PrimaryBackup float64 `json:"primary_backup"`
	Stock         float64 `json:"stock"`
	// Backlog is undefined only in a result that was stored without it.
	Backlog engine.Figure `json:"backlog"`
	Ordered float64       `json:"ordered"`
	Profit  float64       `json:"profit"`
	// Due is the quantity that fell due, and OnTime the part of it that was built by
	// then. Both are 0 without due dates, and in a run on totals only.
	Due    float64 `json:"due,omitzero"`
	OnTime float64 `json:"on_time,omitzero"`
	engine.Movement
}

// periodMeans averages the periods of replications. It keeps running means, so that a
// figure which is the same in all of them comes out exactly.
type periodMeans struct {
	periods []Period
	count   float64
}

// add counts the periods of one replication.
func (m *periodMeans) add(periods []Period) {
	m.count++
	if m.periods == nil {
		m.periods = append(m.periods, periods...)
		return
	}
	share := 1 / m.count
	for i := range periods {
		mean, p := &m.periods[i], &periods[i]
		mean.Arrived += share * (p.Arrived - mean.Arrived)
		mean.Delayed += share * (p.Delayed - mean.Delayed)
		mean.Lost += share * (p.Lost - mean.Lost)
		mean.Production += share * (p.Production - mean.Production)
		mean.Received += share * (p.Received - mean.Received)
		mean.PrimaryBackup += share * (p.PrimaryBackup - mean.PrimaryBackup)
		mean.Stock += share * (p.Stock - mean.Stock)
		mean.Ordered += share * (p.Ordered - mean.Ordered)
		mean.Profit += share * (p.Profit - mean.Profit)
		mean.Due += share * (p.Due - mean.Due)
		mean.OnTime += share * (p.OnTime - mean.OnTime)
		mean.Backlog = moveMean(mean.Backlog, p.Backlog, share)
		mean.Churn = moveMean(mean.Churn, p.Churn, share)
		mean.WeightedChurn = moveMean(mean.WeightedChurn, p.WeightedChurn, share)
	}
}

// moveMean moves a running mean towards a figure, by a share of the distance. If only
// one of the two is defined, it returns that one.
func moveMean(mean, figure engine.Figure, share float64) engine.Figure {
	switch {
	case !mean.Defined():
		return figure
	case !figure.Defined():
		return mean
	}
	return mean + engine.Figure(share)*(figure-mean)
}
