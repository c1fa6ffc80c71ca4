package engine

// Pipeline is the normal supply that is ordered and not yet received.
type Pipeline struct {
	// OnOrder is the whole quantity, whether it is late or not.
	OnOrder float64 `json:"on_order"`
	// Expected splits that quantity by the period in which it should arrive. Only
	// projected netting reads it.
	Expected Series `json:"expected,omitzero"`
}

// Need is a purchase requirement with its arithmetic:
//
//	Requirement = max(0, Backlog + Firm + Soft·(1 + SafetyStock) + Cover − Stock − OnOrder − Backup)
type Need struct {
	Backlog float64 `json:"backlog"`
	// Firm is the frozen demand over the lead time, less what is rescued.
	Firm float64 `json:"firm"`
	// Rescued is what Firm leaves out, because negotiated backup supplies it.
	Rescued float64 `json:"rescued"`
	// Soft is the expected demand from after the fence to the lead time.
	Soft        float64 `json:"soft"`
	SafetyStock float64 `json:"safety_stock"`
	// Cover is the policy's periods of cover, times the mean forecast over the lead time.
	Cover   float64 `json:"cover"`
	Stock   float64 `json:"stock"`
	OnOrder float64 `json:"on_order"`
	// Overdue is the part of OnOrder that should have come by the end of the period.
	// It only explains the sum, and [Model.Require] leaves it at 0.
	Overdue float64 `json:"overdue,omitzero"`
	// Backup is the shortage that backup will have covered before a purchase
	// can arrive. Position netting leaves it at 0.
	Backup      float64 `json:"backup"`
	Requirement float64 `json:"requirement"`
}

// Buys reports whether cycle t places purchases. T must not be negative.
func (m *Model) Buys(t Period) bool { return uint32(t)%uint32(m.Supply.Interval) == 0 }

// Require is the first half of step 4, for the period that the book last
// closed: how much to buy so that the lead time is covered (Eqs. 15 and 16).
// The book must have been settled; see [Book.Settle].
func (m *Model) Require(b *Book, stock float64, pipeline *Pipeline) (n Need) {
	n.Set(m, b, stock, pipeline)
	return n
}

// Set stores the result of [Model.Require] in n, which spares a tight loop a copy.
func (n *Need) Set(m *Model, b *Book, stock float64, pipeline *Pipeline) {
	t := b.Open - 1
	arrival := t + m.leadTime
	firstSoft := min(b.Unfrozen, arrival+1)

	rescued := sum(b.Rescued.Span(t+1, firstSoft))
	firm := sum(b.Demand.Span(t+1, firstSoft)) - rescued
	soft := 0.0
	forecast := b.Forecast.Span(firstSoft, arrival+1)
	for i, demand := range b.Demand.Span(firstSoft, arrival+1) {
		soft += max(demand, forecast[i])
	}
	cover := 0.0
	if m.Policy.Cover > 0 {
		usual := sum(b.Forecast.Span(t+1, arrival+1)) / float64(m.leadTime)
		cover = m.Policy.Cover * usual
	}
	backup := 0.0
	if m.projected {
		backup = projectBackup(b, stock, &pipeline.Expected, arrival)
	}
	safetyStock := m.Policy.SafetyStock.ratio(m.pressure(b, arrival))

	n.Backlog = b.Backlog
	n.Firm = firm
	n.Rescued = rescued
	n.Cover = cover
	n.Soft = soft
	n.SafetyStock = safetyStock
	n.Stock = stock
	n.OnOrder = pipeline.OnOrder
	n.Backup = backup
	n.Requirement = Positive(b.Backlog + firm + soft*(1+safetyStock) + cover - stock - pipeline.OnOrder - backup)
}

// projectBackup returns the backup that will be bought before period end.
// Netting it is the same as rolling the stock forward, never below 0, and
// netting what is left against the demand of period end.
func projectBackup(b *Book, stock float64, expected *Series, end Period) float64 {
	// Netting asks only how long the parts last, so no capacity holds production back.
	unbounded := *b
	unbounded.Bounds.MaxCapacity = nil
	unbounded.Overrides = nil
	backup := 0.0
	for _, projected := range Project(&unbounded, stock, expected, end) {
		backup += projected.Backup
	}
	return backup
}

// Allot is the second half of step 4: the quantity to buy from one supplier
// (Eq. 17). What its maximum cuts off is not passed on to the others; it shows
// in the next requirement.
func (m *Model) Allot(s *Supplier, requirement float64) float64 {
	quantity := s.Share * requirement
	if quantity < Epsilon {
		return 0
	}
	quantity = max(quantity, s.MinOrder)
	most := orUnlimited(s.MaxOrder)
	if pack := s.pack(m.whole); pack > 0 {
		return pack * min(roundUp(quantity/pack), roundDown(most/pack))
	}
	return min(quantity, most)
}

// pack returns the step in which the supplier sells, or 0 for any quantity.
func (s *Supplier) pack(whole bool) float64 {
	if whole && s.Multiple == 0 {
		return 1
	}
	return s.Multiple
}
