package engine

// KPI names one figure of a [Summary], by its key in files and JSON.
type KPI string

// The KPIs.
const (
	Profit            KPI = "profit"
	CashProfit        KPI = "cash_profit"
	DelayedPct        KPI = "delayed_pct"
	LostPct           KPI = "lost_pct"
	LatePct           KPI = "late_pct"
	OnTimePct         KPI = "on_time_pct"
	DeliveryTime      KPI = "delivery_time"
	Instability       KPI = "instability"
	LocalNervousness  KPI = "local_nervousness"
	GlobalNervousness KPI = "global_nervousness"
)

// KPIs returns every KPI, in the order of reports.
func KPIs() []KPI { return append([]KPI{Profit, CashProfit, OnTimePct}, LimitedKPIs()...) }

// LimitedKPIs returns the KPIs that [Limits] can bound.
func LimitedKPIs() []KPI {
	return append([]KPI{LatePct}, HorizonKPIs()...)
}

// HorizonKPIs returns the paper's six limited KPIs, which steps 1 and 2 settle alone.
func HorizonKPIs() []KPI {
	return []KPI{DelayedPct, LostPct, DeliveryTime, Instability, LocalNervousness, GlobalNervousness}
}

// Figure returns the field that holds a KPI, or nil for an unknown one.
func (s *Summary) Figure(kpi KPI) *Figure {
	switch kpi {
	case Profit:
		return &s.Profit
	case CashProfit:
		return &s.CashProfit
	case DelayedPct:
		return &s.DelayedPct
	case LostPct:
		return &s.LostPct
	case LatePct:
		return &s.LatePct
	case OnTimePct:
		return &s.OnTimePct
	case DeliveryTime:
		return &s.DeliveryTime
	case Instability:
		return &s.Instability
	case LocalNervousness:
		return &s.LocalNervousness
	case GlobalNervousness:
		return &s.GlobalNervousness
	}
	return nil
}

// field returns the address of a KPI's limit, or nil for a KPI that can have none.
func (l *Limits) field(kpi KPI) **float64 {
	switch kpi {
	case DelayedPct:
		return &l.DelayedPct
	case LostPct:
		return &l.LostPct
	case LatePct:
		return &l.LatePct
	case DeliveryTime:
		return &l.DeliveryTime
	case Instability:
		return &l.Instability
	case LocalNervousness:
		return &l.LocalNervousness
	case GlobalNervousness:
		return &l.GlobalNervousness
	}
	return nil
}

// On returns the limit on a KPI, which is undefined where there is none.
func (l *Limits) On(kpi KPI) Figure {
	if field := l.field(kpi); field != nil && *field != nil {
		return Figure(**field)
	}
	return Undefined()
}

// Set changes the limit on one of [LimitedKPIs], and panics for any other KPI. An
// undefined limit removes the present one.
func (l *Limits) Set(kpi KPI, limit Figure) {
	*l.field(kpi) = nil
	if limit.Defined() {
		*l.field(kpi) = new(float64(limit))
	}
}

// Broken returns the KPIs of a summary that are over their limit. An undefined
// figure breaks no limit.
func (l *Limits) Broken(s *Summary) []KPI {
	var broken []KPI
	for _, kpi := range LimitedKPIs() {
		if *s.Figure(kpi) > l.On(kpi) {
			broken = append(broken, kpi)
		}
	}
	return broken
}
