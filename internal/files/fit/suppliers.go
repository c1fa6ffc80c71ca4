package fit

import (
	"cmp"
	"maps"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/files/records"
)

// Supplier is what the purchases tell of one supplier.
type Supplier struct {
	Name string `json:"name"`
	// Share is the supplier's part of the quantity bought.
	Share float64 `json:"share"`
	// Purchases counts the supplier's purchases, and Receipts those that have arrived on a known day.
	Purchases int `json:"purchases"`
	Receipts  int `json:"receipts"`
	// Undated counts those that have arrived on no known day, and so tell no lead time.
	Undated int `json:"undated_receipts,omitzero"`
	// LeadTimes are those of the purchases that have arrived. If none has, they are
	// those that the due dates promise. They are sorted, and thinned evenly where
	// there are very many.
	LeadTimes []float64 `json:"-"`
	// Median and P90 are lead times in periods. Without LeadTimes they are placeholders.
	Median float64 `json:"median_lead_time"`
	P90    float64 `json:"p90_lead_time"`
}

// leadTime returns the lead time that the plan file gives the supplier.
func (s *Supplier) leadTime() engine.LeadTime {
	if s.LeadTimes == nil {
		return engine.LeadTime{Min: placeholderLeadTime, Max: placeholderLeadTime}
	}
	var lead engine.LeadTime
	for _, periods := range s.LeadTimes {
		lead.Observed = append(lead.Observed, int(periods))
	}
	return lead
}

// placeholderLeadTime is in periods.
const placeholderLeadTime = 3

// A plan file lists at most so many lead times, in all and for one supplier. That
// keeps the whole plan within the size of one event.
const (
	maxLeadTimes            = 20_000
	maxLeadTimesPerSupplier = 1000
)

// supplierHistory gathers one supplier's purchases.
type supplierHistory struct {
	name               string
	purchases, undated int
	quantity           float64
	// actual holds the lead times of the purchases that have arrived, and promised
	// those of the others that have a due date.
	actual, promised []float64
}

// fitSuppliers returns the suppliers, largest first. Without purchases, it returns
// one placeholder.
func fitSuppliers(purchases []records.Purchase, periods engine.Periods) []Supplier {
	if len(purchases) == 0 {
		return []Supplier{{Name: "supplier-1", Share: 1, Median: placeholderLeadTime, P90: placeholderLeadTime}}
	}
	histories := groupBySupplier(purchases, periods)
	limit := maxLeadTimesPerSupplier
	for countLeadTimes(histories, limit) > maxLeadTimes {
		limit /= 2
	}
	suppliers := make([]Supplier, len(histories))
	quantities := make([]float64, len(histories))
	for i, history := range histories {
		suppliers[i] = history.supplier(limit)
		quantities[i] = history.quantity
	}
	for i, share := range shares(quantities, 10_000) {
		suppliers[i].Share = share
	}
	return suppliers
}

// groupBySupplier returns each supplier's history, the largest quantity first.
func groupBySupplier(purchases []records.Purchase, periods engine.Periods) []supplierHistory {
	byName := map[string]supplierHistory{}
	for _, p := range purchases {
		history := byName[p.Supplier]
		history.name = p.Supplier
		history.purchases++
		history.quantity += p.Quantity
		if p.Undated {
			history.undated++
		}
		placed := periods.At(p.Time)
		switch {
		case !p.Received.IsZero() && !p.Undated:
			history.actual = append(history.actual, float64(periodsBetween(placed, periods.At(p.LastArrival()))))
		case p.Due != 0:
			history.promised = append(history.promised, float64(periodsBetween(placed, periods.Of(p.Due))))
		}
		byName[p.Supplier] = history
	}
	return slices.SortedFunc(maps.Values(byName), func(a, b supplierHistory) int {
		return cmp.Or(cmp.Compare(b.quantity, a.quantity), cmp.Compare(a.name, b.name))
	})
}

// countLeadTimes counts the lead times that are left if no supplier keeps more than a limit.
func countLeadTimes(histories []supplierHistory, limit int) int {
	count := 0
	for i := range histories {
		count += min(limit, len(histories[i].leadTimes()))
	}
	return count
}

func (h *supplierHistory) leadTimes() []float64 {
	if h.actual == nil {
		return h.promised
	}
	return h.actual
}

// supplier returns what the history tells, apart from the share. It keeps no more
// lead times than the limit, but takes the median and the P90 from all of them.
func (h *supplierHistory) supplier(limit int) Supplier {
	s := Supplier{
		Name:      h.name,
		Purchases: h.purchases,
		Receipts:  len(h.actual),
		Undated:   h.undated,
		Median:    placeholderLeadTime,
		P90:       placeholderLeadTime,
	}
	leadTimes := h.leadTimes()
	if leadTimes == nil {
		return s
	}
	slices.Sort(leadTimes)
	s.Median = percentile(leadTimes, 50)
	s.P90 = percentile(leadTimes, 90)
	s.LeadTimes = thin(leadTimes, limit)
	return s
}

// percentile returns the least value that has at least pct percent of the values at
// or below it.
func percentile(sorted []float64, pct int) float64 {
	rank := (pct*len(sorted) + 99) / 100 // rounded up
	return sorted[rank-1]
}

// thin returns at most limit values with the same distribution. It cuts the values
// into that many equal parts, and takes the middle one of each.
func thin(sorted []float64, limit int) []float64 {
	kept := make([]float64, min(len(sorted), limit))
	for i := range kept {
		middle := (2*i + 1) * len(sorted) / (2 * len(kept))
		kept[i] = sorted[middle]
	}
	return kept
}
