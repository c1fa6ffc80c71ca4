package fit

import (
	"cmp"
	"maps"
	"slices"

	"github.com/timefence/timefence/engine"
	"github.com/timefence/timefence/internal/records"
)

type supplier struct {
	Name  string
	Share float64
	// Purchases counts them all, and Received those that show a lead time.
	Purchases, Received int
	// LeadTimes are sorted, and thinned evenly where they are very many.
	LeadTimes   []float64
	Median, P90 float64

	quantity float64
}

const (
	placeholderLeadTime = 3
	// mostLeadTimes keeps the whole plan within the size of one event.
	mostLeadTimes = 20_000
)

// fitSuppliers returns the suppliers, largest first, and whether there were any.
func fitSuppliers(purchases []records.Purchase, periods engine.Periods) ([]supplier, bool) {
	if len(purchases) == 0 {
		return []supplier{{Name: "supplier-1", Share: 1, Median: placeholderLeadTime}}, false
	}
	byName := map[string]supplier{}
	for _, p := range purchases {
		s := byName[p.Supplier]
		s.Name, s.Purchases, s.quantity = p.Supplier, s.Purchases+1, s.quantity+p.Quantity
		if !p.Received.IsZero() {
			s.LeadTimes = append(s.LeadTimes, float64(min(periods.At(p.Received)-periods.At(p.Time), engine.MaxSpan)))
		}
		byName[p.Supplier] = s
	}
	suppliers := slices.SortedFunc(maps.Values(byName), func(a, b supplier) int {
		return cmp.Or(cmp.Compare(b.quantity, a.quantity), cmp.Compare(a.Name, b.Name))
	})
	quantities := make([]float64, len(suppliers))
	for i := range suppliers {
		quantities[i] = suppliers[i].quantity
		suppliers[i].describe(min(1000, mostLeadTimes/len(suppliers)))
	}
	for i, share := range shares(quantities, 10_000) {
		suppliers[i].Share = share
	}
	return suppliers, true
}

func (s *supplier) describe(most int) {
	all := s.LeadTimes
	if s.Received, s.Median = len(all), placeholderLeadTime; len(all) == 0 {
		return
	}
	slices.Sort(all)
	s.Median, s.P90 = all[(len(all)-1)/2], all[(9*len(all)+9)/10-1]
	s.LeadTimes = make([]float64, min(len(all), max(1, most)))
	for i := range s.LeadTimes {
		s.LeadTimes[i] = all[(2*i+1)*len(all)/(2*len(s.LeadTimes))]
	}
}
