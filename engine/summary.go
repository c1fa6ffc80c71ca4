package engine

// Summary holds the KPIs of a run: means over its cycles, and the shares of
// demand that were delayed and lost (Eqs. 25 and 26).
type Summary struct {
	Profit     Figure `json:"profit"`
	CashProfit Figure `json:"cash_profit"`
	// DelayedPct counts a unit each time it is delayed, so it can pass 100.
	DelayedPct Figure `json:"delayed_pct"`
	LostPct    Figure `json:"lost_pct"`
	// LatePct is the share of the periods' demand that they left in the backlog.
	LatePct Figure `json:"late_pct"`
	// OnTimePct is the share of the quantity due that was built by the end of its
	// due period. It is undefined without due dates.
	OnTimePct Figure `json:"on_time_pct"`
	Stability
}

// Tally sums cycles into a [Summary]. The zero Tally is empty.
type Tally struct {
	fresh, delayed, lost                     float64
	demand, late, due, onTime                float64
	profit, cashProfit                       Mean
	deliveryTime, instability, local, global Mean
	churn, weightedChurn                     Mean
}

// AddCut counts a cycle's decision at the fence.
func (t *Tally) AddCut(fresh, delayed, lost float64) {
	t.fresh += fresh
	t.delayed += delayed
	t.lost += lost
}

// AddBacklog counts the backlog that a period has left, against its own demand.
func (t *Tally) AddBacklog(demand, backlog float64) {
	t.demand += demand
	if backlog > 0 {
		t.late += min(backlog, demand)
	}
}

// AddDelivery counts what fell due in a period, and what of that was on time.
func (t *Tally) AddDelivery(d Delivery) {
	t.due += d.Due
	t.onTime += d.OnTime
}

// AddStability counts a cycle's version.
func (t *Tally) AddStability(s *Stability) {
	t.deliveryTime.Add(s.DeliveryTime)
	t.instability.Add(s.Instability)
	t.local.Add(s.LocalNervousness)
	t.global.Add(s.GlobalNervousness)
}

// AddEarnings counts a cycle's money.
func (t *Tally) AddEarnings(e *Earnings) {
	t.profit.Add(Figure(e.Profit))
	t.cashProfit.Add(Figure(e.CashProfit))
}

// AddMovement counts a version's churn.
func (t *Tally) AddMovement(m Movement) {
	t.churn.Add(m.Churn)
	t.weightedChurn.Add(m.WeightedChurn)
}

// Movement returns the mean churn of what has been counted.
func (t *Tally) Movement() Movement {
	return Movement{Churn: t.churn.Value(), WeightedChurn: t.weightedChurn.Value()}
}

// Summary returns the KPIs of what has been counted.
func (t *Tally) Summary() Summary {
	return Summary{
		Profit:     t.profit.Value(),
		CashProfit: t.cashProfit.Value(),
		DelayedPct: 100 * Ratio(t.delayed, t.fresh),
		LostPct:    100 * Ratio(t.lost, t.fresh),
		LatePct:    100 * Ratio(t.late, t.demand),
		// A correction may belong to a period that was not counted, hence the bounds.
		OnTimePct: 100 * Ratio(min(max(0, t.onTime), t.due), t.due),
		Stability: Stability{
			DeliveryTime:      t.deliveryTime.Value(),
			Instability:       t.instability.Value(),
			LocalNervousness:  t.local.Value(),
			GlobalNervousness: t.global.Value(),
		},
	}
}

// Mean averages figures, leaving out the undefined ones.
type Mean struct{ sum, count float64 }

// Add counts a figure.
func (m *Mean) Add(f Figure) {
	if f.Defined() {
		m.sum += float64(f)
		m.count++
	}
}

// Value returns the mean, which is undefined where no figure was counted.
func (m *Mean) Value() Figure { return Ratio(m.sum, m.count) }
