package engine

// Bounds are the settings that can keep step 3 from building all that is booked.
// The zero Bounds are those of the paper, in which backup covers any shortage.
type Bounds struct {
	// MaxBackup and MaxCapacity hold for one period. Nil means no limit.
	MaxBackup   *float64 `json:"max_backup,omitzero"`
	MaxCapacity *float64 `json:"max_capacity,omitzero"`
	// OnlyShipped says that nothing is built but what is reported as shipped.
	OnlyShipped bool `json:"only_shipped,omitzero"`
}

// MayFallShort reports whether step 3 may build anything other than the demand of
// the period that the book last closed. If not, that period is settled as it closes.
func (b *Book) MayFallShort() bool {
	return b.Bounds.MaxBackup != nil || b.Bounds.OnlyShipped ||
		b.Overrides != nil || b.Backlog > 0 || b.Shipped != Shipped{}
}

// produce returns what period j builds, and the backlog that it leaves. Parts are
// those at hand before any backup is bought.
func (b *Book) produce(j Period, demand, parts float64) (production, backlog float64) {
	work := b.work(demand)
	built := 0.0
	if !b.Bounds.OnlyShipped {
		most := min(parts+orUnlimited(b.Bounds.MaxBackup), b.ceiling(j, demand))
		built = min(work, max(0, most-b.Shipped.Quantity))
	}
	// What was cancelled while frozen is built last. Nobody waits for the rest of it.
	return b.Shipped.Quantity + built, Positive(work - built - b.Unpaid.At(j))
}

// work returns what is left to build in a period with this demand, after its shipments.
func (b *Book) work(demand float64) float64 { return max(0, b.Backlog+demand-b.Shipped.Planned) }

// ceiling returns the most that period j can build. What was frozen above the
// capacity can still be built, unless a planner has said otherwise.
func (b *Book) ceiling(j Period, demand float64) float64 {
	if limit, overridden := b.override(j); overridden {
		return limit
	}
	return max(orUnlimited(b.Bounds.MaxCapacity), demand)
}

// UnpaidBuilt returns how much of step 3's production was cancelled while frozen.
// It must be called before [Book.Settle].
func (b *Book) UnpaidBuilt(out *Output) float64 {
	if len(b.Unpaid.Values) == 0 {
		return 0 // as in every sampled run, which this spares a call
	}
	return b.unpaidBuilt(b.Open-1, out.Production)
}

// unpaidBuilt returns how much of period j's production was cancelled while frozen.
func (b *Book) unpaidBuilt(j Period, production float64) float64 {
	unbuilt := Positive(b.work(b.Demand.At(j)) - (production - b.Shipped.Quantity))
	return Positive(b.Unpaid.At(j) - unbuilt)
}

// Settle takes in the backlog that step 3 has left. Step 4 and the next cycle need it.
func (b *Book) Settle(out *Output) {
	b.Backlog = out.Backlog
	b.Shipped = Shipped{}
}

// Shortfall says why a period has left a backlog.
type Shortfall string

// The kinds of [Shortfall].
const (
	ShortOfParts    Shortfall = "parts"
	ShortOfCapacity Shortfall = "capacity"
	// Overridden means that a planner's limit on the period was reached.
	Overridden Shortfall = "override"
	// NotShipped means that shipments are reported, and these were not.
	NotShipped Shortfall = "not_shipped"
)

// Shortfall returns what kept step 3 from building more, or "" if it left no
// backlog. It must be called before [Book.Settle].
func (b *Book) Shortfall(out *Output) Shortfall {
	t := b.Open - 1
	demand := b.Demand.At(t)
	_, overridden := b.override(t)
	switch {
	case out.Backlog == 0:
		return ""
	case b.Bounds.OnlyShipped:
		return NotShipped
	case out.Production < b.ceiling(t, demand)-Epsilon:
		return ShortOfParts
	case overridden:
		return Overridden
	}
	return ShortOfCapacity
}
