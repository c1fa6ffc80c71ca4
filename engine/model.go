package engine

import (
	"math"

	"github.com/go-json-experiment/json"
)

// Model is a valid plan, prepared for the steps. The steps never change it, so
// goroutines may share one. A copy may be given another Policy, or other
// Suppliers that differ in their shares alone; any other change needs
// [NewModel].
type Model struct {
	Plan
	Periods Periods

	// The rest follows from the plan, and is worked out once to keep the steps quick.
	patience     float64 // for the plan's frozen length
	leadTime     Period
	cheapestCost float64 // of any supplier
	capacity     float64 // +Inf where the plan gives none
	maxCapacity  float64 // likewise
	whole        bool    // the plan counts whole units
	projected    bool    // the plan uses projected netting
	byCapacity   bool    // the sales limit is the capacity, and not the forecast
	bounds       Bounds
}

// NewModel validates a plan and prepares it. The error, if any, is a [PlanError].
func NewModel(plan Plan) (*Model, error) {
	if err := plan.Validate(); err != nil {
		return nil, err
	}
	return RecordedModel(plan), nil
}

// RecordedModel prepares a plan that was valid when it was recorded. It checks
// nothing, so that a stricter release still opens an older one's log.
func RecordedModel(plan Plan) *Model {
	m := &Model{
		Plan:         plan,
		Periods:      plan.Calendar.Periods(),
		patience:     plan.Customers.Patience.For(plan.Horizon.Frozen),
		cheapestCost: math.Inf(1),
		capacity:     orUnlimited(plan.Economics.Capacity),
		maxCapacity:  orUnlimited(plan.Economics.MaxCapacity),
		whole:        plan.Units == WholeUnits,
		projected:    plan.Supply.Netting == ProjectedNetting,
		byCapacity:   plan.Horizon.SalesLimit == CapacityLimit,
		bounds:       Bounds{MaxBackup: plan.Supply.MaxBackup},
	}
	if plan.Economics.MaxCapacity != nil {
		m.bounds.MaxCapacity = new(m.sellable(m.maxCapacity))
	}
	if plan.Customers.Shipments == ReportedShipments {
		m.bounds.OnlyShipped = true
		m.patience = math.Inf(1) // only a customer can give up a real order
	}
	leadTimes := 0.0
	for _, supplier := range plan.Suppliers {
		leadTimes += supplier.LeadTime.Mean()
		m.cheapestCost = min(m.cheapestCost, supplier.UnitCost)
	}
	m.leadTime = Period(roundUp(leadTimes / float64(len(plan.Suppliers)))) // Eq. 14
	return m
}

// FollowsShipments reports whether reported shipments decide what has been built.
func (m *Model) FollowsShipments() bool { return m.bounds.OnlyShipped }

// Simulating returns the model for a what-if or a sampled run, in which step 3
// decides what is built even if the plan's shipments are reported. Its Plan is the
// same, so such a plan still starts with its opening backlog.
func (m *Model) Simulating() *Model {
	if !m.FollowsShipments() {
		return m
	}
	simulating := *m
	simulating.bounds.OnlyShipped = false
	simulating.patience = m.Customers.Patience.For(m.Horizon.Frozen)
	return &simulating
}

func orUnlimited(limit *float64) float64 {
	if limit == nil {
		return math.Inf(1)
	}
	return *limit
}

// Fence returns the period that cycle t freezes.
func (m *Model) Fence(t Period) Period { return t + Period(m.Horizon.Frozen) }

// Length returns the number of periods in a plan version.
func (m *Model) Length() Period { return Period(m.Horizon.Frozen + len(m.Horizon.Placing)) }

// LeadTime returns how many periods ahead purchases are planned: the mean of the
// suppliers' mean lead times, rounded up.
func (m *Model) LeadTime() Period { return m.leadTime }

// Reach returns how many periods, from the current one, a cycle looks at.
func (m *Model) Reach() Period { return max(m.Length(), m.leadTime+1) }

// Supplier returns the supplier of that name, or nil.
func (m *Model) Supplier(name string) *Supplier {
	for i := range m.Suppliers {
		if m.Suppliers[i].Name == name {
			return &m.Suppliers[i]
		}
	}
	return nil
}

// MarshalJSON writes the plan, from which all else follows.
func (m *Model) MarshalJSON() ([]byte, error) { return json.Marshal(&m.Plan) }

// UnmarshalJSON reads a recorded plan, as [RecordedModel] does.
func (m *Model) UnmarshalJSON(data []byte) error {
	plan := DefaultPlan()
	if err := json.Unmarshal(data, &plan); err != nil {
		return err
	}
	*m = *RecordedModel(plan)
	return nil
}
